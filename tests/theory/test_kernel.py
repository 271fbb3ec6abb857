"""The law of one exchange (Eqs. 1, 2 and 6 to 8), against known laws and quadrature."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.integrate import quad

from kmp import theory

NU_OF_TWO_CELLS = [(1, 1), (1, 4), (3, 1), (2, 5)]
ENERGIES = (1.3, 0.6)
RATE = 2.0


@pytest.mark.parametrize("nu", [2, 3, 50])
def test_eq_2_is_a_beta_law(nu):
    pair_energy = np.linspace(-0.5, 3.5, 40)
    density = theory.pair_energy_density(pair_energy, energy=3, nu=nu)
    assert_allclose(density, stats.beta(1, nu - 1, scale=3).pdf(pair_energy))


def test_eq_2_tends_to_eq_30():
    pair_energy = np.linspace(0, 10, 11)
    density = theory.pair_energy_density(pair_energy, energy=2e7, nu=10**7)
    assert_allclose(density, np.exp(-pair_energy / 2) / 2, rtol=1e-5)


@pytest.mark.parametrize("nu", NU_OF_TWO_CELLS)
@pytest.mark.slow_but_one_in(4)
def test_the_first_moments_are_as_printed_in_eqs_7_and_8(nu):
    a, b = ENERGIES
    nu_a, nu_b = nu
    first = RATE / 2 * (a / nu_a - b / nu_b)
    bracket = a * a / (nu_a * (nu_a + 1)) - a * b / (2 * nu_a * nu_b) + b * b / (nu_b * (nu_b + 1))
    second = 2 * RATE / 3 * bracket
    moments = [theory.kernel_moment(n, ENERGIES, nu, RATE) for n in range(3)]
    assert_allclose(moments, [RATE, first, second])


@pytest.mark.parametrize("nu", NU_OF_TWO_CELLS)
@pytest.mark.slow_but_one_in(4)
def test_eq_6_gives_the_moments_of_eq_1(nu):
    def integrand(moved, n):
        return moved**n * theory.kernel_density(moved, ENERGIES, nu, RATE)

    a, b = ENERGIES
    for n in range(4):
        integral, _error = quad(integrand, -b, a, args=(n,), points=[0], epsabs=1e-6)
        assert integral == pytest.approx(theory.kernel_moment(n, ENERGIES, nu, RATE), abs=1e-5)
