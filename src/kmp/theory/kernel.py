"""One exchange between cells a and b: its density and its moments (Eqs. 1, 2 and 6 to 8).

Each cell brings the energy of one of its nu pairs of degrees of freedom, its *pair energy*. The two
are pooled and cut at a uniformly random point, so the energy moved from a to b is uniform between
-(pair energy of b) and +(pair energy of a). `@reading` checks and converts the arguments it names.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from kmp._util.arguments import number, numbers, reading, whole_number
from kmp._util.model_arguments import MAX_NU
from kmp._util.theory_arguments import (
    MAX_POWER,
    check_broadcast,
    positive_number,
    two_arrays,
    two_energies,
    two_nus,
)
from kmp.model import Floats


@reading(pair_energy=numbers, energy=numbers)
def pair_energy_density(pair_energy: ArrayLike, energy: float, nu: int) -> Floats:
    """The density of the energy of one pair of degrees of freedom, given `energy` (Eq. 2).

    Args:
        pair_energy: The pair's energy: a number, or an array of any shape.
        energy: The energy of the whole cell.
        nu: The number of pairs in the cell, at least 2. With nu = 1 the pair holds everything, and
            has no density.

    Returns:
        The density, in 1/energy, with the shape to which the two energies broadcast.

    Raises:
        ValueError: If `nu` is not a whole number of 2 or more, or the energies do not broadcast.
    """
    nu = whole_number("nu", nu, lowest=2, highest=MAX_NU)
    check_broadcast(pair_energy=pair_energy, energy=energy)
    x = np.asarray(pair_energy, float) / energy
    # This is (1 - x)^(nu - 2), in a form that keeps its digits when x is tiny and nu is large.
    power = np.exp(special.xlog1py(nu - 2, -np.clip(x, 0, 1)))
    return np.where((x >= 0) & (x <= 1), (nu - 1) / energy * power, 0.0)


@reading(moved=number, energies=two_energies, nu=two_nus, rate=positive_number)
def kernel_density(
    moved: float, energies: tuple[float, float], nu: tuple[int, int], rate: float = 1.0
) -> float:
    """The kernel of Eq. 1: the rate of the exchanges that move a given energy from cell a to b.

    It is found by numerical integration over the energies that the two cells bring.

    Args:
        moved: The energy moved from a to b, which is the paper's eta. It may be negative.
        energies: The energies of a and of b before the exchange.
        nu: Half the number of degrees of freedom of a and of b.
        rate: The mean number of exchanges in unit time, which is the paper's 1/tau.

    Returns:
        The number of such exchanges per unit of time and per unit of energy moved.
    """
    giver, taker = (0, 1) if moved >= 0 else (1, 0)

    def density_given(givers_pair: float) -> float:
        """The density of `moved`, 1/(pooled energy), averaged over the taker's pair energy."""
        return _integral_over_pair_energy(
            lambda takers_pair: 1 / (givers_pair + takers_pair), energies[taker], nu[taker], least=0
        )

    # The giver's pair must hold at least the energy that is moved.
    density = _integral_over_pair_energy(
        density_given, energies[giver], nu[giver], least=abs(moved)
    )
    return rate * density


def _integral_over_pair_energy(
    function: Callable[[float], float], energy: float, nu: int, *, least: float
) -> float:
    """The integral of the function times Eq. 2, over the pair energies from `least` upwards.

    Substituting u = (1 - pair energy/energy)^(nu - 1) absorbs Eq. 2, so only the function remains.
    """
    from scipy.integrate import quad  # imported here because it is slow to load and rarely needed

    if least > energy:
        return 0.0
    if nu == 1 or energy == 0:  # The pair is certain to hold the cell's whole energy.
        return function(energy)

    def integrand(u: float) -> float:
        pair_energy = -energy * math.expm1(math.log(u) / (nu - 1))
        return function(pair_energy)

    highest_u = (1 - least / energy) ** (nu - 1)
    integral, _error = quad(integrand, 0, highest_u)
    return integral


@reading(energies=two_arrays, nu=two_nus, rate=positive_number)
def kernel_moment(
    n: int, energies: tuple[ArrayLike, ArrayLike], nu: tuple[int, int], rate: float = 1.0
) -> Floats:
    """The kernel's moment f_n (Eq. 6): the rate times the mean n-th power of the energy moved.

    Eq. 7, the mean current from cell a to cell b, is n = 1. Eq. 8 is n = 2.

    Args:
        n: The order of the moment, from 0 to 100.
        energies: The energies of a and of b: two numbers, or two arrays that broadcast together.
        nu: Half the number of degrees of freedom of a and of b.
        rate: The mean number of exchanges in unit time, which is the paper's 1/tau.

    Returns:
        f_n, in energy^n per unit time, with the shape to which the two energies broadcast.

    Raises:
        ValueError: If `n` is not a whole number within its range, or the energies do not broadcast.
    """
    n = whole_number("n", n, lowest=0, highest=MAX_POWER)
    # Given the pair energies A and B, the energy moved is uniform from -B to A. The mean of its
    # n-th power is the sum of A^k (-B)^(n - k) over k, divided by n + 1.
    terms = []
    for k in range(n + 1):
        moment_of_a = _pair_energy_moment(k, energies[0], nu[0])
        moment_of_b = _pair_energy_moment(n - k, energies[1], nu[1])
        terms.append((-1) ** (n - k) * moment_of_a * moment_of_b)
    return rate / (n + 1) * np.sum(terms, axis=0)


def _pair_energy_moment(power: int, energy: ArrayLike, nu: int) -> Floats:
    """The mean of a power of the pair energy under Eq. 2, in a cell that holds `energy`."""
    return np.asarray(energy, float) ** power / math.comb(nu + power - 1, power)
