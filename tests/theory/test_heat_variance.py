"""The exact variance of the energy that has crossed a bond, and its growth at long times."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import kmp
from kmp import Chain, Start, theory

BATHS = (0.5, 1.5)
# The growth of the variance times (cells + 1)/rate, by the cells and their nu.
SCALED_GROWTH = {(3, 1): 1.159, (9, 1): 1.108, (3, 16): 1.108, (9, 16): 1.088}


@pytest.mark.parametrize(("cells", "nu"), SCALED_GROWTH)
def test_the_variance_grows_at_the_known_rate(cells, nu):
    chain = Chain([nu] * cells, BATHS, rate=3)
    scaled_growth = theory.heat_variance_rate(chain) * (cells + 1) / chain.rate
    assert scaled_growth == pytest.approx(SCALED_GROWTH[cells, nu], abs=5e-4)


@pytest.mark.parametrize(("cells", "nu"), SCALED_GROWTH)
def test_the_variance_grows_alike_in_every_bond(cells, nu):
    chain = Chain([nu] * cells, BATHS, rate=3)
    of_each_bond = kmp.stationary(chain, higher_moments=True).heat_variance_rate
    assert_allclose(of_each_bond, theory.heat_variance_rate(chain), rtol=1e-10)


@pytest.mark.parametrize(("cells", "nu"), SCALED_GROWTH)
def test_the_rate_is_the_slope_of_the_variance_at_late_times(cells, nu):
    chain = Chain([nu] * cells, BATHS, rate=3)
    late = 40 * theory.relaxation_time(chain)
    times = [0.9 * late, late, 1e6 * late]
    variance = theory.heat_variance(chain, Start.fixed(2), times)
    slopes = np.diff(variance, axis=0) / np.diff(times)[:, None]
    assert_allclose(slopes, theory.heat_variance_rate(chain), rtol=1e-9)


@pytest.mark.parametrize("pattern", [[1], [16], [1, 300]])
@pytest.mark.parametrize("baths", [BATHS, (3, 0)])
def test_a_long_chain_s_heat_fluctuates_as_macroscopic_theory_says(pattern, baths):
    gaps = {}
    for cells in (50, 100, 200):
        chain = Chain(pattern * (cells // len(pattern)), baths, rate=2)
        limit = theory.long_chain_heat_variance_rate(chain)
        gaps[cells] = theory.heat_variance_rate(chain) / limit - 1
    assert 0 < gaps[200] < 0.005
    # The gap closes as 1/cells, or faster.
    assert gaps[50] > 1.9 * gaps[100]
    assert gaps[100] > 1.9 * gaps[200]


def test_the_heat_of_an_isolated_pair_is_what_one_cell_has_lost():
    chain = Chain([2, 5])
    exact = kmp.solve(chain, Start.fixed([3, 1]), [0, 0.1, 2, 1e30], higher_moments=True)
    assert_allclose(exact.heat_spread[:, 1], chain.nu[0] * exact.spread[:, 0], rtol=1e-10)
    assert not exact.heat_spread[:, [0, 2]].any()  # None leaves through the ends.
