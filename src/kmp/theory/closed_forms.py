"""The paper's explicit solutions. The solver is tested against them and does not use them."""

import numpy as np
from numpy.typing import ArrayLike

from kmp._util.arguments import flag, numbers, reading
from kmp.model import (
    Chain,
    Floats,
    a_chain,
    common_nu,
    departures,
    is_driven,
    linear_profile,
    places,
)
from kmp.theory import formulas


def _baths(chain: Chain) -> tuple[float, float]:
    if chain.baths is None:
        raise ValueError("baths is None: this formula needs a chain between two baths")
    return chain.baths


def _check_papers(chain: Chain, *, but: str = "") -> None:
    for name, value in departures(chain).items():
        if name != but:
            raise ValueError(
                f"{name} is {value}: this formula is for the paper's model, without it"
            )


@reading(chain=a_chain)
def stationary_temperature(chain: Chain) -> Floats:
    """The linear profile of Eq. 21, [cell]."""
    return linear_profile(chain)


@reading(chain=a_chain)
def stationary_current(chain: Chain) -> float:
    """Fourier's law, Eq. 22: the energy that crosses each bond rightwards in unit time."""
    left, right = _baths(chain)
    return chain.exchanged * chain.rate / 2 * (left - right) / (chain.cells + 1)


@reading(chain=a_chain)
def long_chain_heat_variance_rate(chain: Chain) -> float:
    """What macroscopic fluctuation theory gives for `heat_variance_rate` as the chain grows."""
    left, right = _baths(chain)
    return formulas.heat_variance_rate(chain.cells + 1, left, right, chain.exchanged, chain.rate)


@reading(chain=a_chain, times=numbers)
def single_cell_correlation(chain: Chain, times: ArrayLike) -> Floats:
    """Gamma-tilde of one cell that starts in equilibrium at its baths' mean temperature (Eq. 29).

    The printed formula is the case rate = nu. The result has the shape of `times`.
    """
    if chain.cells != 1:
        raise ValueError(f"the chain has {chain.cells} cells: Eq. 29 is for a single one")
    _check_papers(chain)
    (left, right), (nu,) = _baths(chain), chain.nu
    decay = formulas.single_cell_decay(nu) * chain.rate / nu
    return formulas.single_cell_limit(nu, right - left) * -np.expm1(-decay * np.asarray(times))


@reading(chain=a_chain, as_printed=flag)
def large_nu_gamma(chain: Chain, *, as_printed: bool = False) -> Floats:
    """The stationary gamma of Eq. 27 as nu grows, without dimension, [cell, cell].

    The model gives the prefactor 1/(N + 2); `as_printed` uses the paper's (N + 3)/(N + 2)^2.
    """
    _check_papers(chain)
    left, right = _baths(chain)
    bonds = chain.cells + 1
    x, y = places(chain)
    gamma = formulas.large_nu_shared(x, y, bonds, right - left)
    np.fill_diagonal(gamma, formulas.large_nu_own(np.diag(x), bonds, right - left))
    if not as_printed:
        gamma *= formulas.large_nu_correction(bonds)
    temperature = stationary_temperature(chain)
    return gamma / np.outer(temperature, temperature)


@reading(chain=a_chain)
def bilinear_bath_correlation(chain: Chain) -> float:
    """The baths' gamma-tilde that makes a chain with nu = 1 exactly `bilinear_correlation`."""
    _check_papers(chain, but="bath_correlation")
    left, right = _baths(chain)
    return formulas.kmp_bath_variance(chain.cells + 1, right - left)


@reading(chain=a_chain)
def bilinear_correlation(chain: Chain) -> Floats:
    """The stationary gamma-tilde for nu = 1 that the paper credits to Bertini et al., [cell, cell].

    It holds when both baths have the coefficient `bilinear_bath_correlation`.
    """
    if set(chain.nu) != {1}:
        raise ValueError(f"the chain is {chain}: the bilinear solution needs nu = 1 in every cell")
    own = bilinear_bath_correlation(chain) * np.eye(chain.cells)
    left, right = _baths(chain)
    return formulas.kmp_bilinear(*places(chain), chain.cells + 1, right - left) + own


def large_nu_correlation(chain: Chain, *, as_printed: bool = False) -> Floats:
    """Eq. 27 as the limit of nu x gamma-tilde, in energy^2, [cell, cell]."""
    temperature = stationary_temperature(chain)
    correlation = large_nu_gamma(chain, as_printed=as_printed) * np.outer(temperature, temperature)
    np.fill_diagonal(correlation, np.sqrt(2) * np.diag(correlation))  # by Eq. 24
    return correlation


def exchange_law(chain: Chain) -> Floats:
    """What `exchange_coefficient` tends to in a long chain of equal cells, off the diagonal."""
    of_kmp = formulas.kmp_coefficient(*places(chain), chain.cells + 1, *_baths(chain))
    return formulas.exchange_law(of_kmp, chain.exchanged, chain.nu[0])


def exchange_law_applies(chain: Chain, i: int, j: int) -> bool:
    """The law is for two different cells among equal ones, between ordinary baths that differ."""
    has_ordinary_baths = is_driven(chain.baths) and not any(chain.bath_correlation)
    return i != j and common_nu(chain) is not None and has_ordinary_baths
