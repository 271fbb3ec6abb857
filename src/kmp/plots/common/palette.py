"""The colours and markers of a plot's series. Private.

They are kmp's own, unless the user has chosen a list of colours or a colour map. A list may also
come from the user's style.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.colors import Colormap, LinearSegmentedColormap, to_rgb, to_rgba

from kmp.figure_specs.look_checks import colour_map_named

# The file stays in plots/, where users find it as the style "kmp.plots.house".
HOUSE = Path(__file__).parent.parent / "house.mplstyle"

_MARKERS = "osD^v<"
_RED = "#c4161c"
_LIGHT_BLUE_TO_RED = [
    "#b4dcf0",
    "#8a6fd8",
    "#3a6fdc",
    "#14a8a8",
    "#58b030",
    "#e8a800",
    "#f05a18",
    "#ee1c14",
]
_DARKENING = 0.68  # multiplies a colour's red, green and blue

_LUMINANCE = np.array([0.299, 0.587, 0.114])  # how bright pure red, green and blue look
_LEAST_CONTRAST = 0.33  # between the luminance of a series and that of the background
_LONGEST_LIST = 20  # A map of no more colours than this, such as tab10, is a list and no gradient.
# Places along a gradient for series with no order, arranged so that the first few are far apart.
_SPREAD_OUT = (0, 0.8, 0.4, 1, 0.2, 0.6)

_chosen_map: ContextVar[str | None] = ContextVar("colour map", default=None)


@cache
def house() -> Mapping[str, Any]:
    """The settings of kmp's own style."""
    settings: Any = mpl.rc_params_from_file(HOUSE, use_default_template=False)
    return dict(settings)


@contextmanager
def colours_in_force(colours: Sequence[Any] | None) -> Iterator[None]:
    """If these colours name a colour map, use it within the block."""
    token = _chosen_map.set(colour_map_named(colours or ()))
    try:
        yield
    finally:
        _chosen_map.reset(token)


def cycle_of(colours: Sequence[Any]) -> list[Any]:
    """The colours for series that have no order, from a list of colours or a map's name."""
    name = colour_map_named(colours)
    if name is None:
        return list(colours)
    colour_map = mpl.colormaps[name]
    if colour_map.N <= _LONGEST_LIST:
        return [colour_map(index) for index in range(colour_map.N)]
    visible = _visible_part(colour_map)
    if _contrast(visible[-1]) > _contrast(visible[0]):  # The first series gets the bolder end.
        visible.reverse()
    return [visible[round(place * (len(visible) - 1))] for place in _SPREAD_OUT]


def ink() -> Any:
    """The colour of text, which is black unless the style says otherwise."""
    return mpl.rcParams["text.color"]


def paper() -> Any:
    """The colour of the background, which is white unless the style says otherwise."""
    colour = mpl.rcParams["axes.facecolor"]
    is_transparent = to_rgba(colour)[3] == 0
    return "white" if is_transparent else colour


def categories() -> list[Any]:
    """The style's colours for series that have no order."""
    cycle = mpl.rcParams["axes.prop_cycle"].by_key()
    return list(cycle.get("color", [ink()]))


def category(index: int) -> Any:
    """The colour of the series with this index. The colours repeat when they run out."""
    colours = categories()
    return colours[index % len(colours)]


def marker(index: int) -> str:
    """The marker of the series with this index. The markers repeat when they run out."""
    return _MARKERS[index % len(_MARKERS)]


def accent() -> Any:
    """The colour for a figure of one colour: red, or the user's first colour if they chose any."""
    return categories()[0] if _user_chose_colours() else _RED


def for_series(count: int) -> list[Any]:
    """A colour for each of this many series."""
    colours = categories()
    return shades(count) if _gradient() or count > len(colours) else colours[:count]


def shades(count: int) -> list[Any]:
    """Colours for values in order: light blue to red, or the user's colours, blended if too few."""
    if gradient := _gradient():
        visible = _visible_part(gradient)
        if count == 1:
            return [accent()]
        anchors = _evenly(len(visible), count=len(_LIGHT_BLUE_TO_RED))  # as many as our own has
        return _blended([visible[index] for index in anchors], count)
    if not _user_chose_colours():
        return _blended(_LIGHT_BLUE_TO_RED, count)
    colours = categories()
    return colours[:count] if count <= len(colours) else _blended(colours, count)


def users_map() -> Colormap | None:
    """The colour map for a matrix, if the user has chosen a map or any colours."""
    if name := _chosen_map.get():
        return mpl.colormaps[name]
    if mpl.rcParams["image.cmap"] != mpl.rcParamsDefault["image.cmap"]:
        return mpl.colormaps.get_cmap(mpl.rcParams["image.cmap"])
    if _user_chose_colours():
        palest_first = sorted(categories(), key=_contrast)
        return LinearSegmentedColormap.from_list("colours", [paper(), *palest_first])
    return None


def _gradient() -> Colormap | None:
    """The user's colour map, unless they chose none, or one that is a short list."""
    name = _chosen_map.get()
    if name and mpl.colormaps[name].N > _LONGEST_LIST:
        return mpl.colormaps[name]
    return None


def _visible_part(gradient: Colormap) -> list[Any]:
    """A gradient's colours in order, without those that would be lost in the background."""
    colours = [tuple(colour) for colour in gradient(np.linspace(0, 1, 101))]
    visible = [colour for colour in colours if _contrast(colour) > _LEAST_CONTRAST]
    return visible or colours


def _evenly(length: int, *, count: int) -> list[int]:
    return np.linspace(0, length - 1, count).round().astype(int).tolist()


def _contrast(colour: Any) -> float:
    return float(abs(_LUMINANCE @ np.subtract(to_rgb(colour), to_rgb(paper()))))


def _blended(anchors: list[Any], count: int) -> list[Any]:
    """`count` colours, evenly spaced along a gradient through the anchors."""
    # A gradient needs two ends.
    stops = anchors if len(anchors) > 1 else [anchors[0], anchors[0]]
    gradient = LinearSegmentedColormap.from_list("shades", stops)

    # Unlike linspace(0, 1, count), this gives the last anchor when count is 1.
    colours = gradient(np.linspace(1, 0, count)[::-1])
    if count > len(anchors):
        # Darken every second colour, but neither end, so that neighbours can be told apart.
        colours[-2:0:-2, :3] *= _DARKENING
    return [tuple(colour) for colour in colours]


def _user_chose_colours() -> bool:
    usual_cycles = [mpl.rcParamsDefault["axes.prop_cycle"], house()["axes.prop_cycle"]]
    return mpl.rcParams["axes.prop_cycle"] not in usual_cycles
