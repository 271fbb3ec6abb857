"""The paper's other formulas, against quadrature and against simulation."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats
from scipy.integrate import quad

import kmp
from kmp import Chain, Start, theory

PAIRS = [(1, 1), (1, 4), (3, 1), (2, 5)]


@pytest.mark.parametrize("nu", [2, 3, 50])
def test_eq_2_is_a_beta_law(nu):
    x = np.linspace(-0.5, 3.5, 40)
    assert_allclose(theory.pair_energy_density(x, 3, nu), stats.beta(1, nu - 1, scale=3).pdf(x))


def test_eq_2_tends_to_eq_30():
    x = np.linspace(0, 10, 11)
    assert_allclose(theory.pair_energy_density(x, 2e7, 10**7), np.exp(-x / 2) / 2, rtol=1e-5)


@pytest.mark.parametrize("nu", PAIRS)
@pytest.mark.slow_but_one_in(4)
def test_eqs_6_to_8_are_the_moments_of_eq_1(nu):
    (x, y), rate = (1.3, 0.6), 2.0
    second = (
        x * x / (nu[0] * (nu[0] + 1)) - x * y / (2 * nu[0] * nu[1]) + y * y / (nu[1] * (nu[1] + 1))
    )
    printed = [rate, rate / 2 * (x / nu[0] - y / nu[1]), 2 * rate / 3 * second]
    assert_allclose([theory.kernel_moment(n, (x, y), nu, rate) for n in range(3)], printed)
    for n in range(4):
        integral = quad(
            lambda e, n=n: e**n * theory.kernel_density(e, (x, y), nu, rate),
            -y,
            x,
            points=[0],
            epsabs=1e-6,
        )
        assert integral[0] == pytest.approx(theory.kernel_moment(n, (x, y), nu, rate), abs=1e-5)


@pytest.mark.parametrize("nu", PAIRS)
@pytest.mark.parametrize("moved", [-0.4, 0.1, 1.2])
def test_eq_3_detailed_balance(nu, moved):
    forward, backward = theory.detailed_balance(moved, (1.3, 0.6), nu)
    assert forward > 0
    assert forward == pytest.approx(backward, rel=1e-6)


def test_eqs_4_and_5_are_dirichlet_and_gamma():
    nu, energies = [2, 3, 1], np.array([1.0, 2.5, 0.5])
    assert theory.dirichlet_density(energies, nu) == pytest.approx(
        stats.dirichlet(nu).pdf(energies / 4) / 4**2
    )
    x = np.linspace(-1, 20, 30)
    assert_allclose(theory.gamma_density(x, 3, 2.0), stats.gamma(3, scale=2).pdf(x))
    product = theory.gamma_density(energies, nu, 0.7).prod() / theory.gamma_density(4, 6, 0.7)
    assert theory.dirichlet_density(energies, nu) == pytest.approx(product)


@pytest.mark.parametrize("nu", [1, 4, 60])
def test_eqs_15_and_16_the_laguerre_basis(nu):
    x, weights = special.roots_genlaguerre(8, nu - 1)
    basis = np.array([theory.laguerre(n, nu, x) for n in range(5)])
    assert_allclose(basis * weights / weights.sum() @ basis.T, np.eye(5), atol=1e-10)
    for power in range(5):
        assert_allclose(
            theory.power_in_laguerre_basis(power, nu) @ basis[: power + 1], x**power, rtol=1e-8
        )
    printed = [nu * (nu + 1), -2 * nu**0.5 * (nu + 1), (2 * nu * (nu + 1)) ** 0.5]
    assert_allclose(theory.power_in_laguerre_basis(2, nu), printed)


def test_eq_14_to_degree_two_has_the_exact_moments():
    chain = Chain([2, 5], (0.5, 1.5))
    steady, nu = kmp.stationary(chain), np.array(chain.nu)
    x, w = special.roots_laguerre(12)
    grid = np.stack(np.meshgrid(x, x, indexing="ij"), axis=-1) * steady.temperature
    mass = theory.density_to_degree_two(grid, nu, steady.temperature, steady.correlation)
    mass *= np.outer(w * np.exp(x), w * np.exp(x)) * steady.temperature.prod()
    mean, second = np.einsum("ab,abi", mass, grid) / nu, np.einsum("ab,abi,abj", mass, grid, grid)
    assert mass.sum() == pytest.approx(1)
    assert_allclose(mean, steady.temperature)
    assert_allclose(
        second / (np.outer(nu, nu) + np.diag(nu)) - np.outer(mean, mean), steady.correlation
    )


def test_eq_24_gives_the_coefficients_of_simulated_energies():
    chain, start = Chain([2, 5], (0.2, 3), 4), Start.fixed(1)
    exact = kmp.solve(chain, start, [3])
    gamma = theory.gamma_from_correlation(exact.correlation, chain.nu, exact.temperature)[0]
    x = kmp.sample(chain, start, [3], realisations=10**6, seed=1)[:, 0] / exact.temperature
    own, shared = (
        theory.laguerre(2, 5, x[:, 1]),
        theory.laguerre(1, 2, x[:, 0]) * theory.laguerre(1, 5, x[:, 1]),
    )
    for values, expected in ((own, gamma[1, 1]), (shared, gamma[0, 1])):
        assert abs(values.mean() - expected) < 4 * stats.sem(values) < 0.1 * abs(expected)


@pytest.mark.parametrize("pair_energy", [0.0, 0.7, 5.0])
def test_the_pair_energy_tail_is_eq_2_averaged_over_eq_14(pair_energy):
    nu, temperature, own = 4, 1.2, 0.03

    def integrand(energy):
        density = theory.density_to_degree_two([energy], [nu], [temperature], [[own]])
        return density * (1 - pair_energy / energy) ** (nu - 1)

    expected = quad(integrand, pair_energy, np.inf)[0]
    assert theory.pair_energy_tail(pair_energy, temperature, own) == pytest.approx(expected)
