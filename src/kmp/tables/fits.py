"""Fits a power law to measured values, for the figures and the tests of the paper's claims."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from kmp.model import Floats
from kmp.tables.runs import Values

# The logarithm of a value is trusted only if the value is this many standard errors above zero.
CLEAR_OF_ZERO = 5


class PowerLaw(NamedTuple):
    """A fit of y = prefactor * x^slope to measured values y.

    Attributes:
        slope: The exponent and its error. Its `exact` is the same fit through the exact values.
        prefactor: The fitted y at x = 1.
        leverage: The derivative of the exponent with respect to each measured value, [point].
        chi_squared: The sum of the squares of the points' distances from the fit, in their errors.
    """

    slope: Values
    prefactor: float
    leverage: Floats
    chi_squared: float


def power_law(x: Floats, values: Values) -> PowerLaw:
    """Fit a power law by weighted least squares in the logarithms.

    The error of log y is error/y, so a point has the weight w = (y/error)^2. If u is log x minus
    its weighted mean, the slope is linear in the logarithms of the values:

        slope = sum of c log y,    where c = w u / (sum of w u^2).

    If the points are independent, the slope's variance is the sum of c^2 / w.
    """
    measured, error, exact = values
    log_x = np.log(x)
    weights = (measured / error) ** 2
    centred = log_x - np.average(log_x, weights=weights)
    coefficients = weights * centred / (weights @ centred**2)
    slope = Values(
        measured=coefficients @ np.log(measured),
        error=np.sqrt(coefficients**2 @ (1 / weights)),
        exact=coefficients @ np.log(exact),
    )
    log_prefactor = np.average(np.log(measured) - slope.measured * log_x, weights=weights)
    misses = np.log(measured) - log_prefactor - slope.measured * log_x
    return PowerLaw(
        slope,
        prefactor=float(np.exp(log_prefactor)),
        leverage=coefficients / measured,
        chi_squared=float(weights @ misses**2),
    )


def power_law_if_resolved(x: Floats, values: Values) -> PowerLaw | None:
    """Fit a power law, or return None unless every value is clearly above zero."""
    measured, error, exact = values
    is_clear = np.all((measured > CLEAR_OF_ZERO * error) & (error > 0) & (exact > 0))
    return power_law(x, values) if is_clear else None


def exact_slope(x: Floats, exact: Floats) -> float:
    """The exponent of an unweighted fit to exact values, or NaN unless all are positive."""
    if not np.all(exact > 0):
        return np.nan
    slope, _ = np.polyfit(np.log(x), np.log(exact), deg=1)
    return float(slope)
