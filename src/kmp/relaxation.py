"""How long a chain takes to forget its start. Users reach this as `kmp.theory.relaxation_time`.

This file lies outside `theory/` because a config may give its times in relaxation times. Reading a
config must not load scipy, and importing anything from `theory/` does.

A run's sample times go into the seed of its random numbers, so the relaxation time must have the
same bits on every processor. The code therefore uses no cosine and no LAPACK: only arithmetic and
square roots, which IEEE 754 defines to the last bit.
"""

from __future__ import annotations

import math
from functools import lru_cache

from kmp._util.arguments import reading
from kmp.model import Chain, a_chain

_TOLERANCE = 1e-8  # the relative width at which bisection stops; the result keeps only six digits
_TINY_PIVOT = 1e-300  # stands in for a pivot of 0, which the next step would divide by


@reading(chain=a_chain)
def relaxation_time(chain: Chain) -> float:
    """The decay time of the slowest mode of the heat equation (Eq. 20).

    For equal cells between baths it is nu / (exchanged × rate × (1 - cos(pi / (cells + 1)))), where
    `exchanged` is the number of pairs of degrees of freedom that a cell brings to an exchange.

    Args:
        chain: Any chain. Its cells may be unequal, and it may be isolated.

    Returns:
        The time in which that mode falls by a factor of e, rounded to six digits. It is in the unit
        of time in which `chain.rate` is given.

    Raises:
        ValueError: If the chain is one isolated cell, which never changes.

    Examples:
        >>> import kmp
        >>> kmp.theory.relaxation_time(kmp.Chain([4] * 9, baths=(0.5, 1.5)))
        81.7269
    """
    if chain.cells == 1 and not chain.baths:
        raise ValueError("one isolated cell never relaxes: give it baths or a neighbour")
    # Multiplying every nu by a factor multiplies the time by it. Dividing that factor out lets a
    # whole sweep over nu share one cached eigenvalue.
    common_factor = math.gcd(*chain.nu)
    reduced_nu = tuple(nu // common_factor for nu in chain.nu)
    eigenvalue = _least_eigenvalue(reduced_nu, has_baths=chain.baths is not None)
    time = 2 * common_factor / (eigenvalue * chain.rate * chain.exchanged)
    return float(f"{time:.6g}")


@lru_cache(maxsize=256)
def _least_eigenvalue(nu: tuple[int, ...], *, has_baths: bool) -> float:
    """The least positive eigenvalue x of 2 T_i - T_(i-1) - T_(i+1) = x nu_i T_i, by bisection.

    T_i is the temperature of cell i minus its final value, and is 0 beyond the ends. Without
    baths an end cell has only one bond, so its 2 becomes 1.
    """
    cells = len(nu)
    bonds_of_cell = [2] * cells
    conserved_modes = 0
    if not has_baths:
        bonds_of_cell[0] = bonds_of_cell[-1] = 1
        conserved_modes = 1  # the total energy, whose eigenvalue is 0

    # If every nu is 1, the positive eigenvalues lie between 1/(cells + 1)^2 and 4. They go as 1/nu.
    low = 1 / (max(nu) * (cells + 1) ** 2)
    high = 4 / min(nu)
    while high > low * (1 + _TOLERANCE):
        middle = math.sqrt(low * high)
        if _count_eigenvalues_below(middle, nu, bonds_of_cell) > conserved_modes:
            high = middle
        else:
            low = middle
    return high


def _count_eigenvalues_below(x: float, nu: tuple[int, ...], bonds_of_cell: list[int]) -> int:
    """Count the eigenvalues below x: each gives one negative pivot (Sturm's theorem).

    The pivots are those of a Gaussian elimination of the tridiagonal matrix that has
    bonds_of_cell - x nu on its diagonal and -1 beside it.
    """
    negative_pivots = 0
    pivot = math.inf  # so that nothing is subtracted from the first row
    for bonds, cell_nu in zip(bonds_of_cell, nu, strict=True):
        pivot = bonds - x * cell_nu - 1 / pivot
        if pivot == 0:
            pivot = _TINY_PIVOT
        if pivot < 0:
            negative_pivots += 1
    return negative_pivots
