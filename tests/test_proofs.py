"""The paper's equations derived from its generator, and each place where the print differs."""

import numpy as np
import pytest
import sympy as sp
from generator_algebra import generator
from scipy.integrate import fixed_quad

import kmp
from kmp import Chain, Start, theory

CELLS = 5
XI, NU = sp.symbols(f"xi:{CELLS}"), sp.symbols(f"nu:{CELLS}", positive=True)
BATHS = sp.symbols("T_left T_right")
THIRD = sp.Rational(1, 3)


def T(i):
    return BATHS[0] if i < 0 else BATHS[1] if i == CELLS else sp.Symbol(f"T{i}")


def G(i, j):
    """Gamma-tilde, which is 0 where a bath takes part."""
    return sp.Symbol(f"G{min(i, j)}{max(i, j)}") if min(i, j) >= 0 and max(i, j) < CELLS else 0


def average(polynomial):
    """In the state of Eq. 14, through the definitions of Eq. 28."""
    found = 0
    for powers, coefficient in sp.Poly(polynomial, *XI).terms():
        match [cell for cell, power in enumerate(powers) for _ in range(power)]:
            case [i]:
                coefficient *= NU[i] * T(i)
            case [i, j]:
                coefficient *= NU[i] * (NU[j] + int(i == j)) * (G(i, j) + T(i) * T(j))
        found += coefficient
    return found


def dT(i):
    return average(generator(XI[i], XI, NU, BATHS)) / NU[i]


def dG(i, j):
    raw = average(generator(XI[i] * XI[j], XI, NU, BATHS)) / (NU[i] * (NU[j] + int(i == j)))
    return raw - T(i) * dT(j) - T(j) * dT(i)


def is_zero(expression):
    return sp.expand(sp.numer(sp.together(expression))) == 0


@pytest.mark.parametrize("i", range(CELLS))
def test_eq_20_governs_the_temperature_and_not_beta(i):
    right_side = (T(i + 1) - 2 * T(i) + T(i - 1)) / (2 * NU[i])
    assert is_zero(dT(i) - right_side)
    assert not is_zero(-dT(i) / T(i) ** 2 - right_side)


def test_below_eq_19_a_bath_enters_as_its_temperature_and_not_as_beta():
    change = generator(XI[0], XI, NU, BATHS)
    for bath, is_right in ((BATHS[0], True), (1 / BATHS[0], False)):
        assert is_zero(change - (XI[1] / NU[1] - 2 * XI[0] / NU[0] + bath) / 2) == is_right


@pytest.mark.parametrize("i", range(CELLS))
def test_eq_25a_is_right_as_printed(i):
    printed = (
        -4 * THIRD * T(i) * (T(i - 1) + T(i + 1) - T(i))
        + 2 * THIRD * (T(i - 1) ** 2 + T(i + 1) ** 2 + G(i - 1, i - 1) + G(i + 1, i + 1))
        - 2 * (NU[i] + THIRD) * G(i, i)
        + (NU[i] - THIRD) * (G(i - 1, i) + G(i, i + 1))
    )
    assert is_zero(NU[i] * (NU[i] + 1) * dG(i, i) - printed)


@pytest.mark.parametrize("i", range(CELLS - 1))
def test_eq_25b_is_right_as_printed(i):
    j = i + 1
    printed = (
        THIRD * (2 * T(i) * T(j) - T(i) ** 2 - T(j) ** 2)
        + NU[j] * G(i - 1, j)
        + NU[i] * G(i, j + 1)
        + (NU[i] - THIRD) * G(i, i)
        + (NU[j] - THIRD) * G(j, j)
        - 2 * (NU[i] + NU[j] - THIRD) * G(i, j)
    )
    assert is_zero(2 * NU[i] * NU[j] * dG(i, j) - printed)


@pytest.mark.parametrize(("i", "j"), [(0, 2), (0, 4), (1, 3), (1, 4)])
def test_eq_25c_is_right_as_printed(i, j):
    printed = (
        NU[i] * (G(i, j - 1) + G(i, j + 1))
        + NU[j] * (G(i - 1, j) + G(i + 1, j))
        - 2 * (NU[i] + NU[j]) * G(i, j)
    )
    assert is_zero(2 * NU[i] * NU[j] * dG(i, j) - printed)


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
def test_eq_29_needs_the_rate_to_be_nu(rate, holds):
    nu, t = 8, 0.5
    printed = (1 - np.exp(-2 * t * (1 - 2 / (3 * nu + 3)))) / (2 * (3 * nu + 1))
    chain = Chain([nu], (0.5, 1.5), rate)
    measured = kmp.simulate(chain, Start.equilibrium(1), [t], realisations=10**6, seed=1)
    assert (abs(measured.correlation - printed) < 5 * measured.error.correlation).item() == holds
