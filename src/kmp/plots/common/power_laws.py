"""Drawing a `Trend` as points, with its exact line and its fitted exponent. Private.

A `Trend` holds one number from each of several runs, against a parameter such as nu.
"""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from kmp.plots.common import layout, legends, marks, palette, ticks
from kmp.tables.trends import Trend


def draw(
    ax: Axes,
    trend: Trend,
    *,
    style_index: int,
    label: str,
    fit_from: float | None = 0,
    **style: Any,
) -> None:
    """Draw a trend's points and exact line, and add the slope of its power law to its label.

    `style_index` chooses the colour and the marker. `fit_from` is the least x that is fitted, or
    None for no fit. The fitted law itself is not drawn.
    """
    if fit_from is not None:
        label += _slope_in_words(trend, fit_from)
    style |= {"marker": palette.marker(style_index), "label": label}
    marks.line_and_points(ax, trend.x, trend.values, palette.category(style_index), **style)


def log_y_if_positive(ax: Axes, *trends: Trend) -> None:
    """Make the y axis logarithmic if all the exact and measured values are positive."""
    all_values = [trend.values for trend in trends]
    if all(min(values.exact.min(), values.measured_or_exact.min()) > 0 for values in all_values):
        ax.set_yscale("log")


def centre_cell_figure(
    ax: Axes | None, trends: dict[str, Trend], *, xlabel: str, partner_label: str, title: str
) -> Axes:
    """Draw a whole figure of the centre cell's correlations.

    `trends` has the cell's correlation with itself under "own", and its correlation with another
    cell under "shared" if the runs recorded it.
    """
    with layout.panels(ax, (layout.COLUMN, 3.2)) as (panel,):
        draw(panel, trends["own"], style_index=1, label="centre cell with itself")
        if "shared" in trends:
            draw(panel, trends["shared"], style_index=0, label=partner_label)

        ticks.log_x_axis(panel, trends["own"].x)
        log_y_if_positive(panel, *trends.values())
        panel.set(xlabel=xlabel, ylabel=r"correlation $|\tilde\gamma|$")
        keys = [*panel.containers, legends.exact_key()]
        legends.add(panel, keys, title, **legends.above(columns=1))
    return panel


def _slope_in_words(trend: Trend, fit_from: float) -> str:
    """Text such as ", slope -1.002 ± 0.004". It is empty for one point, or for theory alone."""
    fitted = trend.since(fit_from)
    law = fitted.law
    if law is not None:
        # Use enough decimals to show the first digit of the error.
        decimals = max(3, -int(np.floor(np.log10(law.slope.error))))
        return rf", slope ${law.slope.measured:.{decimals}f} \pm {law.slope.error:.{decimals}f}$"
    has_two_places = np.ptp(fitted.x) > 0
    is_measured = np.isfinite(trend.values.measured).all()
    if has_two_places and is_measured:
        return ", too noisy to fit"
    return ""
