"""Gamma variates for the equilibrium start (Eq. 5), in float64.

The logarithm is our own because the last bit of a library's depends on the processor.
"""

import math

import numpy as np

from kmp.simulation.compiled.generator import Words, next_word, one_word, resume, suspend
from kmp.simulation.compiled.jit import inlined
from kmp.simulation.compiled.simd import Pack, any_lane, convert, full, reinterpret, sqrt, where
from kmp.simulation.compiled.variates import polynomial

_LN2 = math.log(2)
_MANTISSA = 52
_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
_ARTANH = tuple(2 / (2 * n + 1) for n in range(10))


@inlined
def gamma(streams: Words, lane: int, shape: float) -> Pack:
    """A Gamma(shape) variate a lane, for shape >= 1, by Marsaglia and Tsang's rejection method."""
    if shape == 1:
        return 0 - log(_uniform(one_word(streams, lane)))

    mode = shape - 1 / 3
    value = full(0.0)
    while any_lane(value == 0):
        first, state = next_word(resume(streams, lane))
        second, state = next_word(state)
        third, state = next_word(state)
        suspend(streams, lane, state, value == 0)

        x, y, u = 2 * _uniform(first) - 1, 2 * _uniform(second) - 1, _uniform(third)
        radius2 = x * x + y * y
        normal = x * sqrt(-2 * log(radius2) / radius2)  # the polar method
        root = 1 + normal / math.sqrt(9 * mode)
        cube = root * root * root
        accepted = log(u) < normal * normal / 2 + mode * (1 - cube + log(cube))
        value = where((value == 0) & (radius2 < 1) & (cube > 0) & accepted, mode * cube, value)
    return value


@inlined
def log(x: Pack) -> Pack:
    bits = reinterpret(x, np.int64)
    exponent = (bits - _ROOT_HALF_BITS) & -(1 << _MANTISSA)
    mantissa = reinterpret(bits - exponent, np.float64)
    s = (mantissa - 1) / (mantissa + 1)
    return s * polynomial(s * s, _ARTANH) + convert(exponent, np.float64) * (_LN2 / 2**_MANTISSA)


@inlined
def _uniform(word: Pack) -> Pack:
    return (convert(word, np.float64) + 0.5) * 2.0**-32
