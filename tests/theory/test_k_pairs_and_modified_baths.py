"""The stationary theory of chains that exchange k pairs, or whose baths are modified."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import kmp
from kmp import Chain, theory
from kmp.model import bilinear_form

BATHS = (0.5, 1.5)
LONG_CHAIN = Chain([6] * 200, BATHS, rate=3, exchanged=4)


def correlations_of_centre(nu, exchanged):
    """Return the stationary correlations of the centre of three cells with each of the three."""
    return kmp.stationary(Chain([nu] * 3, BATHS, exchanged=exchanged)).correlation[1]


def test_correlations_fade_with_nu_when_one_pair_is_exchanged():
    own = [correlations_of_centre(nu, exchanged=1)[1] for nu in (1, 4, 32, 1024)]
    assert_allclose(own, [0.069, 0.0179, 0.00227, 0.000071], rtol=5e-3)


def test_correlations_persist_when_every_pair_is_exchanged():
    own = [correlations_of_centre(nu, exchanged=nu)[1] for nu in (1, 4, 32, 1024)]
    assert_allclose(own, [0.069, 0.0398, 0.0294, 0.0278], rtol=5e-3)
    limit = correlations_of_centre(2**24, exchanged=2**24)
    assert_allclose(limit, [-1 / 504, 1 / 36, -1 / 504], rtol=1e-4)


def test_the_formula_for_the_current_follows_k():
    assert_allclose(kmp.stationary(LONG_CHAIN).current, theory.stationary_current(LONG_CHAIN))


def test_the_formula_for_the_heats_variance_follows_k():
    limit = theory.long_chain_heat_variance_rate(LONG_CHAIN)
    assert theory.heat_variance_rate(LONG_CHAIN) == pytest.approx(limit, rel=0.005)


@pytest.mark.parametrize("formula", [theory.large_nu_gamma, theory.bilinear_bath_correlation])
def test_a_formula_for_one_pair_refuses_another_k(formula):
    with pytest.raises(ValueError, match="exchanged is 4"):
        formula(LONG_CHAIN)


def test_the_solvers_bath_correlation_takes_the_place_of_the_chains():
    plain = Chain([2, 3], BATHS)
    modified = Chain([2, 3], BATHS, bath_correlation=(0.1, 0.2))
    made_modified = kmp.stationary(plain, bath_correlation=(0.1, 0.2))
    made_plain = kmp.stationary(modified, bath_correlation=0)
    assert np.array_equal(made_modified.correlation, kmp.stationary(modified).correlation)
    assert np.array_equal(made_plain.correlation, kmp.stationary(plain).correlation)


@pytest.mark.parametrize("nu", [1, 2, 9])
def test_baths_tuned_to_any_common_nu_are_bilinear_again(nu):
    """This is the formula of docs/replication.md."""
    cells = 5
    bonds = cells + 1
    share = (3 * nu - 1) / (3 * nu * (nu + 1))
    tension = 1 / bonds**2 / (1 - share * (1 - 1 / bonds) - 1 / (3 * nu))
    bath_correlation = tension / (6 * nu)
    chain = Chain([nu] * cells, BATHS, bath_correlation=bath_correlation)
    expected = bonds * share * tension * bilinear_form(chain) + bath_correlation * np.eye(cells)
    assert_allclose(kmp.stationary(chain).correlation, expected, rtol=1e-10)
