"""How many exchanges fall in an interval of time: Poisson variates by inversion.

The cumulative probabilities are tabulated as *thresholds* for a word of 32 random bits. A variate
is the table's *least count*, plus the number of thresholds that its word exceeds. Counts too rare
to be drawn with 32 bits are left out, so the least count is above 0 if the mean is large.

The table has about 13 sqrt(mean) entries, so building and scanning it costs far less than the
exchanges themselves. It needs no exponential function, only ratios of neighbouring terms.
"""

import numpy as np

from kmp.model import Floats
from kmp.simulation.compiled.generator import Words
from kmp.simulation.compiled.jit import inlined
from kmp.simulation.compiled.simd import Pack, any_lane, full, where

MAX_MEAN = 2.0**16
TABLE_SIZE = 4400  # at MAX_MEAN, some 4,260 terms are not negligible

_NEGLIGIBLE = 1e-15  # relative to the largest term
_LARGEST_WORD = 2**32 - 1
_THRESHOLDS_PER_BRANCH = 4  # `poisson` compares this many before it checks whether it is done


@inlined
def tabulate(mean: float, cumulative: Floats, thresholds: Words) -> int:
    """Fill `thresholds` for this mean, and return the least count. `cumulative` is scratch space.

    A *term* is P(n)/P(likeliest count). Successive terms follow from P(n)/P(n - 1) = mean/n.
    """
    # Walk down from the likeliest count, until the terms are negligible.
    least_count = int(mean)
    term = 1.0
    while least_count > 0 and term > _NEGLIGIBLE:
        term *= least_count / mean
        least_count -= 1

    # Sum the terms upwards from there, past the mean, until they are negligible again.
    term_count = 0
    total = 0.0
    while least_count + term_count <= mean or term > _NEGLIGIBLE:
        total += term
        cumulative[term_count] = total
        term_count += 1
        term *= mean / (least_count + term_count)

    # Share out the 2^32 words among the counts. A count's threshold is the last word that gives it.
    size = 0
    for index in range(term_count):
        words_so_far = int(cumulative[index] / total * 2.0**32 + 0.5)
        if words_so_far == 0:
            least_count += 1
        else:
            thresholds[size] = words_so_far - 1
            size += 1

    # `poisson` may read a little past the end, so pad with thresholds that no word exceeds.
    for index in range(size, size + _THRESHOLDS_PER_BRANCH):
        thresholds[index] = _LARGEST_WORD
    return least_count


@inlined
def poisson(word: Pack, least_count: int, thresholds: Words) -> Pack:
    """Turn each word of a pack (see `simd`) into a Poisson variate, by `tabulate`'s table."""
    count = full(np.int32(least_count))
    index = 0
    while True:
        for _ in range(_THRESHOLDS_PER_BRANCH):
            is_above = word > thresholds[index]
            count = where(is_above, count + 1, count)
            index += 1
        if not any_lane(is_above):  # The thresholds never fall, so no word exceeds a later one.
            return count
