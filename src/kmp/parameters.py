"""Turns the parameters in which runs differ into table columns and labels. Private.

An experiment *sweeps* a parameter by giving a list of values for it, and has one run for each. The
swept parameters become the first columns of its tables, and name the runs in legends and messages.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any, NamedTuple, TypeAlias

from kmp.model import Chain, common_nu


class Sweep(NamedTuple):
    """A parameter that a config may sweep.

    Attributes:
        columns: The columns that it adds to the tables, with their types in pandas. A parameter of
            the baths has two, for left and right.
        text: The template of its label, with a {} for each column.
        digits: The significant digits to which the label rounds a fraction such as 1/3.
    """

    columns: dict[str, str]
    text: str
    digits: int = 10


SWEEPS = {
    "nu": Sweep({"nu": "Int64"}, "ν = {}"),
    # The number, from 0, of an item in a list under `nu_per_cell`. No chain knows its own.
    "profile": Sweep({"profile": "Int64"}, "profile {}"),
    "cells": Sweep({"cells": "Int64"}, "{} cells"),
    "rate": Sweep({"rate": "float64"}, "rate {}"),
    "exchanged": Sweep({"exchanged": "Int64"}, "k = {}"),
    "baths": Sweep({"left_bath": "float64", "right_bath": "float64"}, "baths {} and {}"),
    "bath_correlation": Sweep(
        {"left_bath_correlation": "float64", "right_bath_correlation": "float64"},
        "baths' variances {} and {}",
        digits=5,
    ),
    "method": Sweep({"method": "str"}, "{}"),
}

# The parameters that have a left and a right value.
OF_BOTH_ENDS = [name for name, sweep in SWEEPS.items() if len(sweep.columns) == 2]

# The parameters whose value may be the word "nu": with `rate: nu`, each run's rate is its own nu.
MAY_BE_NU = ("rate", "exchanged")

# The columns of all the parameters, in order, with their types in pandas.
PARAMETER_COLUMNS = {
    column: dtype for sweep in SWEEPS.values() for column, dtype in sweep.columns.items()
}

# Each method's label. "hidden" writes a cell's energy as T × a Gamma(nu) variate, and simulates T.
METHODS = {
    "direct": "direct simulation",
    "hidden": "hidden temperatures",
    "exact": "theory alone",
}

# Labels put this after a cell's number, because the paper counts from the centre instead.
COUNTED_FROM_LEFT = "(0 is leftmost)"

_MOST_STRETCHES = 4  # A profile's label lists the nu of up to this many stretches of equal cells.

# One run's values in the parameter columns of its experiment, such as {"nu": 4, "cells": 9}.
# There is always a nu, which is None if the cells are unequal.
Parameters: TypeAlias = dict[str, Any]


def values_of(chain: Chain, method: str, profile: int | None = None) -> dict[str, Any]:
    """A run's value of each parameter in `SWEEPS`, whether it is swept or not."""
    others = {"nu": common_nu(chain), "profile": profile, "cells": chain.cells, "method": method}
    return vars(chain) | others


def parameters_of(
    chain: Chain, method: str, swept: Iterable[str] = (), profile: int | None = None
) -> Parameters:
    """A run's values in the columns of nu and of the `swept` parameters.

    Any method but "direct" gets a column too, so that nobody mistakes it for the paper's method.
    """
    wanted = {"nu", *swept}
    if method != "direct":
        wanted.add("method")

    values = values_of(chain, method, profile)
    parameters: Parameters = {}
    for name, sweep in SWEEPS.items():
        if name in wanted:
            parameters.update(zip(sweep.columns, _by_column(name, values[name]), strict=True))
    return parameters


def swept_in(parameters: Parameters) -> list[str]:
    """The keys of `SWEEPS` that have their columns in `parameters`."""
    return [name for name, sweep in SWEEPS.items() if set(sweep.columns) <= set(parameters)]


def as_typed(number: float, digits: int = 6) -> str:
    """A number as text. Up to 14 digits are kept, so that close values get different labels.

    A number that needs more, such as 1/3, is rounded to `digits` significant digits.
    """
    in_full = f"{number:.14g}"
    if float(in_full) == number:
        return in_full
    return f"{number:.{digits}g}"


def in_words(name: str, value: Any) -> str:
    """One parameter's value in words, such as "ν = 4" or "baths 0.5 and 1.5"."""
    sweep = SWEEPS[name]
    if value is None:
        return "unequal ν" if name == "nu" else "no baths"
    if name == "method":
        return METHODS[value]
    if value == "nu":
        return sweep.text.format("ν")
    if name == "cells" and value == 1:
        return "1 cell"
    numbers = [as_typed(number, sweep.digits) for number in _by_column(name, value)]
    return sweep.text.format(*numbers)


def parameters_in_words(parameters: Parameters, *, but: str = "") -> str:
    """A run's parameters in words, such as "ν = 4, 9 cells", without the parameter `but`."""
    words = []
    for name in swept_in(parameters):
        values = [parameters[column] for column in SWEEPS[name].columns]
        if name == but or None in values:
            continue
        value = values if name in OF_BOTH_ENDS else values[0]
        words.append(in_words(name, value))
    return ", ".join(words)


def _by_column(name: str, value: Any) -> tuple[Any, ...]:
    """Split a parameter's value into one item for each of its columns."""
    if name not in OF_BOTH_ENDS:
        return (value,)
    if value is None:  # an isolated chain has no baths
        return (None, None)
    return tuple(value)


def profile_in_words(number: int, chain: Chain) -> str:
    """A profile's number and, if they are few, the values of nu that the chain passes through."""
    stretches = [str(nu) for nu, _ in groupby(chain.nu)]
    if len(stretches) > _MOST_STRETCHES:
        return in_words("profile", number)
    return f"{in_words('profile', number)}: ν = {' then '.join(stretches)}"


def time_in_words(time: float, digits: int = 4) -> str:
    if math.isinf(time):
        return "stationary"
    rounded = float(f"{time:.{digits}g}")
    return f"t = {rounded:.{max(digits, 6)}g}"


def times_in_words(times: Sequence[float]) -> list[str]:
    """Words for each of these different times, with as many digits as it takes to part them."""
    for digits in range(4, 18):
        words = [time_in_words(time, digits) for time in times]
        if len(set(words)) == len(words):
            break
    return words


def cell_in_words(cell: int, cells: int) -> str:
    """Name a cell in a chain of `cells`, by its place if possible, as in "centre cell"."""
    if cells == 1:
        return "single cell"
    if cell == 0:
        return "leftmost cell"
    if cell == cells - 1:
        return "rightmost cell"
    if 2 * cell == cells - 1:
        return "centre cell"
    return f"cell {cell} {COUNTED_FROM_LEFT}"


def pair_in_words(i: int, j: int, cells: int) -> str:
    if i == j:
        return cell_in_words(i, cells)
    return f"cells {i} and {j} {COUNTED_FROM_LEFT}"
