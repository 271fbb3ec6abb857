"""Whose style is in force, and the colours that follow from it. Private."""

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
MARKERS = "osD^v<"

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
_NO_MATTER_OF_STYLE = ("backend", "interactive", "figure.", "savefig.")  # notebooks set these


def in_force() -> AbstractContextManager[None]:
    """The caller's style if they have chosen one, and otherwise ours."""
    names = (name for name in mpl.rcParamsDefault if not name.startswith(_NO_MATTER_OF_STYLE))
    has_own = any(mpl.rcParams[name] != mpl.rcParamsDefault[name] for name in names)
    return nullcontext() if has_own else mpl.style.context(HOUSE)


def size(ours: tuple[float, float]) -> Any:
    given = mpl.rcParams["figure.figsize"]
    return ours if given == mpl.rcParamsDefault["figure.figsize"] else given


def ink() -> Any:
    return mpl.rcParams["text.color"]


def paper() -> Any:
    return mpl.rcParams["axes.facecolor"]


def categories() -> list[Any]:
    return list(mpl.rcParams["axes.prop_cycle"].by_key().get("color", [ink()]))


def category(at: int) -> Any:
    return categories()[at % len(categories())]


def marker(at: int) -> str:
    return MARKERS[at % len(MARKERS)]


def accent() -> Any:
    return categories()[0] if _are_chosen() else _RED


def shades(count: int) -> list[Any]:
    """For values in order: light blue to red, or the chosen colours, blended if too few."""
    if _are_chosen() and count <= len(categories()):
        return categories()[:count]
    ends = categories() if _are_chosen() else _LIGHT_BLUE_TO_RED
    blend = LinearSegmentedColormap.from_list("shades", ends * (2 if len(ends) == 1 else 1))
    colours = blend(np.linspace(1, 0, count)[::-1])
    if count > len(ends):  # every other one darker, so that neighbours stay apart
        colours[-2:0:-2, :3] *= 0.68
    return list(map(tuple, colours))


def _are_chosen() -> bool:
    return mpl.rcParams["axes.prop_cycle"] not in _usual_cycles()


@cache
def _usual_cycles() -> list[Any]:
    return [
        each["axes.prop_cycle"] for each in (mpl.rcParamsDefault, mpl.rc_params_from_file(HOUSE))
    ]
