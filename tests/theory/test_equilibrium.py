"""Detailed balance and the equilibrium laws (Eqs. 3 to 5)."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from kmp import theory

NU = [2, 3, 1]
ENERGIES = np.array([1.0, 2.5, 0.5])


@pytest.mark.parametrize("nu", [(1, 1), (1, 4), (3, 1), (2, 5)])
@pytest.mark.parametrize("moved", [-0.4, 0.1, 1.2])
def test_an_exchange_balances_its_reverse_as_eq_3_says(nu, moved):
    forward, backward = theory.detailed_balance(moved, energies=(1.3, 0.6), nu=nu)
    assert forward > 0
    assert forward == pytest.approx(backward, rel=1e-6)


def test_eq_4_is_a_dirichlet_law():
    total = ENERGIES.sum()
    expected = stats.dirichlet(NU).pdf(ENERGIES / total) / total**2
    assert theory.dirichlet_density(ENERGIES, NU) == pytest.approx(expected)


def test_eq_5_is_a_gamma_law():
    energy = np.linspace(-1, 20, 30)
    density = theory.gamma_density(energy, nu=3, temperature=2.0)
    assert_allclose(density, stats.gamma(3, scale=2).pdf(energy))


def test_eq_4_is_eq_5_given_the_total_energy():
    joint = theory.gamma_density(ENERGIES, NU, temperature=0.7).prod()
    of_total = theory.gamma_density(ENERGIES.sum(), sum(NU), temperature=0.7)
    assert theory.dirichlet_density(ENERGIES, NU) == pytest.approx(joint / of_total)
