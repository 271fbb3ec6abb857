"""The generator (Eqs. 12 and 13) on monomials in d, the hidden temperatures less their means.

On a bond from a to b, an event takes p x gap from d_a and adds q x gap to d_b, where

    gap = d_a - d_b + drop,    drop = T_a - T_b

So it turns a monomial into others of its own degree, and into lower ones times powers of the drop.
The heat equation has already accounted for the terms of first order in p or q times the drop.
"""

import math
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from kmp.model import Chain, Floats
from kmp.theory.any_degree import monomials
from kmp.theory.any_degree.monomials import Indices
from kmp.theory.event import Event, rising


class Generator:
    """The part of it that acts on one degree, per exchange on every bond.

    Attributes:
        within: The matrix between the monomials of that degree.
        norm: Makes it symmetric. Times a moment, it is a coefficient of Eq. 14 but for its sign and
            the powers of the temperatures.
    """

    def __init__(self, chain: Chain, event: Event, degree: int) -> None:
        own = monomials.of_degree(chain.cells, degree)
        size, links = own.stop - own.start, _links(chain.cells, bool(chain.baths), degree)
        sites = 1, *chain.nu, 1  # a bath has no power, so its nu plays no part
        local = np.array([_rates(event, *sites[b : b + 2], degree) for b in range(chain.cells + 1)])
        rates, same = local[links.bond, links.change], links.drops == 0
        entries = rates[same], (links.before[same], links.after[same] - own.start)
        self.within = sparse.csr_array(entries, shape=(size, size))
        self._lower = _Links(*(each[~same] for each in links))
        entries = rates[~same], (self._lower.before, np.arange(len(self._lower.before)))
        self._gather = sparse.csr_array(entries, shape=(size, len(self._lower.before)))
        self.norm = norms(chain, monomials.powers_up_to(chain.cells, degree)[own])

    def source(self, drops: Floats, moments: Floats) -> Floats:
        """What the lower degrees add to the rate of change, [monomial, time].

        `drops` is [power, bond, time], and `moments` is [monomial, time].
        """
        links = self._lower
        return self._gather @ (drops[links.drops, links.bond] * moments[links.after])


def norms(chain: Chain, powers: NDArray[np.integer]) -> Floats:
    """For each monomial, the root of the product over the cells of (nu)_n / n!."""
    each = [[math.comb(nu + n - 1, n) for n in range(powers.max() + 1)] for nu in chain.nu]
    return np.sqrt(np.array(each, float)[np.arange(chain.cells), powers].prod(axis=-1))


class _Links(NamedTuple):
    """An event on `bond` turns the monomial `before` into `after` times the drop to a power."""

    before: Indices  # counted within its degree
    after: Indices
    bond: Indices
    drops: Indices
    change: Indices  # its place in `_rates`


@lru_cache(maxsize=16)
def _links(cells: int, has_baths: bool, degree: int) -> _Links:
    powers = monomials.powers_up_to(cells, degree)[monomials.of_degree(cells, degree)]
    sites, local = np.pad(powers, [(0, 0), (1, 1)]), monomials.powers_up_to(2, degree)
    held = local.sum(axis=1)
    may_become = (held[:, None] == held) | (held[:, None] > np.maximum(held, 1))
    may_become[0] = False
    found = [_Links(*np.zeros((5, 0), int))]
    for bond in range(cells + 1) if has_baths else range(1, cells):
        is_cell = np.array([bond > 0, bond < cells])
        was = monomials.number(sites[:, bond : bond + 2])
        before, becomes = np.nonzero((may_become & (is_cell | (local == 0)).all(axis=1))[was])
        after, was = sites[before], was[before]
        after[:, bond : bond + 2] = local[becomes]
        places = before, monomials.number(after[:, 1:-1]), np.full(len(before), bond)
        found.append(_Links(*places, held[was] - held[becomes], was * len(local) + becomes))
    return _Links(*map(np.concatenate, zip(*found, strict=True)))


@lru_cache(maxsize=64)
def _rates(event: Event, left: int, right: int, degree: int) -> Floats:
    """The coefficients on one bond, between monomials of its two sides: [before x after]."""
    weights = np.zeros((degree + 1, degree + 1))
    for r, s in monomials.powers_up_to(2, degree).tolist():
        weights[r, s] = event.weights(r, s) / (rising(left, r) * rising(right, s))
    change, r, s, count = _terms(degree)
    size = monomials.of_degree(2, degree).stop ** 2
    return np.bincount(change, count * weights[r, s], size).astype(float)


@cache
def _terms(degree: int) -> tuple[Indices, ...]:
    """Each (d_a - p gap)^m (d_b + q gap)^n - d_a^m d_b^n, multiplied out: a count of p^r q^s."""
    local = monomials.powers_up_to(2, degree).tolist()

    def terms() -> Iterator[tuple[int, ...]]:
        for m, n in local:
            for r, s in list(product(range(m + 1), range(n + 1)))[1:]:
                ways = (-1) ** r * math.comb(m, r) * math.comb(n, s)
                # The gap's d_a^a d_b^b, but for the bare drop at first order.
                for a, b in local[r + s == 1 : monomials.of_degree(2, r + s).stop]:
                    count = ways * (-1) ** b * math.comb(r + s, a) * math.comb(r + s - a, b)
                    yield m, n, m - r + a, n - s + b, r, s, count

    found = np.array(list(terms()))
    change = monomials.number(found[:, 0:2]) * len(local) + monomials.number(found[:, 2:4])
    return change, *found[:, 4:].T
