"""The paper's explicit solutions. The solver is tested against them and does not use them."""

import numpy as np
from numpy.typing import ArrayLike

from kmp.arguments import flag, numbers, reading
from kmp.model import Chain, Floats, a_chain, bilinear_form, departures, linear_profile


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
    mean_square = (left**2 + left * right + right**2) / 3
    return chain.exchanged * chain.rate * mean_square / (chain.cells + 1)


@reading(chain=a_chain, times=numbers)
def single_cell_correlation(chain: Chain, times: ArrayLike) -> Floats:
    """Gamma-tilde of one cell that starts in equilibrium at its baths' mean temperature (Eq. 29).

    The printed formula is the case rate = nu. The result has the shape of `times`.
    """
    if chain.cells != 1:
        raise ValueError(f"the chain has {chain.cells} cells: Eq. 29 is for a single one")
    _check_papers(chain)
    (left, right), (nu,) = _baths(chain), chain.nu
    decay = 2 * chain.rate / nu * (1 - 2 / (3 * nu + 3))
    return -np.expm1(-decay * np.asarray(times, float)) * (right - left) ** 2 / (2 * (3 * nu + 1))


@reading(chain=a_chain, as_printed=flag)
def large_nu_gamma(chain: Chain, *, as_printed: bool = False) -> Floats:
    """The stationary gamma of Eq. 27 as nu grows, without dimension, [cell, cell].

    The model gives the prefactor 1/(N + 2); `as_printed` uses the paper's (N + 3)/(N + 2)^2.
    """
    _check_papers(chain)
    (left, right), bonds = _baths(chain), chain.cells + 1
    temperature = stationary_temperature(chain)
    gamma = bilinear_form(chain)
    own = (np.diag(gamma) + (right - left) ** 2 / (6 * bonds)) / np.sqrt(2)
    np.fill_diagonal(gamma, own)
    prefactor = (bonds + 1) / bonds**2 if as_printed else 1 / bonds
    return prefactor * gamma / np.outer(temperature, temperature)


@reading(chain=a_chain)
def bilinear_bath_correlation(chain: Chain) -> float:
    """The baths' gamma-tilde that makes a chain with nu = 1 exactly `bilinear_correlation`."""
    _check_papers(chain, but="bath_correlation")
    left, right = _baths(chain)
    return (right - left) ** 2 / (2 * (chain.cells + 1) * (chain.cells + 2))


@reading(chain=a_chain)
def bilinear_correlation(chain: Chain) -> Floats:
    """The stationary gamma-tilde for nu = 1 that the paper credits to Bertini et al., [cell, cell].

    It holds when both baths have the coefficient `bilinear_bath_correlation`.
    """
    if set(chain.nu) != {1}:
        raise ValueError(f"the chain is {chain}: the bilinear solution needs nu = 1 in every cell")
    own = bilinear_bath_correlation(chain) * np.eye(chain.cells)
    return bilinear_form(chain) / (chain.cells + 2) + own
