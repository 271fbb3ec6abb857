"""The equilibrium laws of the cells' energies, and detailed balance (Eqs. 3 to 5).

The densities are formed from their logarithms, because their factors overflow at large nu.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from kmp._util.arguments import number, numbers, reading
from kmp._util.theory_arguments import (
    check_broadcast,
    check_cell_axes,
    positive_number,
    two_energies,
    two_nus,
)
from kmp.model import Floats
from kmp.theory.kernel import kernel_density


@reading(energy=numbers, nu=numbers, temperature=numbers)
def gamma_density(energy: ArrayLike, nu: ArrayLike, temperature: ArrayLike) -> Floats:
    """The density of a cell's energy in equilibrium, which is a Gamma law (Eq. 5).

    Args:
        energy: The cell's energy. The density is 0 below 0.
        nu: Half the cell's number of degrees of freedom.
        temperature: The paper's 1/beta, in units of energy.

    Returns:
        The density, in 1/energy, with the shape to which the arguments broadcast.

    Raises:
        ValueError: If the arguments do not broadcast together.
    """
    check_broadcast(energy=energy, nu=nu, temperature=temperature)
    nu = np.asarray(nu)
    x = np.divide(energy, temperature)
    # The absolute values keep the logarithm real where x < 0. Those entries are set to 0 below.
    log_density = special.xlogy(nu - 1, np.abs(x)) - np.abs(x) - special.gammaln(nu)
    return np.where(x >= 0, np.exp(log_density) / temperature, 0.0)


@reading(energies=numbers, nu=numbers)
def dirichlet_density(energies: ArrayLike, nu: ArrayLike) -> Floats:
    """The density of an isolated chain's energies in equilibrium, a Dirichlet law (Eq. 4).

    The delta function is integrated out: this is the density of all the energies but one, at a
    fixed total energy. That total is taken to be the sum of `energies`.

    Args:
        energies: The energies of all the cells, [..., cell]. The density is 0 if any is below 0.
        nu: Half the number of degrees of freedom of each cell, [cell].

    Returns:
        The density, in 1/energy^(cells - 1), with the leading axes of `energies`.

    Raises:
        ValueError: If the arguments are not for the same number of cells.
    """
    check_cell_axes(nu, vectors={"energies": energies})
    energies = np.asarray(energies, float)
    nu = np.asarray(nu)
    total_energy = energies.sum(axis=-1)
    log_factors = special.xlogy(nu - 1, np.abs(energies)) - special.gammaln(nu)
    log_norm = special.gammaln(nu.sum()) - (nu.sum() - 1) * np.log(total_energy)
    is_possible = (energies >= 0).all(axis=-1)
    return np.where(is_possible, np.exp(log_factors.sum(axis=-1) + log_norm), 0.0)


@reading(moved=number, energies=two_energies, nu=two_nus, rate=positive_number)
def detailed_balance(
    moved: float, energies: tuple[float, float], nu: tuple[int, int], rate: float = 1.0
) -> tuple[float, float]:
    """The two sides of the condition of detailed balance (Eq. 3), for two cells a and b.

    Args:
        moved: The energy that an exchange moves from a to b. It may be negative.
        energies: The energies of a and of b before the exchange.
        nu: Half the number of degrees of freedom of a and of b.
        rate: The mean number of exchanges in unit time, which is the paper's 1/tau.

    Returns:
        The flux of probability through that exchange in equilibrium, and the flux through its
        reverse, in 1/energy^2 per unit time. Both are 0 if a cell would give more than it has.
    """
    after = (energies[0] - moved, energies[1] + moved)
    if min(after) < 0:
        return 0.0, 0.0
    forward = dirichlet_density(energies, nu) * kernel_density(moved, energies, nu, rate)
    backward = dirichlet_density(after, nu) * kernel_density(-moved, after, nu, rate)
    return float(forward), float(backward)
