"""A fit says how good it is, and figures of theory alone show what they have."""

import re

import numpy as np
import pytest

import kmp
from kmp.plots.common import fitted, record
from kmp.tables.fits import power_law
from kmp.tables.runs import Values

BATHS = (0.5, 1.5)
X = np.array([1.0, 2, 4, 8, 16, 32])


def legend_of(ax):
    return " ".join(text.get_text() for text in ax.get_legend().get_texts())


def noisy(exact, seed):
    error = 0.01 * exact
    return Values(exact + error * np.random.default_rng(seed).normal(size=len(X)), error, exact)


def test_chi_squared_of_a_true_power_law_averages_its_degrees_of_freedom():
    chi_squared = [power_law(X, noisy(X**-1.5, seed)).chi_squared for seed in range(2000)]
    standard_error = np.sqrt(2 * 4 / 2000)
    assert abs(np.mean(chi_squared) - 4) < 4 * standard_error


@pytest.mark.filterwarnings("error")
def test_a_good_fit_gives_its_error_and_chi_squared(sweep):
    main, _ = kmp.plots.curve(sweep, "baths", "correlation", cells=2, fit=True)
    assert re.search(r"slope \$\S+ \\pm \S+\$, \$\\chi\^2\$/dof = \S+/1", legend_of(main))
    assert "χ²/dof" in record.caption([main])


def test_a_poor_fit_says_so_and_quotes_no_error(sweep):
    with pytest.warns(UserWarning, match="a power law does not describe .* χ²/dof"):
        main, strip = kmp.plots.curve(sweep, "baths", "temperature", cells=2, fit=True)
    assert "not a power law" in legend_of(main)
    assert r"\pm" not in legend_of(main)
    assert "does not describe" in record.caption([main, strip])


def test_points_that_stray_together_are_not_taken_for_a_poor_fit():
    assert fitted._is_too_large(200, point_count=50, are_independent=True)
    assert not fitted._is_too_large(200, point_count=50, are_independent=False)


@pytest.mark.filterwarnings("error")
def test_theory_alone_gets_a_slope():
    states = [kmp.stationary(kmp.Chain([nu] * 3, BATHS)) for nu in (16, 64, 256)]
    ax = kmp.plots.curve(states, x="nu", y="correlation", fit=True)
    (slope,) = re.findall(r"slope \$(\S+)\$", legend_of(ax))
    assert float(slope) == pytest.approx(-1, abs=0.01)


def test_theory_that_is_no_power_law_gets_a_warning():
    solution = kmp.solve(kmp.Chain([1] * 3, BATHS), kmp.Start.fixed(0), [0.1, 1, 10, 100])
    with pytest.warns(UserWarning, match="off by up to"):
        kmp.plots.curve(solution, x="time", y="temperature", fit=True)


def test_single_exact_points_have_symbols():
    states = [
        kmp.stationary(kmp.Chain([nu] * 3, BATHS, rate=rate)) for nu, rate in [(1, 2), (4, 3)]
    ]
    ax = kmp.plots.curve(states, x="rate", y="correlation")
    assert [len(line.get_xdata()) for line in ax.lines] == [1, 1]
    assert all(line.get_marker() in "os" for line in ax.lines)


def test_rounding_errors_in_equilibrium_are_drawn_as_zero():
    late = kmp.solve(kmp.Chain([3] * 5, (0.7, 0.7)), kmp.Start.fixed(0.7), [5000, 6000])
    assert late.correlation.any()
    assert not kmp.plots.source_data(kmp.plots.curve(late, "cell", "correlation"))["y"].any()


def test_a_correlation_that_vanishes_by_symmetry_is_drawn_as_zero():
    chains = [kmp.Chain([nu] * 5, BATHS) for nu in (1, 3, 7)]
    states = [kmp.stationary(chain, higher_moments=True) for chain in chains]
    assert any(state.correlation3[2] != 0 for state in states)
    assert not kmp.plots.source_data(kmp.plots.curve(states, "nu", "correlation3"))["y"].any()


@pytest.mark.parametrize("baths", [(1, 1 + 1e-8), (1e-21, 3e-21)])
def test_a_tiny_correlation_that_is_real_is_drawn(baths):
    steady = kmp.stationary(kmp.Chain([2**20] * 5, baths))
    data = kmp.plots.source_data(kmp.plots.curve(steady, "cell", "correlation"))
    assert data["y"].tolist() == np.diag(steady.correlation).tolist()


def test_a_constant_is_not_magnified_into_its_rounding_errors():
    solution = kmp.solve(kmp.Chain([3] * 50, BATHS), kmp.Start.fixed(90), np.arange(1, 30))
    assert np.ptp(solution.conductivity) > 0
    ax = kmp.plots.curve(solution, "time", "conductivity")
    assert np.ptp(ax.get_ylim()) > 0.01


@pytest.mark.filterwarnings("error")
def test_a_fit_can_leave_out_the_first_points_and_still_draw_them():
    states = [kmp.stationary(kmp.Chain([4] * cells, BATHS)) for cells in (1, 2, 30, 60, 120)]
    data = kmp.plots.source_data(kmp.plots.curve(states, "cells", "current", fit=True, fit_from=30))
    assert data.groupby("role")["x"].min().to_dict() == {"exact": 1, "fit": 30}
