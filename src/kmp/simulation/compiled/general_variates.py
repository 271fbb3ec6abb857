"""Beta(k, k) and Gamma variates in float32, for events that are not the paper's.

docs/model.md states their error bounds, and tests/simulation/test_variates.py checks them.
"""

import math

import numpy as np
from numpy.typing import NDArray

from kmp.simulation.compiled.generator import Words, next_word, resume, suspend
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

_SINE = tuple(
    (-1) ** n * (math.pi / 2) ** (2 * n + 1) / math.factorial(2 * n + 1) for n in range(7)
)
# log(1 + t) to the cube, over t; and the rest over -3 t^4, for |t| < 1/8.
_LOG_TO_CUBE = 1.0, -1 / 2, 1 / 3
_LOG_BEYOND_CUBE = tuple((-1) ** n / (3 * n + 12) for n in range(7))


@inlined
def _sine(x: Pack) -> Pack:
    """sin(pi x/2), for x from -1 to 1."""
    return x * polynomial(x * x, _SINE)


@inlined
def centred_beta(uniform: Pack, exponent: Pack, high: Pack, low: Pack) -> Pack:
    """2 Beta(k, k) - 1, from a uniform variate between -1 and 1 and an exponential one.

    It is one coordinate of a point in the unit disc whose density is (1 - radius^2)^(k - 3/2), so
    radius^2 is Beta(1, k - 1/2). `high` and `low` are those of `pair_fraction` for nu = k + 1/2.
    """
    x = sqrt(pair_fraction(exponent, high, low, False)) * _sine(uniform)
    return where(x > 1, 1, where(x < -1, -1, x))  # against rounding


@inlined
def try_gamma(shape: Pack, first: Pack, second: Pack, third: Pack) -> Pack:
    """A Gamma variate of shape >= 1 by Marsaglia and Tsang's method, or 0 where that rejects."""
    angle = convert(reinterpret(second | 1, np.int32), np.float32) * 2.0**-31
    normal, mode = sqrt(2 * exponential(first)) * _sine(angle), shape - 1 / 3
    t = normal / sqrt(9 * mode)
    root = 1 + t
    # The chance to accept is exp(-cost). Its large terms cancel, so a small t takes the series.
    cost, is_far = normal * normal * (t * t) * polynomial(t, _LOG_BEYOND_CUBE), t * t > 1 / 64
    if any_lane(is_far):
        outright = fma(t, polynomial(t, _LOG_TO_CUBE), minus_log(reinterpret(root, np.int32)))
        cost = where(is_far, 3 * mode * outright, cost)
    return where((root > 0) & (exponential(third) > cost), mode * root * root * root, 0)


@separate
def gammas(
    streams: Words,
    lanes: NDArray[np.int64],
    shapes: NDArray[np.float32],
    out: NDArray[np.float32],
    pending: NDArray[np.int64],
) -> None:
    """A variate for each of `shapes`, or 0 for a shape of 0. `lanes` has each pack's first lane.

    Packs with a rejection wait for the next round, so that no branch hangs on a random number.
    """
    count = 0
    for pack in range(len(lanes)):
        shape = load(shapes, pack * WIDTH)
        store(out, pack * WIDTH, 0 * shape)
        pending[np.uintp(count)] = pack
        count += any_lane(shape > 0)
    while count:
        packs, count = pending[:count], 0
        for pack in packs:
            lane, shape, value = lanes[pack], load(shapes, pack * WIDTH), load(out, pack * WIDTH)
            wanted = (shape > 0) & (value == 0)
            first, state = next_word(resume(streams, lane))
            second, state = next_word(state)
            third, state = next_word(state)
            suspend(streams, lane, state, wanted)
            value = where(wanted, try_gamma(shape, first, second, third), value)
            store(out, pack * WIDTH, value)
            pending[np.uintp(count)] = pack
            count += any_lane(wanted & (value == 0))
