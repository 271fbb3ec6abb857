"""How many events fall in a stretch of time: Poisson variates by inversion.

The table has about 13 sqrt(mean) entries, so building and scanning it costs little beside the
events that it counts. It needs no exponential function, only ratios of neighbouring terms.
"""

import numpy as np

from kmp.model import Floats
from kmp.simulation.compiled.generator import Words
from kmp.simulation.compiled.jit import inlined
from kmp.simulation.compiled.simd import Pack, any_lane, full, where

MAX_MEAN = 2.0**16
TABLE_SIZE = 4400

_NEGLIGIBLE = 1e-15
_LAST_WORD = 2**32 - 1
_STRIDE = 4  # thresholds compared between two branches


@inlined
def tabulate(mean: float, weights: Floats, thresholds: Words) -> int:
    """Fill `thresholds`, and return the least count. Each threshold that a word exceeds adds 1."""
    least, weight = int(mean), 1.0
    while least > 0 and weight > _NEGLIGIBLE:
        weight *= least / mean
        least -= 1
    terms, total = 0, 0.0
    while least + terms <= mean or weight > _NEGLIGIBLE:
        total += weight
        weights[terms] = total
        terms += 1
        weight *= mean / (least + terms)

    size = 0
    for term in range(terms):
        words = int(weights[term] / total * 2.0**32 + 0.5)
        if words == 0:
            least += 1
        else:
            thresholds[size] = words - 1
            size += 1
    for beyond in range(size, size + _STRIDE):
        thresholds[beyond] = _LAST_WORD
    return least


@inlined
def poisson(word: Pack, least: int, thresholds: Words) -> Pack:
    count, at = full(np.int32(least)), 0
    while True:
        for _ in range(_STRIDE):
            above = word > thresholds[at]
            count = where(above, count + 1, count)
            at += 1
        if not any_lane(above):
            return count
