"""Points against a parameter, with their exact line and their fitted exponent. Private."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from kmp.plots.common import palette, style
from kmp.tables.scaling import Trend


def draw(
    ax: Axes, trend: Trend, look: int, label: str, fit_from: float | None = 0, **marks: Any
) -> None:
    """`fit_from` is the least x that is fitted, or None for no fit."""
    values, fitted = trend.values, trend.since(fit_from or 0)
    ax.plot(trend.x, values.exact, color=palette.category(look))
    if fit_from is not None and (law := fitted.law):
        slope, error, _ = law.slope
        digits = max(3, -int(np.floor(np.log10(error))))
        label += rf", slope ${slope:.{digits}f} \pm {error:.{digits}f}$"
    elif fit_from is not None and np.ptp(fitted.x) and np.isfinite(values.measured).all():
        label += ", too noisy to fit"
    marks |= {"marker": palette.marker(look), "label": label}
    style.points(ax, trend.x, values, palette.category(look), **marks)


def log_if_positive(ax: Axes, *trends: Trend) -> None:
    values = [trend.values for trend in trends]
    if all(min(each.exact.min(), each.shown.min()) > 0 for each in values):
        ax.set_yscale("log")


def own_and_shared(
    ax: Axes | None, trends: dict[str, Trend], xlabel: str, partner: str, title: str
) -> Axes:
    """A figure of the centre cell's correlations, with itself and with another."""
    with style.panels(ax, (style.COLUMN, 3.2)) as (panel,):
        for (name, trend), look in zip(trends.items(), (1, 0), strict=False):
            draw(panel, trend, look, "centre cell with itself" if name == "own" else partner)
        style.log_ticks(panel, trends["own"].x)
        log_if_positive(panel, *trends.values())
        panel.set(xlabel=xlabel, ylabel=r"correlation $|\tilde\gamma|$")
        style.legend(panel, [*panel.containers, *style.line_keys()], title, **style.above(1))
    return panel
