"""The law of a cell's pair energy, as a Laguerre series of any degree.

About any temperature R the density is exp(-x)/R times the sum of a_n L_n(x), where x is the pair
energy over R, and a_n is the mean of (1 - hidden temperature/R)^n. Eq. 14 takes the cell's own
temperature for R. At small nu a warmer one converges sooner, and in a cold cell only that
converges.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from kmp.model import Floats
from kmp.theory.any_degree.hierarchy import moments_of_sum

_WARMER = 1.15 ** np.arange(9)
_ENOUGH, _USELESS = 1e-6, 0.02  # of the last coefficients


class Series(NamedTuple):
    """Both are [cell, bin], and NaN in a cell whose series has not begun to converge."""

    probability: Floats
    left_out: Floats  # the size of the terms beyond the last

    @property
    def is_enough(self) -> bool:
        return bool(np.all(self.left_out < _ENOUGH))


def series(edges: Floats, temperature: Floats, hidden: Floats) -> Series:
    """`hidden` has the central moments of the hidden temperatures, [power, cell]."""
    n, cells = np.arange(len(hidden))[:, None, None], np.arange(len(temperature))
    with np.errstate(all="ignore"):  # a cell at zero temperature has no such law
        reference = np.outer(_WARMER, temperature)
        a = moments_of_sum(hidden[:, None] / (-reference) ** n, (1 - temperature / reference) ** n)
        last = np.abs(a[3 * len(a) // 4 :]).max(axis=0)
        best = np.nan_to_num(last, nan=np.inf).argmin(axis=0)
        a, last, x = a[:, best, cells], last[best, cells], edges / reference[best, cells, None]
        integrated = np.diff(special.eval_laguerre(n, x), axis=0, prepend=0)
        tail = np.exp(-x) * (a[..., None] * integrated).sum(axis=0)
    last = np.where(last < _USELESS, last, np.nan)[:, None]
    # No Laguerre polynomial exceeds exp(x/2).
    return Series(-np.diff(tail) + 0 * last, 2 * last * np.exp(-x[:, :-1] / 2))


def about_exponential(edges: Floats, temperature: Floats, own: Floats) -> Series:
    """The first term alone, with a bound on the rest that holds in any cell, however cold.

    Given the hidden temperature the law is exponential. A bin's probability lies between two
    parabolas that touch it at the mean, and their means follow from the variance, `own`.
    """
    hidden, mean = (
        np.geomspace(1e-3, 20, 200)[:, None, None],
        np.maximum(temperature, 1e-9)[:, None],
    )
    x = edges / mean
    first, slope = -np.diff(np.exp(-x)), -np.diff(x * np.exp(-x)) / mean
    curvature = (-np.diff(np.exp(-edges / hidden)) - first - slope * (hidden - mean)) / (
        hidden - mean
    ) ** 2
    return Series(first, np.abs(own[:, None] * curvature).max(axis=0))
