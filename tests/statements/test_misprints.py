"""The places where the paper's print differs from the model, in numbers and by simulation.

tests/statements/test_proofs.py has the symbolic evidence.
"""

import numpy as np
import pytest
from scipy.integrate import fixed_quad

import kmp
from kmp import Chain, Start, theory


def test_eq_11_keeps_equilibrium_with_the_loss_term_rate_and_not_nu():
    energies, nu, rate = (1.0, 2.0), (3, 3), 0.7
    inward = np.vectorize(lambda eta: theory.detailed_balance(eta, energies, nu, rate)[1])
    gain = fixed_quad(inward, -2, 0, n=20)[0] + fixed_quad(inward, 0, 1, n=20)[0]
    loss_rate = gain / theory.dirichlet_density(energies, nu)
    assert loss_rate == pytest.approx(rate, rel=1e-4)


@pytest.mark.parametrize("cells", [1, 2, 9])
def test_eq_27_has_the_prefactor_one_over_n_plus_2(cells):
    chain = Chain([2**24] * cells, (0.5, 1.5))
    steady = kmp.stationary(chain)
    gamma = theory.gamma_from_correlation(steady.correlation, chain.nu, steady.temperature)
    np.testing.assert_allclose(gamma, theory.large_nu_gamma(chain), rtol=1e-6)
    too_large = theory.large_nu_gamma(chain, as_printed=True) / gamma
    np.testing.assert_allclose(too_large, (cells + 2) / (cells + 1), rtol=1e-6)


def test_simulation_tells_the_printed_eq_27_from_the_right_one():
    chain = Chain([128], (0.5, 1.5), 128)
    measured = kmp.simulate(chain, Start.equilibrium(1), [4], realisations=200_000, seed=1)
    gamma, error = (
        theory.gamma_from_correlation(each.correlation, chain.nu, [1.0]).item()
        for each in (measured, measured.error)
    )
    assert abs(gamma - theory.large_nu_gamma(chain).item()) < 4 * error
    assert theory.large_nu_gamma(chain, as_printed=True).item() - gamma > 15 * error


def test_eq_28a_holds_in_a_fixed_ratio_and_not_when_one_nu_grows_alone():
    def scaled(*nu):
        return kmp.stationary(Chain(nu, (0.5, 1.5))).correlation[0, 1] * np.sqrt(np.prod(nu))

    assert scaled(2**20, 2**22) == pytest.approx(scaled(2**10, 2**12), rel=1e-3)
    alone = [scaled(4, nu) for nu in (4, 64, 1024, 65536)]
    np.testing.assert_allclose(alone, [0.0330, 0.0165, 0.0044, 0.00055], rtol=0.01)
    assert scaled(4, 2**22) / scaled(4, 2**20) == pytest.approx(0.5, rel=1e-3)


@pytest.mark.parametrize(("rate", "holds"), [(8, True), (1, False)])
def test_eq_29_has_its_time_in_units_of_nu_tau(rate, holds):
    nu, t = 8, 0.5
    printed = (1 - np.exp(-2 * t * (1 - 2 / (3 * nu + 3)))) / (2 * (3 * nu + 1))
    chain = Chain([nu], (0.5, 1.5), rate)
    measured = kmp.simulate(chain, Start.equilibrium(1), [t], realisations=10**6, seed=1)
    assert (abs(measured.correlation - printed) < 5 * measured.error.correlation).item() == holds
