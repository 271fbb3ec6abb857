"""General rules for the moments of random variables. Nothing here is specific to a chain.

In an array of moments, `moments[r]` is the mean of X^r, from r = 0. Other axes hold separate cases.
"""

import math

import numpy as np

from kmp.model import Floats


def rising(nu: int, r: int) -> int:
    """The rising factorial (nu)_r = nu (nu + 1) ... (nu + r - 1): moment r of a Gamma(nu) law."""
    return math.perm(nu + r - 1, r)


def moments_of_sum(first: Floats, second: Floats) -> Floats:
    """The moments of a sum of two independent terms, from the moments of each.

    This is the binomial theorem. A term may be a constant, whose moments are its powers. Arrays of
    exact fractions give exact results.
    """
    moments = []
    for r in range(len(first)):
        moments.append(sum(math.comb(r, j) * first[j] * second[r - j] for j in range(r + 1)))
    return np.array(moments)


def central_moments_to_degree_two(variance: Floats) -> Floats:
    """The central moments of powers 0, 1 and 2, which are 1, 0 and the variance."""
    zeros = 0 * variance
    return np.array([1 + zeros, zeros, variance])
