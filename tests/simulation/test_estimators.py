"""Sums merge stably, the estimates are the textbook ones, and their error bars are honest."""

from functools import reduce

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import kmp
from kmp import Chain, Start
from kmp.run import Run
from kmp.simulation.sums import Sums

from helpers import stages, twin
from helpers.coverage_of_errors import assert_covered

NAMES = ("temperature", "spread", "correlation", "heat", "conductivity")


@pytest.mark.parametrize("nu", [[1], [2**20], [1, 5, 2], [2**20] * 3])
def test_simulate_averages_the_realisations_that_sample_gives(nu):
    nu = np.array(nu)
    n = 2077
    case = (Chain(nu, (0.5, 1.5), rate=3), Start.equilibrium(1), [0, 0.5, 2])
    measured = kmp.simulate(*case, realisations=n, seed=3, pairs=True)

    x = kmp.sample(*case, realisations=n, seed=3).astype(np.longdouble) / nu
    mean = x.mean(axis=0)
    covariance = np.einsum("rti,rtj->tij", x - mean, x - mean) / (n - 1)
    cells = range(len(nu))
    variance = covariance[:, cells, cells]
    own_correlation = (x**2).mean(axis=0) * nu / (nu + 1) - (mean**2 - variance / n)  # Eq. 28b
    correlation = covariance.copy()
    correlation[:, cells, cells] = own_correlation

    assert_allclose(measured.temperature, mean, rtol=1e-14)
    assert_allclose(measured.spread, variance**0.5, rtol=1e-12)
    assert_allclose(measured.error.temperature, (variance / n) ** 0.5, rtol=1e-12)
    assert_allclose(measured.correlation * nu, correlation * nu, atol=1e-9)


@given(st.sets(st.integers(1, 199), max_size=6), st.sampled_from([0, 1e6]))
def test_any_split_merges_to_the_same_result(cuts, offset):
    run = Run(Chain([1, 2, 3], (1, 2)), Start.fixed(1), (1.0, 2.0), seed=0, pairs=True)
    history = offset + np.random.default_rng(0).exponential(size=(200, 2, 7))
    parts = [twin.sums_of(run, part) for part in np.split(history, sorted(cuts))]
    whole = stages.measured(run, twin.sums_of(run, history))
    merged = stages.measured(run, reduce(Sums.merged, parts))
    for name in NAMES:
        assert_allclose(getattr(whole, name), getattr(merged, name), rtol=1e-9)
        assert_allclose(getattr(whole.error, name), getattr(merged.error, name), rtol=1e-9)


@pytest.mark.parametrize(
    "chain",
    [
        Chain([1, 5, 2], (0.5, 1.5), rate=2),
        Chain([512], (0.5, 1.5), rate=64),
        Chain([2**15] * 2, (2, 1), rate=9),
    ],
)
@pytest.mark.slow_but_one_in(3)
def test_standard_errors_cover_as_often_as_they_should(chain):
    case = (chain, Start.equilibrium(1), [2.0])
    exact = kmp.solve(*case)
    runs = [kmp.simulate(*case, realisations=8000, seed=seed, pairs=True) for seed in range(1000)]
    for name in NAMES:
        gaps = np.array([getattr(run, name) - getattr(exact, name) for run in runs])
        errors = np.array([getattr(run.error, name) for run in runs])
        assert_covered(gaps / errors, name)


def test_the_measured_mean_makes_fig_1_cheap():
    """With the exact mean in Eq. 28b, the error would be 30 times as large."""
    nu = 512
    realisations = 40_000
    chain = Chain([nu], (0.5, 1.5), rate=nu)
    measured = kmp.simulate(chain, Start.equilibrium(1), [3], realisations=realisations, seed=1)
    error_of_one_realisation = measured.error.correlation.item() * realisations**0.5
    assert nu * error_of_one_realisation == pytest.approx(1.65, rel=0.05)
