"""Readers for the arguments of the paper's formulas, which take plain numbers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from kmp._util.arguments import number, numbers, plain, shown, whole_number
from kmp._util.model_arguments import LARGEST, MAX_NU, SMALLEST


def nus(name: str, value: Any) -> NDArray[np.float64]:
    found = numbers(name, value)
    for each in np.unique(found):
        whole_number(name, each, 1, MAX_NU)
    return found


def positive(name: str, value: Any) -> float:
    return number(name, value, SMALLEST, LARGEST)


def two_nus(name: str, value: Any) -> tuple[int, ...]:
    return tuple(whole_number(name, each, 1, MAX_NU) for each in _two(name, value))


def two_energies(name: str, value: Any) -> tuple[float, ...]:
    return tuple(number(name, each, 0, LARGEST) for each in _two(name, value))


def two_arrays(name: str, value: Any) -> tuple[NDArray[np.float64], ...]:
    left, right = (numbers(name, each) for each in _two(name, value))
    check_broadcast(left=left, right=right)
    return left, right


def _two(name: str, value: Any) -> list[Any]:
    if not isinstance(found := plain(name, value), list) or len(found) != 2:
        raise ValueError(f"{name} is {shown(value)}: give two values, for cells a and b")
    return found


def check_broadcast(**arrays: Any) -> None:
    try:
        np.broadcast_shapes(*map(np.shape, arrays.values()))
    except ValueError:
        raise ValueError(f"{_shapes(arrays)}: give shapes that broadcast together") from None


def check_cells(nu: Any, **others: tuple[Any, int]) -> None:
    """Each of the others comes with how many of its last axes run over the cells."""
    ends = [np.shape(array)[-axes:] == np.shape(nu) * axes for array, axes in others.values()]
    if np.ndim(nu) != 1 or not np.size(nu) or not all(ends):
        given = _shapes({"nu": nu} | {name: array for name, (array, _) in others.items()})
        raise ValueError(f"{given}: give one nu a cell, and as many along the others' last axes")


def _shapes(arrays: dict[str, Any]) -> str:
    return ", ".join(f"{name} has shape {np.shape(array)}" for name, array in arrays.items())
