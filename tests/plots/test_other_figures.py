"""The figures beyond the paper's three show what their captions say."""

from functools import cache

import numpy as np
import pytest

import kmp


def test_pair_correlations_has_eq_27_as_printed_above_the_corrected_one():
    state = kmp.stationary(kmp.Chain([2**20] * 5, baths=(0.3, 2)))
    *_, rows = kmp.plots.pair_correlations(state)
    (printed,) = (line for line in rows.lines if "as printed" in line.get_label())
    exact = 2**20 * state.correlation[2]
    assert printed.get_ydata() == pytest.approx(exact * 7 / 6, rel=1e-4)


def test_lopsided_shows_two_small_cells_cut_off_by_a_large_one():
    states = [kmp.stationary(kmp.Chain([4, nu], baths=(0, 2))) for nu in (256, 2048)]
    *_, ends, as_printed = (line.get_ydata() for line in kmp.plots.lopsided(*states).lines)
    assert ends[0] == kmp.stationary(kmp.Chain([4, 256, 4], baths=(0, 2))).correlation[0, 2]
    assert ends[0] / ends[1] == pytest.approx(8, rel=0.05)
    assert list(as_printed) == [ends[0]] * 2


@pytest.mark.parametrize(("variance", "is_on_the_tent"), [(3 / 550, True), (0, False)])
def test_only_a_bilinear_run_meets_the_peak_of_its_tent(variance, is_on_the_tent):
    chain = kmp.Chain([2] * 4, baths=(0.5, 1.5), bath_correlation=variance)
    ax = kmp.plots.modified_baths(kmp.stationary(chain))
    _, peak = ax.patches[0].get_xy()[1]
    own_correlation = ax.lines[0].get_ydata()[1]
    assert (own_correlation == pytest.approx(peak, rel=0.1)) == is_on_the_tent


@cache
def two_nus_by_two_lengths():
    chains = [kmp.Chain([nu] * cells, baths=(0.5, 1.5)) for nu in (1, 8) for cells in (2, 3)]
    options = {"realisations": 100, "seed": 1, "average_from": 0, "higher_moments": True}
    return [kmp.simulate(chain, kmp.Start.fixed(1), [0, 5], **options) for chain in chains]


@pytest.mark.xdist_group("two_nus_by_two_lengths")
def test_conductivity_has_one_point_for_each_run():
    ax = kmp.plots.conductivity(two_nus_by_two_lengths())
    points_by_set = [points.lines[0].get_ydata() for points in ax.containers]
    assert np.shape(points_by_set) == (2, 2)


@pytest.mark.xdist_group("two_nus_by_two_lengths")
def test_heat_fluctuations_puts_each_run_at_its_true_length():
    ax = kmp.plots.heat_fluctuations(two_nus_by_two_lengths())
    exact_and_measured = ax.lines[:4]
    assert [list(line.get_xdata()) for line in exact_and_measured] == [[2, 3]] * 4
