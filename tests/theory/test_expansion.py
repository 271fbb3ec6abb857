"""The Laguerre polynomials and the series to degree 2, against quadrature and simulation."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats
from scipy.integrate import quad

import kmp
from kmp import Chain, Start, theory


def laguerre_basis(nu, x):
    """J_0 to J_4, [n, point]."""
    return np.array([theory.laguerre(n, nu, x) for n in range(5)])


@pytest.mark.parametrize("nu", [1, 4, 60])
def test_the_polynomials_of_eq_15_are_orthonormal(nu):
    x, weights = special.roots_genlaguerre(8, nu - 1)
    basis = laguerre_basis(nu, x)
    assert_allclose((basis * weights / weights.sum()) @ basis.T, np.eye(5), atol=1e-10)


@pytest.mark.parametrize("nu", [1, 4, 60])
def test_a_power_is_the_sum_of_its_terms_in_the_laguerre_basis(nu):
    x, _weights = special.roots_genlaguerre(8, nu - 1)
    basis = laguerre_basis(nu, x)
    for power in range(5):
        coefficients = theory.power_in_laguerre_basis(power, nu)
        assert_allclose(coefficients @ basis[: power + 1], x**power, rtol=1e-8)


@pytest.mark.parametrize("nu", [1, 4, 60])
def test_the_square_is_as_printed_in_eq_16(nu):
    printed = [nu * (nu + 1), -2 * nu**0.5 * (nu + 1), (2 * nu * (nu + 1)) ** 0.5]
    assert_allclose(theory.power_in_laguerre_basis(2, nu), printed)


def test_eq_14_to_degree_two_has_the_exact_moments():
    chain = Chain([2, 5], (0.5, 1.5))
    nu = np.array(chain.nu)
    steady = kmp.stationary(chain)

    # Gauss-Laguerre quadrature in both energies puts a mass at each point of a grid.
    x, weights = special.roots_laguerre(12)
    widths = weights * np.exp(x)
    energies = np.stack(np.meshgrid(x, x, indexing="ij"), axis=-1) * steady.temperature
    density = theory.density_to_degree_two(energies, nu, steady.temperature, steady.correlation)
    mass = density * np.outer(widths, widths) * steady.temperature.prod()

    temperature = np.einsum("ab,abi", mass, energies) / nu
    second_moment = np.einsum("ab,abi,abj", mass, energies, energies)
    norm = np.outer(nu, nu) + np.diag(nu)  # of Eq. 28
    assert mass.sum() == pytest.approx(1)
    assert_allclose(temperature, steady.temperature)
    assert_allclose(second_moment / norm - np.outer(temperature, temperature), steady.correlation)


def test_eq_24_gives_the_coefficients_of_simulated_energies():
    chain = Chain([2, 5], (0.2, 3), rate=4)
    start = Start.fixed(1)
    exact = kmp.solve(chain, start, [3])
    gamma = theory.gamma_from_correlation(exact.correlation, chain.nu, exact.temperature)[0]

    # Each coefficient of Eq. 14 is the mean of its polynomial.
    x = kmp.sample(chain, start, [3], realisations=10**6, seed=1)[:, 0] / exact.temperature
    own = theory.laguerre(2, nu=5, x=x[:, 1])
    shared = theory.laguerre(1, nu=2, x=x[:, 0]) * theory.laguerre(1, nu=5, x=x[:, 1])
    for values, expected in ((own, gamma[1, 1]), (shared, gamma[0, 1])):
        assert abs(values.mean() - expected) < 4 * stats.sem(values) < 0.1 * abs(expected)


@pytest.mark.parametrize("pair_energy", [0.0, 0.7, 5.0])
def test_the_pair_energy_tail_is_eq_2_averaged_over_eq_14(pair_energy):
    nu = 4
    temperature = 1.2
    correlation = 0.03

    def integrand(energy):
        density = theory.density_to_degree_two([energy], [nu], [temperature], [[correlation]])
        tail_of_eq_2 = (1 - pair_energy / energy) ** (nu - 1)
        return density * tail_of_eq_2

    expected, _error = quad(integrand, pair_energy, np.inf)
    assert theory.pair_energy_tail(pair_energy, temperature, correlation) == pytest.approx(expected)
