"""An option that does not suit a figure's runs is refused, with a message that says what would."""

import pytest

import kmp


def solved(chains):
    return kmp.tabulate([kmp.solve(chain, kmp.Start.fixed(1), [0, 1]) for chain in chains])


@pytest.fixture(scope="module")
def sweep():
    """Tables of 2 and of 4 cells, with the left bath at 1 and the right at 2, 3 or 5."""
    return solved(
        kmp.Chain([2] * cells, baths=(1, right), rate=2) for cells in (2, 4) for right in (2, 3, 5)
    )


@pytest.mark.parametrize("kind", ["correlation", "profile", "spread", "pair_correlations"])
def test_a_figure_that_cannot_tell_its_runs_apart_says_what_to_pick(sweep, kind):
    with pytest.raises(
        ValueError, match=r"cells is missing: .* \[2, 4\], and do the same for baths"
    ):
        getattr(kmp.plots, kind)(sweep)


def test_a_value_that_no_run_has_is_refused_with_those_that_there_are():
    tables = solved(kmp.Chain([nu] * 3, baths=(0.5, 1.5), rate="nu") for nu in (1, 8))
    with pytest.raises(ValueError, match=r"choose among \[1, 8\]"):
        kmp.plots.profile(tables, nu=2)


def test_a_curve_refuses_a_cell_beyond_the_chain(sweep):
    options = {"series": "cell", "cells": 4, "baths": (1, 5)}
    with pytest.raises(ValueError, match=r"cell is 4: use 0 to 3"):
        kmp.plots.curve(sweep, "time", "correlation", cell=[0, 4], **options)


def test_a_curve_refuses_several_cells_unless_they_are_its_series(sweep):
    with pytest.raises(ValueError, match="give one, or add series: cell"):
        kmp.plots.curve(sweep, "time", "correlation", cell=[0, 1])
