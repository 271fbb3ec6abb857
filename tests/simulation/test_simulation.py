"""The kernel is the paper's process: it agrees with its plain twin, and has the right equilibria.

A test of a distribution comes with a control, a slightly wrong law that it must reject.
"""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import kmp
from kmp import Chain, Start

from helpers import twin
from helpers.kernel_cases import BATHS, DIRECT_CASES

RARE = 1e-4  # the p-value below which a test of distribution fails


def with_total(energies):
    """Append the chain's total energy to those of its cells.

    Rounding merges values that differ by float32 noise alone, such as an isolated chain's total.
    """
    return np.dstack([energies, energies.sum(axis=2)]).round(9)


def p_value_against_twin(case, twins_chain=None, **errors):
    """Test each energy and their total, at each time, and return Bonferroni's p-value of them all.

    `twins_chain` and `errors` make the twin simulate something else.
    """
    chain, start, times = DIRECT_CASES[case]
    fast = kmp.sample(chain, start, times, realisations=200_000, seed=1)
    history = twin.histories(twins_chain or chain, start, times, 40_000, seed=2, **errors)
    plain = history[:, :, : chain.cells]
    p_values = stats.ks_2samp(with_total(fast), with_total(plain), method="asymp").pvalue
    return p_values.min() * p_values.size


@pytest.mark.parametrize("case", DIRECT_CASES)
@pytest.mark.slow_but_one_in(4)
def test_energies_are_distributed_as_the_plain_twins(case):
    assert p_value_against_twin(case) > RARE


@pytest.mark.parametrize("error", [{"rate_factor": 1.1}, {"extra_pairs": 1}, {"split_shape": 2}])
def test_a_wrong_twin_is_rejected(error):
    assert p_value_against_twin("kmp", **error) < RARE


@pytest.mark.parametrize(
    ("case", "error"),
    [
        ("every pair", {"split_shape": 4}),
        ("some pairs", {"extra_pairs": 1}),
        ("modified baths", {"twins_chain": Chain([1, 2], BATHS, bath_correlation=(0.02, 3))}),
    ],
)
def test_a_wrong_twin_is_rejected_beyond_the_papers_model_too(case, error):
    assert p_value_against_twin(case, **error) < RARE


@pytest.mark.parametrize("case", DIRECT_CASES)
def test_heat_from_conservation_is_the_heat_that_the_twin_meters(case):
    fast = kmp.simulate(*DIRECT_CASES[case], realisations=40_000, seed=1)
    plain = twin.measure(*DIRECT_CASES[case], realisations=40_000, seed=2)
    for name in ("heat", "conductivity"):
        # An isolated chain's conductivity is NaN.
        gap = np.nan_to_num(getattr(fast, name) - getattr(plain, name))
        fast_error = np.nan_to_num(getattr(fast.error, name))
        plain_error = np.nan_to_num(getattr(plain.error, name))
        assert np.all(np.abs(gap) <= 5 * np.hypot(fast_error, plain_error))
        np.testing.assert_allclose(fast_error, plain_error, rtol=0.15)


@given(
    st.lists(st.sampled_from([1, 2, 7, 600, 2**20]), min_size=1, max_size=12), st.integers(0, 99)
)
def test_an_isolated_chain_only_shares_out_its_energy(nu, seed):
    start = Start.equilibrium(np.arange(len(nu)) % 3)
    chain = Chain(nu, exchanged=min(nu) if seed % 2 else 1)
    energies = kmp.sample(chain, start, [0, 1, 300], realisations=20, seed=seed)
    totals = energies.sum(axis=2)
    np.testing.assert_allclose(totals, totals[:, [0, 0, 0]], rtol=1e-13)
    assert energies.min() >= 0


@pytest.mark.parametrize("nu", [1, 2, 5, 1000, 2**20])
@pytest.mark.slow_but_one_in(5)
def test_the_equilibrium_start_is_gamma(nu):
    samples = kmp.sample(Chain([nu]), Start.equilibrium(2), [0], realisations=10**6, seed=1)
    energies = samples.ravel()
    assert stats.kstest(energies, stats.gamma(nu, scale=2).cdf).pvalue > RARE
    assert stats.kstest(energies, stats.gamma(nu, scale=2 + 0.05 / nu**0.5).cdf).pvalue < RARE


def test_equal_baths_bring_any_start_to_independent_gammas():
    nu = [1, 4, 2]
    samples = kmp.sample(Chain(nu, (2, 2)), Start.fixed(0), [150], realisations=10**5, seed=1)
    energies = samples[:, 0]

    def assert_gamma(values, shape):
        assert stats.kstest(values, stats.gamma(shape, scale=2).cdf).pvalue > RARE
        assert stats.kstest(values, stats.gamma(shape * 1.03, scale=2).cdf).pvalue < RARE

    for cell, shape in enumerate(nu):
        assert_gamma(energies[:, cell], shape)
    assert_gamma(energies.sum(axis=1), sum(nu))


def test_an_isolated_chain_becomes_dirichlet():
    nu = [2, 3, 1]
    samples = kmp.sample(Chain(nu), Start.fixed([3, 0, 0]), [80], realisations=10**5, seed=1)
    total_energy = 6
    for cell, shape in enumerate(nu):
        share = samples[:, 0, cell] / total_energy
        assert stats.kstest(share, stats.beta(shape, sum(nu) - shape).cdf).pvalue > RARE
        assert stats.kstest(share, stats.gamma(shape, scale=1 / sum(nu)).cdf).pvalue < RARE


def test_a_long_interval_is_cut_into_stretches_without_changing_the_process():
    case = (Chain([2**20], BATHS, rate=1e5), Start.fixed(0), [1.0])
    measured = kmp.simulate(*case, realisations=2000, seed=1)
    exact = kmp.solve(*case)
    for name in ("temperature", "spread", "heat"):
        gap = getattr(measured, name) - getattr(exact, name)
        assert np.all(np.abs(gap) < 5 * getattr(measured.error, name))
