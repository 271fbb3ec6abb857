"""A curve shows the rows that it says it does, and figures take the look that they are given."""

from contextlib import suppress
from functools import cache

import matplotlib.pyplot as plt
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.colors import to_hex

import kmp
from kmp import Chain, Start
from kmp.figure_specs.curves import ABSCISSAE, SERIES, ordinates
from kmp.figure_specs.runs import Unsuitable
from kmp.plots.common.export import Look, export


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@cache
def sweep():
    chains = [Chain([2] * n, (1, 1 + gap), 2) for n in (2, 4) for gap in (1, 2, 4)]
    options = {"realisations": 20_000, "seed": 1, "pairs": True, "average_from": 30}
    times = np.linspace(0, 90, 31)
    return kmp.tabulate([kmp.simulate(c, Start.fixed(1), times, **options) for c in chains])


def drawn(ax):
    return {each.get_label(): each.lines[0].get_xydata().tolist() for each in ax.containers}


def test_x_and_y_alone_give_the_averages_at_the_centre_with_a_series_for_the_rest():
    main, strip = kmp.plots.curve(sweep(), "bath_difference", "correlation")
    rows = sweep().pairs_averaged.query("cells == 4 and i == 2 and j == 2")
    assert drawn(main)["4 cells"] == np.c_[[1, 2, 4], rows["correlation"]].tolist()
    assert list(drawn(main)) == ["2 cells", "4 cells"]
    assert list(rows["correlation_exact"]) in [list(line.get_ydata()) for line in main.lines]
    residuals = (rows["correlation"] - rows["correlation_exact"]) / rows["correlation_error"]
    assert list(strip.lines[1].get_ydata()) == list(residuals)
    assert main.get_xscale() == main.get_yscale() == "log"
    assert main.get_legend().get_title().get_text().endswith("centre cell\naveraged over time")


@pytest.mark.parametrize(
    ("options", "table", "query", "x"),
    [
        ({"x": "time", "y": "heat", "bond": 4}, "bonds", "bond == 4", "time"),
        ({"x": "time", "y": "conductivity"}, "transport", "time > 0", "time"),
        ({"x": "cell", "y": "spread", "time": 7}, "cells", "time == 6", "cell"),
        ({"x": "cell", "y": "temperature", "time": "last"}, "cells", "time == 90", "cell"),
        ({"x": "bond", "y": "current"}, "bonds_averaged", "bond >= 0", "bond"),
        (
            {"x": "time", "y": "correlation", "cell": 3, "partner": 1},
            "pairs",
            "i==1 & j==3",
            "time",
        ),
    ],
)
def test_a_curve_shows_the_rows_asked_for(options, table, query, x):
    ax = kmp.plots.curve(sweep(), **options, cells=4, baths=(1, 3), residuals=False)
    rows = getattr(sweep(), table).query(f"cells == 4 and right_bath == 3 and ({query})")
    assert drawn(ax) == {"measured": rows[[x, options["y"]]].to_numpy().tolist()}


def test_the_cells_of_a_series_can_be_chosen_and_the_noisiest_lies_lowest():
    options = {"series": "cell", "cells": 4, "baths": (1, 5)}
    ax, _ = kmp.plots.curve(sweep(), "time", "correlation", cell=[3, 0], **options)
    assert list(drawn(ax)) == ["cell 0", "cell 3"]
    cold, hot = (each.lines[0].get_zorder() for each in ax.containers)
    assert cold > hot
    with pytest.raises(ValueError, match=r"cell is 4: use 0 to 3"):
        kmp.plots.curve(sweep(), "time", "correlation", cell=[0, 4], **options)
    with pytest.raises(ValueError, match="give one, or add series: cell"):
        kmp.plots.curve(sweep(), "time", "correlation", cell=[0, 1])


def test_a_cell_barely_reached_does_not_flatten_the_residuals():
    case = Chain([4] * 15, (0, 2), 4), Start.fixed(0), np.linspace(0, 15, 11)
    measured = kmp.simulate(*case, realisations=500, seed=1)
    _, strip = kmp.plots.curve(measured, "time", "correlation", series="cell")
    assert 8 < strip.get_ylim()[1] < 10 and "geq 8" in strip.get_yticklabels()[-1].get_text()


def test_the_fit_finds_the_square_of_the_baths_difference_and_fouriers_law():
    for y, power in (("correlation", 2), ("current", 1)):
        main, _ = kmp.plots.curve(sweep(), "bath_difference", y, cells=2, fit=True, yscale="log")
        slope, error = map(float, next(iter(drawn(main))).split("$")[1].split(r"\pm"))
        assert abs(slope - power) < 4 * error < 0.3
    assert main.get_ylabel().startswith("minus")


@settings(max_examples=150)
@given(
    x=st.sampled_from(list(ABSCISSAE)),
    y=st.sampled_from(ordinates()),
    options=st.fixed_dictionaries(
        {},
        optional={
            "series": st.sampled_from(SERIES),
            "time": st.sampled_from(["last", "average", 0, 50]),
            "partner": st.sampled_from(["neighbour", 1]),
            "cells": st.just(4),
            "baths": st.just((1, 2)),
            "fit": st.just(True),
            "yscale": st.just("log"),
        },
    ),
)
def test_any_options_are_drawn_or_refused_by_name(x, y, options):
    with suppress(Unsuitable):
        assert kmp.plots.curve(sweep(), x, y, **options)[0].containers
    plt.close("all")


@pytest.mark.parametrize("kind", ["correlation", "profile", "spread", "pair_correlations"])
def test_other_kinds_say_what_to_pick_and_then_say_what_was_picked(kind):
    with pytest.raises(ValueError, match=r"cells is missing: .* \[2, 4\], and likewise baths"):
        getattr(kmp.plots, kind)(sweep())
    axes = np.ravel(getattr(kmp.plots, kind)(sweep(), cells=2, baths=(1, 5)))
    (title,) = (ax.get_legend().get_title().get_text() for ax in axes if ax.get_legend())
    assert "2 cells" in title and "baths 1 and 5" in title


def test_the_look_reaches_the_figure(tmp_path):
    axes = []
    look = Look(
        size=(5, 4),
        colours=["gold", "#123456"],
        axes={"xlim": (0, None), "ylim": (0.01, 9), "xlabel": "$x", "ylabel": "mine"},
        panels={"b": {"ylim": (-7, 7)}},
    )

    def draw():
        axes.extend(kmp.plots.curve(sweep(), "bath_difference", "correlation"))
        return axes

    export(draw, look, [], tmp_path / "a.png")
    main, strip = axes
    assert tuple(main.figure.get_size_inches()) == (5, 4)
    assert [to_hex(each.lines[0].get_color()) for each in main.containers] == ["#ffd700", "#123456"]
    assert (main.get_ylim(), strip.get_ylim()) == ((0.01, 9), (-7, 7))
    assert (main.get_xscale(), main.get_xlim()[0]) == ("linear", 0)
    assert (main.get_xlabel(), main.get_ylabel(), strip.get_xlabel()) == ("", "mine", "$x")


def test_in_python_the_callers_style_is_respected_and_ours_is_the_default():
    assert kmp.plots.overview(sweep())[0].xaxis.label.get_fontfamily()[0] == "STIXGeneral"
    with plt.rc_context({"font.size": 20, "axes.prop_cycle": plt.cycler(color=["green"])}):
        ax = kmp.plots.profile(sweep(), cells=2, baths=(1, 2))
    assert ax.xaxis.label.get_fontsize() == 20 and ax.xaxis.label.get_fontfamily() == ["sans-serif"]
    assert to_hex(ax.collections[0].get_facecolor()[0]) == "#008000"
