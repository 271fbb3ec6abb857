"""Hidden temperatures imply the law of the direct process's energies, with honest errors."""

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
from kmp.verification.agreement import verify

from helpers import stages
from helpers.coverage_of_errors import assert_covered
from helpers.kernel_cases import BATHS, HIDDEN_CASES, HIDDEN_OPTIONS, full_hidden_run

ALL_BUT_THE_HEAT = [name for name, quantity in QUANTITIES.items() if not quantity.needs_heat]


@pytest.fixture(scope="module", params=HIDDEN_CASES)
def run_tables(request):
    run = full_hidden_run(*HIDDEN_CASES[request.param])
    return stages.joined({"nu": 1}, run, 100_000)


@pytest.mark.xdist_group("full hidden runs")
def test_every_quantity_but_the_heat_is_measured(run_tables):
    assert set(run_tables.quantities) == set(ALL_BUT_THE_HEAT)
    assert run_tables.rows["bonds"]["heat"].isna().all()
    assert run_tables.rows["bonds"]["heat_exact"].notna().all()


@pytest.mark.xdist_group("full hidden runs")
def test_all_that_is_measured_agrees_with_theory(run_tables):
    verdicts = verify({"e": kmp.Tables([run_tables])})
    assert not verdicts["failures"].any()
    assert {"temperature_error", "independence"} < set(verdicts["quantity"])


@pytest.mark.parametrize("case", HIDDEN_CASES)
@pytest.mark.slow_but_one_in(3)
def test_times_a_gamma_variate_they_have_the_law_of_the_direct_energies(case):
    chain, start = HIDDEN_CASES[case]
    direct = kmp.sample(chain, start, [3], realisations=100_000, seed=1)[:, 0]
    hidden = kmp.sample(chain, start, [3], realisations=100_000, **HIDDEN_OPTIONS)[:, 0]
    rng = np.random.default_rng(1)

    # We compare each cell, and also the sum and an alternating sum, which feel the correlations.
    alternating = (-1) ** np.arange(chain.cells)
    projections = np.vstack([np.eye(chain.cells), np.ones(chain.cells), alternating]).T

    def least_p_value(temperatures):
        implied = temperatures * rng.gamma(chain.nu, size=hidden.shape)
        test = stats.ks_2samp(direct @ projections, implied @ projections, method="asymp")
        return test.pvalue.min()

    assert least_p_value(hidden) > 1e-4
    # As a control, the mean temperatures alone must fail.
    assert least_p_value(np.broadcast_to(hidden.mean(axis=0), hidden.shape)) < 1e-4


def test_one_cell_of_one_pair_has_the_arcsine_law():
    chain, start = HIDDEN_CASES["one pair"]
    hidden = kmp.sample(chain, start, [40], realisations=200_000, **HIDDEN_OPTIONS).ravel()
    above_cold_bath = hidden - 0.5
    assert stats.kstest(above_cold_bath, "arcsine").pvalue > 1e-3
    assert stats.kstest(above_cold_bath, "beta", (0.52, 0.52)).pvalue < 1e-3


@pytest.mark.slow
def test_the_errors_cover_as_often_as_they_should():
    """This reaches the errors that theory cannot foretell, which no build checks."""
    run = full_hidden_run(Chain([8, 3], BATHS, rate=4), Start.equilibrium(1))
    truth = exact.solved(run.setup).values
    truth["probability"] = truth["probability_series"]
    runs = [replace(run, seed=seed) for seed in range(1000)]
    estimates = [estimate(run, simulate_shard(run, range(2000))) for run in runs]

    for name in ALL_BUT_THE_HEAT:
        gaps = np.array([values[name] - truth[name] for values, _ in estimates])
        error_bars = np.array([errors[name] for _, errors in estimates])
        z = (gaps / np.where(error_bars, error_bars, np.inf)).reshape(len(runs), -1)
        # One entry stands for each quantity: the first cell's second bin, or else the last entry.
        entry = 1 if name == "probability" else -1
        assert_covered(z[:, entry], name)


def test_the_histogram_is_the_mean_chance_given_the_hidden_temperatures():
    chain, start = HIDDEN_CASES["unequal cells"]
    run = Run(chain, start, times=(0.5,), seed=1, histogram=True, method="hidden")
    values, errors = estimate(run, simulate_shard(run, range(1001)))

    hidden = kmp.sample(chain, start, [0.5], realisations=1001, **HIDDEN_OPTIONS)[:, 0, :, None]
    chance_beyond_edge = np.exp(-bin_edges(chain, start) / np.maximum(hidden, 1e-300))
    chances = -np.diff(chance_beyond_edge)
    assert np.allclose(values["probability"], chances.mean(axis=0), rtol=1e-10, atol=1e-13)
    assert np.allclose(errors["probability"], stats.sem(chances), rtol=1e-8, atol=1e-13)
