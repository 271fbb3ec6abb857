"""How measured points and exact lines are drawn. Private."""

from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from kmp.plots.common import palette
from kmp.tables.runs import Values

Style: TypeAlias = dict[str, Any]  # keywords for one of matplotlib's drawing functions


def points(ax: Axes, x: ArrayLike, values: Values, colour: Any, **style: Any) -> None:
    """Draw measured values, with bars of one standard error."""
    style = {"marker": "o", "linestyle": "none", "elinewidth": 0.7, "zorder": 3, **style}
    if np.isnan(values.measured).all():
        # Theory alone has no points. Drawing NaNs still gives the legend a line of this colour.
        style |= {"marker": "", "linestyle": "-"}
        ax.errorbar(x, values.measured, color=colour, **style)
    else:
        ax.errorbar(x, values.measured, values.error, color=colour, **style)


def line_and_points(ax: Axes, x: ArrayLike, values: Values, colour: Any, **style: Any) -> None:
    """Draw a line through the exact values, and the measured points in this style over it."""
    ax.plot(x, values.exact, color=colour)
    points(ax, x, values, colour, **style)


def exact_over_band(
    ax: Axes, x: ArrayLike, y: ArrayLike, *, width: float = 0.55, zorder: float = 2.5
) -> None:
    """Draw an exact curve that can be seen both on a measured band or thick line, and off it.

    Light dashes lie over the data. A dark line lies beneath, and shows wherever the data leave it.
    """
    ax.plot(x, y, color=palette.ink(), linewidth=0.8 * width, zorder=0.8)
    ax.plot(x, y, **light_dashes(width), zorder=zorder)


def light_dashes(width: float) -> Style:
    """The style of dashes in the colour of the background."""
    return {"color": palette.paper(), "linewidth": width, "dashes": (4, 3)}


def dark_dashes() -> Style:
    """The style of the thin dashes that show a limit or a fit."""
    return {"color": palette.ink(), "linewidth": 0.55, "dashes": (6, 5)}
