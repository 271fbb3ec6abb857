"""Averages over time are what they say, and their errors allow for the correlation in time."""

from functools import cache

import numpy as np
import pytest

import kmp
from kmp import Chain, Start

from helpers.coverage_of_errors import assert_covered, covers

NAMES = ("temperature", "spread", "correlation", "current")
TIMES = np.linspace(0, 3, 31)

for_a_cell_and_a_chain = pytest.mark.parametrize("nu", [(3,), (1, 5, 2)], ids=str)


def filling(nu):
    """Return a chain, an empty start and the sample times."""
    return Chain(nu, (0.5, 1.5), rate=3), Start.fixed(0), TIMES


@cache
def simulated(nu, **options):
    return kmp.simulate(*filling(nu), realisations=3001, seed=1, pairs=True, **options)


@for_a_cell_and_a_chain
@pytest.mark.xdist_group("averages over time")
def test_averaging_leaves_the_realisations_as_they_are(nu):
    with_averages = simulated(nu, average_from=0.7)
    assert simulated(nu).to_frame("pairs").equals(with_averages.to_frame("pairs"))


@for_a_cell_and_a_chain
@pytest.mark.xdist_group("averages over time")
def test_an_average_is_the_mean_from_its_first_time_on(nu):
    first = 7  # the index of the time 0.7, which is 2.3 before the last
    for result in (simulated(nu, average_from=0.7), kmp.solve(*filling(nu), average_from=0.7)):
        for name in ("temperature", "spread", "correlation"):
            mean = getattr(result, name)[first:].mean(axis=0)
            assert np.allclose(getattr(result.averaged, name), mean)
        assert np.allclose(result.averaged.current, (result.heat[-1] - result.heat[first]) / 2.3)


@for_a_cell_and_a_chain
@pytest.mark.xdist_group("averages over time")
def test_threads_change_no_bit_of_an_average(nu):
    single = simulated(nu, average_from=0.7)
    threaded = simulated(nu, average_from=0.7, threads=3)
    assert threaded.to_frame("pairs_averaged").equals(single.to_frame("pairs_averaged"))


def plain_averages(nu, energies, heat, duration):
    """Work out the averages over all the times, from arrays [realisation, time, cell or bond]."""
    n = len(energies)
    x = energies / nu
    mean = x.mean(axis=0)
    variance = x.var(axis=0, ddof=1)
    correlation = np.einsum("rti,rtj->tij", x - mean, x - mean) / (n - 1)
    cells = range(len(nu))
    correlation[:, cells, cells] = (nu * variance - mean**2 + variance / n) / (nu + 1)  # Eq. 28b
    return {
        "temperature": mean.mean(axis=0),
        "spread": np.sqrt(variance).mean(axis=0),
        "correlation": correlation.mean(axis=0),
        "current": (heat[:, -1] - heat[:, 0]).mean(axis=0) / duration,
    }


def test_the_errors_are_those_of_a_plain_jackknife_over_realisations():
    nu = np.array([1, 5, 2])
    n = 100  # one batch, whose last pack is not full
    case = (Chain(nu, (0.5, 1.5), rate=3), Start.equilibrium(1), np.linspace(1, 6, 11))
    measured = kmp.simulate(*case, realisations=n, seed=1, pairs=True, average_from=0)
    energies, heat = kmp.sample(*case, realisations=n, seed=1, heat=True)

    samples = []
    for left_out in range(n):
        kept = np.arange(n) != left_out
        samples.append(plain_averages(nu, energies[kept], heat[kept], duration=5))

    for name in NAMES:
        expected = np.std([sample[name] for sample in samples], axis=0) * (n - 1) ** 0.5
        if name == "spread":
            bias = (measured.error.spread**2 / measured.spread / 2).mean(axis=0)
            expected = np.hypot(expected, bias)
        np.testing.assert_allclose(getattr(measured.averaged.error, name), expected, rtol=1e-10)


@pytest.mark.parametrize(
    ("chain", "start", "realisations"),
    [
        (Chain([1, 5, 2], (0.5, 1.5), rate=2), Start.fixed(0), 1000),
        (Chain([1], (0.5, 1.5)), Start.equilibrium(1), 1000),
        (Chain([64] * 2, (2, 1), rate=16), Start.equilibrium(1), 64),
        (Chain([4] * 3, rate=4), Start.fixed([3, 0, 0]), 500),
    ],
    ids=["unequal and filling", "one cell", "few realisations", "isolated"],
)
@pytest.mark.slow
def test_the_errors_cover_as_often_as_they_should(chain, start, realisations):
    case = (chain, start, np.linspace(0, 30, 61))
    exact = kmp.solve(*case, average_from=2).averaged
    runs = [
        kmp.simulate(*case, realisations=realisations, seed=seed, pairs=True, average_from=2)
        for seed in range(1000)
    ]

    for name in NAMES:
        gaps = np.array([getattr(run.averaged, name) - getattr(exact, name) for run in runs])
        errors = np.array([getattr(run.averaged.error, name) for run in runs])
        assert not gaps[errors == 0].any()  # the ends of an isolated chain
        has_error = errors[0] > 0
        assert_covered(gaps[:, has_error] / errors[:, has_error], name)

    # As a control, errors that take the 57 averaged times as independent must not cover.
    gaps = np.array([run.averaged.temperature - exact.temperature for run in runs])
    naive = np.array([np.linalg.norm(run.error.temperature[4:], axis=0) / 57 for run in runs])
    assert not covers(gaps / naive)
