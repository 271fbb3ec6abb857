"""The verification passes true runs of hidden temperatures, and fails those with an error."""

import numpy as np
import pytest

import kmp
from kmp import Chain, Start
from kmp.api import exact
from kmp.quantities import QUANTITIES
from kmp.run import Run
from kmp.simulation.ensemble import simulate_shard
from kmp.tables.experiment import runs_of
from kmp.verification.agreement import verify
from kmp.verification.scatter import checks
from kmp.verification.tolerances import judge

from helpers import stages, twin
from helpers.kernel_cases import BATHS, HIDDEN_TIMES, full_hidden_run

LIMIT = 5  # a score above this fails


def failures(*run_tables):
    """Return the names of the checks that these runs fail."""
    verdicts = verify({"e": kmp.Tables(run_tables)})
    return set(verdicts.query("verdict == 'fail'")["quantity"])


@pytest.mark.parametrize(
    "chain",
    [Chain([3], (0.7, 0.7)), Chain([3, 1, 600], (0.7, 0.7)), Chain([2, 9], exchanged=2)],
    ids=str,
)
def test_in_equilibrium_errors_of_zero_pass_only_the_exact_values(chain):
    tables = stages.joined({"nu": 1}, full_hidden_run(chain, Start.equilibrium(0.7)), 1000)
    assert not any(tables.values(name).error.any() for name in tables.quantities)
    assert not failures(tables)

    tables.rows["cells"]["temperature"] += 1e-7
    assert failures(tables) == {"temperature"}


def plain_hidden_process(
    chain, times, count, swapped_weights=False, rate_factor=1, split_shape=1, steady_baths=False
):
    """Simulate hidden temperatures in numpy, from 1 in every cell: [realisation, time, cell].

    The options plant errors. The sites are the left bath, the cells and the right bath.
    """
    rng = np.random.default_rng(1)
    bonds = chain.cells + 1
    site_nu = np.array([np.inf, *chain.nu, np.inf])
    bath_mean = np.array(chain.baths)
    bath_variance = np.array(chain.bath_correlation)
    realisations = np.arange(count)
    sites = np.ones((count, chain.cells + 2))

    history = []
    for interval in np.diff(times, prepend=0):
        events = rng.poisson(bonds * chain.rate * rate_factor * interval, count)
        for step in range(events.max()):
            baths = rng.gamma(bath_mean**2 / bath_variance, bath_variance / bath_mean, (count, 2))
            sites[:, [0, -1]] = bath_mean if steady_baths else baths
            left = rng.integers(bonds, size=count)
            right = left + 1
            u = rng.beta(split_shape, split_shape, count)
            f = 1 - rng.random(count) ** (1 / (site_nu[left] - 1))
            g = 1 - rng.random(count) ** (1 / (site_nu[right] - 1))
            p = u * f
            q = (1 - u) * g
            if swapped_weights:
                p, q = q, p
            gap = np.where(step < events, sites[realisations, right] - sites[realisations, left], 0)
            sites[realisations, left] += p * gap
            sites[realisations, right] -= q * gap
        history.append(sites[:, 1:-1].copy())
    return np.stack(history, axis=1)


@pytest.mark.parametrize(
    ("error", "caught_in"),
    [
        ({}, set()),
        ({"rate_factor": 1.1}, {"temperature"}),
        ({"swapped_weights": True}, {"temperature", "correlation"}),
        ({"split_shape": 2}, {"correlation"}),
        ({"steady_baths": True}, {"correlation"}),
    ],
    ids=["no error", "rate 10% off", "not transposed", "non-uniform split", "steady baths"],
)
@pytest.mark.slow_but_one_in(3)
def test_planted_errors_are_caught(error, caught_in):
    chain = Chain([2, 5], BATHS, rate=2, bath_correlation=0.05)
    run = Run(chain, Start.equilibrium(1), HIDDEN_TIMES, seed=1, pairs=True, method="hidden")
    temperatures = plain_hidden_process(chain, HIDDEN_TIMES, 30_000, **error)
    history = np.pad(temperatures, [(0, 0), (0, 0), (0, 3)])  # with zeros for the three heats
    verdicts = kmp.verify(stages.measured(run, twin.sums_of(run, history))).table
    failed = set(verdicts.query("verdict == 'fail'")["quantity"])
    assert failed >= caught_in
    assert bool(failed) == bool(error)


@pytest.mark.parametrize("factor", [1, 1.5, 1 / 1.5])
@pytest.mark.slow
def test_wrong_error_bars_fail(factor):
    chain = Chain([32] * 2, BATHS, rate=16)
    times = (0, 10, 20, 30, 40)
    runs = [full_hidden_run(chain, Start.equilibrium(1), seed, times) for seed in range(4)]
    theory = exact.solved(runs[0].setup)
    run_tables = [stages.joined({"nu": 32}, run, 30_000, theory) for run in runs]
    for tables in run_tables:
        for name in tables.quantities:
            tables.rows_of(name)[f"{QUANTITIES[name].column}_error"] *= factor

    scores = {check.name.removesuffix("_error"): check.score for check in checks(run_tables)}
    del scores["independence"]
    assert {"temperature", "spread", "correlation", "correlation_averaged"} < set(scores)
    should_fail = factor != 1
    assert all((score > LIMIT) == should_fail for score in scores.values())


def test_realisations_counted_twice_fail():
    chain = Chain([16] * 3, BATHS, rate=16)
    times = tuple(np.linspace(0, 10, 101))
    run = Run(chain, Start.equilibrium(1), times, seed=1, method="hidden")

    def failures_of(sums):
        return failures(*runs_of(kmp.tabulate(stages.measured(run, sums))))

    once = simulate_shard(run, range(2000))
    assert failures_of(once) == set()
    assert failures_of(once.merged(once)) == {"independence"}


def fronts(seeds):
    """Return the tables of runs in which heat spreads from one cell, one run for each seed.

    The chain is too long for theory to know how heavy the tails are.
    """
    chain = Chain([4] * 21, rate=4)
    start = Start.equilibrium([1] * 10 + [10] + [1] * 10)
    runs = [Run(chain, start, (1, 3, 5.5, 10), seed, method="hidden") for seed in seeds]
    theory = exact.solved(runs[0].setup)
    return [stages.joined({"nu": 4}, run, 3000, theory) for run in runs]


def test_ahead_of_a_front_there_is_no_false_alarm():
    for tables in fronts(seeds=range(100)):
        assert judge(tables, LIMIT)["correlation"].score.max() < LIMIT


def test_ahead_of_a_front_doubled_correlations_still_fail():
    (tables,) = fronts(seeds=[0])
    tables.rows["pairs"]["correlation"] *= 2
    assert failures(tables) == {"correlation"}
