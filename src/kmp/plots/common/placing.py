"""Finding a legend a place where it fits, and covers no data. Private.

A plot asks for its legend to go inside the panel, beside it, or above it (`legends.add`). Above is
always possible, with few enough columns, and so it is the last resort of the other two. Lengths
here are in pixels, and hold for the figure as it was last laid out.
"""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.transforms import Bbox, ScaledTranslation

from kmp.plots.common import crowding, marks, record
from kmp.plots.common.legends import Request

_INSIDE_PLACES = (
    "upper right",
    "upper left",
    "lower left",
    "lower right",
    "lower center",
    "upper center",
    "center right",
    "center left",
)
# A legend beside the panels must leave them this share of the figure's width, and this many inches.
_LEAST_SHARE = 0.6
_LEAST_INCHES = 3.0
_CLEARANCE = 3  # points between a legend and the nearest data
_LINE_SPACING = 1.15  # within one label, so that its lines hold together


def place_legend(ax: Axes, *, may_grow: bool, may_move: bool) -> None:
    """Make the legend that has been asked for on these Axes, if any.

    Args:
        ax: The panel.
        may_grow: Whether the figure may be made larger, to make room.
        may_move: Whether a legend that is meant to go beside the panel may go elsewhere.
    """
    request: Request | None = record.of(ax).legend
    if request is None:
        return
    if request.place == "beside" and _place_beside(
        ax, request, may_grow=may_grow, may_move=may_move
    ):
        return
    if request.place != "above" and _place_inside(ax, request):
        return

    legend = _place_above(ax, request)
    if may_grow and request.place != "above":  # The figure's usual size has no room for it there.
        _grow(ax, height=legend.get_window_extent().height)


def has_legend_inside(ax: Axes) -> bool:
    legend = ax.get_legend()
    return legend is not None and legend.get_frame_on()  # Only a legend inside has a frame.


def move_legend_off_data(ax: Axes, *, may_grow: bool) -> bool:
    """Place the legend afresh if a change of layout has put data under it. Return if it moved."""
    legend = ax.get_legend()
    if legend is None or not has_legend_inside(ax) or _has_room_inside(ax, legend):
        return False
    legend.remove()
    place_legend(ax, may_grow=may_grow, may_move=True)
    return True


def covers_data(ax: Axes, box: Bbox | None) -> bool:
    """Whether any of the panel's data or notes lie in this box, or very near it."""
    if box is None:
        return False
    box = box.padded(_CLEARANCE * _figure_of(ax).dpi / 72)
    if any(text.get_window_extent().overlaps(box) for text in ax.texts):
        return True
    artists = [artist for drawn in record.of(ax).data for artist in drawn.artists]
    return any(_enters(artist, box) for artist in artists)


def _enters(artist: Any, box: Bbox) -> bool:
    """Whether any part of a line, a set of markers, error bars or a filled shape is in the box."""
    paths = artist.get_paths() if isinstance(artist, Collection) else [artist.get_path()]
    is_line = isinstance(artist, Line2D)
    for path in paths:
        with np.errstate(all="ignore"):  # A logarithmic axis has no place for a negative value.
            corners = artist.get_transform().transform(path.vertices)
        corners = corners[np.isfinite(corners).all(axis=1)]
        if box.count_contains(corners):
            return True
        is_joined = not is_line or artist.get_linestyle() != "None"
        if (
            is_joined
            and len(corners) > 1
            and Path(corners).intersects_bbox(box, filled=not is_line)
        ):
            return True
    return False


def _place_inside(ax: Axes, request: Request) -> bool:
    """Put the legend in the first free place within the panel, and return whether there was one."""
    legend = _legend(ax, request, ncols=request.columns, frameon=True)
    for place in dict.fromkeys([request.corner, *_INSIDE_PLACES]):
        legend.set_loc(place)  # type: ignore[arg-type]
        if _has_room_inside(ax, legend):
            return True
    legend.remove()
    return False


def _has_room_inside(ax: Axes, legend: Legend) -> bool:
    box = legend.get_window_extent()
    is_within = ax.bbox.contains(*box.min) and ax.bbox.contains(*box.max)
    return is_within and not covers_data(ax, box)


def _place_beside(ax: Axes, request: Request, *, may_grow: bool, may_move: bool) -> bool:
    """Put the legend right of the panel, and return whether the figure had room for that."""
    options: marks.Style = {"loc": "upper left", "bbox_to_anchor": (1, 1), "borderaxespad": 0.3}
    legend = _legend(ax, request, ncols=1, alignment="left", **options)
    room_below = ax.bbox.y1  # down to the foot of the figure
    columns = math.ceil(legend.get_window_extent().height / room_below)
    if columns > 1:
        legend = _legend(ax, request, ncols=columns, alignment="left", **options)

    figure = _figure_of(ax)
    for_panels = max(_LEAST_SHARE * figure.bbox.width, _LEAST_INCHES * figure.dpi)
    excess = legend.get_window_extent().width + for_panels - figure.bbox.width
    if excess <= 0 or not may_move:
        return True
    if may_grow:
        _grow(ax, width=excess)
        return True
    legend.remove()
    return False


def _place_above(ax: Axes, request: Request) -> Legend:
    """Put the legend above the panel's title, in as many columns as fit."""
    request = request._replace(title=request.title.replace("\n", ", "))
    figure = _figure_of(ax)
    decorated = ax.get_tightbbox(for_layout_only=True)  # with its title, labels and numbers
    assert decorated is not None
    lift = ScaledTranslation(0, (decorated.y1 - ax.bbox.y1) / figure.dpi, figure.dpi_scale_trans)
    options: marks.Style = {
        "bbox_transform": ax.transAxes + lift,
        "borderaxespad": 0.1,
        "columnspacing": 1.2,
    }

    # A legend that is wider than the panel may reach left, over the numbers and the label of y.
    room = ax.bbox.x1 - decorated.x0
    most_columns = request.columns if request.place == "above" else len(request.keys)
    for columns in range(min(most_columns, 4), 0, -1):
        legend = _legend(ax, request, ncols=columns, **options)
        _wrap_if_wider(legend.get_title(), 0.95 * room)
        if legend.get_window_extent().width <= room:
            break
    else:
        widest_text = max(text.get_window_extent().width for text in legend.get_texts())
        room_for_text = room - (legend.get_window_extent().width - widest_text)
        for text in legend.get_texts():
            _wrap_if_wider(text, room_for_text)

    is_narrow = legend.get_window_extent().width <= ax.bbox.width
    legend.set_loc("lower center" if is_narrow else "lower right")
    legend.set_bbox_to_anchor((0.5 if is_narrow else 1, 1), options["bbox_transform"])
    return legend


def _wrap_if_wider(text: Any, room: float) -> None:
    width = text.get_window_extent().width
    if width > room > 0:
        crowding.wrap(text, excess=width / room)


def _legend(ax: Axes, request: Request, *, frameon: bool = False, **options: Any) -> Legend:
    """Make the legend, in place of any other. A frame keeps its keys from being taken for data."""
    options = {"loc": "lower center", **options}
    legend = ax.legend(
        handles=request.keys, title=request.title or None, frameon=frameon, **options
    )
    legend.get_frame().set_linewidth(ax.spines["left"].get_linewidth())
    legend.get_title().set_fontsize(legend.get_texts()[0].get_fontsize())
    for text in [legend.get_title(), *legend.get_texts()]:
        text.set_linespacing(_LINE_SPACING)
    return legend


def _grow(ax: Axes, *, width: float = 0, height: float = 0) -> None:
    figure = _figure_of(ax)
    figure.set_size_inches(figure.get_size_inches() + np.array([width, height]) / figure.dpi)


def _figure_of(ax: Axes) -> Figure:
    figure = ax.get_figure(root=True)
    assert figure is not None
    return figure
