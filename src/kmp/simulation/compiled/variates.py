"""The random numbers of one event, in float32, from words of random bits.

docs/model.md states their error bounds, and tests/simulation/test_variates.py checks them.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from kmp.simulation.compiled.jit import inlined
from kmp.simulation.compiled.simd import Pack, convert, fma, reinterpret, where

SHORT_SERIES_FROM_NU = 512

_LN2 = math.log(2)
_MANTISSA = 23  # bits of a float32
_ROOT_HALF_BITS = int(np.float32(math.sqrt(0.5)).view(np.int32))
# Adding this rounds a small float32 to a whole number n, and leaves 2^n's exponent in the low bits.
_ROUNDER = 1.5 * 2**_MANTISSA + 127

# -log(1 - x)/x for 1 - x in [sqrt(1/2), sqrt(2)]. A least-squares fit, each coefficient rounded to
# float32 before the later ones were fitted, so that the error averages to nothing.
_LOG = (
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
# (1 - exp(-x))/x by Taylor's series: seven terms serve |x| < 0.35, four serve |x| < 0.044.
_EXP = tuple((-1) ** n / math.factorial(n + 1) for n in range(7))
_SHORT_EXP = _EXP[:4]


@inlined
def polynomial(x: Pack, coefficients: Sequence[float]) -> Pack:
    value = fma(x, coefficients[-1], coefficients[-2])
    for power in range(len(coefficients) - 3, -1, -1):
        value = fma(value, x, coefficients[power])
    return value


@inlined
def exponential(word: Pack) -> Pack:
    """-log(u), with u at the middle of one of 2^31 equal parts of (0, 1). Ignores bit 0."""
    return minus_log(reinterpret(convert(word | 1, np.float32), np.int32) - (32 << _MANTISSA))


@inlined
def minus_log(u: Pack) -> Pack:
    """Of a positive float32, given by its bits."""
    exponent = (u - _ROOT_HALF_BITS) & -(1 << _MANTISSA)
    x = 1 - reinterpret(u - exponent, np.float32)
    return fma(x, polynomial(x, _LOG), convert(exponent, np.float32) * (-_LN2 / 2**_MANTISSA))


def inverse_others(nu: ArrayLike) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """1/(nu - 1) as a float32 and the remainder: one rounding would bias every event alike."""
    others = np.asarray(nu, dtype=float) - 1
    exact = 1 / np.where(others > 0, others, 1)
    high = exact.astype(np.float32)
    return np.where(others > 0, high, np.float32(np.inf)), (exact - high).astype(np.float32)


@inlined
def pair_fraction(exponent: Pack, high: Pack, low: Pack, short: bool) -> Pack:
    """The Beta(1, nu - 1) share of a cell's energy that one pair holds (Eq. 2).

    This is 1 - exp(-exponent/(nu - 1)) for an exponential variate `exponent`. `high` and `low` come
    from `inverse_others`, and `short` says that nu is at least `SHORT_SERIES_FROM_NU`.
    """
    x = fma(exponent, high, exponent * low)
    if short:
        return x * polynomial(x, _SHORT_EXP)
    x = where(x < 32, x, 32)  # nu = 1 makes x infinite or NaN, and gets the fraction 1
    halvings = fma(x, -1 / _LN2, _ROUNDER)
    rest = fma(halvings - _ROUNDER, _LN2, x)
    scale = reinterpret(reinterpret(halvings, np.int32) << _MANTISSA, np.float32)
    return fma(scale * rest, polynomial(rest, _EXP), 1 - scale)


@inlined
def shares(word: Pack, mirror: Pack, active: Pack) -> tuple[Pack, Pack]:
    """A uniform split, u and 1 - u, or two zeros in the lanes that have no event.

    The lowest bit of `mirror` swaps the two, so neither side is favoured however coarse `word` is.
    """
    centred = convert(reinterpret(word, np.int32), np.float32)
    centred = reinterpret(reinterpret(centred, np.uint32) ^ (mirror << 31), np.float32)
    return (
        where(active, fma(centred, 2.0**-32, 0.5), 0),
        where(active, fma(centred, -(2.0**-32), 0.5), 0),
    )
