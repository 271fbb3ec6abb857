"""The panels of a figure: making them, or checking those that the caller gives. Private."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeAlias

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from kmp._util.arguments import shown
from kmp.figure_specs.kinds import PANEL_LETTERS
from kmp.plots.common import palette, ticks

Panels: TypeAlias = Sequence[Axes] | NDArray[Any]

# A journal's widths, in inches.
COLUMN = 3.4
PAGE = 7.0

RESIDUALS = "residuals"  # the label of an Axes that shows residuals, by which export.py knows it


@contextmanager
def panels(
    ax: Axes | Panels | None, size: tuple[float, float], **grid: Any
) -> Iterator[NDArray[Any]]:
    """A context to draw in. It applies the style, yields a flat array of Axes, then tidies ticks.

    Args:
        ax: The caller's Axes, one for each panel, or None to make a new figure.
        size: The width and height of a new figure, in inches.
        **grid: Options of `plt.subplots`, such as `ncols`.
    """
    with palette.style_in_force():
        if ax is None:
            _, ax = plt.subplots(figsize=_figure_size(size), layout="constrained", **grid)
        axes = flat(ax)

        count = grid.get("nrows", 1) * grid.get("ncols", 1)
        if not all(isinstance(panel, Axes) for panel in axes):
            raise TypeError(f"ax is {shown(ax)}: give matplotlib's Axes, one for each panel")
        if len(axes) != count:
            raise ValueError(f"ax holds {len(axes)} Axes: give {count}, one for each panel")

        yield axes

        for panel in axes:
            ticks.use_one_notation(panel)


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


def _figure_size(ours: tuple[float, float]) -> Any:
    """The size in the caller's style if they have set one, and otherwise ours."""
    theirs = mpl.rcParams["figure.figsize"]
    return ours if theirs == mpl.rcParamsDefault["figure.figsize"] else theirs
