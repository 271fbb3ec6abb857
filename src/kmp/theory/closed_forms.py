"""The paper's explicit solutions, and a few of ours, evaluated for a chain.

Most functions check that their formula applies to the chain, then take it from `formulas.py`. The
exact solver is tested against these functions and does not use them.

Gamma is a coefficient of Eq. 14, without dimension, and gamma-tilde is the same correlation in
energy^2 (Eq. 24). A cell's *own* gamma or gamma-tilde is its entry on the diagonal. The positions
x <= y of two cells run from 0 at the left bath to 1 at the right one.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from kmp._util.arguments import flag, numbers, reading
from kmp.model import (
    Chain,
    Floats,
    a_chain,
    common_nu,
    differences_from_paper,
    is_driven,
    linear_profile,
    ordered_positions,
)
from kmp.theory import formulas


@reading(chain=a_chain)
def stationary_temperature(chain: Chain) -> Floats:
    """The stationary temperatures, which lie on a straight line between the baths' (Eq. 21).

    Args:
        chain: Any chain between two baths.

    Returns:
        The mean of energy/nu, in units of energy, [cell].

    Raises:
        ValueError: If the chain has no baths.

    Examples:
        >>> import kmp
        >>> kmp.theory.stationary_temperature(kmp.Chain([4] * 3, baths=(0.5, 1.5))).tolist()
        [0.75, 1.0, 1.25]
    """
    return linear_profile(chain)


@reading(chain=a_chain)
def stationary_current(chain: Chain) -> float:
    """The stationary current, by Fourier's law (Eq. 22).

    Args:
        chain: Any chain between two baths.

    Returns:
        The mean energy that crosses each bond rightwards in unit time. It is negative if the right
        bath is the hotter.

    Raises:
        ValueError: If the chain has no baths.

    Examples:
        >>> import kmp
        >>> kmp.theory.stationary_current(kmp.Chain([4] * 3, baths=(1.5, 0.5)))
        0.125
    """
    left, right = _baths(chain)
    conductivity = chain.exchanged * chain.rate / 2
    return conductivity * (left - right) / (chain.cells + 1)


@reading(chain=a_chain)
def long_chain_heat_variance_rate(chain: Chain) -> float:
    """What `heat_variance_rate` tends to as the chain grows, by macroscopic fluctuation theory.

    With L and R for the baths' temperatures, it is

        exchanged × rate × (L^2 + L R + R^2) / (3 (cells + 1))

    Args:
        chain: Any chain between two baths.

    Returns:
        How fast the variance of the energy that has crossed a bond grows, in energy^2/time.

    Raises:
        ValueError: If the chain has no baths.
    """
    left, right = _baths(chain)
    return formulas.heat_variance_rate(
        bonds=chain.cells + 1, left=left, right=right, exchanged=chain.exchanged, rate=chain.rate
    )


@reading(chain=a_chain, times=numbers)
def single_cell_correlation(chain: Chain, times: ArrayLike) -> Floats:
    """Gamma-tilde of one cell that starts in equilibrium at its baths' mean temperature (Eq. 29).

    The printed formula is the case rate = nu. Any other rate only rescales the time.

    Args:
        chain: One cell between two baths.
        times: A time, or an array of times, in the unit of time in which `chain.rate` is given.

    Returns:
        The cell's own gamma-tilde, in energy^2, with the shape of `times`.

    Raises:
        ValueError: If the chain has several cells or no baths, or if its `exchanged` or
            `bath_correlation` is not the paper's.

    Examples:
        >>> import kmp
        >>> cell = kmp.Chain([1], baths=(0.5, 1.5))
        >>> kmp.theory.single_cell_correlation(cell, [0, 1, 100]).round(4).tolist()
        [0.0, 0.0921, 0.125]
    """
    if chain.cells != 1:
        raise ValueError(f"the chain has {chain.cells} cells: Eq. 29 is for a single one")
    _check_is_papers_model(chain)
    left, right = _baths(chain)
    nu = chain.nu[0]
    limit = formulas.single_cell_limit(nu, difference=right - left)
    decay = formulas.single_cell_decay(nu) * chain.rate / nu
    return limit * -np.expm1(-decay * np.asarray(times))


@reading(chain=a_chain, as_printed=flag)
def large_nu_gamma(chain: Chain, *, as_printed: bool = False) -> Floats:
    """The limit of the stationary gamma of degree 2 as nu grows (Eq. 27).

    Args:
        chain: A chain between two baths. Its nu is ignored: all cells are taken to be equal.
        as_printed: Whether to use the paper's prefactor, (N + 3)/(N + 2)^2, in place of the one
            that the model gives, 1/(N + 2). N is `cells - 1`.

    Returns:
        A symmetric array without dimension, [cell, cell]: Eq. 27b on its diagonal, and Eq. 27a
        elsewhere.

    Raises:
        ValueError: If the chain has no baths, or if its `exchanged` or `bath_correlation` is not
            the paper's.

    Examples:
        For the two ends of a chain of three cells, the limit matches the exact gamma at large nu.

        >>> import kmp
        >>> chain = kmp.Chain([10_000] * 3, baths=(0.5, 1.5))
        >>> print(kmp.theory.large_nu_gamma(chain)[0, 2].round(4))
        0.0167
        >>> print(kmp.theory.expand(chain, degree=2).gamma([1, 0, 1]).round(4))
        0.0167
        >>> print(kmp.theory.large_nu_gamma(chain, as_printed=True)[0, 2].round(4))
        0.0208
    """
    _check_is_papers_model(chain)
    left, right = _baths(chain)
    difference = right - left
    bonds = chain.cells + 1
    x, y = ordered_positions(chain)
    # The formulas give gamma times the temperatures of its two cells.
    scaled_gamma = formulas.large_nu_shared(x, y, bonds, difference)
    np.fill_diagonal(scaled_gamma, formulas.large_nu_own(np.diag(x), bonds, difference))
    if not as_printed:
        scaled_gamma *= formulas.large_nu_correction(bonds)
    temperature = stationary_temperature(chain)
    return scaled_gamma / np.outer(temperature, temperature)


@reading(chain=a_chain)
def bilinear_bath_correlation(chain: Chain) -> float:
    """The `bath_correlation` with which a chain with nu = 1 has exactly `bilinear_correlation`.

    Args:
        chain: A chain between two baths. Only its length and the baths' temperatures enter.

    Returns:
        The variance of each bath's temperature, in energy^2.

    Raises:
        ValueError: If the chain has no baths, or if its `exchanged` is not 1.
    """
    _check_is_papers_model(chain, except_for="bath_correlation")
    left, right = _baths(chain)
    return formulas.kmp_bath_variance(bonds=chain.cells + 1, difference=right - left)


@reading(chain=a_chain)
def bilinear_correlation(chain: Chain) -> Floats:
    """The stationary gamma-tilde for nu = 1 that the paper credits to Bertini et al.

    For two cells at the positions x <= y, counted from 0 to 1 between the baths, it is

        x (1 - y) (T_right - T_left)^2 / (cells + 2)

    where T_left and T_right are the baths' temperatures. On the diagonal, the value of
    `bilinear_bath_correlation` is added. The result is exact when both baths have that value as
    their `bath_correlation`.

    Args:
        chain: A chain with nu = 1 between two baths. Its `bath_correlation` is ignored.

    Returns:
        A symmetric array in energy^2, [cell, cell].

    Raises:
        ValueError: If any nu is not 1, or if the chain has no baths.
    """
    if set(chain.nu) != {1}:
        raise ValueError(f"the chain is {chain}: the bilinear solution needs nu = 1 in every cell")
    on_diagonal = bilinear_bath_correlation(chain) * np.eye(chain.cells)
    left, right = _baths(chain)
    x, y = ordered_positions(chain)
    bilinear = formulas.kmp_bilinear(x, y, bonds=chain.cells + 1, difference=right - left)
    return bilinear + on_diagonal


def large_nu_correlation(chain: Chain, *, as_printed: bool = False) -> Floats:
    """Eq. 27 as the limit of nu × gamma-tilde, in energy^2, [cell, cell]."""
    temperature = stationary_temperature(chain)
    correlation = large_nu_gamma(chain, as_printed=as_printed) * np.outer(temperature, temperature)
    # At large nu, Eq. 24 divides gamma by nu/sqrt(2) on the diagonal, and by nu elsewhere.
    np.fill_diagonal(correlation, np.sqrt(2) * np.diag(correlation))
    return correlation


def exchange_law(chain: Chain) -> Floats:
    """The correlation coefficient of the energies that two cells bring to an exchange.

    This is the limit of `exchange_coefficient` in a long chain of equal cells: exchanged/nu times
    the coefficient of the KMP chain (nu = 1). It is [cell, cell], and its diagonal is meaningless.
    """
    x, y = ordered_positions(chain)
    left, right = _baths(chain)
    kmp_coefficient = formulas.kmp_coefficient(x, y, bonds=chain.cells + 1, left=left, right=right)
    return formulas.exchange_law(kmp_coefficient, exchanged=chain.exchanged, nu=chain.nu[0])


def exchange_law_applies(chain: Chain, i: int, j: int) -> bool:
    """Whether `exchange_law` holds for the cells i and j of this chain.

    It needs i != j, one nu for all cells, unequal bath temperatures and no `bath_correlation`.
    """
    has_equal_cells = common_nu(chain) is not None
    has_fixed_baths = not any(chain.bath_correlation)
    return i != j and has_equal_cells and is_driven(chain.baths) and has_fixed_baths


def _baths(chain: Chain) -> tuple[float, float]:
    if chain.baths is None:
        raise ValueError("baths is None: this formula needs a chain between two baths")
    return chain.baths


def _check_is_papers_model(chain: Chain, *, except_for: str | None = None) -> None:
    """Refuse a chain that sets a parameter which the paper's model does not have."""
    for name, value in differences_from_paper(chain).items():
        if name != except_for:
            raise ValueError(
                f"{name} is {value}: this formula is for the paper's model, without it"
            )
