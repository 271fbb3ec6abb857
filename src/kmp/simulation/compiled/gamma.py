"""Gamma variates for the equilibrium start (Eq. 5), in float64.

A *pack* is a vector with one number for each of several realisations, and a *lane* is one place in
it. `streams` holds each lane's random generator, which gives 32 random bits (a *word*) at a time.
The logarithm is our own because a library's log would differ between processors in its last bit.
"""

import math

import numpy as np

from kmp.simulation.compiled.generator import Words, one_word, three_words
from kmp.simulation.compiled.jit import inlined
from kmp.simulation.compiled.simd import Pack, any_lane, convert, full, reinterpret, sqrt, where
from kmp.simulation.compiled.variates import polynomial

_LN2 = math.log(2)
_MANTISSA_BITS = 52  # of a float64. The bits above them hold its power of two.
_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
# Taylor's series of 2 artanh(s)/s, in powers of s^2.
_ARTANH_SERIES = tuple(2 / (2 * n + 1) for n in range(10))


@inlined
def gamma(streams: Words, lane: int, shape: float) -> Pack:
    """Draw a Gamma variate of shape >= 1 in each lane of the pack that begins at `lane`.

    This is Marsaglia and Tsang's rejection method. With d = shape - 1/3, a normal variate z and
    v = (1 + z/sqrt(9 d))^3, it accepts d v if v > 0 and a uniform variate u has

        log(u) < z^2/2 + d (1 - v + log(v))
    """
    if shape == 1:
        return 0 - log(_uniform(one_word(streams, lane)))  # packs have no unary minus

    d = shape - 1 / 3
    variate = full(0.0)  # it stays 0 in a lane until a trial is accepted there
    while any_lane(variate == 0):
        is_wanted = variate == 0
        x_word, y_word, u_word = three_words(streams, lane, active=is_wanted)

        # The polar method makes z from a point (x, y), which must lie in the unit disc.
        x = 2 * _uniform(x_word) - 1
        y = 2 * _uniform(y_word) - 1
        u = _uniform(u_word)
        radius_squared = x * x + y * y
        z = x * sqrt(-2 * log(radius_squared) / radius_squared)

        root = 1 + z / math.sqrt(9 * d)
        v = root * root * root
        is_accepted = log(u) < z * z / 2 + d * (1 - v + log(v))
        variate = where(is_wanted & (radius_squared < 1) & (v > 0) & is_accepted, d * v, variate)
    return variate


@inlined
def log(x: Pack) -> Pack:
    """Return the logarithm of a positive float64.

    With x = 2^n m and m in [sqrt(1/2), sqrt(2)), it is 2 artanh((m - 1)/(m + 1)) + n log(2).
    """
    bits = reinterpret(x, np.int64)
    # Subtracting the bits of sqrt(1/2) leaves n above the mantissa, so masking gives n × 2^52.
    shifted_n = (bits - _ROOT_HALF_BITS) & -(1 << _MANTISSA_BITS)
    m = reinterpret(bits - shifted_n, np.float64)
    s = (m - 1) / (m + 1)
    log_m = s * polynomial(s * s, _ARTANH_SERIES)
    return log_m + convert(shifted_n, np.float64) * (_LN2 / 2**_MANTISSA_BITS)


@inlined
def _uniform(word: Pack) -> Pack:
    """Turn 32 random bits into a number strictly between 0 and 1."""
    return (convert(word, np.float64) + 0.5) * 2.0**-32
