"""The measured moments of degrees 3 and 4, the heat's spread, and their errors."""

from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import kmp
from kmp import Chain, Start
from kmp.quantities import SHAPE_QUANTITIES

from helpers.coverage_of_errors import assert_covered

BATHS = (0.5, 1.5)
TABLES = ("cells", "pairs", "bonds", "transport", "cells_averaged", "bonds_averaged")


def textbook(nu, energies, heat):
    """Follow the definitions to the letter. The correlations lose their digits at large nu."""
    # These are the first four moments of the hidden temperature.
    h1, h2, h3, h4 = ((energies**r).mean(axis=0) / special.poch(nu, r) for r in range(1, 5))
    return {
        "skewness": stats.skew(energies),
        "kurtosis": stats.kurtosis(energies),
        "correlation3": h3 - 3 * h2 * h1 + 2 * h1**3,
        "correlation4": h4 - 4 * h3 * h1 + 6 * h2 * h1**2 - 3 * h1**4,
        "heat_spread": heat.std(axis=0, ddof=1),
    }


@pytest.mark.parametrize("count", [9, 2077])
@pytest.mark.parametrize("chain", [Chain([3], BATHS), Chain([1, 5, 2], BATHS), Chain([4] * 2)])
def test_the_moments_are_the_textbooks_with_a_jackknifes_errors(chain, count):
    case = (chain, Start.equilibrium(1), [3, 5, 9])
    measured = kmp.simulate(*case, realisations=count, seed=1, higher_moments=True, average_from=4)
    energies, heat = kmp.sample(*case, realisations=count, seed=1, heat=True)

    # The first sample has all the realisations, and each of the others lacks one group.
    groups = np.arange(count) % 64
    without_a_group = [groups != group for group in np.unique(groups)]
    samples = [np.full(count, True), *without_a_group]
    weights = np.mean(without_a_group, axis=1)
    estimates = [textbook(np.array(chain.nu), energies[kept], heat[kept]) for kept in samples]
    in_samples = {name: np.array([sample[name] for sample in estimates]) for name in estimates[0]}

    def check(result, name, values):
        shifts = np.moveaxis(values[1:] - values[0], 0, -1)
        scatter = np.sqrt(shifts**2 @ weights)
        bias = shifts @ weights
        assert_allclose(getattr(result, name), values[0], rtol=1e-8)
        assert_allclose(getattr(result.error, name), np.hypot(scatter, bias), rtol=1e-7)

    for name, values in in_samples.items():
        check(measured, name, values)

    # The averages are over the times 5 and 9.
    for name in SHAPE_QUANTITIES:
        check(measured.averaged, name, in_samples[name][:, 1:].mean(axis=1))
    heat_variance = in_samples["heat_spread"] ** 2
    check(measured.averaged, "heat_variance_rate", (heat_variance[:, 2] - heat_variance[:, 1]) / 4)


def test_the_shape_keeps_its_digits_at_large_nu():
    case = (Chain([2**24] * 2, BATHS), Start.equilibrium(1), [5])
    measured = kmp.simulate(*case, realisations=5000, seed=1, higher_moments=True)
    energies = kmp.sample(*case, realisations=5000, seed=1)
    assert_allclose(measured.skewness, stats.skew(energies), rtol=1e-8)
    assert_allclose(measured.kurtosis, stats.kurtosis(energies), rtol=1e-8)


@cache
def filling_chain(nu, **options):
    """Simulate a chain that starts empty."""
    case = (Chain(nu, BATHS, rate=30), Start.fixed(0), np.linspace(0, 9, 4))
    return kmp.simulate(*case, realisations=70_001, seed=1, pairs=True, average_from=3, **options)


@pytest.mark.parametrize("nu", [(3,), (2, 2, 2), (1, 5, 2)], ids=str)
@pytest.mark.xdist_group("higher moments of a filling chain")
class TestAChainThatStartsEmpty:
    def test_the_option_changes_no_bit_of_the_other_quantities(self, nu):
        for table in TABLES:
            without = filling_chain(nu).to_frame(table)
            with_higher = filling_chain(nu, higher_moments=True).to_frame(table)
            measured = [column for column in without if not column.endswith("_exact")]
            assert with_higher[measured].equals(without[measured])

    def test_threads_change_no_bit(self, nu):
        single = filling_chain(nu, higher_moments=True)
        threaded = filling_chain(nu, higher_moments=True, threads=3)
        for table in TABLES:
            assert single.to_frame(table).equals(threaded.to_frame(table))

    def test_there_is_no_skewness_without_the_option(self, nu):
        assert not hasattr(filling_chain(nu), "skewness")

    def test_an_empty_cell_has_no_skewness(self, nu):
        assert np.isnan(filling_chain(nu, higher_moments=True).skewness[0]).all()


def gaps_and_errors(chain, realisations):
    """Yield each higher moment's name, its gaps from theory and its errors, over many seeds.

    The moments at the sample times come first, and then their averages over time.
    """
    case = (chain, Start.equilibrium(1), [1, 1.5, 2])
    options = {"higher_moments": True, "average_from": 0}
    exact = kmp.solve(*case, **options)
    runs = [
        kmp.simulate(*case, realisations=realisations, seed=seed, **options) for seed in range(600)
    ]

    def compare(results, truth, name):
        gaps = np.array([getattr(result, name) - getattr(truth, name) for result in results])
        errors = np.array([getattr(result.error, name) for result in results])
        return name, gaps, errors

    for name in (*SHAPE_QUANTITIES, "heat_spread"):
        yield compare(runs, exact, name)
    averages = [run.averaged for run in runs]
    for name in (*SHAPE_QUANTITIES, "heat_variance_rate"):
        yield compare(averages, exact.averaged, name)


@pytest.mark.parametrize(
    "chain", [Chain([16, 40], BATHS, rate=3), Chain([64], (2, 1), rate=9)], ids=str
)
@pytest.mark.slow
def test_the_errors_cover_as_often_as_they_should(chain):
    for name, gaps, errors in gaps_and_errors(chain, realisations=20_000):
        assert_covered(gaps / errors, name)


@pytest.fixture(scope="module")
def heavy_tails():
    """Give the gaps and errors at nu = 1, which docs/model.md quotes."""
    return list(gaps_and_errors(Chain([1], BATHS), realisations=100_000))


@pytest.mark.xdist_group("heavy tails")
def test_where_tails_are_heavy_the_errors_are_right_in_the_mean_square(heavy_tails):
    for _, gaps, errors in heavy_tails:
        assert_allclose(np.mean(errors**2, axis=0), np.mean(gaps**2, axis=0), rtol=0.25)


@pytest.mark.xdist_group("heavy tails")
def test_where_tails_are_heavy_the_errors_cover_less(heavy_tails):
    within_two_errors = {}
    for name, gaps, errors in heavy_tails:
        if name not in within_two_errors:  # the second of a name is its average over time
            within_two_errors[name] = np.mean(np.abs(gaps) < 2 * errors)
    assert within_two_errors.pop("correlation4") == pytest.approx(0.86, abs=0.04)
    assert all(0.9 < share < 0.98 for share in within_two_errors.values())
