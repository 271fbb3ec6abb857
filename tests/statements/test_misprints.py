"""The places where the paper's print differs from the model, in numbers and by simulation.

tests/statements/test_proofs.py has the symbolic evidence.
"""

import numpy as np
import pytest
from scipy.integrate import fixed_quad

import kmp
from kmp import Chain, Start, theory

BATHS = (0.5, 1.5)


def test_the_loss_term_of_eq_11_keeps_equilibrium_with_the_rate_in_place_of_nu():
    energies = (1.0, 2.0)
    nu = (3, 3)
    rate = 0.7

    @np.vectorize
    def inward_flux(moved):
        _, backward = theory.detailed_balance(moved, energies, nu, rate)
        return backward

    # The flux has a kink where nothing is moved, so each side is integrated by itself.
    leftwards, _ = fixed_quad(inward_flux, -2, 0, n=20)
    rightwards, _ = fixed_quad(inward_flux, 0, 1, n=20)
    loss_rate = (leftwards + rightwards) / theory.dirichlet_density(energies, nu)
    assert loss_rate == pytest.approx(rate, rel=1e-4)


@pytest.mark.parametrize("cells", [1, 2, 9])
def test_eq_27_has_the_prefactor_one_over_n_plus_2(cells):
    chain = Chain([2**24] * cells, BATHS)
    steady = kmp.stationary(chain)
    gamma = theory.gamma_from_correlation(steady.correlation, chain.nu, steady.temperature)
    np.testing.assert_allclose(gamma, theory.large_nu_gamma(chain), rtol=1e-6)
    too_large = theory.large_nu_gamma(chain, as_printed=True) / gamma
    np.testing.assert_allclose(too_large, (cells + 2) / (cells + 1), rtol=1e-6)


def test_simulation_tells_the_printed_eq_27_from_the_right_one():
    chain = Chain([128], BATHS, rate=128)
    measured = kmp.simulate(chain, Start.equilibrium(1), [4], realisations=200_000, seed=1)
    gamma = theory.gamma_from_correlation(measured.correlation, chain.nu, [1.0]).item()
    error = theory.gamma_from_correlation(measured.error.correlation, chain.nu, [1.0]).item()
    assert abs(gamma - theory.large_nu_gamma(chain).item()) < 4 * error
    assert theory.large_nu_gamma(chain, as_printed=True).item() - gamma > 15 * error


def scaled_correlation(*nu):
    """Two cells' correlation times the root of each nu. By Eq. 28a, it tends to a constant."""
    return kmp.stationary(Chain(nu, BATHS)).correlation[0, 1] * np.sqrt(np.prod(nu))


def test_eq_28a_holds_when_the_nu_grow_in_a_fixed_ratio():
    smaller = scaled_correlation(2**10, 2**12)
    assert scaled_correlation(2**20, 2**22) == pytest.approx(smaller, rel=1e-3)


def test_eq_28a_does_not_hold_when_one_nu_grows_alone():
    alone = [scaled_correlation(4, nu) for nu in (4, 64, 1024, 65536)]
    np.testing.assert_allclose(alone, [0.0330, 0.0165, 0.0044, 0.00055], rtol=0.01)
    ratio = scaled_correlation(4, 2**22) / scaled_correlation(4, 2**20)
    assert ratio == pytest.approx(0.5, rel=1e-3)


@pytest.mark.parametrize(("rate", "holds"), [(8, True), (1, False)])
def test_eq_29_has_its_time_in_units_of_nu_tau(rate, holds):
    nu = 8
    t = 0.5
    printed = (1 - np.exp(-2 * t * (1 - 2 / (3 * nu + 3)))) / (2 * (3 * nu + 1))
    chain = Chain([nu], BATHS, rate)
    measured = kmp.simulate(chain, Start.equilibrium(1), [t], realisations=10**6, seed=1)
    agrees = abs(measured.correlation - printed) < 5 * measured.error.correlation
    assert agrees.item() == holds
