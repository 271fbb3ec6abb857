"""Beta(k, k) and Gamma variates in float32, for the exchanges of `general_events`.

The functions work on *packs*, which hold one number for each of `WIDTH` realisations, or *lanes*.
A *word* is 32 random bits. docs/model.md states the error bounds, and
tests/simulation/test_variates.py checks them.
"""

import math

import numpy as np
from numpy.typing import NDArray

from kmp.simulation.compiled.generator import Words, three_words
from kmp.simulation.compiled.jit import inlined, separate
from kmp.simulation.compiled.simd import (
    Pack,
    any_lane,
    convert,
    fma,
    load,
    reinterpret,
    sqrt,
    store,
    where,
)
from kmp.simulation.compiled.variates import exponential, minus_log, pair_fraction, polynomial
from kmp.simulation.work import WIDTH

# Taylor's series of sin(pi x/2)/x, in powers of x^2.
_SINE_SERIES = tuple(
    (-1) ** n * (math.pi / 2) ** (2 * n + 1) / math.factorial(2 * n + 1) for n in range(7)
)
# Taylor's series in two parts: log(1 + t) = t × _LOG_TO_CUBE - 3 t^4 × _LOG_BEYOND_CUBE.
_LOG_TO_CUBE = (1.0, -1 / 2, 1 / 3)
_LOG_BEYOND_CUBE = tuple((-1) ** n / (3 * n + 12) for n in range(7))
_SERIES_UP_TO_T_SQUARED = 1 / 64  # `try_gamma` uses _LOG_BEYOND_CUBE only for |t| <= 1/8


@inlined
def _sine(x: Pack) -> Pack:
    """Return sin(pi x/2), for x from -1 to 1."""
    return x * polynomial(x * x, _SINE_SERIES)


@inlined
def centred_beta(uniform: Pack, exponent: Pack, high: Pack, low: Pack) -> Pack:
    """Make 2 Beta(k, k) - 1, from a `uniform` variate in [-1, 1] and `exponent`, an exponential.

    The result is one coordinate of a point in the unit disc with density (1 - radius^2)^(k - 3/2).
    So radius^2 is Beta(1, k - 1/2), which `pair_fraction` makes. `high` is 1/(k - 1/2) as a
    float32, and `low` is the remainder that its rounding loses.
    """
    radius = sqrt(pair_fraction(exponent, high, low, short_series=False))
    x = radius * _sine(uniform)
    # Rounding errors can put x just outside [-1, 1].
    return where(x > 1, 1, where(x < -1, -1, x))


@inlined
def try_gamma(shape: Pack, radius_word: Pack, angle_word: Pack, accept_word: Pack) -> Pack:
    """Make a Gamma variate of shape >= 1 by Marsaglia and Tsang's method, or 0 on a rejection.

    With d = shape - 1/3, a normal variate z and t = z/sqrt(9 d), the method proposes d (1 + t)^3.
    If that is positive, it is accepted with the chance exp(-cost), where

        cost = 3 d (t - t^2/2 + t^3/3 - log(1 + t)) = z^2 t^2 (1/12 - t/15 + t^2/18 - ...)
    """
    # Box and Muller's method makes z. The angle is in quarter turns, from -1 to 1. Setting the
    # word's lowest bit makes the angles symmetric about 0.
    angle = convert(reinterpret(angle_word | 1, np.int32), np.float32) * 2.0**-31
    z = sqrt(2 * exponential(radius_word)) * _sine(angle)
    d = shape - 1 / 3
    t = z / sqrt(9 * d)
    root = 1 + t

    # The large terms of the cost's first form cancel, so the series is used for small t.
    cost = z * z * (t * t) * polynomial(t, _LOG_BEYOND_CUBE)
    is_beyond_series = t * t > _SERIES_UP_TO_T_SQUARED
    if any_lane(is_beyond_series):
        # The first form's bracket. `minus_log` takes the bits of the float 1 + t.
        bracket = fma(t, polynomial(t, _LOG_TO_CUBE), minus_log(reinterpret(root, np.int32)))
        cost = where(is_beyond_series, 3 * d * bracket, cost)

    is_accepted = (root > 0) & (exponential(accept_word) > cost)
    return where(is_accepted, d * root * root * root, 0)


@separate
def draw_gammas(
    streams: Words,
    first_lanes: NDArray[np.int64],
    shapes: NDArray[np.float32],
    pending: NDArray[np.int64],
    out: NDArray[np.float32],
) -> None:
    """Fill `out` with a Gamma variate for each of `shapes`. A shape of 0 draws nothing, and gets 0.

    The nth pack of shapes draws from the generators that begin at lane `first_lanes[n]`. `pending`
    lists the packs that need another round. A branch on a random number would be slow, so every
    pack's index is written there, but `pending_count` moves past it only if the pack is unfinished.
    """
    pending_count = 0
    for pack in range(len(first_lanes)):
        shape = load(shapes, pack * WIDTH)
        store(out, pack * WIDTH, 0 * shape)
        pending[np.uintp(pending_count)] = pack  # unsigned, so numba skips its test for index < 0
        pending_count += any_lane(shape > 0)

    while pending_count:
        this_round = pending[:pending_count]
        pending_count = 0
        for pack in this_round:
            lane = first_lanes[pack]
            shape = load(shapes, pack * WIDTH)
            variate = load(out, pack * WIDTH)
            is_wanted = (shape > 0) & (variate == 0)
            radius_word, angle_word, accept_word = three_words(streams, lane, active=is_wanted)
            trial = try_gamma(shape, radius_word, angle_word, accept_word)
            variate = where(is_wanted, trial, variate)
            store(out, pack * WIDTH, variate)
            pending[np.uintp(pending_count)] = pack
            pending_count += any_lane(is_wanted & (variate == 0))
