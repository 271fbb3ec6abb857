"""Draws data: measured points, exact lines, bands and matrices. Private.

All data must be drawn through this file, because it records them for the figure's table of source
data (see `record.py`). There each mark belongs to a named `series`.
"""

from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from kmp.model import Floats
from kmp.plots.common import palette, record
from kmp.plots.common.record import Role
from kmp.tables.runs import Values

Style: TypeAlias = dict[str, Any]  # keywords for one of matplotlib's drawing functions

DENSE = 40  # A series with more points than this is drawn more lightly.
_MARKERS_ALONG_A_LINE = 8  # about how many a dense exact line gets, to tell it from the others
_OF_ERROR_BARS = ("ecolor", "elinewidth")

# The style of the broad pale line that shows a formula behind the data.
BROAD: Style = {"color": "0.6", "linewidth": 4, "alpha": 0.4, "zorder": 1}


def role_of(values: Values) -> Role:
    """The role of `values.measured_or_exact`."""
    return "exact" if np.isnan(values.measured).all() else "measured"


def line(ax: Axes, x: ArrayLike, y: ArrayLike, series: str, role: Role, **style: Any) -> Line2D:
    """Draw a line. One value makes no line, so it gets a short bar."""
    if np.size(y) == 1 and "marker" not in style:
        style |= {"marker": "_", "markersize": 9}
    (artist,) = ax.plot(x, y, **style)
    record.add(ax, [artist], series, role, x=x, y=y)
    return artist


def level(ax: Axes, y: float, series: str, role: Role, **style: Any) -> Line2D:
    """Draw a horizontal line across the panel."""
    artist = ax.axhline(y, **style)
    record.add(ax, [artist], series, role, x=np.nan, y=y)
    return artist


def points(ax: Axes, x: ArrayLike, values: Values, colour: Any, series: str, **style: Any) -> None:
    """Draw measured values with bars of one standard error, or else exact ones as open symbols.

    If `style` has a `label`, the points get a key in the legend.
    """
    style = {"marker": "o", "linestyle": "none", "zorder": 3, "color": colour, **style}
    key: Any
    if role_of(values) == "measured":
        key = ax.errorbar(x, values.measured, values.error, **{"elinewidth": 0.7, **style})
        columns = {"x": x, "y": values.measured, "error": values.error}
        record.add(ax, key.get_children(), series, "measured", **columns)
    else:
        style = {name: value for name, value in style.items() if name not in _OF_ERROR_BARS}
        if np.size(x) > DENSE and style["linestyle"] != "none":
            style["markevery"] = 1 / _MARKERS_ALONG_A_LINE
        open_symbols = {"markerfacecolor": palette.paper(), "markeredgewidth": 0.8}
        key = line(
            ax, x, values.exact, series, "exact", **{**open_symbols, "markersize": 3.5, **style}
        )
    if style.get("label"):
        record.of(ax).keys.append(key)


def line_and_points(
    ax: Axes,
    x: ArrayLike,
    values: Values,
    colour: Any,
    series: str,
    *,
    linewidth: float | None = None,
    **style: Any,
) -> None:
    """Draw the exact values as a line, under any measured points. `style` is for the points."""
    if role_of(values) == "exact":
        style.pop("markersize", None)  # Smaller open symbols would close up.
        points(ax, x, values, colour, series, linestyle="-", linewidth=linewidth, **style)
    else:
        layer = style.get("zorder", 2)
        line(ax, x, values.exact, series, "exact", color=colour, linewidth=linewidth, zorder=layer)
        points(ax, x, values, colour, series, **style)


def line_with_errors(
    ax: Axes, x: Floats, values: Values, colour: Any, series: str, *, width: float
) -> None:
    """Draw a thick measured line in a pale band of one standard error, or else the exact line."""
    if role_of(values) == "exact":
        line(ax, x, values.exact, series, "exact", color=colour, linewidth=width)
        return
    measured, error, _ = values
    pale = ax.fill_between(x, measured - error, measured + error, color=colour, alpha=0.3, lw=0)
    (thick,) = ax.plot(x, measured, color=colour, linewidth=width)
    record.add(ax, [thick, pale], series, "measured", x=x, y=measured, error=error)


def band(ax: Axes, x: Floats, mean: Values, spread: Values, series: str, **style: Any) -> None:
    """Draw a band that reaches one standard deviation, the spread, each side of the mean."""
    middle = mean.measured_or_exact
    reach = spread.measured_or_exact
    artist = ax.fill_between(x, middle - reach, middle + reach, **style)
    record.add(ax, [artist], series, role_of(mean), x=x, y=middle, spread=reach)


def polygon(ax: Axes, x: ArrayLike, y: ArrayLike, series: str, role: Role, **style: Any) -> None:
    """Fill the shape with these corners."""
    record.add(ax, ax.fill(x, y, **style), series, role, x=x, y=y)


def matrix(ax: Axes, values: Floats, series: str, role: Role, **style: Any) -> AxesImage:
    """Draw values [y, x] as colours, with row 0 at the bottom."""
    image = ax.imshow(values, origin="lower", interpolation="none", **style)
    y, x = np.indices(values.shape)
    record.add(ax, [image], series, role, x=x, y=y, value=values)
    return image


def exact_over_band(
    ax: Axes, x: ArrayLike, y: ArrayLike, series: str, *, width: float = 0.55, zorder: float = 2.5
) -> None:
    """Draw an exact curve so that it shows whether or not a band of data covers it.

    It is drawn twice: as a dark line beneath the data, and as light dashes above them, at `zorder`.
    """
    beneath = ax.plot(x, y, color=palette.ink(), linewidth=0.8 * width, zorder=0.8)
    above = ax.plot(x, y, **light_dashes(width), zorder=zorder)
    record.add(ax, [*beneath, *above], series, "exact", x=x, y=y)


def zero_line(ax: Axes, **style: Any) -> None:
    """Mark y = 0. That line is only a guide, and is not recorded."""
    ax.axhline(0, color=palette.ink(), linewidth=0.4, gid="guide", **style)


def light_dashes(width: float) -> Style:
    """The style of dashes in the colour of the background."""
    return {"color": palette.paper(), "linewidth": width, "dashes": (4, 3)}


def dark_dashes() -> Style:
    """The style of the thin dashes that show a limit or a fit."""
    return {"color": palette.ink(), "linewidth": 0.55, "dashes": (6, 5)}
