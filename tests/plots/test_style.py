"""What all the figures share: their style, colours, tick labels, panels and legends."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_hex

import kmp
from kmp.plots.common import palette, ticks


def test_our_style_is_the_default(sweep):
    ax = kmp.plots.overview(sweep)[0]
    assert ax.xaxis.label.get_fontfamily()[0] == "STIXGeneral"


def test_the_callers_style_is_respected(sweep):
    with plt.rc_context({"font.size": 20, "axes.prop_cycle": plt.cycler(color=["green"])}):
        ax = kmp.plots.profile(sweep, cells=2, baths=(1, 2))
    assert ax.xaxis.label.get_fontsize() == 20
    assert ax.xaxis.label.get_fontfamily() == ["sans-serif"]
    assert to_hex(ax.collections[0].get_facecolor()[0]) == "#008000"


def test_plots_draw_on_the_given_axes_and_change_nothing_else(build):
    _, tables = build()
    _, axes = plt.subplots(4)
    settings_before = plt.rcParams.copy()

    assert kmp.plots.profile(tables, nu=1, ax=axes[0]) is axes[0]
    assert list(kmp.plots.overview(tables, ax=axes[1:])) == list(axes[1:])
    assert len(plt.get_fignums()) == 1
    assert plt.rcParams == settings_before


def test_the_wrong_number_of_axes_is_refused():
    solution = kmp.solve(kmp.Chain([1] * 3, baths=(0.5, 1.5)), kmp.Start.fixed(0), [0, 1])
    _, axes = plt.subplots(4)
    with pytest.raises(ValueError, match="give 3"):
        kmp.plots.spread(solution, ax=axes)


@pytest.mark.parametrize("kind", ["correlation", "profile", "spread", "pair_correlations"])
def test_a_legend_says_which_runs_were_picked(sweep, kind):
    axes = np.ravel(getattr(kmp.plots, kind)(sweep, cells=2, baths=(1, 5)))
    (legend,) = (ax.get_legend() for ax in axes if ax.get_legend())
    title = legend.get_title().get_text()
    assert "2 cells" in title
    assert "baths 1 and 5" in title


@pytest.mark.parametrize("count", range(2, 17))
def test_neighbouring_nu_have_distinct_colours(count):
    steps = np.diff(palette.shades(count), axis=0)
    assert np.linalg.norm(steps, axis=1).min() > 0.2


@pytest.mark.parametrize("unit", [1, 1e-21])
@pytest.mark.parametrize("reach", [1.5, 4, 30, 1e4])
def test_an_axis_uses_one_notation(unit, reach):
    ax = plt.subplot(yscale="log", ylim=(0.8 * unit, reach * unit))
    ticks.use_one_notation(ax)
    ax.figure.draw_without_rendering()

    labels = [label for label in ax.get_yticklabels(which="both") if label.get_text()]
    in_view = [
        label.get_text() for label in labels if 0.8 <= label.get_position()[1] / unit <= reach
    ]
    assert len(in_view) > 1
    notations = {("^" in text, "times" in text) for text in in_view}
    assert len(notations) == 1


def test_values_of_nu_are_written_as_powers_of_two_only_if_one_is_large():
    assert ticks.nu_labels([1, 256, 4096]) == ["$1$", "$256$", "$4096$"]
    assert ticks.nu_labels([1, 8192]) == ["$2^{0}$", "$2^{13}$"]
