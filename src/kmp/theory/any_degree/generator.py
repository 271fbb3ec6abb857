"""The generator (Eqs. 12 and 13) on monomials in d, the hidden temperatures less their means.

A cell's energy is a random *hidden temperature* T + d times a Gamma variate. An *event* is one
exchange, with random weights p and q (`theory/event.py`). On a bond from a to b, it subtracts
p × gap from d_a and adds q × gap to d_b, where

    gap = d_a - d_b + drop,    drop = T_a - T_b

So an event turns a monomial into others of its degree, and into lower ones times powers of the
drop. The terms whose only factor from the event is p × drop or q × drop are left out: they move
the means T (Eq. 20), not d. A bath has no d: any scatter of its temperature is part of the drop.

An event changes only the factor d_a^m d_b^n of a monomial, which is called its *local* monomial.
Local monomials are numbered as in a chain of two cells (`monomials.py`). Time is counted in
exchanges per bond.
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
from kmp.theory.event import Event
from kmp.theory.moment_algebra import rising


class Generator:
    """The equations for the moments of one degree: d moments/dt = within @ moments + source.

    Attributes:
        within: The sparse matrix between the monomials of that degree.
        norms: Factors for which within[i, j] × norms[i] / norms[j] is symmetric, [monomial].
    """

    def __init__(self, chain: Chain, event: Event, degree: int) -> None:
        numbers = monomials.of_degree(chain.cells, degree)
        size = numbers.stop - numbers.start
        self.norms = norms(chain, monomials.powers_of_degree(chain.cells, degree))

        nu = (1, *chain.nu, 1)  # A bath has no d, so its nu is an unused placeholder.
        bonds = range(chain.cells + 1)
        local_rates = np.array([_local_rates(event, nu[b], nu[b + 1], degree) for b in bonds])
        # A link is one term of the generator: see `_Links`.
        links = _links(chain.cells, degree, has_baths=chain.baths is not None)
        rates = local_rates[links.bond, links.local_before, links.local_after]  # [link]

        keeps_degree = links.drop_power == 0
        rows = links.before[keeps_degree]
        columns = links.after[keeps_degree] - numbers.start
        self.within = sparse.csr_array((rates[keeps_degree], (rows, columns)), shape=(size, size))

        # The other links lead to lower degrees. The matrix `_add_up`, [monomial, link], weights
        # each such link by its rate, and sums the links that start from the same monomial.
        self._lowering = _Links(*(field[~keeps_degree] for field in links))
        link_count = len(self._lowering.before)
        positions = (self._lowering.before, np.arange(link_count))
        self._add_up = sparse.csr_array((rates[~keeps_degree], positions), shape=(size, link_count))

    def source(self, drop_powers: Floats, moments: Floats) -> Floats:
        """What the lower degrees add to the rate of change, [monomial of this degree, time].

        `drop_powers` is [power, bond, time], and `moments` is [monomial of any degree, time].
        """
        links = self._lowering
        return self._add_up @ (drop_powers[links.drop_power, links.bond] * moments[links.after])


def norms(chain: Chain, powers: NDArray[np.integer]) -> Floats:
    """The square root of the product over cells of comb(nu + n - 1, n), for powers n [..., cell].

    A moment times its norm is a coefficient of Eq. 14, but for its sign and the powers of the
    temperatures.
    """
    highest_power = powers.max()
    factors = []  # [cell, power]
    for nu in chain.nu:
        factors.append([math.comb(nu + n - 1, n) for n in range(highest_power + 1)])
    return np.sqrt(np.array(factors, float)[np.arange(chain.cells), powers].prod(axis=-1))


class _Links(NamedTuple):
    """The terms of the generator at one degree, without their rates. Each field is [link].

    An event on `bond` turns the monomial `before` into `after` times drop^`drop_power`.
    """

    bond: Indices
    before: Indices  # an index among the monomials of this degree only
    after: Indices  # an index among the monomials of all degrees
    drop_power: Indices
    local_before: Indices  # the number of the local monomial of `before` on this bond
    local_after: Indices  # the same for `after`


@lru_cache(maxsize=16)
def _links(cells: int, degree: int, *, has_baths: bool) -> _Links:
    """The links of all bonds that exchange energy. They are the same for any nu, so are cached."""
    bonds = range(cells + 1) if has_baths else range(1, cells)
    if not bonds:  # The chain is one isolated cell.
        return _Links(*(np.zeros(0, int) for _ in _Links._fields))
    of_bonds = [_links_of_bond(bond, cells, degree) for bond in bonds]
    return _Links(*(np.concatenate(field) for field in zip(*of_bonds, strict=True)))


def _links_of_bond(bond: int, cells: int, degree: int) -> _Links:
    # With a column for each bath, the two sides of the bond are the columns bond and bond + 1.
    powers = np.pad(monomials.powers_of_degree(cells, degree), [(0, 0), (1, 1)])
    sides = slice(bond, bond + 2)
    local_powers = monomials.powers_up_to(2, degree)
    local_degree = local_powers.sum(axis=1)

    side_is_cell = np.array([bond > 0, bond < cells])  # otherwise it is a bath, which has no d
    has_no_bath_power = (side_is_cell | (local_powers == 0)).all(axis=1)  # [local after]
    may_become = _may_become(local_degree) & has_no_bath_power  # [local before, local after]

    local_of_monomial = monomials.number(powers[:, sides])
    before, local_after = np.nonzero(may_become[local_of_monomial])
    local_before = local_of_monomial[before]
    powers_after = powers[before]
    powers_after[:, sides] = local_powers[local_after]
    return _Links(
        bond=np.full(len(before), bond),
        before=before,
        after=monomials.number(powers_after[:, 1:-1]),
        drop_power=local_degree[local_before] - local_degree[local_after],
        local_before=local_before,
        local_after=local_after,
    )


def _may_become(local_degree: Indices) -> NDArray[np.bool_]:
    """Whether an event can turn one local monomial into another, [before, after].

    A constant does not change, and no degree rises. Degree 1 does not fall either, because that
    term belongs to the heat equation.
    """
    before = local_degree[:, None]
    after = local_degree[None, :]
    return ((before >= 1) & (after == before)) | ((before >= 2) & (after < before))


@lru_cache(maxsize=64)
def _local_rates(event: Event, left_nu: int, right_nu: int, degree: int) -> Floats:
    """The generator's coefficients on one bond, between local monomials: [before, after]."""
    mean_weights = np.zeros((degree + 1, degree + 1))  # E[p^r q^s]
    for r, s in monomials.powers_up_to(2, degree).tolist():
        mean_weights[r, s] = event.weight_moment(r, s) / (rising(left_nu, r) * rising(right_nu, s))
    terms = _local_terms(degree)
    size = len(monomials.powers_up_to(2, degree))
    rates = np.zeros((size, size))
    np.add.at(rates, (terms.before, terms.after), terms.factor * mean_weights[terms.r, terms.s])
    return rates


class _Terms(NamedTuple):
    """What an event adds to the local monomials, multiplied out. Each field is [term].

    The local monomial `before` gains factor × p^r q^s × `after` × drop^n, where n is the degree of
    `before` minus the degree of `after`.
    """

    before: Indices
    after: Indices
    r: Indices
    s: Indices
    factor: Indices


@cache
def _local_terms(degree: int) -> _Terms:
    rows: list[tuple[int, ...]] = []
    for m, n in monomials.powers_up_to(2, degree).tolist():
        rows.extend((m, n, *term) for term in _multiply_out(m, n))
    table = np.array(rows)  # columns: two powers before, two powers after, r, s, factor
    r, s, factor = table[:, 4:].T
    before = monomials.number(table[:, 0:2])
    after = monomials.number(table[:, 2:4])
    return _Terms(before, after, r, s, factor)


def _multiply_out(m: int, n: int) -> Iterator[tuple[int, int, int, int, int]]:
    """The terms of (d_a - p gap)^m (d_b + q gap)^n - d_a^m d_b^n.

    Each is given as its powers of d_a, d_b, p and q, and then its integer factor.
    """
    for r, s in product(range(m + 1), range(n + 1)):
        gap_power = r + s
        if gap_power == 0:
            continue  # This term is d_a^m d_b^n, which cancels.
        binomials = (-1) ** r * math.comb(m, r) * math.comb(n, s)
        # A term of (d_a - d_b + drop)^gap_power is d_a^i (-d_b)^j drop^(gap_power - i - j).
        for i in range(gap_power + 1):
            for j in range(gap_power - i + 1):
                if gap_power == 1 and i == j == 0:
                    continue  # The bare drop at first order belongs to the heat equation.
                trinomial = (-1) ** j * math.comb(gap_power, i) * math.comb(gap_power - i, j)
                yield m - r + i, n - s + j, r, s, binomials * trinomial
