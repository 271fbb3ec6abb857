"""Averages over time are what they say, and their errors allow for the correlation in time."""

import numpy as np
import pytest

import kmp
from kmp import Chain, Start

from helpers.coverage_of_errors import assert_covered, covers

NAMES = ("temperature", "spread", "correlation", "current")


@pytest.mark.parametrize("nu", [[3], [1, 5, 2]])
def test_an_average_is_the_mean_of_the_same_realisations_from_then_on(nu):
    case = Chain(nu, (0.5, 1.5), 3), Start.fixed(0), np.linspace(0, 3, 31)
    options = {"realisations": 3001, "seed": 1, "pairs": True}
    plain, measured = (
        kmp.simulate(*case, **options),
        kmp.simulate(*case, **options, average_from=0.7),
    )
    assert plain.to_frame("pairs").equals(measured.to_frame("pairs"))
    for result in (measured, kmp.solve(*case, average_from=0.7)):
        for name in NAMES[:3]:
            assert np.allclose(
                getattr(result.averaged, name), getattr(result, name)[7:].mean(axis=0)
            )
        assert np.allclose(result.averaged.current, (result.heat[-1] - result.heat[7]) / 2.3)
    threaded = kmp.simulate(*case, **options, average_from=0.7, threads=3)
    assert threaded.to_frame("pairs_averaged").equals(measured.to_frame("pairs_averaged"))


def test_the_errors_are_those_of_a_plain_jackknife_over_realisations():
    nu, n = np.array([1, 5, 2]), 100  # one batch, whose last pack is not full
    case = Chain(nu, (0.5, 1.5), 3), Start.equilibrium(1), np.linspace(1, 6, 11)
    found = kmp.simulate(*case, realisations=n, seed=1, pairs=True, average_from=0)
    energies, heat = kmp.sample(*case, realisations=n, seed=1, heat=True)

    def averages(kept):
        x = energies[kept] / nu
        mean, variance = x.mean(axis=0), x.var(axis=0, ddof=1)
        matrix = np.einsum("rti,rtj->tij", x - mean, x - mean) / (n - 2)
        matrix[:, range(3), range(3)] = (nu * variance - mean**2 + variance / (n - 1)) / (nu + 1)
        current = (heat[kept, -1] - heat[kept, 0]).mean(axis=0) / 5
        return mean.mean(axis=0), np.sqrt(variance).mean(axis=0), matrix.mean(axis=0), current

    left_out = zip(*(averages(np.arange(n) != r) for r in range(n)), strict=True)
    errors = dict(
        zip(NAMES, (np.std(each, axis=0) * (n - 1) ** 0.5 for each in left_out), strict=True)
    )
    errors["spread"] = np.hypot(
        errors["spread"], (found.error.spread**2 / found.spread / 2).mean(0)
    )
    for name in NAMES:
        np.testing.assert_allclose(getattr(found.averaged.error, name), errors[name], rtol=1e-10)


@pytest.mark.parametrize(
    ("chain", "start", "realisations"),
    [
        (Chain([1, 5, 2], (0.5, 1.5), 2), Start.fixed(0), 1000),
        (Chain([1], (0.5, 1.5)), Start.equilibrium(1), 1000),
        (Chain([64] * 2, (2, 1), 16), Start.equilibrium(1), 64),
        (Chain([4] * 3, None, 4), Start.fixed([3, 0, 0]), 500),
    ],
    ids=["unequal and filling", "one cell", "few realisations", "isolated"],
)
@pytest.mark.slow
def test_the_errors_cover_as_often_as_they_should(chain, start, realisations):
    case, seeds = (chain, start, np.linspace(0, 30, 61)), 1000
    exact = kmp.solve(*case, average_from=2).averaged
    runs = [
        kmp.simulate(*case, realisations=realisations, seed=seed, pairs=True, average_from=2)
        for seed in range(seeds)
    ]

    for name in NAMES:
        gap = np.array([getattr(m.averaged, name) - getattr(exact, name) for m in runs])
        error = np.array([getattr(m.averaged.error, name) for m in runs])
        assert not gap[error == 0].any()  # the ends of an isolated chain
        assert_covered(gap[:, error[0] > 0] / error[:, error[0] > 0], name)

    gap = np.array([m.averaged.temperature - exact.temperature for m in runs])
    naive = np.array([np.linalg.norm(m.error.temperature[4:], axis=0) / 57 for m in runs])
    assert not covers(gap / naive), "times taken as independent"
