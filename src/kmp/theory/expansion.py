"""The expansion about local equilibrium in Laguerre polynomials (Eqs. 14 to 16, 24 and 30)."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from kmp._util.arguments import numbers, reading, whole_number
from kmp._util.model_arguments import MAX_NU
from kmp._util.theory_arguments import check_broadcast, check_cells, nus
from kmp.model import Floats
from kmp.theory.equilibrium import gamma_density


@reading(x=numbers)
def laguerre(n: int, nu: int, x: ArrayLike) -> Floats:
    """Eq. 15: J_n at x = energy/temperature, orthonormal under the Gamma law of shape nu."""
    n, nu = whole_number("n", n, 0, 100), whole_number("nu", nu, 1, MAX_NU)
    return special.eval_genlaguerre(n, nu - 1, x) / math.sqrt(math.comb(n + nu - 1, n))


def power_in_laguerre_basis(power: int, nu: int) -> Floats:
    """The coefficients of J_0 ... J_power in x^power. Eq. 16 has the powers 1 and 2."""
    power, nu = whole_number("power", power, 0, 100), whole_number("nu", nu, 1, MAX_NU)
    n = np.arange(power + 1)
    factor = special.poch(nu + n, power - n) * special.perm(power, n)
    return (-1.0) ** n * factor * np.sqrt(special.comb(n + nu - 1, n))


@reading(correlation=numbers, nu=nus, temperature=numbers)
def gamma_from_correlation(correlation: ArrayLike, nu: ArrayLike, temperature: ArrayLike) -> Floats:
    """Eq. 24, solved for the dimensionless gamma.

    Args:
        correlation: Gamma-tilde, [..., cell, cell].
        nu: [cell].
        temperature: [..., cell].
    """
    check_cells(nu, correlation=(correlation, 2), temperature=(temperature, 1))
    nu, temperature = np.asarray(nu, float), np.asarray(temperature, float)
    weight = np.outer(nu, nu)
    np.fill_diagonal(weight, nu * (nu + 1) / 2)
    return np.sqrt(weight) * correlation / (temperature[..., :, None] * temperature[..., None, :])


@reading(energies=numbers, nu=nus, temperature=numbers, correlation=numbers)
def density_to_degree_two(
    energies: ArrayLike, nu: ArrayLike, temperature: ArrayLike, correlation: ArrayLike
) -> Floats:
    """Eq. 14 cut off after degree 2: the joint density at `energies` [..., cell].

    `nu` and `temperature` are [cell] and `correlation` is gamma-tilde, [cell, cell]. The cut-off
    series has the right moments to degree 2, but may dip below zero far out in its tails.
    """
    check_cells(nu, energies=(energies, 1), temperature=(temperature, 1))
    if np.ndim(temperature) != 1 or np.ndim(correlation) != 2:
        raise ValueError("this is for one state: give temperature [cell], correlation [cell, cell]")
    nu, x = np.asarray(nu), np.divide(energies, temperature)
    gamma = gamma_from_correlation(correlation, nu, temperature)
    first, second = (
        np.stack([laguerre(n, nu[cell], x[..., cell]) for cell in range(len(nu))], axis=-1)
        for n in (1, 2)
    )
    series = 1 + second @ np.diag(gamma) + (first @ np.triu(gamma, 1) * first).sum(axis=-1)
    return gamma_density(energies, nu, temperature).prod(axis=-1) * series


@reading(pair_energy=numbers, temperature=numbers, correlation=numbers)
def pair_energy_tail(
    pair_energy: ArrayLike, temperature: ArrayLike, correlation: ArrayLike = 0.0
) -> Floats:
    """The probability that a cell brings more than `pair_energy` to an exchange.

    This integrates the exponential of Eq. 30 times 1 + (correlation/temperature^2) L_2, where
    `correlation` is the cell's own gamma-tilde: the law to degree 2. Arguments broadcast.
    """
    check_broadcast(pair_energy=pair_energy, temperature=temperature, correlation=correlation)
    x = np.divide(pair_energy, temperature)
    return np.exp(-x) * (1 + np.divide(correlation, np.square(temperature)) * x * (x / 2 - 1))
