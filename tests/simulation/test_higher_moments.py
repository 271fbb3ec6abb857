"""The measured moments of degrees 3 and 4, the heat's spread, and their errors."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import kmp
from kmp import Chain, Start
from kmp.quantities import SHAPE
from kmp.theory.any_degree import stepping

from helpers.coverage_of_errors import assert_covered

BATHS = (0.5, 1.5)


def textbook(nu, energies, heat):
    """Straight from the definitions. The correlations lose their digits at large nu."""
    t, h2, h3, h4 = ((energies**r).mean(axis=0) / special.poch(nu, r) for r in range(1, 5))
    return {
        "skewness": stats.skew(energies),
        "kurtosis": stats.kurtosis(energies),
        "correlation3": h3 - 3 * h2 * t + 2 * t**3,
        "correlation4": h4 - 4 * h3 * t + 6 * h2 * t**2 - 3 * t**4,
        "heat_spread": heat.std(axis=0, ddof=1),
    }


@pytest.mark.parametrize("count", [9, 2077])
@pytest.mark.parametrize("chain", [Chain([3], BATHS), Chain([1, 5, 2], BATHS), Chain([4] * 2)])
def test_they_are_the_textbook_s_with_a_jackknife_s_errors(chain, count):
    case, options = (chain, Start.equilibrium(1), [3, 5, 9]), {"realisations": count, "seed": 1}
    found = kmp.simulate(*case, **options, higher_moments=True, average_from=4)
    energies, heat = kmp.sample(*case, **options, heat=True)
    groups = np.arange(count) % 64
    samples = [groups >= 0, *(groups != each for each in np.unique(groups))]
    each = [textbook(np.array(chain.nu), energies[kept], heat[kept]) for kept in samples]
    weights = np.mean(samples[1:], axis=1)

    def check(result, name, values):
        shifts = np.moveaxis(values[1:] - values[0], 0, -1)
        error = np.hypot(np.sqrt(shifts**2 @ weights), shifts @ weights)
        assert_allclose(getattr(result, name), values[0], rtol=1e-8)
        assert_allclose(getattr(result.error, name), error, rtol=1e-7)

    for name in each[0]:
        values = np.array([sample[name] for sample in each])
        check(found, name, values)
        if name in SHAPE:
            check(found.averaged, name, values[:, 1:].mean(axis=1))
    check(found.averaged, "heat_variance_rate", (values[:, 2] ** 2 - values[:, 1] ** 2) / 4)


def test_the_shape_keeps_its_digits_at_large_nu():
    case = Chain([2**24] * 2, BATHS), Start.equilibrium(1), [5]
    found = kmp.simulate(*case, realisations=5000, seed=1, higher_moments=True)
    energies = kmp.sample(*case, realisations=5000, seed=1)
    assert_allclose(found.skewness, stats.skew(energies), rtol=1e-8)
    assert_allclose(found.kurtosis, stats.kurtosis(energies), rtol=1e-8)


@pytest.mark.parametrize("nu", [[3], [2] * 3, [1, 5, 2]])
def test_the_option_and_threads_change_no_bit(nu):
    case = Chain(nu, BATHS, 30), Start.fixed(0), np.linspace(0, 9, 4)
    options = {"realisations": 70_001, "seed": 1, "pairs": True, "average_from": 3}
    plain = kmp.simulate(*case, **options)
    higher, threaded = (
        kmp.simulate(*case, **options, higher_moments=True, threads=n) for n in (1, 3)
    )
    for table in ("cells", "pairs", "bonds", "transport", "cells_averaged", "bonds_averaged"):
        before, after = plain.to_frame(table), higher.to_frame(table)
        measured = [name for name in before if not name.endswith("_exact")]
        assert after[measured].equals(before[measured]) and after.equals(threaded.to_frame(table))
    assert not hasattr(plain, "skewness") and np.isnan(higher.skewness[0]).all()


def gaps_and_errors(chain, realisations):
    """For each new quantity and each of its averages, over many seeds."""
    case = chain, Start.equilibrium(1), [1, 1.5, 2]
    options = {"higher_moments": True, "average_from": 0}
    exact = kmp.solve(*case, **options)
    runs = [kmp.simulate(*case, realisations=realisations, seed=s, **options) for s in range(600)]
    for results, right, names in (
        (runs, exact, (*SHAPE, "heat_spread")),
        ([run.averaged for run in runs], exact.averaged, (*SHAPE, "heat_variance_rate")),
    ):
        for name in names:
            gaps = np.array([getattr(each, name) - getattr(right, name) for each in results])
            yield name, gaps, np.array([getattr(each.error, name) for each in results])


@pytest.mark.parametrize("chain", [Chain([16, 40], BATHS, 3), Chain([64], (2, 1), 9)], ids=str)
@pytest.mark.slow
def test_the_errors_cover_as_often_as_they_should(chain):
    for name, gaps, errors in gaps_and_errors(chain, 20_000):
        assert_covered(gaps / errors, name)


def test_where_tails_are_heavy_they_cover_less_but_are_right_in_the_mean_square():
    """The figures in docs/model.md."""
    at_two = {}
    for name, gaps, errors in gaps_and_errors(Chain([1], BATHS), 100_000):
        assert_allclose(np.mean(errors**2, axis=0), np.mean(gaps**2, axis=0), rtol=0.25)
        at_two.setdefault(name, np.mean(np.abs(gaps) < 2 * errors))
    assert at_two.pop("correlation4") == pytest.approx(0.86, abs=0.04)
    assert all(0.9 < share < 0.98 for share in at_two.values())


def test_they_are_saved_converted_and_tabulated(tmp_path):
    case = Chain([1, 5, 2], BATHS), Start.fixed(1), [0, 1, 2]
    found = kmp.simulate(*case, realisations=500, seed=1, average_from=1, higher_moments=True)
    found.save(tmp_path / "run")
    data = kmp.Measurement.load(tmp_path / "run").to_xarray()
    assert data.identical(found.to_xarray())
    assert np.array_equal(data["heat_spread_error"], found.error.heat_spread)
    steady = kmp.stationary(case[0], higher_moments=True)
    assert_allclose(kmp.tabulate(found).stationary["kurtosis_exact"], steady.kurtosis, rtol=1e-10)


@pytest.mark.parametrize(
    ("cells", "times", "realisations", "message"),
    [(37, 2, 99, "up to 36 cells"), (30, 2000, 99, "up to 1,333 times"), (3, 2, 7, "from 8")],
)
def test_what_cannot_be_measured_is_refused(cells, times, realisations, message):
    case = Chain([1] * cells, BATHS), Start.fixed(1), range(times)
    with pytest.raises(ValueError, match=message):
        kmp.simulate(*case, realisations=realisations, seed=1, higher_moments=True)


def test_a_very_early_time_is_solved_by_iteration_too(monkeypatch):
    """Its first steps are so short that the scaled equations have tiny right-hand sides."""
    case = Chain([4] * 4, BATHS, 4), Start.equilibrium(1), [1e-12, 1e-9]
    dense = kmp.solve(*case, higher_moments=True)
    monkeypatch.setattr(stepping, "_MOST_DENSE", 0)
    iterated = kmp.solve(*case, higher_moments=True)
    assert_allclose(iterated.correlation4, dense.correlation4, rtol=1e-8, atol=1e-25)
