"""Hidden temperatures imply the law of the direct process's energies, and are judged as it is."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import kmp
from kmp import Chain, Start
from kmp.api import exact
from kmp.quantities import QUANTITIES
from kmp.run import Run, bin_edges
from kmp.simulation.ensemble import simulate_shard
from kmp.simulation.estimators import estimate
from kmp.tables.experiment import runs_of
from kmp.verification.agreement import verify
from kmp.verification.scatter import checks
from kmp.verification.tolerances import judge

from helpers import stages, twin
from helpers.coverage_of_errors import assert_covered

BATHS, TIMES = (0.5, 1.5), (0.0, 1.0, 2.0, 4.0, 8.0)
HIDDEN = {"method": "hidden", "seed": 1, "progress": False}
CASES = {
    "one pair": (Chain([1], BATHS), Start.equilibrium(1)),
    "one cell": (Chain([6], (2, 0), 3), Start.fixed(0)),
    "a heavy cell": (Chain([512], BATHS, 200), Start.equilibrium(1)),
    "equal cells": (Chain([3] * 3, BATHS, 3), Start.fixed(0)),
    "unequal cells": (Chain([1, 5, 2, 90], (3, 0), 2), Start.equilibrium([2, 0, 1, 0.5])),
    "isolated": (Chain([1, 5, 2], None, 2), Start.equilibrium([3, 0, 1])),
    "some pairs": (Chain([3, 5], BATHS, 1, 2), Start.equilibrium(1)),
    "every pair": (Chain([4] * 2, BATHS, 1, 4), Start.equilibrium(1)),
    "modified baths": (Chain([1, 2], BATHS, 1, 1, (0.1, 0.6)), Start.equilibrium(1)),
}


def everything(chain, start, seed=1, times=TIMES):
    return Run(chain, start, times, seed, True, True, 2, True, "hidden")


def failures(*runs):
    return set(verify({"e": kmp.Tables(runs)}).query("verdict == 'fail'")["quantity"])


@pytest.mark.parametrize("case", CASES)
def test_every_quantity_but_the_heat_is_measured_and_agrees_with_theory(case):
    run = stages.joined({"nu": 1}, everything(*CASES[case]), 100_000)
    assert set(run.quantities) == {name for name, q in QUANTITIES.items() if not q.needs_heat}
    assert run.rows["bonds"]["heat"].isna().all() and run.rows["bonds"]["heat_exact"].notna().all()
    table = verify({"e": kmp.Tables([run])}).set_index("quantity")
    assert not table["failures"].any() and {"temperature_error", "independence"} < set(table.index)


@pytest.mark.parametrize("case", CASES)
@pytest.mark.slow_but_one_in(3)
def test_times_a_gamma_variate_they_have_the_law_of_the_direct_energies(case):
    (chain, start), count = CASES[case], 100_000
    direct = kmp.sample(chain, start, [3], realisations=count, seed=1)[:, 0]
    hidden = kmp.sample(chain, start, [3], realisations=count, **HIDDEN)[:, 0]
    rng = np.random.default_rng(1)

    def least_p(temperatures):
        """Of each cell, and of the sum and a difference, which feel the correlations."""
        implied = temperatures * rng.gamma(chain.nu, size=hidden.shape)
        signs = (-1) ** np.arange(chain.cells)
        along = np.vstack([np.eye(chain.cells), np.abs(signs), signs]).T
        return stats.ks_2samp(direct @ along, implied @ along, method="asymp").pvalue.min()

    assert least_p(hidden) > 1e-4
    assert least_p(np.broadcast_to(hidden.mean(axis=0), hidden.shape)) < 1e-4  # the control


def test_one_cell_of_one_pair_has_the_arcsine_law():
    found = kmp.sample(*CASES["one pair"], [40], realisations=200_000, **HIDDEN).ravel() - 0.5
    assert stats.kstest(found, "arcsine").pvalue > 1e-3
    assert stats.kstest(found, "beta", (0.52, 0.52)).pvalue < 1e-3


@pytest.mark.parametrize(
    "chain",
    [Chain([3], (0.7, 0.7)), Chain([3, 1, 600], (0.7, 0.7)), Chain([2, 9], None, 1, 2)],
    ids=str,
)
def test_in_equilibrium_every_error_is_zero_and_that_passes(chain):
    run = stages.joined({"nu": 1}, everything(chain, Start.equilibrium(0.7)), 1000)
    assert not any(run.values(name).error.any() for name in run.quantities)
    assert not failures(run)
    run.rows["cells"]["temperature"] += 1e-7
    assert failures(run) == {"temperature"}


def plain(chain, times, count, swapped=False, rate=1, split=1, fresh=True):
    """The process in NumPy, with errors to plant. [realisation, time, cell], from all at 1."""
    rng, row = np.random.default_rng(1), np.arange(count)
    nu, sites = np.array([np.inf, *chain.nu, np.inf]), np.ones((count, chain.cells + 2))
    mean, variance, found = np.array(chain.baths), np.array(chain.bath_correlation), []
    for step in np.diff(times, prepend=0):
        events = rng.poisson((chain.cells + 1) * chain.rate * rate * step, count)
        for done in range(events.max()):
            drawn = rng.gamma(mean**2 / variance, variance / mean, (count, 2))
            sites[:, [0, -1]] = drawn if fresh else mean
            bond, u = rng.integers(chain.cells + 1, size=count), rng.beta(split, split, count)
            f, g = (1 - rng.random(count) ** (1 / (nu[bond + side] - 1)) for side in (0, 1))
            p, q = ((1 - u) * g, u * f) if swapped else (u * f, (1 - u) * g)
            gap = (sites[row, bond + 1] - sites[row, bond]) * (done < events)
            sites[row, bond] += p * gap
            sites[row, bond + 1] -= q * gap
        found.append(sites[:, 1:-1].copy())
    return np.stack(found, axis=1)


@pytest.mark.parametrize(
    ("error", "caught_in"),
    [
        ({}, set()),
        ({"rate": 1.1}, {"temperature"}),
        ({"swapped": True}, {"temperature", "correlation"}),
        ({"split": 2}, {"correlation"}),
        ({"fresh": False}, {"correlation"}),
    ],
    ids=["no error", "rate 10% off", "not transposed", "non-uniform split", "steady baths"],
)
@pytest.mark.slow_but_one_in(3)
def test_planted_errors_are_caught(error, caught_in):
    chain = Chain([2, 5], BATHS, 2, bath_correlation=0.05)
    run = Run(chain, Start.equilibrium(1), TIMES, 1, pairs=True, method="hidden")
    history = np.pad(plain(chain, TIMES, 30_000, **error), [(0, 0), (0, 0), (0, 3)])
    table = kmp.verify(stages.measured(run, twin.sums_of(run, history))).table
    failed = set(table.query("verdict == 'fail'")["quantity"])
    assert failed >= caught_in and bool(failed) == bool(error)


@pytest.mark.parametrize("factor", [1, 1.5, 1 / 1.5])
@pytest.mark.slow
def test_wrong_error_bars_fail(factor):
    case = Chain([32] * 2, BATHS, 16), Start.equilibrium(1)
    runs = [everything(*case, seed, (0, 10, 20, 30, 40)) for seed in range(4)]
    theory = exact.solved(runs[0].setup)
    runs = [stages.joined({"nu": 32}, run, 30_000, theory) for run in runs]
    for run in runs:
        for name in run.quantities:
            run.rows_of(name)[f"{QUANTITIES[name].column}_error"] *= factor
    scores = {check.name.removesuffix("_error"): check.score for check in checks(runs)}
    del scores["independence"]
    assert {"temperature", "spread", "correlation", "correlation_averaged"} < set(scores)
    assert all((score > 5) == (factor != 1) for score in scores.values())


def test_realisations_counted_twice_fail():
    case = Chain([16] * 3, BATHS, 16), Start.equilibrium(1), tuple(np.linspace(0, 10, 101))
    once = simulate_shard(run := Run(*case, 1, method="hidden"), range(2000))
    for sums, caught in ((once, set()), (once.merged(once), {"independence"})):
        assert failures(*runs_of(kmp.tabulate(stages.measured(run, sums)))) == caught


def test_ahead_of_a_front_there_is_no_false_alarm_and_doubled_correlations_still_fail():
    """In a chain too long for theory to know how heavy the tails are."""
    case = Chain([4] * 21, None, 4), Start.equilibrium([1] * 10 + [10] + [1] * 10), (1, 3, 5.5, 10)
    runs = [Run(*case, seed, method="hidden") for seed in range(100)]
    theory = exact.solved(runs[0].setup)
    found = [stages.joined({"nu": 4}, run, 3000, theory) for run in runs]
    assert max(judge(run, 5)["correlation"].score.max() for run in found) < 5
    found[0].rows["pairs"]["correlation"] *= 2
    assert failures(found[0]) == {"correlation"}


@pytest.mark.slow
def test_the_errors_cover_as_often_as_they_should():
    """This reaches those that theory cannot foretell, and so no build checks."""
    run = everything(Chain([8, 3], BATHS, 4), Start.equilibrium(1))
    truth = exact.solved(run.setup).values
    truth["probability"] = truth["probability_series"]
    runs = [replace(run, seed=seed) for seed in range(1000)]
    found = [estimate(each, simulate_shard(each, range(2000))) for each in runs]
    for name in (name for name, q in QUANTITIES.items() if not q.needs_heat):
        values, errors = (np.array([each[part][name] for each in found]) for part in (0, 1))
        gaps = ((values - truth[name]) / np.where(errors, errors, np.inf)).reshape(len(runs), -1)
        assert_covered(gaps[:, 1 if name == "probability" else -1], name)


def test_the_histogram_is_the_mean_chance_given_the_hidden_temperatures():
    chain, start = CASES["unequal cells"]
    run = Run(chain, start, (0.5,), 1, histogram=True, method="hidden")
    values, errors = estimate(run, simulate_shard(run, range(1001)))
    hidden = kmp.sample(chain, start, [0.5], realisations=1001, **HIDDEN)[:, 0, :, None]
    chances = -np.diff(np.exp(-bin_edges(chain, start) / np.maximum(hidden, 1e-300)))
    assert np.allclose(values["probability"], chances.mean(axis=0), 1e-10, 1e-13)
    assert np.allclose(errors["probability"], stats.sem(chances), 1e-8, 1e-13)


@pytest.mark.parametrize("case", ["one cell", "equal cells", "modified baths"])
def test_the_bits_are_its_own_and_as_steady_as_a_direct_runs(case, tmp_path):
    run = *CASES[case], TIMES
    many = kmp.sample(*run, realisations=3000, threads=3, **HIDDEN)
    assert np.array_equal(many[:37], kmp.sample(*run, realisations=37, **HIDDEN))
    assert Run(*run, 1).key != Run(*run, 1, method="hidden").key

    plainly = kmp.simulate(*run, realisations=3000, **HIDDEN)
    more = {"pairs": True, "higher_moments": True, "average_from": 1, "threads": 2}
    kmp.simulate(*run, realisations=3000, **HIDDEN, **more).save(tmp_path / "run.npz")
    again = kmp.Measurement.load(tmp_path / "run.npz")
    assert np.array_equal(plainly.spread, again.spread)
    assert np.allclose(plainly.temperature, many.mean(axis=0)) and np.isnan(again.heat).all()
    assert again.method == "hidden" and "hidden temperatures" in repr(again)
    assert set(again.to_frame()["method"]) == {"hidden"} == {again.to_xarray()["method"].item()}


def test_what_they_cannot_do_is_refused():
    run = *CASES["equal cells"], TIMES
    with pytest.raises(ValueError, match=r"start is Start.fixed\(1.0\): .* an equilibrium start"):
        kmp.simulate(run[0], Start.fixed(1), TIMES, realisations=9, **HIDDEN)
    with pytest.raises(ValueError, match=r"heat is True: .* the method direct"):
        kmp.sample(*run, realisations=9, heat=True, **HIDDEN)
    with pytest.raises(ValueError, match="method is 'exact': use one of direct, hidden"):
        kmp.simulate(*run, realisations=9, seed=1, method="exact")
    measured = kmp.simulate(*run, realisations=9, average_from=0, higher_moments=True, **HIDDEN)
    for draw in (kmp.plots.conductivity, kmp.plots.heat_fluctuations):
        with pytest.raises(ValueError, match="nothing of the heat"):
            draw(measured)
    with pytest.raises(ValueError, match="y is 'current': it needs the heat"):
        kmp.plots.curve(measured, "bond", "current")
