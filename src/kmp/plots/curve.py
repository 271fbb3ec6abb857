"""The figure of any quantity against time, position or a parameter.

`figure_specs/curves.py` checks the options, and `figure_specs/points.py` says which points there
are. This file reads their values from the tables, chooses the scales, and draws them.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple, Unpack

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.scale import get_scale_names
from matplotlib.ticker import MaxNLocator

from kmp._util.arguments import flag, number, plain, reading, shown, word
from kmp.figure_specs.comparison import Comparison, comparisons
from kmp.figure_specs.curves import Curve, spelt_out
from kmp.figure_specs.points import Series, lay_out, shared_place_and_time
from kmp.figure_specs.runs import varying_parameters
from kmp.model import Floats
from kmp.plots.common import (
    captions,
    fitted,
    formula_text,
    layout,
    legends,
    marks,
    palette,
    record,
    ticks,
    wording,
)
from kmp.plots.common.finishing import RESIDUALS
from kmp.plots.common.look import label_text
from kmp.plots.common.runs import CurveOptions, runs_to_draw
from kmp.quantities import QUANTITIES
from kmp.tables import fits
from kmp.tables.gathering import Results
from kmp.tables.runs import RunTables, Values

_WIDE_RATIO = 4  # Values may suit a logarithmic axis if largest / smallest is at least this.

# Residuals are clipped at this many standard errors. Larger ones, as in a cell that the heat has
# barely reached, would flatten all the others.
_LARGEST_RESIDUAL = 8

# What a caption calls the values of y and of x whose names do not say enough.
_IN_WORDS = {
    "temperature": "The temperature (the mean of energy/ν)",
    "spread": "The spread (the standard deviation of energy/ν)",
    "correlation": "The correlation γ̃ of two cells (Eq. 28a)",
    "correlation3": "A cell's own correlation of degree 3",
    "correlation4": "A cell's own correlation of degree 4",
    "offer": "The mean energy of one pair of degrees of freedom",
    "offer_correlation": "The correlation of one pair's energy with itself (Eq. 28b)",
    "nu": "ν",
    "cell": "the cell's number",
    "cells": "the number of cells",
    "exchanged": "the number of pairs exchanged",
}

_scale_name = partial(word, choices=get_scale_names())


def _formula_text(name: str, formula: Any) -> str:
    """Read a formula, which may also be a plain number."""
    return formula if isinstance(formula, str) else repr(number(name, formula))


def _distinct_labels(name: str, labels: Any) -> list[str]:
    texts = plain(name, labels)
    if not isinstance(texts, list):
        texts = [texts]
    are_words = all(isinstance(text, str) and text for text in texts)
    if not are_words or len(set(texts)) < len(texts):
        raise ValueError(f"{name} is {shown(labels)}: give a different text for each series")
    return texts


class _Line(NamedTuple):
    """One series, with the values of its points."""

    label: str  # for the legend; empty if there is only one series
    name: str  # for the caption and the source data
    x: Floats
    values: Values


@reading(
    fit=flag,
    residuals=flag,
    xscale=_scale_name,
    yscale=_scale_name,
    time=plain,
    cell=plain,
    bond=plain,
    partner=plain,
    x_factor=_formula_text,
    y_factor=_formula_text,
    compare=_formula_text,
    labels=_distinct_labels,
    fit_from=number,
)
def curve(
    tables: Results,
    x: str,
    y: str,
    *,
    series: str | None = None,
    time: float | str | None = None,
    cell: int | Iterable[int] | None = None,
    bond: int | Iterable[int] | None = None,
    partner: int | str | None = None,
    x_factor: str | float | None = None,
    y_factor: str | float | None = None,
    compare: str | float | None = None,
    labels: Sequence[str] | None = None,
    fit: bool = False,
    fit_from: float | None = None,
    residuals: bool | None = None,
    xscale: str | None = None,
    yscale: str | None = None,
    ax: Axes | layout.Panels | None = None,
    **options: Unpack[CurveOptions],
) -> Any:
    """Plot the quantity `y` against `x`: measured points with one standard error, and exact lines.

    Args:
        tables: Runs that hold the quantity. If `x` is a parameter, they must differ in it. Give
            results, tables or a folder, as for `kmp.tabulate`.
        x: One of time, cell, bond, position, nu, cells, rate, exchanged, left_bath, right_bath and
            bath_difference. The position runs from 0 to 1 between the baths. The bath_difference is
            T_right - T_left, and "baths" is short for it.
        y: The name of a quantity, such as temperature, spread, correlation, heat or current.
        series: What tells the series apart: a parameter, or time, cell or bond. By default there is
            one series for each combination of the parameters in which the runs differ, up to 24.
        time: A number, which picks the nearest sample time, or "last", or "average". By default it
            is the average over time if there is one, and otherwise the last time.
        cell: The cell, from 0 at the left. By default it is the centre one. With `series="cell"`, a
            list says which cells are the series.
        bond: The bond, from 0 at the left bath. By default it is the one left of the centre cell.
            With `series="bond"`, a list says which bonds are the series.
        partner: For a correlation, the other cell, "centre" for the middle one, or "neighbour" for
            the one on the left. By default it is the cell itself.
        x_factor: A formula by which x is multiplied, such as "1 / relaxation_time". It may use the
            run's nu, cells, rate, exchanged, left_bath, right_bath, bath_difference and
            relaxation_time, with arithmetic and the usual functions.
        y_factor: Such a formula for y. It multiplies the values, their errors and the exact line.
        compare: A formula to draw beside the data, such as "x * (1 - x)". Its x is the one that is
            drawn, and it may use the run's parameters too.
        labels: A name for each series, in the order of the legend, in place of ours.
        fit: Whether to fit a power law to each series: to its measured points, or else to its exact
            values. The legend says how good the fit is, and a poor one gets a warning.
        fit_from: The least x that a fit takes, after any `x_factor`. By default it takes all.
        residuals: Whether to add a strip below, with the points' distances from the exact values in
            standard errors. By default there is one, unless `ax` is one Axes or nothing was
            measured.
        xscale: "linear" or "log". By default it is logarithmic for a fit to positive x, or if the
            values of x span a wide range and are more evenly spaced on a logarithmic axis.
        yscale: "linear" or "log". By default it is logarithmic if the x axis is, and the values are
            positive and span a wide range; against time, only for a fit. On a logarithmic axis, a
            quantity that is never positive is shown with its sign changed.
        ax: The Axes to draw on, or two of them with residuals. By default a new figure is made.
        **options: Which runs to show, as in `nu=[4, 16]`, and the look, as in `font_size=12`.
            `help(kmp.plots)` lists these keywords.

    Returns:
        The Axes. With residuals it is an array of two, the main panel and the strip.

    Raises:
        ValueError: If an option does not suit the runs, or the other options. The message says what
            to change.
        TypeError: If `tables` or `ax` is of the wrong type, or a keyword is unknown.

    Examples:
        The centre cell's stationary correlation, against the length of the chain:

        >>> import kmp
        >>> states = [kmp.stationary(kmp.Chain([4] * n, baths=(0.5, 1.5))) for n in (3, 7, 15)]
        >>> ax = kmp.plots.curve(states, x="cells", y="correlation")
        >>> print(ax.get_xscale())
        log

        The temperatures of the two end cells, in time:

        >>> chain = kmp.Chain([4] * 5, baths=(0.5, 1.5))
        >>> solution = kmp.solve(chain, kmp.Start.fixed(0), times=[0, 10, 20, 30])
        >>> ax = kmp.plots.curve(solution, x="time", y="temperature", series="cell", cell=[0, 4])
        >>> [text.get_text() for text in ax.get_legend().get_texts()]
        ['cell 0', 'cell 4', 'exact']
    """
    formulas: dict[str, Any] = {"x_factor": x_factor, "y_factor": y_factor, "compare": compare}
    places: dict[str, Any] = {"cell": cell, "bond": bond, "partner": partner}
    spec = Curve(spelt_out(x), y, series=series, time=time, labels=labels, **places, **formulas)
    runs = runs_to_draw("curve", tables, options)
    all_series = lay_out(spec, runs, wanted={})  # The runs have been picked already.
    lines = [_read(one_series, spec.quantity(runs)) for one_series in all_series]
    if labels is not None:
        lines = _renamed(lines, labels, mathtext=flag("mathtext", options.get("mathtext")))
    all_x = np.concatenate([line.x for line in lines])
    all_exact = np.concatenate([line.values.exact for line in lines])

    if xscale is None:
        is_log = _x_suits_log(spec, lines[0], all_x) or (fit and all_x.min() > 0)
        xscale = "log" if is_log else "linear"
    if yscale is None:
        may_be_power_law = xscale == "log" and (fit or spec.x != "time")
        yscale = "log" if may_be_power_law and _y_suits_log(lines, all_exact) else "linear"
    if residuals is None:
        residuals = not isinstance(ax, Axes) and any(run.realisations for run in runs)
    compared = comparisons(spec, all_series, is_log=xscale == "log")

    ylabel = formula_text.times(QUANTITIES[y].label, spec.formula("y_factor"))
    if yscale == "log" and all_exact.max() <= 0:
        lines = [line._replace(values=line.values.scaled(-1)) for line in lines]
        compared = [comparison._replace(y=-comparison.y) for comparison in compared]
        ylabel = f"minus the {ylabel}"

    height = 2.6
    grid: dict[str, Any] = {}
    if residuals:
        height += 0.6
        grid = {"nrows": 2, "sharex": True, "height_ratios": (3.6, 1)}

    with layout.panels(ax, (layout.COLUMN + 1.5, height), options, **grid) as axes:
        main = axes[0]
        _describe(main, spec, runs)
        styles = _styles(lines)
        for line, style in zip(lines, styles, strict=True):
            visible = _at_positive_x(line) if xscale == "log" else line
            slope = _draw_fit(main, visible, spec, least_x=fit_from) if fit else ""
            _draw_line(main, visible, style, slope)
            if residuals:
                _draw_residuals(axes[1], visible, style)
        for comparison in compared:
            _draw_comparison(main, comparison, spec, lines, styles)

        main.set(yscale=yscale, ylabel=ylabel)
        for panel in axes:
            panel.set_xscale(xscale)
        _label_x_axis(axes[-1], spec, all_x)
        if residuals:
            _finish_residuals(axes[1])
        _add_legend(main, spec, runs)
    return axes if residuals else main


def _read(series: Series[RunTables], quantity: str) -> _Line:
    """Look up the points of a series in their runs' tables."""
    runs = {point.run for point in series.points}
    values_of = {run: run.values(quantity) for run in runs}

    points = []
    for point in series.points:
        is_pair = len(point.place) == 2  # a place is one cell or bond, or a pair of cells
        column = point.run.pair_index(*point.place) if is_pair else point.place[0]
        points.append(values_of[point.run].at(point.row, column).scaled(point.y_factor))
    x = np.array([point.x for point in series.points])
    name = series.label or QUANTITIES[quantity].column.replace("_", " ")
    return _Line(wording.typeset(series.label), name, x, Values.stacked(points))


def _renamed(lines: list[_Line], labels: Sequence[str], *, mathtext: bool) -> list[_Line]:
    """The lines with the user's names."""
    renamed = []
    for line, label in zip(lines, labels, strict=True):
        label_text("labels", label, mathtext=mathtext)
        for_legend = wording.reworded(line.label, label, mathtext=mathtext)
        name = wording.reworded(line.label, label, mathtext=True)  # which leaves each $ as it is
        renamed.append(line._replace(label=for_legend, name=name))
    return renamed


def _at_positive_x(line: _Line) -> _Line:
    """The part of a line that a logarithmic x axis can show."""
    kept = np.flatnonzero(line.x > 0).tolist()
    return line._replace(x=line.x[kept], values=line.values.at(kept))


def _is_positive_and_wide(values: Floats) -> bool:
    return bool(values.min() > 0 and values.max() >= _WIDE_RATIO * values.min())


def _x_suits_log(spec: Curve, first_line: _Line, all_x: Floats) -> bool:
    """Whether the largest gap between values of x is smaller on a log axis than a linear one."""
    if spec.is_along_chain:
        return False

    x = np.unique(all_x)
    if spec.x == "time":
        # Each run may have its own times, so one line decides. A log axis omits time 0.
        x = np.unique(first_line.x[first_line.x != 0])
    if len(x) < 3 or not _is_positive_and_wide(x):
        return False
    return _largest_gap(np.log(x)) < _largest_gap(x)


def _largest_gap(increasing: Floats) -> float:
    """The largest step between these values, as a fraction of their range."""
    return float(np.diff(increasing).max() / np.ptp(increasing))


def _y_suits_log(lines: list[_Line], all_exact: Floats) -> bool:
    would_hide_a_point = any(np.any(line.values.measured <= 0) for line in lines)
    return _is_positive_and_wide(all_exact) and not would_hide_a_point


def _styles(lines: list[_Line]) -> list[marks.Style]:
    """The colour, marker and layer of each line. Lines with larger error bars go behind."""
    count = len(lines)
    colours = palette.for_series(count)

    noise = [np.nansum(line.values.error) for line in lines]
    ranks = np.argsort(np.argsort(noise))  # 0 for the least noisy
    return [
        {"color": colours[index], "marker": palette.marker(index), "zorder": 3 - rank / count}
        for index, rank in enumerate(ranks)
    ]


def _marker_size(line: _Line) -> marks.Style:
    return {"markersize": 1.6} if len(line.x) > marks.DENSE else {}


def _describe(ax: Axes, spec: Curve, runs: Sequence[RunTables]) -> None:
    what = _IN_WORDS.get(spec.y, f"The {spec.y.replace('_', ' ')}")
    if spec.y == "correlation" and spec.partner is None:
        what = "A cell's correlation γ̃ with itself (Eq. 28b)"
    against = _IN_WORDS.get(spec.x, spec.x.replace("_", " "))
    record.say(
        ax, ", ".join([f"{what} against {against}", *shared_place_and_time(spec, runs)]) + "."
    )
    if spec.x_factor:
        record.say(ax, f"The horizontal axis is multiplied by {spec.x_factor}.")
    if spec.y_factor:
        record.say(ax, f"The values are multiplied by {spec.y_factor}.")
    record.say(ax, captions.points_and_lines(runs))
    if spec.compare:
        record.say(ax, f"The broad pale line is y = {spec.compare}.")


def _draw_line(ax: Axes, line: _Line, style: marks.Style, slope: str) -> None:
    """Draw a series: its exact line and its measured points. `slope` is for its legend."""
    phrases = [phrase for phrase in (line.label, slope) if phrase]
    if not phrases and np.isfinite(line.values.error).any():
        phrases.append("measured")

    # Dense error bars are pale, or they would merge into a wall.
    bar_opacity = 0.3 if len(line.x) > marks.DENSE else 1
    marks.line_and_points(
        ax,
        line.x,
        line.values,
        style["color"],
        line.name,
        label=", ".join(phrases) if phrases else None,
        ecolor=(style["color"], bar_opacity),
        marker=style["marker"],
        zorder=style["zorder"],
        **_marker_size(line),
    )


def _draw_fit(ax: Axes, line: _Line, spec: Curve, *, least_x: float | None) -> str:
    """Fit and draw a power law, and return its slope in words. Points near zero are left out."""
    measured, error, exact = line.values
    if marks.role_of(line.values) == "measured":
        is_clear = (np.abs(measured) > fits.CLEAR_OF_ZERO * error) & (error > 0)
    else:
        is_clear = exact != 0
    is_clear &= line.x != 0
    if least_x is not None:
        is_clear &= line.x >= least_x
    x = line.x[is_clear]
    y = line.values.measured_or_exact[is_clear]
    if len(np.unique(x)) < 2 or _changes_sign(x) or _changes_sign(y):
        return "no fit"

    sizes = Values(np.abs(measured[is_clear]), error[is_clear], np.abs(exact[is_clear]))
    # If x is a parameter, each point comes from a different run.
    are_independent = spec.abscissa.sweep is not None
    law = fitted.fit(ax, np.abs(x), sizes, line.name, are_independent=are_independent)
    if len(x) < len(line.x):
        record.say(ax, f"That fit uses only the {len(x)} points from {x[0]:g} to {x[-1]:g}.")

    fine_x = np.geomspace(x[0], x[-1], 100)
    fine_y = np.sign(y[0]) * law.prefactor * np.abs(fine_x) ** law.slope
    marks.line(ax, fine_x, fine_y, line.name, "fit", **marks.dark_dashes(), zorder=4)
    return law.label


def _draw_comparison(
    ax: Axes, comparison: Comparison, spec: Curve, lines: list[_Line], styles: list[marks.Style]
) -> None:
    """Draw one curve of the user's formula: in grey, or in the colour of its only series."""
    # Beginning with "y =" keeps a spreadsheet from taking the formula for one of its own.
    name = f"y = {spec.compare}"
    style = dict(marks.BROAD)
    if len(comparison.series) < len(lines):
        name += " for " + " and ".join(lines[index].name for index in comparison.series)
        if len(comparison.series) == 1:
            style["color"] = styles[comparison.series[0]]["color"]
    marks.line(ax, comparison.x, comparison.y, name, "compare", **style)


def _changes_sign(values: Floats) -> bool:
    return bool(np.ptp(np.sign(values)) != 0)


def _draw_residuals(ax: Axes, line: _Line, style: marks.Style) -> None:
    measured, error, exact = line.values
    residuals = (measured - exact) / np.where(error > 0, error, np.nan)
    clipped = residuals.clip(-_LARGEST_RESIDUAL, _LARGEST_RESIDUAL)
    marks.line(
        ax, line.x, clipped, line.name, "measured", linestyle="none", **style, **_marker_size(line)
    )


def _finish_residuals(ax: Axes) -> None:
    """Centre the strip on zero, show at least 3 standard errors each way, and shade -1 to 1."""
    reach = max(3.0, *np.abs(ax.get_ylim()))
    edge = _LARGEST_RESIDUAL
    record.say(ax, "The strip has the points' distances from the exact values, in standard errors.")
    record.say(ax, "Its grey band reaches one on each side.")
    if reach >= edge:
        record.say(ax, f"Distances beyond {edge} are drawn at {edge}.")
        ax.set_yticks([-edge, 0, edge], [rf"$\leq -{edge}$", "0", rf"$\geq {edge}$"])
    ax.axhspan(-1, 1, color="0.5", alpha=0.2, linewidth=0, gid="guide")
    marks.zero_line(ax, zorder=1)
    ax.set(ylim=(-reach, reach), ylabel=r"residual$/\sigma$", label=RESIDUALS)


def _label_x_axis(ax: Axes, spec: Curve, all_x: Floats) -> None:
    ax.set_xlabel(formula_text.times(spec.abscissa.label, spec.formula("x_factor")))
    if spec.x_factor:
        return  # The values of x are no longer round, so matplotlib chooses the ticks.
    if ax.get_xscale() == "log" and spec.abscissa.sweep:
        ticks.log_x_axis(ax, all_x[all_x > 0])
    elif ax.get_xscale() == "linear" and spec.x in ("cell", "bond", "cells", "nu"):
        ax.xaxis.set_major_locator(MaxNLocator(nbins=8, integer=True, min_n_ticks=1))


def _add_legend(ax: Axes, spec: Curve, runs: Sequence[RunTables]) -> None:
    """Add the legend beside the plot. Its title gives what all the series have in common."""
    unshared = set(varying_parameters(runs))
    if spec.series:
        unshared.add(spec.series)
    title = [] if unshared & {"nu", "profile"} else [wording.nu_label(runs[0])]
    title += wording.parameters(runs, without=unshared)
    title += [wording.typeset(phrase) for phrase in shared_place_and_time(spec, runs)]

    keys = [*legends.series_keys(ax), legends.exact_key()]
    if any(drawn.role == "fit" for drawn in record.of(ax).data):
        keys.append(legends.dark_dashes_key("fit"))
        record.say(ax, "The dashes are the fitted power laws.")
    if formula := spec.formula("compare"):
        keys.append(Line2D([], [], label=formula_text.typeset(formula), **marks.BROAD))
    legends.add(ax, keys, "\n".join(title), place="beside")
