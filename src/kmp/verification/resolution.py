"""How finely a hidden run can be compared with theory.

A cell's energy is its *hidden temperature* times a Gamma(nu) variate, and a *hidden run* simulates
only those temperatures. Every comparison with theory has a *floor*, an allowance for rounding.
The usual floor, a fixed share of the hottest temperature, is too coarse here. Hidden temperatures
differ by no more than the start and the baths do, so in a weak gradient their correlations and
errors are tiny. This file shrinks the floor to match.
"""

import math

import numpy as np

from kmp.model import Chain, Start, hottest
from kmp.verification.tails import RESOLUTION, ExpectedError

# The central moments of the hidden temperatures, which do not depend on the mean temperature.
_CENTRAL_MOMENTS = {"correlation", "correlation3", "correlation4", "offer_correlation"}


def with_hidden_floor(
    error: ExpectedError, column: str, chain: Chain, start: Start
) -> ExpectedError:
    """The same expected error, with the floor that suits this column of a hidden run."""
    rounding = _rounding(chain)
    if column in _CENTRAL_MOMENTS:
        # A moment of degree r is of order contrast^r. Theory resolves it to RESOLUTION times that,
        # and the simulation's rounding moves one of its r factors. So the floor's RESOLUTION is
        # replaced by contrast^(r - 1) (RESOLUTION * contrast + rounding).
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
    width_of_a_bath = math.sqrt(max(chain.bath_correlation))
    widest = max(temperatures) - min(temperatures) + width_of_a_bath
    return min(widest / hottest_temperature, 1)


def _rounding(chain: Chain) -> float:
    """How far rounding can move a hidden temperature, as a share of the hottest temperature."""
    if any(chain.bath_correlation):  # Such a bath draws its temperature in single precision.
        return float(np.finfo(np.float32).eps)
    # An error lasts until the chain has relaxed, which takes about this many exchanges per cell.
    exchanges = sum(chain.nu) * (chain.cells + 1)
    return min(float(np.finfo(np.float64).eps) * exchanges, RESOLUTION)
