"""Chooses the matplotlib style of a plot, and the colours and markers of its series. Private.

kmp's own style, the house style, applies unless the caller has changed matplotlib's settings.
"""

from contextlib import AbstractContextManager, nullcontext
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.style
import numpy as np
from matplotlib.colors import LinearSegmentedColormap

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

# Notebooks change the settings with these prefixes, so a change there is not a choice of style.
_NOT_STYLE = ("backend", "interactive", "figure.", "savefig.")


def style_in_force() -> AbstractContextManager[None]:
    """A context with the caller's style if they have chosen one, and otherwise with ours."""
    names = [name for name in mpl.rcParamsDefault if not name.startswith(_NOT_STYLE)]
    caller_has_style = any(mpl.rcParams[name] != mpl.rcParamsDefault[name] for name in names)
    return nullcontext() if caller_has_style else mpl.style.context(HOUSE)


def ink() -> Any:
    """The colour of text, which is black unless the style says otherwise."""
    return mpl.rcParams["text.color"]


def paper() -> Any:
    """The colour of the background, which is white unless the style says otherwise."""
    return mpl.rcParams["axes.facecolor"]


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


def shades(count: int) -> list[Any]:
    """Colours for values in order: light blue to red, or the user's colours, blended if too few."""
    if not _user_chose_colours():
        return _blended(_LIGHT_BLUE_TO_RED, count)
    colours = categories()
    return colours[:count] if count <= len(colours) else _blended(colours, count)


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
    return mpl.rcParams["axes.prop_cycle"] not in _default_cycles()


@cache
def _default_cycles() -> list[Any]:
    """The cycles of colours in matplotlib's default style and in ours."""
    house = mpl.rc_params_from_file(HOUSE)
    return [mpl.rcParamsDefault["axes.prop_cycle"], house["axes.prop_cycle"]]
