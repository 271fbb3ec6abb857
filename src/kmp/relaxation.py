"""How long a chain takes to forget its start. Private; `kmp.theory` offers it.

A run is named by its times, so this must have the same bits on every processor. It therefore uses
no cosine and no LAPACK: only arithmetic and square roots, which IEEE 754 fixes.
"""

import math
from functools import lru_cache

from kmp._util.arguments import reading
from kmp.model import Chain, a_chain


@reading(chain=a_chain)
def relaxation_time(chain: Chain) -> float:
    """The decay time of the slowest mode of the heat equation (Eq. 20), to six digits.

    For equal cells between baths it is nu / (exchanged x rate (1 - cos(pi / (cells + 1)))).
    """
    if chain.cells == 1 and not chain.baths:
        raise ValueError("one isolated cell never relaxes: give it baths or a neighbour")
    unit = math.gcd(*chain.nu)  # so that a sweep over nu solves one problem
    decay = _slowest(tuple(nu // unit for nu in chain.nu), chain.baths is not None)
    return float(f"{2 * unit / (decay * chain.rate * chain.exchanged):.6g}")


@lru_cache(maxsize=256)
def _slowest(nu: tuple[int, ...], has_baths: bool) -> float:
    """The least positive x with (2 T - T_left - T_right) = x nu T, by bisection."""
    bonds = [2] * len(nu) if has_baths else [1, *[2] * (len(nu) - 2), 1]
    low, high = 1 / (max(nu) * (len(nu) + 1) ** 2), 4 / min(nu)
    while high > low * (1 + 1e-8):
        middle = math.sqrt(low * high)
        below, pivot = 0, math.inf  # Sturm: as many modes lie below it as pivots are negative
        for count, weight in zip(bonds, nu, strict=True):
            pivot = (count - middle * weight - 1 / pivot) or 1e-300
            below += pivot < 0
        # An isolated chain has one mode more, its energy, which never decays.
        low, high = (low, middle) if below > (not has_baths) else (middle, high)
    return high
