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
        # The run was solved but not simulated. Draw the NaNs, to give the legend a coloured line.
        style |= {"marker": "", "linestyle": "-"}
        ax.errorbar(x, values.measured, color=colour, **style)
    else:
        ax.errorbar(x, values.measured, values.error, color=colour, **style)


def line_and_points(ax: Axes, x: ArrayLike, values: Values, colour: Any, **style: Any) -> None:
    """Draw the exact values as a line, under the measured points. `style` is for the points."""
    ax.plot(x, values.exact, color=colour)
    points(ax, x, values, colour, **style)


def exact_over_band(
    ax: Axes, x: ArrayLike, y: ArrayLike, *, width: float = 0.55, zorder: float = 2.5
) -> None:
    """Draw an exact curve so that it shows whether or not a band of measured data covers it.

    It is drawn twice: as a dark line beneath the data, and as light dashes above them, at `zorder`.
    """
    ax.plot(x, y, color=palette.ink(), linewidth=0.8 * width, zorder=0.8)
    ax.plot(x, y, **light_dashes(width), zorder=zorder)


def light_dashes(width: float) -> Style:
    """The style of dashes in the colour of the background."""
    return {"color": palette.paper(), "linewidth": width, "dashes": (4, 3)}


def dark_dashes() -> Style:
    """The style of the thin dashes that show a limit or a fit."""
    return {"color": palette.ink(), "linewidth": 0.55, "dashes": (6, 5)}
