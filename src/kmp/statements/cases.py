"""The chains on which the paper is tested against the exact solution, and how limits are taken.

The parameters avoid round values, which can hide a wrong formula: if the baths' temperatures
differed by 1, any power of the difference would fit. A chain has `bonds` - 1 cells, so `bonds` is
the paper's N + 2.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from kmp import theory
from kmp.api.solving import stationary
from kmp.model import Chain, Floats

BATHS = (0.37, 2.14)
DIFFERENCE = BATHS[1] - BATHS[0]
RATE = 2.3  # exchanges per unit time at each bond
LARGE_NU = 2**20  # corrections of order 1/nu are then far below the 1e-3 that a test allows

# `long_chain_limit` extrapolates from these lengths. `distant_cells` needs multiples of 16.
_BONDS = np.array([16, 32, 48, 64])


@cache
def stationary_correlation(chain: Chain) -> Floats:
    """The exact stationary correlation, the paper's gamma-tilde (Eq. 28), as [cell, cell]."""
    return stationary(chain).correlation


@cache
def three_cells_to_degree_four(nu: int) -> theory.Expansion:
    """The exact stationary moments of three equal cells, up to degree 4."""
    return theory.expand(Chain([nu] * 3, BATHS), degree=4)


def equal_cells(bonds: int, nu: int, k: int = 1, rate: float = 1.0) -> Chain:
    """Equal cells between `BATHS`. Each brings k pairs of degrees of freedom to an exchange."""
    return Chain([nu] * (bonds - 1), BATHS, rate=rate, exchanged=k)


def distant_cells(bonds: int) -> tuple[int, int]:
    """The indices of the cells 3/16 and 5/8 of the way along, two places unrelated by symmetry."""
    return 3 * bonds // 16 - 1, 5 * bonds // 8 - 1


def exponent(function: Callable[[int], ArrayLike], at: int = LARGE_NU) -> Floats:
    """The p in function(x) ~ x^p, from the function's values at x = at/2 and x = at."""
    return np.log2(np.divide(function(at), function(at // 2)))


def long_chain_limit(function: Callable[[int], ArrayLike]) -> Floats:
    """The limit of function(bonds) as the chain grows, by Richardson's extrapolation.

    That is the constant term of the polynomial in 1/bonds that passes through the values.
    """
    values = np.array([function(bonds) for bonds in _BONDS.tolist()])
    coefficients = np.linalg.solve(np.vander(1 / _BONDS, increasing=True), values)
    return coefficients[0]
