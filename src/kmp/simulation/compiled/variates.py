"""The random numbers of one of the paper's exchanges, in float32, from *words* of 32 random bits.

The functions work on *packs*, which hold one number for each of several realisations (see `simd`).
docs/model.md states their error bounds, and tests/simulation/test_variates.py checks them.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from kmp.simulation.compiled.jit import inlined
from kmp.simulation.compiled.simd import Pack, convert, fma, reinterpret, where

# `exponential` gives at most 22.2. So from this nu on, x in `pair_fraction` is below 0.044, which
# is small enough for `_SHORT_EXP_SERIES`.
SHORT_SERIES_FROM_NU = 512

_LN2 = math.log(2)
_MANTISSA_BITS = 23  # of a float32. The bits above them hold its power of two, plus 127.
_ROOT_HALF_BITS = int(np.float32(math.sqrt(0.5)).view(np.int32))
# Adding this rounds a small float32 to a whole number n, and leaves n + 127 in the low bits.
_ROUNDER = 1.5 * 2**_MANTISSA_BITS + 127
_LARGEST_EXPONENT = 32  # 1 - exp(-32) is 1 in float32

# A least-squares fit to -log(1 - x)/x, for 1 - x in [sqrt(1/2), sqrt(2)]. Each coefficient was
# rounded to float32 before the later ones were fitted, so that the error averages to 0.
_LOG_SERIES = (
    1.0,
    0.4999997,
    0.3333407,
    0.25002843,
    0.19959675,
    0.16553202,
    0.14919876,
    0.14392129,
    0.088231795,
)
# Taylor's series of (1 - exp(-x))/x: seven terms serve |x| < 0.35, and four serve |x| < 0.044.
_EXP_SERIES = tuple((-1) ** n / math.factorial(n + 1) for n in range(7))
_SHORT_EXP_SERIES = _EXP_SERIES[:4]


@inlined
def polynomial(x: Pack, coefficients: Sequence[float]) -> Pack:
    """Evaluate a polynomial by Horner's rule. Its constant term comes first."""
    value = fma(x, coefficients[-1], coefficients[-2])
    for power in range(len(coefficients) - 3, -1, -1):
        value = fma(value, x, coefficients[power])
    return value


@inlined
def exponential(word: Pack) -> Pack:
    """Make an exponential variate of mean 1. The word's lowest bit is ignored.

    It is -log(u), where u = (word | 1)/2^32 is the middle of one of 2^31 equal parts of (0, 1).
    """
    bits = reinterpret(convert(word | 1, np.float32), np.int32)
    return minus_log(bits - (32 << _MANTISSA_BITS))  # the subtraction divides the float by 2^32


@inlined
def minus_log(bits: Pack) -> Pack:
    """Return -log(u) for a positive float32 u, which is given by its bits as an int32.

    With u = 2^n (1 - x) and 1 - x in [sqrt(1/2), sqrt(2)), it is -log(1 - x) - n log(2).
    """
    # This is n × 2^23: the mask clears the mantissa.
    shifted_n = (bits - _ROOT_HALF_BITS) & -(1 << _MANTISSA_BITS)
    x = 1 - reinterpret(bits - shifted_n, np.float32)
    series = polynomial(x, _LOG_SERIES)
    return fma(x, series, convert(shifted_n, np.float32) * (-_LN2 / 2**_MANTISSA_BITS))


def inverse_other_pairs(nu: ArrayLike) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """Return 1/(nu - 1) as a float32 `high`, and the remainder `low` that its rounding loses.

    Without `low`, one rounding error would bias every exchange. For nu = 1, `high` is infinite.
    """
    other_pairs = np.asarray(nu, dtype=float) - 1
    inverse = 1 / np.where(other_pairs > 0, other_pairs, 1)
    high = inverse.astype(np.float32)
    low = (inverse - high).astype(np.float32)
    return np.where(other_pairs > 0, high, np.float32(np.inf)), low


@inlined
def pair_fraction(exponent: Pack, high: Pack, low: Pack, short_series: bool) -> Pack:
    """Make the share of a cell's energy that one pair of degrees of freedom holds (Eq. 2).

    This Beta(1, nu - 1) variate is 1 - exp(-x), where x = exponent/(nu - 1) and `exponent` is an
    exponential variate. `high` + `low` is 1/(nu - 1), from `inverse_other_pairs`. `short_series`
    says that nu is at least `SHORT_SERIES_FROM_NU`.
    """
    x = fma(exponent, high, exponent * low)
    if short_series:
        return x * polynomial(x, _SHORT_EXP_SERIES)

    # Cap x. For nu = 1 it is infinite or NaN, and the cap makes the fraction 1, as it should be.
    x = where(x < _LARGEST_EXPONENT, x, _LARGEST_EXPONENT)
    # With n the whole number nearest to -x/log(2), and r = x + n log(2), we have |r| < 0.35 and
    #     1 - exp(-x) = 2^n (1 - exp(-r)) + (1 - 2^n)
    n_plus_rounder = fma(x, -1 / _LN2, _ROUNDER)
    r = fma(n_plus_rounder - _ROUNDER, _LN2, x)
    two_to_n = reinterpret(reinterpret(n_plus_rounder, np.int32) << _MANTISSA_BITS, np.float32)
    return fma(two_to_n * r, polynomial(r, _EXP_SERIES), 1 - two_to_n)


@inlined
def uniform_split(word: Pack, mirror: Pack, active: Pack) -> tuple[Pack, Pack]:
    """Make a uniform u and 1 - u, or two zeros for the realisations that are not `active`.

    The lowest bit of `mirror` swaps u and 1 - u, so any bias in `word` favours neither side.
    """
    # As a signed integer, the word is 2^32 (u - 1/2). If `mirror` is odd, flip that sign.
    centred = convert(reinterpret(word, np.int32), np.float32)
    centred = reinterpret(reinterpret(centred, np.uint32) ^ (mirror << 31), np.float32)
    u = where(active, fma(centred, 2.0**-32, 0.5), 0)
    rest = where(active, fma(centred, -(2.0**-32), 0.5), 0)
    return u, rest
