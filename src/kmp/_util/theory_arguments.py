"""Readers and checks for those functions of `kmp.theory` that take plain numbers, not a chain.

A reader takes an argument's name and value, and returns the value in a standard form or raises a
ValueError that names the argument. The decorator `kmp._util.arguments.reading` applies readers.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from kmp._util.arguments import number, numbers, plain, shown, whole_number
from kmp._util.model_arguments import LARGEST, MAX_NU, SMALLEST

MAX_POWER = 100  # the highest order of a moment, or degree of a polynomial, that a user may ask for


def nu_array(name: str, value: Any) -> NDArray[np.float64]:
    """Read an array of any shape, in which every item is a valid nu."""
    array = numbers(name, value)
    for nu in np.unique(array):
        whole_number(name, nu, lowest=1, highest=MAX_NU)
    return array


def positive_number(name: str, value: Any) -> float:
    return number(name, value, lowest=SMALLEST, highest=LARGEST)


def two_nus(name: str, value: Any) -> tuple[int, ...]:
    """Read the nu of each of the two cells of an exchange."""
    return tuple(whole_number(name, nu, lowest=1, highest=MAX_NU) for nu in _two(name, value))


def two_energies(name: str, value: Any) -> tuple[float, ...]:
    """Read the energy of each of the two cells of an exchange."""
    return tuple(number(name, energy, lowest=0, highest=LARGEST) for energy in _two(name, value))


def two_arrays(name: str, value: Any) -> tuple[NDArray[np.float64], ...]:
    """Read an array for each of the two cells of an exchange. The two must broadcast together."""
    left, right = (numbers(name, array) for array in _two(name, value))
    check_broadcast(left=left, right=right)
    return left, right


def _two(name: str, value: Any) -> list[Any]:
    items = plain(name, value)  # a tuple or an array becomes a list
    if not isinstance(items, list) or len(items) != 2:
        raise ValueError(f"{name} is {shown(value)}: give two values, for cells a and b")
    return items


def check_broadcast(**arrays: ArrayLike) -> None:
    """Raise a ValueError that names the arrays, unless their shapes broadcast together."""
    shapes = [np.shape(array) for array in arrays.values()]
    try:
        np.broadcast_shapes(*shapes)
    except ValueError:
        raise ValueError(
            f"{_shapes_in_words(arrays)}: give shapes that broadcast together"
        ) from None


def check_cell_axes(
    nu: ArrayLike, *, vectors: dict[str, ArrayLike], matrices: dict[str, ArrayLike] | None = None
) -> None:
    """Raise a ValueError unless all the arrays are for the same number of cells, one or more.

    For n cells, `nu` must have the shape (n,), each vector (..., n) and each matrix (..., n, n).
    The keys of `vectors` and `matrices` are the arguments' names, for the message.
    """
    if matrices is None:
        matrices = {}
    cells = np.size(nu)
    is_valid = (
        np.ndim(nu) == 1
        and cells > 0
        and all(np.shape(vector)[-1:] == (cells,) for vector in vectors.values())
        and all(np.shape(matrix)[-2:] == (cells, cells) for matrix in matrices.values())
    )
    if not is_valid:
        shapes = _shapes_in_words({"nu": nu, **matrices, **vectors})
        raise ValueError(f"{shapes}: give one nu a cell, and as many along the others' last axes")


def _shapes_in_words(arrays: dict[str, ArrayLike]) -> str:
    return ", ".join(f"{name} has shape {np.shape(array)}" for name, array in arrays.items())
