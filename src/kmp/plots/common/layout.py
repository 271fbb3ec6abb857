"""The panels of a figure: making them, or checking those that the caller gives. Private."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TypeAlias

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from kmp._util.arguments import shown
from kmp.figure_specs.kinds import PANEL_LETTERS
from kmp.plots.common import finishing
from kmp.plots.common.look import Look, read_look
from kmp.plots.common.style import style_of

Panels: TypeAlias = Sequence[Axes] | NDArray[Any]

# A journal's widths, in inches.
COLUMN = 3.4
PAGE = 7.0

# Our sizes suit text of up to 10 points. For each point more, a figure grows by 7% of its size.
# That leaves about the same area for the data, however much room the text takes.
_LARGEST_USUAL_FONT = 10
_GROWTH_PER_POINT = 0.07

_LOOK_ATTRIBUTE = "_kmp_look"  # of a Figure


@contextmanager
def panels(
    ax: Axes | Panels | None, size: tuple[float, float], options: Mapping[str, Any], **grid: Any
) -> Iterator[NDArray[Any]]:
    """A context to draw in. It yields a flat array of Axes, and afterwards finishes the figure.

    Args:
        ax: The caller's Axes, one for each panel, or None to make a new figure.
        size: The usual width and height of a new figure, in inches.
        options: The plot's keywords, of which this uses those of the look.
        **grid: Options of `plt.subplots`, such as `ncols`.
    """
    count = grid.get("nrows", 1) * grid.get("ncols", 1)
    look = read_look(options)
    is_ours = ax is None

    with style_of(look, keeps_fonts=not is_ours):
        chosen_size = look.size or _size_in_style()
        if is_ours:
            _, ax = plt.subplots(
                figsize=chosen_size or _for_font(size), layout="constrained", **grid
            )
        axes = flat(ax)
        if not all(isinstance(panel, Axes) for panel in axes):
            raise TypeError(f"ax is {shown(ax)}: give matplotlib's Axes, one for each panel")
        if len(axes) != count:
            raise ValueError(f"ax holds {len(axes)} Axes: give {count}, one for each panel")

        figure = axes[0].get_figure(root=True)
        vars(figure)[_LOOK_ATTRIBUTE] = look
        if look.size:
            figure.set_size_inches(look.size)
        yield axes

        if is_ours:
            finishing.finish_figure(list(axes), look, may_grow=chosen_size is None)
        else:
            finishing.finish_callers_axes(list(axes), look)


def look_of(figure: Figure) -> Look:
    """The look that the figure was last drawn with, which also says how to save it."""
    look: Look = vars(figure).get(_LOOK_ATTRIBUTE, Look())
    return look


def title_panels(axes: NDArray[Any], titles: Sequence[str]) -> None:
    """Give each panel its letter and its title, as in "(a) temperature"."""
    for panel, letter, title in zip(axes, PANEL_LETTERS, titles, strict=False):
        panel.set_title(f"({letter}) {title}")


def flat(nested: Any) -> NDArray[Any]:
    """One object, or the objects in any nesting of lists, tuples and arrays, as a flat array."""
    is_array = isinstance(nested, np.ndarray) and nested.ndim > 0
    if is_array or isinstance(nested, list | tuple):
        items = [item for part in nested for item in flat(part)]
    else:
        items = [nested]
    return np.fromiter(items, dtype=object)


def _size_in_style() -> Any:
    """The size in the caller's style, or None if they have set none."""
    size = mpl.rcParams["figure.figsize"]
    return None if size == mpl.rcParamsDefault["figure.figsize"] else size


def _for_font(size: tuple[float, float]) -> tuple[float, float]:
    extra_points = max(mpl.rcParams["font.size"] - _LARGEST_USUAL_FONT, 0)
    growth = 1 + _GROWTH_PER_POINT * extra_points
    width, height = size
    return growth * width, growth * height
