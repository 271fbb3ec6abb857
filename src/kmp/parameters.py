"""Runs are known by their parameters. Private."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple, TypeAlias

from kmp.model import Chain, common_nu


class Sweep(NamedTuple):
    """A key of the config that may be a list."""

    columns: dict[str, str]  # what it adds to the tables, with their types in pandas
    text: str  # of one value, whose columns fill the gaps
    digits: int = 10


METHODS = {
    "direct": "direct simulation",
    "hidden": "hidden temperatures",
    "exact": "theory alone",
}
SWEEPS = {
    "nu": Sweep({"nu": "Int64"}, "ν = {}"),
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
OF_BOTH_ENDS = [name for name, sweep in SWEEPS.items() if len(sweep.columns) == 2]
MAY_BE_NU = "rate", "exchanged"
PARAMETER_COLUMNS = {
    name: kind for sweep in SWEEPS.values() for name, kind in sweep.columns.items()
}

COUNTING = "(0 is leftmost)"

# One run's values in the columns of its experiment. It always has nu, None for unequal cells.
Parameters: TypeAlias = dict[str, Any]


def values_of(chain: Chain, method: str) -> dict[str, Any]:
    """By the names of `SWEEPS`."""
    return vars(chain) | {"nu": common_nu(chain), "cells": chain.cells, "method": method}


def parameters_of(chain: Chain, method: str, swept: Iterable[str] = ()) -> Parameters:
    """Any method but the paper's process is always named."""
    values, parameters = values_of(chain, method), Parameters()
    named = {"nu", *swept, *["method"] * (method != "direct")}
    for name in (name for name in SWEEPS if name in named):
        parameters |= zip(SWEEPS[name].columns, _parts(name, values[name]), strict=True)
    return parameters


def swept_in(parameters: Parameters) -> list[str]:
    return [name for name, sweep in SWEEPS.items() if set(sweep.columns) <= set(parameters)]


def as_typed(number: float, digits: int = 6) -> str:
    """A decimal keeps all its digits, so that close runs stay apart. A fraction is rounded."""
    return f"{number:.{14 if float(f'{number:.14g}') == number else digits}g}"


def in_words(name: str, value: Any) -> str:
    if value is None:
        return "unequal ν" if name == "nu" else "no baths"
    if name == "method":
        return METHODS[value]
    if value == "nu":
        return SWEEPS[name].text.format("ν")
    sweep = SWEEPS[name]
    text = sweep.text.format(*(as_typed(part, sweep.digits) for part in _parts(name, value)))
    return "1 cell" if text == "1 cells" else text


def parameters_in_words(parameters: Parameters, *, but: str = "") -> str:
    values = {
        name: [parameters[column] for column in SWEEPS[name].columns]
        for name in swept_in(parameters)
    }
    known = {name: parts for name, parts in values.items() if name != but and None not in parts}
    return ", ".join(
        in_words(name, parts if name in OF_BOTH_ENDS else parts[0]) for name, parts in known.items()
    )


def _parts(name: str, value: Any) -> tuple[Any, ...]:
    return tuple(value or (None, None)) if name in OF_BOTH_ENDS else (value,)


def time_in_words(time: float) -> str:
    return "stationary" if math.isinf(time) else f"t = {float(f'{time:.4g}'):g}"


def cell_in_words(cell: int, cells: int) -> str:
    """The paper's cell 0 is the centre one, so a bare number could be misread."""
    places = {0: "leftmost", cells - 1: "rightmost", (cells - 1) / 2: "centre"}
    if cells == 1:
        return "single cell"
    return f"{places[cell]} cell" if cell in places else f"cell {cell} {COUNTING}"


def pair_in_words(i: int, j: int, cells: int) -> str:
    return cell_in_words(i, cells) if i == j else f"cells {i} and {j} {COUNTING}"
