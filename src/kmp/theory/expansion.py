"""The expansion about local equilibrium in Laguerre polynomials (Eqs. 14 to 16, 24 and 30).

Eq. 14 writes the joint density of the energies as a product of Gamma laws, times a series in the
polynomials J_n. The coefficients have no dimension, and are called gamma (no relation to the law).
The *correlation*, gamma-tilde, is a coefficient of degree 2 rescaled to energy^2 (Eq. 24). This
file has the polynomials and the series. `moments.py` solves for the coefficients.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from kmp._util.arguments import numbers, reading, whole_number
from kmp._util.model_arguments import MAX_NU
from kmp._util.theory_arguments import MAX_POWER, check_broadcast, check_cell_axes, nu_array
from kmp.model import Floats
from kmp.theory.equilibrium import gamma_density


@reading(x=numbers)
def laguerre(n: int, nu: int, x: ArrayLike) -> Floats:
    """The polynomial J_n of Eq. 15. These are orthonormal under the Gamma law of shape nu.

    Args:
        n: The polynomial's degree, from 0 to 100.
        nu: Half the cell's number of degrees of freedom.
        x: The cell's energy over its temperature: a number, or an array of any shape.

    Returns:
        J_n(x), without dimension, with the shape of `x`.

    Raises:
        ValueError: If `n` or `nu` is not a whole number within its range.
    """
    n = whole_number("n", n, lowest=0, highest=MAX_POWER)
    nu = whole_number("nu", nu, lowest=1, highest=MAX_NU)
    return special.eval_genlaguerre(n, nu - 1, x) / math.sqrt(math.comb(n + nu - 1, n))


def power_in_laguerre_basis(power: int, nu: int) -> Floats:
    """Write x^power as a sum of the polynomials J_n of `laguerre`. Eq. 16 has the powers 1 and 2.

    Args:
        power: The power of x, from 0 to 100.
        nu: Half the cell's number of degrees of freedom.

    Returns:
        The coefficients of J_0 to J_power, in that order.

    Raises:
        ValueError: If `power` or `nu` is not a whole number within its range.
    """
    power = whole_number("power", power, lowest=0, highest=MAX_POWER)
    nu = whole_number("nu", nu, lowest=1, highest=MAX_NU)
    n = np.arange(power + 1)
    # x^power is the sum of (-1)^n factor_n L_n, where the Laguerre polynomial L_n is norm_n J_n.
    factor = special.poch(nu + n, power - n) * special.perm(power, n)
    norm = np.sqrt(special.comb(n + nu - 1, n))
    return (-1.0) ** n * factor * norm


@reading(correlation=numbers, nu=nu_array, temperature=numbers)
def gamma_from_correlation(correlation: ArrayLike, nu: ArrayLike, temperature: ArrayLike) -> Floats:
    """Convert gamma-tilde to gamma, the coefficient of degree 2 in Eq. 14, by Eq. 24.

    Args:
        correlation: Gamma-tilde, in energy^2, [..., cell, cell].
        nu: Half the number of degrees of freedom of each cell, [cell].
        temperature: The cells' temperatures, in units of energy, [..., cell].

    Returns:
        The coefficients gamma, without dimension, [..., cell, cell].

    Raises:
        ValueError: If the arguments are not for the same number of cells.
    """
    check_cell_axes(nu, vectors={"temperature": temperature}, matrices={"correlation": correlation})
    nu = np.asarray(nu, float)
    temperature = np.asarray(temperature, float)
    weight = np.outer(nu, nu)
    np.fill_diagonal(weight, nu * (nu + 1) / 2)
    return np.sqrt(weight) * correlation / (temperature[..., :, None] * temperature[..., None, :])


@reading(energies=numbers, nu=nu_array, temperature=numbers, correlation=numbers)
def density_to_degree_two(
    energies: ArrayLike, nu: ArrayLike, temperature: ArrayLike, correlation: ArrayLike
) -> Floats:
    """The joint density of the cells' energies, by Eq. 14 cut off after degree 2.

    The cut-off series has the right moments to degree 2, but may dip below zero far out in its
    tails.

    Args:
        energies: The energies at which to evaluate the density, [..., cell].
        nu: Half the number of degrees of freedom of each cell, [cell].
        temperature: The cells' temperatures, in units of energy, [cell].
        correlation: Gamma-tilde, in energy^2, [cell, cell].

    Returns:
        The density, in 1/energy^cells, with the leading axes of `energies`.

    Raises:
        ValueError: If the arguments do not have these axes, for the same number of cells.
    """
    check_cell_axes(nu, vectors={"energies": energies, "temperature": temperature})
    if np.ndim(temperature) != 1 or np.ndim(correlation) != 2:
        raise ValueError("this is for one state: give temperature [cell], correlation [cell, cell]")
    nu = np.asarray(nu)
    x = np.divide(energies, temperature)
    gamma = gamma_from_correlation(correlation, nu, temperature)
    j1 = _laguerre_of_each_cell(1, nu, x)
    j2 = _laguerre_of_each_cell(2, nu, x)
    # These are the sums of gamma_ii J_2(x_i), and of gamma_ij J_1(x_i) J_1(x_j) over i < j.
    diagonal_terms = j2 @ np.diag(gamma)
    cross_terms = ((j1 @ np.triu(gamma, 1)) * j1).sum(axis=-1)
    local_equilibrium = gamma_density(energies, nu, temperature).prod(axis=-1)
    return local_equilibrium * (1 + diagonal_terms + cross_terms)


def _laguerre_of_each_cell(n: int, nu: Floats, x: Floats) -> Floats:
    """J_n at x [..., cell], with each cell's own nu."""
    return np.stack([laguerre(n, nu[cell], x[..., cell]) for cell in range(len(nu))], axis=-1)


@reading(pair_energy=numbers, temperature=numbers, correlation=numbers)
def pair_energy_tail(
    pair_energy: ArrayLike, temperature: ArrayLike, correlation: ArrayLike = 0.0
) -> Floats:
    """The probability that a cell brings more than `pair_energy` to an exchange.

    The density is cut off after degree 2: it is Eq. 30 times 1 + (correlation/temperature^2) L_2,
    where L_2 is the Laguerre polynomial of degree 2 in pair_energy/temperature.

    Args:
        pair_energy: The energy of one pair of degrees of freedom.
        temperature: The cell's temperature, in units of energy.
        correlation: The cell's gamma-tilde_ii, in energy^2. With 0 the law is Eq. 30 itself.

    Returns:
        The probability, with the shape to which the arguments broadcast.

    Raises:
        ValueError: If the arguments do not broadcast together.
    """
    check_broadcast(pair_energy=pair_energy, temperature=temperature, correlation=correlation)
    x = np.divide(pair_energy, temperature)
    coefficient = np.divide(correlation, np.square(temperature))
    return np.exp(-x) * (1 + coefficient * x * (x / 2 - 1))
