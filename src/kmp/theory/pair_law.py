"""The probability distribution (law) of a cell's pair energy, as a Laguerre series of any degree.

The pair energy is the energy of one pair of degrees of freedom. It is an exponential variate times
a random *hidden temperature* (`event.py`). About any reference temperature R, its density is

    exp(-x)/R × the sum of a_n L_n(x),    x = pair energy/R

where L_n is a Laguerre polynomial, and a_n is the mean of (1 - hidden temperature/R)^n. Eq. 14
takes the cell's temperature for R. At small nu the series converges sooner with a larger R, and in
a cold cell it converges only with a larger R.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from kmp.model import Floats
from kmp.theory.moment_algebra import moments_of_sum

_REFERENCES = 1.15 ** np.arange(9)  # the values tried for R/(the cell's temperature)
_NEGLIGIBLE = 1e-6  # a series has converged if its estimated error, `left_out`, is below this
_NOT_CONVERGING = 0.02  # a series is rejected if its last coefficients reach this size
_COLDEST = 1e-9  # stands in for a temperature of 0, in units of the hottest temperature


class PairLaw(NamedTuple):
    """The probability that each cell's pair energy lies in each bin of a histogram."""

    probability: Floats  # [cell, bin]
    left_out: Floats  # an estimate of the error from truncating the series, [cell, bin]

    @property
    def has_converged(self) -> bool:
        return bool(np.all(self.left_out < _NEGLIGIBLE))


def laguerre_series(edges: Floats, temperature: Floats, hidden: Floats) -> PairLaw:
    """Sum the series to the highest power in `hidden`, with the best R for each cell.

    Args:
        edges: The edges of the bins, [bin + 1].
        temperature: The cells' temperatures, [cell].
        hidden: The central moments of the hidden temperatures, [power, cell].

    Returns:
        A law that is NaN in any cell whose series has not begun to converge.
    """
    n = np.arange(len(hidden))[:, None, None]
    cells = np.arange(len(temperature))
    with np.errstate(all="ignore"):  # A cell at zero temperature has no such law.
        # Write the hidden temperature as T + d, where T is its mean, the cell's temperature.
        # Then a_n is the n-th moment of the sum of -d/R and the constant 1 - T/R.
        references = np.outer(_REFERENCES, temperature)  # [reference, cell]
        deviation_moments = hidden[:, None] / (-references) ** n
        constant_moments = (1 - temperature / references) ** n
        a = moments_of_sum(deviation_moments, constant_moments)  # [n, reference, cell]

        # Choose the R for which the last quarter of the coefficients is smallest.
        last_size = np.abs(a[3 * len(a) // 4 :]).max(axis=0)  # [reference, cell]
        best = np.nan_to_num(last_size, nan=np.inf).argmin(axis=0)  # [cell]
        a = a[:, best, cells]
        last_size = last_size[best, cells]
        x = edges / references[best, cells, None]  # [cell, edge]

        # The integral of exp(-x) L_n from x upwards is exp(-x) (L_n - L_(n - 1)).
        differences = np.diff(special.eval_laguerre(n, x), axis=0, prepend=0)  # [n, cell, edge]
        tail = np.exp(-x) * (a[..., None] * differences).sum(axis=0)

    last_size = np.where(last_size < _NOT_CONVERGING, last_size, np.nan)[:, None]
    return PairLaw(
        probability=-np.diff(tail) + 0 * last_size,  # 0 * NaN marks the rejected cells as NaN
        # As |L_n| <= exp(x/2), one more term would change `tail` by at most 2 |a_n| exp(-x/2).
        left_out=2 * last_size * np.exp(-x[:, :-1] / 2),
    )


def bounded_exponential(edges: Floats, temperature: Floats, variance: Floats) -> PairLaw:
    """The series' first term alone, with a bound on the rest that holds in any cell, however cold.

    Given the hidden temperature h, the law is exponential, and a bin has a probability P(h). About
    the mean T of h, write

        P(h) = P(T) + P'(T) (h - T) + curvature(h) (h - T)^2

    The linear term has a mean of 0. So the mean of P(h) differs from P(T) by at most the largest
    |curvature| times the `variance` of h. All energies are in units of the hottest temperature.
    """
    h = np.geomspace(1e-3, 20, 200)[:, None, None]  # where the largest curvature is looked for
    mean = np.maximum(temperature, _COLDEST)[:, None]
    x = edges / mean
    at_mean = -np.diff(np.exp(-x))  # P(T), [cell, bin]
    slope = -np.diff(x * np.exp(-x)) / mean  # P'(T), [cell, bin]
    at_h = -np.diff(np.exp(-edges / h))  # P(h), [h, 1, bin]
    curvature = (at_h - at_mean - slope * (h - mean)) / (h - mean) ** 2  # [h, cell, bin]
    bound = np.abs(variance[:, None] * curvature).max(axis=0)
    return PairLaw(probability=at_mean, left_out=bound)
