"""How finely a hidden run can be compared with theory.

A cell's energy is its *hidden temperature* times a Gamma(nu) variate, and a *hidden run* simulates
only those temperatures. Every comparison with theory has a *floor*, an allowance for rounding.
The usual floor is proportional to `RESOLUTION`. This file rescales it for a hidden run.

Hidden temperatures differ by no more than the initial and bath temperatures do. So in a weak
gradient their central moments are tiny, and need a lower floor. Other quantities keep the usual
floor, unless the simulation's rounding exceeds `RESOLUTION`, which raises it.
"""

import math

import numpy as np

from kmp.model import Chain, Start, hottest
from kmp.verification.tails import RESOLUTION, ExpectedError

# The columns that are central moments of the hidden temperatures. In a hidden run,
# "offer_correlation" is the variance of a cell's hidden temperature at the last time.
_CENTRAL_MOMENTS = {"correlation", "correlation3", "correlation4", "offer_correlation"}


def with_hidden_floor(
    error: ExpectedError, column: str, chain: Chain, start: Start
) -> ExpectedError:
    """The same expected error, with the floor that suits this column of a hidden run."""
    rounding = _rounding(chain)
    if column in _CENTRAL_MOMENTS:
        # A moment of degree r is of order contrast^r. Rounding moves the theory's value by about
        # RESOLUTION * contrast^r, and the simulation's by about rounding * contrast^(r - 1).
        # `factor` is the sum of the two, divided by the RESOLUTION that the floor already contains.
        contrast = _contrast(chain, start) + rounding
        factor = contrast ** (error.degree - 1) * (contrast + rounding / RESOLUTION)
    else:
        factor = max(1, rounding / RESOLUTION)
    return error._replace(floor=error.floor * factor)


def _contrast(chain: Chain, start: Start) -> float:
    """How far the hidden temperatures can differ, as a share of the hottest temperature."""
    hottest_temperature = hottest(chain, start)
    if hottest_temperature == 0:
        return 0.0
    temperatures = [*start.temperatures(chain), *(chain.baths or ())]
    bath_standard_deviation = math.sqrt(max(chain.bath_correlation))
    widest = max(temperatures) - min(temperatures) + bath_standard_deviation
    return min(widest / hottest_temperature, 1)


def _rounding(chain: Chain) -> float:
    """How far rounding can move a hidden temperature, as a share of the hottest temperature."""
    if any(chain.bath_correlation):  # A bath's temperature is then random, and drawn in float32.
        return float(np.finfo(np.float32).eps)
    # Rounding errors add up until the chain relaxes, after about this many exchanges per cell.
    exchanges = sum(chain.nu) * (chain.cells + 1)
    return min(float(np.finfo(np.float64).eps) * exchanges, RESOLUTION)
