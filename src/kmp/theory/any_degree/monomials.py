"""The monomials in the cells' variables, numbered degree by degree."""

import math
from functools import lru_cache
from itertools import combinations_with_replacement
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Indices: TypeAlias = NDArray[np.intp]


def of_degree(cells: int, degree: int) -> slice:
    return slice(math.comb(cells + degree - 1, cells), math.comb(cells + degree, cells))


def number(powers: ArrayLike) -> Indices:
    """That of each monomial, from its powers [..., cell], in the combinatorial system."""
    degrees = np.cumsum(np.flip(powers, -1), axis=-1, dtype=np.int8)  # of the last 1, 2, ... cells
    cells = degrees.shape[-1]
    return _lower(cells, int(degrees.max(initial=0)))[np.arange(cells), degrees].sum(axis=-1)


@lru_cache(maxsize=64)
def _lower(cells: int, degree: int) -> Indices:
    """How many monomials in 1, 2, ... variables lie below each degree."""
    counts = [[of_degree(n, r).start for r in range(degree + 1)] for n in range(1, cells + 1)]
    return np.array(counts)


@lru_cache(maxsize=4)
def powers_up_to(cells: int, degree: int) -> NDArray[np.int8]:
    """[monomial, cell], in the order of their numbers."""
    factors = np.array(list(combinations_with_replacement(range(cells + 1), degree)))
    powers = np.zeros((len(factors), cells + 1), np.int8)  # the last variable stands for 1
    np.add.at(powers, (np.arange(len(factors))[:, None], factors), 1)
    return powers[np.argsort(number(powers[:, :-1])), :-1]


def own(cells: int, degree: int) -> Indices:
    """The numbers of each cell's own powers, [power, cell]."""
    return number(np.multiply.outer(np.arange(degree + 1), np.eye(cells, dtype=np.int8)))


@lru_cache(maxsize=4)
def pairings(cells: int) -> Indices:
    """The three ways to write each monomial of degree 4 as two of degree 2: [2, 3, monomial]."""
    powers, one = powers_up_to(cells, 4)[of_degree(cells, 4)], np.eye(cells, dtype=np.int8)
    factors = np.nonzero(powers)[1].repeat(powers[powers > 0]).reshape(-1, 4).T
    first = [one[factors[0]] + one[other] for other in factors[1:]]
    return np.array([[number(each) for each in first], [number(powers - each) for each in first]])
