"""The scales of axes, and the numbers that mark them. Private."""

import math
from collections.abc import Iterable, Sequence
from typing import TypeVar

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from numpy.typing import ArrayLike

from kmp.figure_specs.curves import ABSCISSAE

_Item = TypeVar("_Item")

_MOST_TICKS = 8  # No more labels fit along an x axis.
_LARGEST_NU_IN_DIGITS = 4096


def thinned(items: Sequence[_Item], *, at_most: int) -> Sequence[_Item]:
    """Every nth item, with the smallest n that leaves no more than `at_most`."""
    step = max(1, math.ceil(len(items) / at_most))
    return items[::step]


def nu_labels(nus: Sequence[int]) -> list[str]:
    """Labels for values of nu, written as 2^n if all are powers of two and any is large."""
    are_powers_of_two = all(nu.bit_count() == 1 for nu in nus)
    if are_powers_of_two and max(nus) > _LARGEST_NU_IN_DIGITS:
        return [f"$2^{{{nu.bit_length() - 1}}}$" for nu in nus]
    return [f"${nu}$" for nu in nus]


def nu_axis(ax: Axes, nus: Iterable[int]) -> None:
    """Make the x axis a logarithmic one of nu, marked at these values or at some of them."""
    marked = thinned(sorted(set(nus)), at_most=_MOST_TICKS)
    ax.set_xscale("log", base=2)
    if marked:
        ax.set_xticks(marked, nu_labels(marked))
    ax.tick_params(axis="x", which="minor", bottom=False, labelbottom=False)
    ax.set_xlabel(ABSCISSAE["nu"].label)


def log_x_axis(ax: Axes, values: ArrayLike) -> None:
    """Make the x axis logarithmic, and mark it at these values if they are few."""
    ax.set_xscale("log")
    distinct = np.unique(values)
    if len(distinct) <= _MOST_TICKS:
        ax.set_xticks(distinct, [f"{value:.6g}" for value in distinct])
        ax.set_xticks([], minor=True)


def use_one_notation(ax: Axes) -> None:
    """Give each logarithmic axis several marks, all written in the same way.

    Over a narrow range, matplotlib would give only one mark, or mix 10^0 with 2 × 10^0.
    """
    for axis in (ax.xaxis, ax.yaxis):
        if isinstance(axis.get_major_locator(), ticker.LogLocator):
            _mark_log_axis(axis)


def _mark_log_axis(axis: Axis) -> None:
    low, high = sorted(axis.get_view_interval())
    spans_under_two_decades = high < 100 * low
    if spans_under_two_decades:
        multiples = (1, 2, 5) if high > 5 * low else range(1, 10)
        axis.set_major_locator(ticker.LogLocator(subs=multiples))
        decimals_are_short = 1e-4 < low < high < 1e5
        notation = _as_decimal if decimals_are_short else _with_power_of_ten
        axis.set_major_formatter(ticker.FuncFormatter(notation))
    else:
        axis.set_major_locator(ticker.LogLocator(subs=(1,)))
        axis.set_major_formatter(ticker.LogFormatterSciNotation())
    axis.set_minor_formatter(ticker.NullFormatter())


def _as_decimal(x: float, _position: int | None) -> str:
    return f"{x:g}"


def _with_power_of_ten(x: float, _position: int | None) -> str:
    digits, _, power = f"{x:.6e}".partition("e")
    return rf"${float(digits):g}\times10^{{{int(power)}}}$"
