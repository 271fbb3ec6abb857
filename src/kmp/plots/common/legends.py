"""Legends and their keys, and the colour bar of nu. Private.

A key is one entry of a legend: a sample of a line or marker, with its label.
"""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from numpy.typing import NDArray

from kmp.plots.common import marks, palette, record, ticks
from kmp.tables.runs import RunTables

GREY = "0.4"  # for a key that describes the lines or points of every colour
_MOST_BAR_LABELS = 16


class Request(NamedTuple):
    """A legend that a plot asks for. `placing.py` makes it, once the figure is finished."""

    keys: Sequence[Any]
    title: str
    place: Literal["inside", "beside", "above"]  # where it goes if there is room
    columns: int  # the most that it should have
    corner: str  # the first to try inside the panel


def add(
    ax: Axes,
    keys: Sequence[Any],
    title: str = "",
    *,
    place: Literal["inside", "beside", "above"],
    columns: int = 1,
    corner: str = "upper right",
) -> None:
    """Ask for a legend on these Axes."""
    record.of(ax).legend = Request(keys, title, place, columns, corner)


def series_keys(ax: Axes) -> list[Any]:
    """One key for each labelled series on these Axes."""
    return list(record.of(ax).keys)


def exact_key(label: str = "exact") -> Line2D:
    """The key of the solid lines through the exact values."""
    return Line2D([], [], color=GREY, label=label)


def dot_key(label: str, **style: Any) -> Line2D:
    """The key of measured points of any colour."""
    return Line2D([], [], color=GREY, marker="o", linestyle="none", label=label, **style)


def dark_dashes_key(label: str) -> Line2D:
    return Line2D([], [], label=label, **marks.dark_dashes())


def light_dashes_key(label: str, *, background: Any) -> Line2D:
    """The key of dashes in the page's colour, drawn on a strip of `background` so they show."""
    unbroken = {"dash_offset": 0, "dash_list": None}
    key = Line2D([], [], label=label, **marks.light_dashes(width=0.9))
    key.set_path_effects([withStroke(linewidth=3.5, foreground=background, dashes=unbroken)])
    return key


def add_nu_bar(axes: NDArray[Any], runs: Sequence[RunTables], **options: Any) -> None:
    """Add a colour bar beside these panels, with a block of colour for each run, labelled by nu."""
    count = len(runs)
    edges = np.arange(count + 1) - 0.5
    steps = ScalarMappable(BoundaryNorm(edges, count), ListedColormap(palette.shades(count)))
    bar = axes[0].figure.colorbar(steps, ax=list(axes), pad=0.02, **options)

    labelled = ticks.thinned(range(count), at_most=_MOST_BAR_LABELS)
    nus = [runs[index].chain.nu[0] for index in labelled]
    bar.set_ticks(labelled, labels=ticks.nu_labels(nus))
    bar.ax.set_title(r"$\nu$")
    bar.ax.tick_params(which="both", length=0)
