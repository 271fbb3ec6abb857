"""The random numbers: reference outputs, and the error bounds that docs/model.md states."""

import numba
import numpy as np
import pytest
from scipy import stats

from kmp.simulation.compiled import gamma, general_variates, generator, poisson, variates
from kmp.simulation.compiled.layout import BATH_NU
from kmp.simulation.compiled.simd import (
    convert,
    full,
    high_product,
    lane_numbers,
    load,
    store,
    total,
)
from kmp.simulation.work import WIDTH

WORDS = np.random.default_rng(1).integers(0, 2**32, 2**20, dtype=np.uint32)
WORDS[:4096] = np.geomspace(1, 2**32 - 1, 4096) - 1  # the far tail too
WORDS[4096:4352] = 2**32 - 1 - np.arange(256)
EXPONENTIALS = -np.log((WORDS | 1) / 2.0**32)


def test_xoshiro_gives_its_reference_outputs():
    @numba.njit
    def draw(streams, out):
        for row in range(len(out)):
            word, state = generator.next_word(generator.resume(streams, 0))
            generator.suspend(streams, 0, state, lane_numbers() > 0)
            store(out[row], 0, word)

    out = np.zeros((10, WIDTH), np.uint32)
    draw(np.repeat(np.uint32([1, 2, 3, 4]), WIDTH), out)
    # xoshiro128plusplus.c from the state 1, 2, 3, 4, as the tests of Rust's `rand` record it.
    assert out[:5, 1].tolist() == [641, 1573767, 3222811527, 3517856514, 836907274]
    assert out[5:, 1].tolist() == [4247214768, 3867114732, 1355841295, 495546011, 621204420]
    assert set(out[:, 0]) == {641}, "an inactive lane must not move on"


def test_streams_are_seeded_with_splitmix_reference_outputs():
    streams = np.zeros(4 * WIDTH, np.uint32)
    numba.njit(lambda s: generator.seed_streams(s, 0, (np.uint64(1234567), np.uint64(0)), 0))(
        streams
    )
    low, high = streams.reshape(4, WIDTH)[:2].astype(np.uint64)
    expected = [6457827717110365317, 3203168211198807973, 9817491932198370423, 4593380528125082431]
    assert (high << np.uint64(32) | low)[:4].tolist() == expected


@numba.njit
def fractions(words, high, low, short):
    out = np.empty(len(words), np.float32)
    for at in range(0, len(words), WIDTH):
        exponent = variates.exponential(load(words, at))
        store(out, at, variates.pair_fraction(exponent, full(high), full(low), short))
    return out


@numba.njit
def moments_over_all_words(high, low, short):
    """The first three moments of the pair fraction, over all the 2^31 inputs that differ."""
    sums, words = np.zeros(3), np.arange(1, 2 * WIDTH, 2).astype(np.uint32)
    for block in range(0, 2**32, 2**18):
        s1 = s2 = s3 = full(0.0)
        for first in range(block, block + 2**18, 2 * WIDTH):
            exponent = variates.exponential(load(words, 0) + first)
            f = convert(variates.pair_fraction(exponent, full(high), full(low), short), np.float64)
            s1, s2, s3 = s1 + f, s2 + f * f, s3 + f * f * f
        sums += np.array([total(s1), total(s2), total(s3)])
    return sums / 2**31


def constants(nu):
    return (
        *(part[0] for part in variates.inverse_others([nu])),
        nu >= variates.SHORT_SERIES_FROM_NU,
    )


@pytest.mark.parametrize("nu", [2, 16, 512, 2**15, 2**20, 2**24, BATH_NU])
@pytest.mark.slow_but_one_in(7)
def test_pair_fraction_has_the_moments_of_eq_2(nu):
    exact = np.cumprod([1 / nu, 2 / (nu + 1), 3 / (nu + 2)])
    error = np.abs(moments_over_all_words(*constants(nu)) / exact - 1)
    assert np.all(error < ([1.5e-8, 3e-8, 5e-8] if nu == 2**24 else [5e-9, 1e-8, 5e-8]))


@pytest.mark.parametrize("nu", [2, 3, 16, 511, 512, 2**15, 2**24, BATH_NU])
def test_each_pair_fraction_is_close(nu):
    found, exact = fractions(WORDS, *constants(nu)), -np.expm1(-EXPONENTIALS / (nu - 1))
    assert np.all(np.abs(found - exact) < 3e-7 * (exact + 1 / nu))
    assert found.min() >= 0 and found.max() <= 1


@pytest.mark.slow
def test_a_large_cell_beside_small_ones_has_nearly_the_bias_of_a_bath():
    """What they share is a change of rate. Only the difference changes a temperature."""
    cell, bath = (nu * moments_over_all_words(*constants(nu)[:2], False) for nu in (2**20, BATH_NU))
    assert abs(cell[0] - bath[0]) < 3e-9


def test_a_cell_with_nu_1_offers_everything():
    assert np.all(fractions(WORDS, *constants(1)) == 1)


def test_bond_and_split_come_from_one_word():
    @numba.njit
    def choose(words, bonds, mirror):
        bond, split = np.empty(len(words), np.uint32), np.empty((2, len(words)), np.float32)
        for at in range(0, len(words), WIDTH):
            word = load(words, at)
            u, rest = variates.shares(word * bonds, full(np.uint32(mirror)), word == word)
            store(bond, at, high_product(word, bonds))
            store(split[0], at, u)
            store(split[1], at, rest)
        return bond, split

    for bonds in (3, 10, 4097):
        scaled = WORDS.astype(np.int64) * bonds
        (bond, split), (_, mirrored) = choose(WORDS, bonds, 0), choose(WORDS, bonds, 1)
        assert np.array_equal(bond, scaled >> 32)
        assert np.abs(split[0] - (scaled + 2**31) % 2**32 / 2**32).max() < 6e-8
        assert np.array_equal(split, mirrored[::-1]), "so the mean split is one half exactly"


@numba.njit
def poisson_counts(mean, words):
    thresholds = np.full(poisson.TABLE_SIZE + 100, 7, np.uint32)
    least = poisson.tabulate(mean, np.empty(len(thresholds)), thresholds)
    counts = np.empty(len(words), np.int32)
    for at in range(0, len(words), WIDTH):
        store(counts, at, poisson.poisson(load(words, at), least, thresholds))
    return least, thresholds, counts


@pytest.mark.parametrize("mean", [1e-30, 1e-4, 0.1, 1.0, 34.5, 51.2, 1000.0, poisson.MAX_MEAN])
def test_poisson_is_right_to_the_last_bit_of_its_word(mean):
    words = WORDS[:8192]
    least, thresholds, counts = poisson_counts(mean, words)
    assert np.all(thresholds[poisson.TABLE_SIZE :] == 7), "the table overflows"
    table = thresholds[: np.argmax(thresholds == 2**32 - 1) + 1]
    cumulative = np.append(0, (table + 1.0) / 2**32)
    exact = stats.poisson.cdf(least - 1 + np.arange(len(cumulative)), mean)
    assert np.abs(cumulative - exact).max() < 2.0**-32
    assert np.array_equal(counts, least + np.searchsorted(table, words))


def test_the_float64_logarithm():
    x = np.append(np.geomspace(1e-300, 1e300, 1024), 1 + np.linspace(-0.3, 0.5, 1024))
    found = np.empty_like(x)

    @numba.njit
    def logarithms(x, out):
        for at in range(0, len(x), WIDTH):
            store(out, at, gamma.log(load(x, at)))

    logarithms(x, found)
    np.testing.assert_allclose(found, np.log(x), rtol=1e-15)


@numba.njit
def betas(uniform, words, high, low):
    out = np.empty(len(words), np.float32)
    for at in range(0, len(words), WIDTH):
        exponent = variates.exponential(load(words, at))
        found = general_variates.centred_beta(load(uniform, at), exponent, full(high), full(low))
        store(out, at, found)
    return out


@numba.njit
def gamma_trials(shape, first, second, third):
    out = np.empty(len(first), np.float32)
    for at in range(0, len(first), WIDTH):
        words = load(first, at), load(second, at), load(third, at)
        store(out, at, general_variates.try_gamma(full(shape), words[0], words[1], words[2]))
    return out


def random_words(count):
    return np.random.default_rng(2).integers(0, 2**32, (count, 2**20), dtype=np.uint32)


@pytest.mark.parametrize("k", [1, 2, 7, 1000, 2**24])
def test_the_split_is_beta_k_k(k):
    first, second = random_words(2)
    uniform = (second.view(np.int32) / 2**31).astype(np.float32)
    found = betas(uniform, first, *constants(k + 0.5)[:2]).astype(float)
    radius = np.sqrt(-np.expm1(np.log((first | 1) / 2.0**32) / (k - 0.5)))
    exact = radius * np.sin(np.pi / 2 * uniform.astype(float))
    assert np.abs(found).max() <= 1 and np.std(found - exact) < 3e-7 * np.std(exact)
    assert abs(np.mean(found**2) / np.mean(exact**2) - 1) < 2e-7

    def chance(k):
        """Of Beta(k, k), by way of Student's law, which scipy is far quicker at."""
        with np.errstate(divide="ignore"):
            return stats.kstest(found * np.sqrt(2 * k / (1 - found**2)), stats.t(2 * k).cdf).pvalue

    assert chance(k) > 1e-4 > chance(1.05 * k)


@pytest.mark.parametrize("shape", [1, 1.001, 2, 7, 64, 1000, 2**24])
@pytest.mark.slow_but_one_in(4)
def test_a_gamma_variate_is_what_float64_makes_of_the_same_words(shape):
    shape, (first, second, third) = np.float32(shape), random_words(3)
    found, mode = gamma_trials(shape, first, second, third).astype(float), float(shape) - 1 / 3
    angle = (second | 1).view(np.int32) * (np.pi / 2**32)
    normal = np.sqrt(-2 * np.log((first | 1) / 2.0**32)) * np.sin(angle)
    cube = np.maximum(1 + normal / np.sqrt(9 * mode), 1e-99) ** 3
    accepts = np.log((third | 1) / 2.0**32) < normal**2 / 2 + mode * (1 - cube + np.log(cube))
    assert np.sum(accepts != (found > 0)) <= 2
    both = accepts & (found > 0)
    for power in (1, 2):
        ratio = np.mean(found[both] ** power) / np.mean((mode * cube[both]) ** power)
        assert abs(ratio - 1) < power * 1e-7
    assert stats.kstest(found[found > 0], stats.gamma(float(shape)).cdf).pvalue > 1e-4
    assert stats.kstest(found[found > 0], stats.gamma(shape + 0.02 * shape**0.5).cdf).pvalue < 1e-4
