"""Legends, their keys and their places, and the colour bar of nu. Private.

A key is one entry of a legend: a sample of a line or marker, with its label.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.container import Container
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from numpy.typing import NDArray

from kmp.plots.common import marks, palette, ticks
from kmp.tables.runs import RunTables

GREY = "0.4"  # for a key that describes the lines or points of every colour
_MOST_BAR_LABELS = 16


def add(ax: Axes, keys: Sequence[Any], title: str = "", **options: Any) -> None:
    """Add a legend. Inside the axes it has a frame, so that no key can be taken for data."""
    is_inside = "bbox_to_anchor" not in options
    legend = ax.legend(handles=keys, title=title or None, frameon=is_inside, **options)
    legend.get_frame().set_linewidth(ax.spines["left"].get_linewidth())
    legend.get_title().set_fontsize(legend.get_texts()[0].get_fontsize())


def above(*, columns: int, height: float = 1) -> marks.Style:
    """Options that place a legend above the axes. `height` is its lower edge: 1 is their top."""
    return {
        "loc": "lower center",
        "bbox_to_anchor": (0.5, height),
        "borderaxespad": 0.1,
        "ncols": columns,
        "columnspacing": 1.2,
    }


def beside() -> marks.Style:
    """Options that place a legend to the right of the axes."""
    return {
        "loc": "upper left",
        "bbox_to_anchor": (1, 1),
        "alignment": "left",
        "borderaxespad": 0.3,
    }


def height_clear_of_exponent(ax: Axes) -> float:
    """The `height` for `above` that clears any power of ten printed at the top of the y axis."""
    needs_no_exponent = 1e-3 < np.abs(ax.get_ylim()).max() < 1e4
    return 1 if needs_no_exponent else 1.05


def point_keys(ax: Axes) -> list[Container]:
    """One key for each labelled set of measured points on these axes."""
    # matplotlib gives an unlabelled set a label that begins with an underscore.
    return [points for points in ax.containers if not str(points.get_label()).startswith("_")]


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
