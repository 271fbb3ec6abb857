"""Sums merge stably, the estimates are the textbook ones, and their error bars are honest."""

from functools import reduce

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kmp
from kmp import Chain, Start
from kmp.run import Run
from kmp.simulation.sums import Sums

from helpers import twin
from helpers.coverage_of_errors import assert_covered
from helpers.stages import measured as estimate


@pytest.mark.parametrize("nu", [[1], [2**20], [1, 5, 2], [2**20] * 3])
def test_simulate_averages_the_realisations_that_sample_gives(nu):
    arguments = Chain(nu, (0.5, 1.5), 3), Start.equilibrium(1), [0, 0.5, 2]
    measured = kmp.simulate(*arguments, realisations=2077, seed=3, pairs=True)
    ratio = kmp.sample(*arguments, realisations=2077, seed=3).astype(np.longdouble) / nu
    n, mean, nu = len(ratio), ratio.mean(axis=0), np.array(nu)
    covariance = np.einsum("rti,rtj->tij", ratio - mean, ratio - mean) / (n - 1)
    variance = np.einsum("tii->ti", covariance)  # a view
    np.testing.assert_allclose(measured.temperature, mean, rtol=1e-14)
    np.testing.assert_allclose(measured.spread, variance**0.5, rtol=1e-12)
    np.testing.assert_allclose(measured.error.temperature, (variance / n) ** 0.5, rtol=1e-12)
    variance[:] = (ratio**2).mean(axis=0) * nu / (nu + 1) - (mean**2 - variance / n)  # Eq. 28b
    np.testing.assert_allclose(measured.correlation * nu, covariance * nu, atol=1e-9)


@given(st.sets(st.integers(1, 199), max_size=6), st.sampled_from([0, 1e6]))
def test_any_split_merges_to_the_same_result(cuts, offset):
    run = Run(Chain([1, 2, 3], (1, 2)), Start.fixed(1), (1.0, 2.0), 0, pairs=True)
    history = offset + np.random.default_rng(0).exponential(size=(200, 2, 7))
    parts = [twin.sums_of(run, part) for part in np.split(history, sorted(cuts))]
    whole, merged = (
        estimate(run, twin.sums_of(run, history)),
        estimate(run, reduce(Sums.merged, parts)),
    )
    for name in ("temperature", "spread", "correlation", "heat", "conductivity"):
        for a, b in ((whole, merged), (whole.error, merged.error)):
            np.testing.assert_allclose(getattr(a, name), getattr(b, name), rtol=1e-9)


@pytest.mark.parametrize(
    "chain",
    [Chain([1, 5, 2], (0.5, 1.5), 2), Chain([512], (0.5, 1.5), 64), Chain([2**15] * 2, (2, 1), 9)],
)
@pytest.mark.slow_but_one_in(3)
def test_standard_errors_cover_as_often_as_they_should(chain):
    start, times, seeds = Start.equilibrium(1), [2.0], 1000
    exact = kmp.solve(chain, start, times)
    runs = [
        kmp.simulate(chain, start, times, realisations=8000, seed=s, pairs=True)
        for s in range(seeds)
    ]
    for name in ("temperature", "spread", "correlation", "heat", "conductivity"):
        z = np.array(
            [(getattr(m, name) - getattr(exact, name)) / getattr(m.error, name) for m in runs]
        )
        assert_covered(z, name)


def test_the_measured_mean_makes_fig_1_cheap():
    chain = Chain([512], (0.5, 1.5), 512)
    measured = kmp.simulate(chain, Start.equilibrium(1), [3], realisations=40_000, seed=1)
    assert 512 * measured.error.correlation.item() * 200 == pytest.approx(1.65, rel=0.05)
