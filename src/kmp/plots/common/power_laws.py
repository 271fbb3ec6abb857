"""Drawing a `Trend` as points, with its exact line and its fitted exponent. Private.

A `Trend` holds one number from each of several runs, against a parameter such as nu.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from kmp.plots.common import captions, fitted, layout, legends, marks, palette, record, ticks
from kmp.tables.trends import Trend


def draw(
    ax: Axes,
    trend: Trend,
    *,
    style_index: int,
    series: str,
    fit_from: float | None = 0,
    **style: Any,
) -> None:
    """Draw a trend's points and exact line, with the slope of its power law in the legend.

    `style_index` chooses the colour and the marker. `fit_from` is the least x that is fitted, or
    None for no fit. The fitted law itself is not drawn.
    """
    label = series
    if fit_from is not None:
        label += _slope_in_words(ax, trend.since(fit_from), series)
    style |= {"marker": palette.marker(style_index), "label": label}
    colour = palette.category(style_index)
    marks.line_and_points(ax, trend.x, trend.values, colour, series, **style)


def fitted_range(trend: Trend, fit_from: float) -> list[str]:
    """A sentence for the caption if the fits leave out the smallest nu, and otherwise none."""
    least = trend.since(fit_from).x[0]
    return [f"The fits leave out ν below {least:g}."] if least > trend.x[0] else []


def log_y_if_positive(ax: Axes, *trends: Trend) -> None:
    """Make the y axis logarithmic if all the exact and measured values are positive."""
    all_values = [trend.values for trend in trends]
    if all(min(values.exact.min(), values.measured_or_exact.min()) > 0 for values in all_values):
        ax.set_yscale("log")


def centre_cell_figure(
    ax: Axes | None,
    trends: dict[str, Trend],
    options: Mapping[str, Any],
    *,
    xlabel: str,
    x_in_words: str,
    partner: str,
    title: str,
) -> Axes:
    """Draw a whole figure of the centre cell's correlations.

    `trends` has the cell's correlation with itself under "own", and its correlation with another
    cell under "shared" if the runs recorded it.
    """
    runs = trends["own"].runs
    with layout.panels(ax, (layout.COLUMN, 3.2), options) as (panel,):
        record.say(
            panel,
            f"The size of the centre cell's correlations against {x_in_words}, "
            f"{captions.when(runs)}.",
            captions.points_and_lines(runs),
        )
        draw(panel, trends["own"], style_index=1, series="centre cell with itself")
        if "shared" in trends:
            draw(panel, trends["shared"], style_index=0, series=f"with {partner}")

        ticks.log_x_axis(panel, trends["own"].x)
        log_y_if_positive(panel, *trends.values())
        panel.set(xlabel=xlabel, ylabel=r"correlation $|\tilde\gamma|$")
        keys = [*legends.series_keys(panel), legends.exact_key()]
        legends.add(panel, keys, title, place="above")
    return panel


def _slope_in_words(ax: Axes, trend: Trend, series: str) -> str:
    """Text such as ", slope -1.002 ± 0.004". It is empty for one point, or for values below 0."""
    values = trend.values
    is_exact = marks.role_of(values) == "exact"
    if np.ptp(trend.x) == 0:
        return ""
    if trend.law is not None or (is_exact and np.all(values.exact > 0)):
        return ", " + fitted.fit(ax, trend.x, values, series, are_independent=True).label
    return ", too noisy to fit" if np.isfinite(values.measured).all() else ""
