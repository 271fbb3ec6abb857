"""The equilibria of the chain, and detailed balance (Eqs. 3 to 5)."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from kmp._util.arguments import number, numbers, reading
from kmp._util.theory_arguments import check_broadcast, check_cells, positive, two_energies, two_nus
from kmp.model import Floats
from kmp.theory.kernel import kernel_density


@reading(energy=numbers, nu=numbers, temperature=numbers)
def gamma_density(energy: ArrayLike, nu: ArrayLike, temperature: ArrayLike) -> Floats:
    """Eq. 5: the density of a cell's energy in equilibrium, in 1/energy. Arguments broadcast."""
    check_broadcast(energy=energy, nu=nu, temperature=temperature)
    x, shape = np.divide(energy, temperature), np.asarray(nu)
    log = special.xlogy(shape - 1, np.abs(x)) - np.abs(x) - special.gammaln(shape)
    return np.where(x >= 0, np.exp(log) / temperature, 0.0)


@reading(energies=numbers, nu=numbers)
def dirichlet_density(energies: ArrayLike, nu: ArrayLike) -> Floats:
    """Eq. 4: the equilibrium of an isolated chain, for `energies` [..., cell].

    The delta function is integrated out: this is the density of all the energies but one, given
    their total.
    """
    check_cells(nu, energies=(energies, 1))
    energies, shape = np.asarray(energies, float), np.asarray(nu)
    total = energies.sum(axis=-1)
    log = special.xlogy(shape - 1, np.abs(energies)) - special.gammaln(shape)
    norm = special.gammaln(shape.sum()) - (shape.sum() - 1) * np.log(total)
    return np.where((energies >= 0).all(axis=-1), np.exp(log.sum(axis=-1) + norm), 0.0)


@reading(moved=number, energies=two_energies, nu=two_nus, rate=positive)
def detailed_balance(
    moved: float, energies: tuple[float, float], nu: tuple[int, int], rate: float = 1.0
) -> tuple[float, float]:
    """The two sides of Eq. 3 for a pair of cells: the flux of an exchange and of its reverse."""
    after = energies[0] - moved, energies[1] + moved
    if min(after) < 0:
        return 0.0, 0.0
    forward = dirichlet_density(energies, nu) * kernel_density(moved, energies, nu, rate)
    backward = dirichlet_density(after, nu) * kernel_density(-moved, after, nu, rate)
    return float(forward), float(backward)
