"""One exchange between cells a and b: its density and its moments (Eqs. 1, 2 and 6 to 8)."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from kmp._util.arguments import number, numbers, reading, whole_number
from kmp._util.model_arguments import MAX_NU
from kmp._util.theory_arguments import check_broadcast, positive, two_arrays, two_energies, two_nus
from kmp.model import Floats


@reading(pair_energy=numbers, energy=numbers)
def pair_energy_density(pair_energy: ArrayLike, energy: float, nu: int) -> Floats:
    """Eq. 2: the density of one pair's energy in a cell that holds `energy`, in 1/energy.

    It needs nu >= 2, since with nu = 1 the pair holds everything.
    """
    nu = whole_number("nu", nu, 2, MAX_NU)
    check_broadcast(pair_energy=pair_energy, energy=energy)
    x = np.asarray(pair_energy, float) / energy
    density = (nu - 1) / energy * np.exp(special.xlog1py(nu - 2, -np.clip(x, 0, 1)))
    return np.where((x >= 0) & (x <= 1), density, 0.0)


@reading(moved=number, energies=two_energies, nu=two_nus, rate=positive)
def kernel_density(
    moved: float, energies: tuple[float, float], nu: tuple[int, int], rate: float = 1.0
) -> float:
    """Eq. 1: the rate, per unit of energy moved, at which `moved` passes from cell a to cell b."""
    (giver, taker) = (0, 1) if moved >= 0 else (1, 0)

    def over_taker(given: float) -> float:
        return _pair_average(lambda taken: 1 / (given + taken), energies[taker], nu[taker], 0)

    return rate * _pair_average(over_taker, energies[giver], nu[giver], abs(moved))


def _pair_average(
    function: Callable[[float], float], energy: float, nu: int, least: float
) -> float:
    """The integral of function x Eq. 2 from `least` upwards, in the variable that is uniform."""
    from scipy.integrate import quad  # slow to import, and the pipeline has no use for it

    if least > energy:
        return 0.0
    if nu == 1 or energy == 0:
        return function(energy)
    above = (1 - least / energy) ** (nu - 1)
    return quad(lambda u: function(-energy * math.expm1(math.log(u) / (nu - 1))), 0, above)[0]


@reading(energies=two_arrays, nu=two_nus, rate=positive)
def kernel_moment(
    n: int, energies: tuple[ArrayLike, ArrayLike], nu: tuple[int, int], rate: float = 1.0
) -> Floats:
    """Eq. 6: f_n, in energy^n per unit time. Eqs. 7 and 8 are n = 1 and n = 2."""
    n = whole_number("n", n, 0, 100)

    def offer(side: int, power: int) -> Floats:
        return np.asarray(energies[side], float) ** power / math.comb(nu[side] + power - 1, power)

    terms = [(-1) ** (n - k) * offer(0, k) * offer(1, n - k) for k in range(n + 1)]
    return rate / (n + 1) * np.sum(terms, axis=0)
