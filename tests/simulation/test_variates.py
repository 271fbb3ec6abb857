"""The kernel's random variates keep the error bounds that docs/model.md states.

Only compiled code can call the kernel's functions, so each is wrapped here in a loop over an array.
A *word* is 32 random bits.
"""

import numba
import numpy as np
import pytest
from scipy import stats

from kmp.simulation.compiled import gamma, general_variates, poisson, variates
from kmp.simulation.compiled.layout import BATH_NU
from kmp.simulation.compiled.simd import convert, full, high_product, load, store, total
from kmp.simulation.work import WIDTH

# Random words, of which the first are replaced by the two extremes of the exponential variate.
WORDS = np.random.default_rng(1).integers(0, 2**32, 2**20, dtype=np.uint32)
WORDS[:4096] = np.geomspace(1, 2**32 - 1, 4096) - 1
WORDS[4096:4352] = 2**32 - 1 - np.arange(256)


def exact_exponential(words):
    return -np.log((words | 1) / 2.0**32)


def high_and_low(nu):
    """Return the two parts of 1/(nu - 1)."""
    high, low = variates.inverse_other_pairs([nu])
    return high[0], low[0]


def takes_short_series(nu):
    return nu >= variates.SHORT_SERIES_FROM_NU


# The pair fraction


@numba.njit
def pair_fractions(words, high, low, short_series):
    out = np.empty(len(words), np.float32)
    for start in range(0, len(words), WIDTH):
        exponent = variates.exponential(load(words, start))
        store(out, start, variates.pair_fraction(exponent, full(high), full(low), short_series))
    return out


@numba.njit
def moments_over_all_words(high, low, short_series):
    """Return the first three moments of the pair fraction, over all the 2^31 odd words.

    The lowest bit of a word is ignored. The sums are taken in blocks, to keep their digits.
    """
    block_size = 2**18
    odd_numbers = np.arange(1, 2 * WIDTH, 2).astype(np.uint32)
    sums = np.zeros(3)
    for block in range(0, 2**32, block_size):
        sum1 = sum2 = sum3 = full(0.0)
        for first in range(block, block + block_size, 2 * WIDTH):
            exponent = variates.exponential(load(odd_numbers, 0) + first)
            fraction = variates.pair_fraction(exponent, full(high), full(low), short_series)
            f = convert(fraction, np.float64)
            sum1 += f
            sum2 += f * f
            sum3 += f * f * f
        sums += np.array([total(sum1), total(sum2), total(sum3)])
    return sums / 2**31


@pytest.mark.parametrize("nu", [2, 16, 512, 2**15, 2**20, 2**24, BATH_NU])
@pytest.mark.slow_but_one_in(7)
def test_pair_fraction_has_the_moments_of_eq_2(nu):
    moments = moments_over_all_words(*high_and_low(nu), takes_short_series(nu))
    exact = np.cumprod([1 / nu, 2 / (nu + 1), 3 / (nu + 2)])
    bounds = [1.5e-8, 3e-8, 5e-8] if nu == 2**24 else [5e-9, 1e-8, 5e-8]
    assert np.all(np.abs(moments / exact - 1) < bounds)


@pytest.mark.parametrize("nu", [2, 3, 16, 511, 512, 2**15, 2**24, BATH_NU])
def test_each_pair_fraction_is_close(nu):
    fractions = pair_fractions(WORDS, *high_and_low(nu), takes_short_series(nu))
    exact = -np.expm1(-exact_exponential(WORDS) / (nu - 1))
    assert np.all(np.abs(fractions - exact) < 3e-7 * (exact + 1 / nu))
    assert fractions.min() >= 0
    assert fractions.max() <= 1


@pytest.mark.slow
def test_a_large_cell_beside_small_ones_has_nearly_the_bias_of_a_bath():
    """The bias that they share is a change of rate. Only the difference changes a temperature."""

    def mean_over_exact_mean(nu):
        # Small cells in the chain rule out the short series.
        return nu * moments_over_all_words(*high_and_low(nu), short_series=False)[0]

    assert abs(mean_over_exact_mean(2**20) - mean_over_exact_mean(BATH_NU)) < 3e-9


def test_a_cell_with_nu_1_offers_everything():
    fractions = pair_fractions(WORDS, *high_and_low(1), takes_short_series(1))
    assert np.all(fractions == 1)


# The bond and the split


@numba.njit
def bonds_and_splits(words, bonds, mirror):
    """Return each word's bond, and its u and 1 - u as two rows."""
    bond = np.empty(len(words), np.uint32)
    split = np.empty((2, len(words)), np.float32)
    for start in range(0, len(words), WIDTH):
        word = load(words, start)
        all_lanes = word == word
        u, rest = variates.uniform_split(word * bonds, full(np.uint32(mirror)), active=all_lanes)
        store(bond, start, high_product(word, bonds))
        store(split[0], start, u)
        store(split[1], start, rest)
    return bond, split


@pytest.mark.parametrize("bonds", [3, 10, 4097])
@pytest.mark.xdist_group("bonds and splits")
def test_one_word_gives_a_bond_with_its_split(bonds):
    bond, (u, _) = bonds_and_splits(WORDS, bonds, mirror=0)
    scaled = WORDS.astype(np.int64) * bonds
    assert np.array_equal(bond, scaled >> 32)
    assert np.abs(u - (scaled + 2**31) % 2**32 / 2**32).max() < 6e-8


@pytest.mark.parametrize("bonds", [3, 10, 4097])
@pytest.mark.xdist_group("bonds and splits")
def test_the_mirror_swaps_the_shares_so_that_the_mean_split_is_exactly_one_half(bonds):
    _, split = bonds_and_splits(WORDS, bonds, mirror=0)
    _, mirrored = bonds_and_splits(WORDS, bonds, mirror=1)
    assert np.array_equal(split, mirrored[::-1])


# The number of events

UNTOUCHED = 7  # fills the table beforehand, and 100 entries beyond its end


@numba.njit
def poisson_counts(mean, words):
    thresholds = np.full(poisson.TABLE_SIZE + 100, UNTOUCHED, np.uint32)
    least_count = poisson.tabulate(mean, np.empty(len(thresholds)), thresholds)
    counts = np.empty(len(words), np.int32)
    for start in range(0, len(words), WIDTH):
        store(counts, start, poisson.poisson(load(words, start), least_count, thresholds))
    return least_count, thresholds, counts


@pytest.mark.parametrize("mean", [1e-30, 1e-4, 0.1, 1.0, 34.5, 51.2, 1000.0, poisson.MAX_MEAN])
def test_poisson_is_right_to_the_last_bit_of_its_word(mean):
    words = WORDS[:8192]
    least_count, thresholds, counts = poisson_counts(mean, words)
    assert np.all(thresholds[poisson.TABLE_SIZE :] == UNTOUCHED), "the table overflows"

    last = np.argmax(thresholds == 2**32 - 1)
    table = thresholds[: last + 1]
    cumulative = np.append(0, (table + 1.0) / 2**32)
    exact = stats.poisson.cdf(least_count - 1 + np.arange(len(cumulative)), mean)
    assert np.abs(cumulative - exact).max() < 2.0**-32
    assert np.array_equal(counts, least_count + np.searchsorted(table, words))


# The equilibrium start


@numba.njit
def fill_with_logarithms(x, out):
    for start in range(0, len(x), WIDTH):
        store(out, start, gamma.log(load(x, start)))


def test_the_float64_logarithm_is_numpys():
    x = np.append(np.geomspace(1e-300, 1e300, 1024), 1 + np.linspace(-0.3, 0.5, 1024))
    logarithms = np.empty_like(x)
    fill_with_logarithms(x, logarithms)
    np.testing.assert_allclose(logarithms, np.log(x), rtol=1e-15)


# Events that are not the paper's


@numba.njit
def centred_betas(uniform, words, high, low):
    out = np.empty(len(words), np.float32)
    for start in range(0, len(words), WIDTH):
        exponent = variates.exponential(load(words, start))
        x = general_variates.centred_beta(load(uniform, start), exponent, full(high), full(low))
        store(out, start, x)
    return out


@numba.njit
def gamma_trials(shape, radius_words, angle_words, accept_words):
    out = np.empty(len(radius_words), np.float32)
    for start in range(0, len(out), WIDTH):
        trial = general_variates.try_gamma(
            full(shape),
            load(radius_words, start),
            load(angle_words, start),
            load(accept_words, start),
        )
        store(out, start, trial)
    return out


def random_words(rows):
    return np.random.default_rng(2).integers(0, 2**32, (rows, 2**20), dtype=np.uint32)


def p_value_of_centred_beta(x, k):
    """Test that x is 2 Beta(k, k) - 1, by way of Student's law, which scipy is far quicker at."""
    with np.errstate(divide="ignore"):
        return stats.kstest(x * np.sqrt(2 * k / (1 - x**2)), stats.t(2 * k).cdf).pvalue


@pytest.mark.parametrize("k", [1, 2, 7, 1000, 2**24])
def test_the_split_is_beta_k_k(k):
    radius_words, angle_words = random_words(2)
    uniform = (angle_words.view(np.int32) / 2**31).astype(np.float32)
    x = centred_betas(uniform, radius_words, *high_and_low(k + 0.5)).astype(float)
    assert np.abs(x).max() <= 1

    # It is what float64 makes of the same words.
    radius = np.sqrt(-np.expm1(-exact_exponential(radius_words) / (k - 0.5)))
    exact = radius * np.sin(np.pi / 2 * uniform.astype(float))
    assert np.std(x - exact) < 3e-7 * np.std(exact)
    assert abs(np.mean(x**2) / np.mean(exact**2) - 1) < 2e-7

    # It has the right law, and not a slightly wrong one.
    assert p_value_of_centred_beta(x, k) > 1e-4
    assert p_value_of_centred_beta(x, 1.05 * k) < 1e-4


@pytest.mark.parametrize("shape", [1, 1.001, 2, 7, 64, 1000, 2**24])
@pytest.mark.slow_but_one_in(4)
def test_a_gamma_variate_is_what_float64_makes_of_the_same_words(shape):
    shape = np.float32(shape)
    radius_words, angle_words, accept_words = random_words(3)
    trials = gamma_trials(shape, radius_words, angle_words, accept_words).astype(float)
    is_accepted = trials > 0

    # This is Marsaglia and Tsang's method in float64.
    d = float(shape) - 1 / 3
    angle = (angle_words | 1).view(np.int32) * (np.pi / 2**32)
    z = np.sqrt(2 * exact_exponential(radius_words)) * np.sin(angle)
    v = np.maximum(1 + z / np.sqrt(9 * d), 1e-99) ** 3
    should_accept = -exact_exponential(accept_words) < z**2 / 2 + d * (1 - v + np.log(v))

    assert np.sum(should_accept != is_accepted) <= 2
    in_both = should_accept & is_accepted
    for power in (1, 2):
        ratio = np.mean(trials[in_both] ** power) / np.mean((d * v[in_both]) ** power)
        assert abs(ratio - 1) < power * 1e-7

    # It has the right law, and not a slightly wrong one.
    accepted = trials[is_accepted]
    assert stats.kstest(accepted, stats.gamma(float(shape)).cdf).pvalue > 1e-4
    assert stats.kstest(accepted, stats.gamma(shape + 0.02 * shape**0.5).cdf).pvalue < 1e-4
