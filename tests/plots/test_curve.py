"""A curve shows the rows of the tables that it says it does."""

from contextlib import suppress

import matplotlib.pyplot as plt
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kmp
from kmp.figure_specs.curves import ABSCISSAE, SERIES, ordinates
from kmp.figure_specs.runs import Unsuitable


def drawn(ax):
    """The [x, y] of each measured point, by the label of its series."""
    return {points.get_label(): points.lines[0].get_xydata().tolist() for points in ax.containers}


@pytest.fixture
def default_curve(sweep):
    """The main panel and the strip of a curve that is given only x and y."""
    return kmp.plots.curve(sweep, "bath_difference", "correlation")


@pytest.fixture
def centre_rows(sweep):
    """The averaged own correlation of the centre cell, in the chains of 4 cells."""
    return sweep.pairs_averaged.query("cells == 4 and i == 2 and j == 2")


def test_x_and_y_alone_give_the_averages_at_the_centre(default_curve, centre_rows):
    main, _ = default_curve
    assert drawn(main)["4 cells"] == np.c_[[1, 2, 4], centre_rows["correlation"]].tolist()
    assert list(centre_rows["correlation_exact"]) in [list(line.get_ydata()) for line in main.lines]
    assert main.get_legend().get_title().get_text().endswith("centre cell\naveraged over time")


def test_what_else_differs_between_the_runs_makes_the_series(default_curve):
    main, _ = default_curve
    assert list(drawn(main)) == ["2 cells", "4 cells"]


def test_the_strip_has_the_residuals_in_standard_errors(default_curve, centre_rows):
    _, strip = default_curve
    gaps = centre_rows["correlation"] - centre_rows["correlation_exact"]
    assert list(strip.lines[1].get_ydata()) == list(gaps / centre_rows["correlation_error"])


def test_a_wide_sweep_has_logarithmic_axes(default_curve):
    main, _ = default_curve
    assert main.get_xscale() == main.get_yscale() == "log"


@pytest.mark.parametrize(
    ("options", "table", "query"),
    [
        ({"x": "time", "y": "heat", "bond": 4}, "bonds", "bond == 4"),
        ({"x": "time", "y": "conductivity"}, "transport", "time > 0"),
        ({"x": "cell", "y": "spread", "time": 7}, "cells", "time == 6"),
        ({"x": "cell", "y": "temperature", "time": "last"}, "cells", "time == 90"),
        ({"x": "bond", "y": "current"}, "bonds_averaged", "bond >= 0"),
        ({"x": "time", "y": "correlation", "cell": 3, "partner": 1}, "pairs", "i==1 & j==3"),
    ],
)
def test_a_curve_shows_the_rows_asked_for(sweep, options, table, query):
    ax = kmp.plots.curve(sweep, **options, cells=4, baths=(1, 3), residuals=False)
    rows = getattr(sweep, table).query(f"cells == 4 and right_bath == 3 and ({query})")
    assert drawn(ax) == {"measured": rows[[options["x"], options["y"]]].to_numpy().tolist()}


@pytest.fixture
def end_cells(sweep):
    """The main panel of a curve with a series for the hot end cell, and one for the cold."""
    options = {"series": "cell", "cell": [3, 0], "cells": 4, "baths": (1, 5)}
    main, _ = kmp.plots.curve(sweep, "time", "correlation", **options)
    return main


def test_the_cells_of_the_series_can_be_chosen(end_cells):
    assert list(drawn(end_cells)) == ["cell 0", "cell 3"]


def test_the_noisiest_series_lies_lowest(end_cells):
    cold, hot = (points.lines[0].get_zorder() for points in end_cells.containers)
    assert cold > hot


def test_a_cell_barely_reached_does_not_flatten_the_residuals():
    chain = kmp.Chain([4] * 15, baths=(0, 2), rate=4)
    times = np.linspace(0, 15, 11)
    measured = kmp.simulate(chain, kmp.Start.fixed(0), times, realisations=500, seed=1)
    _, strip = kmp.plots.curve(measured, "time", "correlation", series="cell")
    assert 8 < strip.get_ylim()[1] < 10
    assert "geq 8" in strip.get_yticklabels()[-1].get_text()


def fitted_to_bath_difference(sweep, y):
    main, _ = kmp.plots.curve(sweep, "bath_difference", y, cells=2, fit=True, yscale="log")
    return main


@pytest.mark.parametrize(("y", "power"), [("correlation", 2), ("current", 1)])
def test_the_fit_finds_the_power_of_the_baths_difference(sweep, y, power):
    (label,) = drawn(fitted_to_bath_difference(sweep, y))
    formula = label.split("$")[1]
    slope, error = (float(number) for number in formula.split(r"\pm"))
    assert abs(slope - power) < 4 * error < 0.3


def test_a_negative_quantity_on_a_logarithmic_axis_is_labelled_as_minus_itself(sweep):
    assert fitted_to_bath_difference(sweep, "current").get_ylabel().startswith("minus")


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
def test_any_options_are_drawn_or_refused_by_name(sweep, x, y, options):
    with suppress(Unsuitable):
        assert kmp.plots.curve(sweep, x, y, **options)[0].containers
    plt.close("all")
