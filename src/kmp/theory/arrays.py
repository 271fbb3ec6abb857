"""Small operations on arrays that the solvers share."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from kmp.model import Floats
from kmp.quantities import pair_indices

Numbers: TypeAlias = NDArray[Any]  # real or complex


def real_matmul(real: Floats, other: Numbers) -> Numbers:
    """Compute real @ other. Plain @ would convert `real` to complex, and so double the work."""
    # Viewed as floats, each complex column is two real ones: its real and its imaginary part.
    as_floats = np.ascontiguousarray(other).view(float)
    return (real @ as_floats).view(other.dtype)


def scale_of(values: Numbers) -> float:
    """The divisor that brings the values to order 1: their largest modulus, or 1 if all are 0."""
    largest = np.abs(values).max()
    return 1.0 if largest == 0 else largest


def symmetric_matrix(by_pair: Floats, cells: int) -> Floats:
    """Unpack [..., pair of cells i <= j], ordered as by `np.triu_indices`, to [..., cell, cell]."""
    i, j = pair_indices(cells, pairs=True)
    matrix = np.empty((*by_pair.shape[:-1], cells, cells))
    matrix[..., i, j] = by_pair
    matrix[..., j, i] = by_pair
    return matrix
