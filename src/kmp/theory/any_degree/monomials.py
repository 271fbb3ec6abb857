"""Numbers the monomials in one variable per cell (its random temperature less the mean).

A monomial has a power for each cell, and its degree is their sum. Each joint moment is the mean of
one monomial, whose *number* is its index in an array of moments. For two cells, a and b:

    number      0       1       2       3       4       5
    monomial    1       a       b       a^2     a b     b^2
    powers      0, 0    1, 0    0, 1    2, 0    1, 1    0, 2
"""

import math
from functools import lru_cache
from itertools import combinations_with_replacement
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Indices: TypeAlias = NDArray[np.intp]


def count_below(cells: int, degree: int) -> int:
    """How many monomials have a lower degree than this."""
    return math.comb(cells + degree - 1, cells)


def of_degree(cells: int, degree: int) -> slice:
    """The numbers of the monomials of exactly this degree."""
    return slice(count_below(cells, degree), count_below(cells, degree + 1))


def number(powers: ArrayLike) -> Indices:
    """The number of each monomial, from an array of powers whose last axis runs over the cells.

    This is the combinatorial number system. If the powers of the last n cells add up to r_n, the
    number is the sum of `count_below(n, r_n)` over n = 1, 2, ..., cells.
    """
    r = np.cumsum(np.flip(powers, axis=-1), axis=-1, dtype=np.int8)
    cells = r.shape[-1]
    counts = _table_of_counts_below(cells, int(r.max(initial=0)))
    return counts[np.arange(cells), r].sum(axis=-1)


@lru_cache(maxsize=64)
def _table_of_counts_below(cells: int, degree: int) -> Indices:
    """`count_below(n, r)` as an array [n - 1, r], for n up to `cells` and r up to `degree`."""
    rows = []
    for n in range(1, cells + 1):
        rows.append([count_below(n, r) for r in range(degree + 1)])
    return np.array(rows)


@lru_cache(maxsize=4)
def powers_up_to(cells: int, degree: int) -> NDArray[np.int8]:
    """The powers of all monomials of this degree or less, in numbered order: [monomial, cell]."""
    # Add a dummy variable equal to 1. Each monomial is then a product of exactly `degree` factors.
    factors = np.array(list(combinations_with_replacement(range(cells + 1), degree)))
    rows = np.arange(len(factors))[:, None]
    with_dummy = np.zeros((len(factors), cells + 1), np.int8)
    np.add.at(with_dummy, (rows, factors), 1)  # counts how often each variable is a factor
    powers = with_dummy[:, :-1]
    return powers[np.argsort(number(powers))]


def powers_of_degree(cells: int, degree: int) -> NDArray[np.int8]:
    """The powers of the monomials of exactly this degree, in order: [monomial, cell]."""
    return powers_up_to(cells, degree)[of_degree(cells, degree)]


def of_single_cells(cells: int, degree: int) -> Indices:
    """The numbers of 1, a, a^2, ..., a^degree for each cell's variable a: [power, cell]."""
    variable = np.eye(cells, dtype=np.int8)  # row i has the powers of cell i's variable
    return number(np.multiply.outer(np.arange(degree + 1), variable))


@lru_cache(maxsize=4)
def pairings(cells: int) -> tuple[Indices, Indices]:
    """The three ways to write each monomial of degree 4 as a product of two of degree 2.

    For a b c d they are (a b)(c d), (a c)(b d) and (a d)(b c). The result is two arrays of
    monomial numbers, for the first halves and for the second halves, each [way, monomial].
    """
    powers = powers_of_degree(cells, 4)
    # List each cell as often as its power says: the powers (2, 0, 1, 1) give the cells 0, 0, 2, 3.
    _, present_cells = np.nonzero(powers)
    factors = present_cells.repeat(powers[powers > 0]).reshape(-1, 4)  # [monomial, factor]
    a, b, c, d = factors.T
    variable = np.eye(cells, dtype=np.int8)  # row i has the powers of cell i's variable
    first_halves = np.array([variable[a] + variable[other] for other in (b, c, d)])
    return number(first_halves), number(powers - first_halves)
