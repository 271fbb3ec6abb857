"""Tests the error bars and the independence of the realisations, over many measured values.

The first test compares the measured errors with the errors that theory expects. It checks the
variance of a single realisation. The second asks whether the means scatter as much as that variance
implies, which holds only for independent realisations. Each test pools the runs of an experiment.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from kmp.model import Floats
from kmp.tables.runs import RunTables
from kmp.verification.jumps import energy_unit, jumps
from kmp.verification.tolerances import Comparison, compare

# Theory may know an expected error only roughly. It is used if known to better than this fraction.
_MOST_UNCERTAINTY = 0.12
# The run must also have this many realisations per unit of kurtosis of the quantity it averages.
# The measured error is then itself good to sqrt(kurtosis / (4 * realisations)), or 5% at worst.
_REALISATIONS_PER_KURTOSIS = 100
# An expected error is right only to first order in 1/realisations, so a ratio gets this leeway.
_LEEWAY = 0.01
# A ratio is held within these bounds, so that a zero or missing error has a finite logarithm.
_RATIO_BOUNDS = (1e-9, 1e9)

# A sum of energies over the realisations counts as Gaussian once its variance is this many times
# the square of a *jump*, the energy that one exchange can bring a cell.
_JUMPS_TO_BE_NORMAL = 500
# `_innovations` skips a variance below this share of the equilibrium variance at the hottest
# temperature, because rounding may spoil it.
_LEAST_VARIANCE = 1e-6


class Check(NamedTuple):
    """The outcome of one test, which becomes a row of `verification.csv`.

    Attributes:
        name: "independence", or the name of a quantity followed by "_error".
        ratio: What was measured over what theory expects, which should be 1.
        error: The standard error of that ratio.
        score: How far the ratio is from 1, in standard deviations of a normal law.
    """

    name: str
    ratio: float
    error: float
    score: float


class _ErrorRatio(NamedTuple):
    """How the measured errors of one quantity of one run compare with the expected ones."""

    logarithm: float  # the median of log(measured error / expected error)
    uncertainty: float  # the median fraction by which theory's expected errors may be wrong
    variance: float  # of `logarithm`, taken as that of one point, since the points are correlated


def checks(runs: Sequence[RunTables]) -> Iterator[Check]:
    """Test the error bars of each quantity, and then independence, as far as the runs allow."""
    ratios_by_quantity: dict[str, list[_ErrorRatio]] = {}
    for run in runs:
        for quantity, comparison in compare(run).items():
            ratios = ratios_by_quantity.setdefault(quantity, [])
            ratio = _error_ratio(comparison)
            if ratio is not None:
                ratios.append(ratio)
    for quantity, ratios in ratios_by_quantity.items():
        if ratios:
            yield _check_error_bars(quantity, ratios)

    innovations_by_run = [_innovations(run) for run in runs]
    if any(len(innovations) for innovations in innovations_by_run):
        yield _check_independence(np.concatenate(innovations_by_run))


def _error_ratio(comparison: Comparison) -> _ErrorRatio | None:
    """Compare measured and expected errors where both are well known. Return None if nowhere."""
    theory = comparison.theory
    n = comparison.realisations
    shape = comparison.expected.shape
    with np.errstate(all="ignore"):
        # A quantity of degree r averages x^r, where x is the deviation of an energy or heat. If x
        # has the kurtosis K, x^r has about K^exponent, a fit for laws from normal to exponential.
        exponent = 1.6 * theory.degree - 0.6
        kurtosis = np.broadcast_to(np.maximum(theory.kurtosis, 3) ** exponent, shape)
        uncertainty = np.broadcast_to(theory.uncertainty, shape)
        is_used = (
            (uncertainty < _MOST_UNCERTAINTY)
            & (n >= _REALISATIONS_PER_KURTOSIS * kurtosis)
            & (comparison.expected > theory.floor)  # floor: the exact value's numerical error
        )
        ratio = np.nan_to_num(comparison.values.error / comparison.expected)
        ratio = np.clip(ratio, *_RATIO_BOUNDS)
    if not is_used.any():
        return None

    # The logarithm of a standard deviation from n values has a variance of about kurtosis / (4 n).
    # If it comes from a jackknife over G groups of realisations, add 1 / (2 (G - 1)).
    variance = np.median(kurtosis[is_used]) / (4 * n)
    if comparison.groups < n:
        variance += 1 / (2 * comparison.groups - 2)
    return _ErrorRatio(
        logarithm=np.median(np.log(ratio[is_used])),
        uncertainty=np.median(uncertainty[is_used]),
        variance=variance,
    )


def _check_error_bars(quantity: str, ratios: Sequence[_ErrorRatio]) -> Check:
    """Pool the runs' ratios by their inverse variances, and allow for theory's own uncertainty."""
    logarithms, uncertainties, variances = np.transpose(ratios)
    weights = 1 / variances
    logarithm, uncertainty = np.average([logarithms, uncertainties], axis=1, weights=weights)
    error_of_logarithm = np.hypot(_LEEWAY, np.sum(weights) ** -0.5)
    ratio = np.exp(logarithm)
    return Check(
        name=f"{quantity}_error",
        ratio=ratio,
        error=error_of_logarithm * ratio,
        score=max(abs(logarithm) - uncertainty, 0) / error_of_logarithm,
    )


def _check_independence(innovations: Floats) -> Check:
    """Test that the mean square of n standard normal numbers is 1.

    The mean square is chi-squared / n, whose variance is 2 / n. By Wilson and Hilferty, its cube
    root is very nearly normal, with the variance v = 2 / (9 n) and the mean 1 - v.
    """
    n = len(innovations)
    mean_square = float(np.mean(innovations**2))
    v = 2 / (9 * n)
    return Check(
        name="independence",
        ratio=mean_square,
        error=(2 / n) ** 0.5,
        score=abs(np.cbrt(mean_square) - 1 + v) / v**0.5,
    )


def _innovations(run: RunTables) -> Floats:
    """The unpredictable changes of the mean energies, scaled to be standard normal numbers.

    Let d be the measured temperatures minus the exact ones. The heat equation's propagator P
    predicts part of d from the previous time, and the *innovation* is the rest, d - P d_before.
    d is correlated in time, but the innovations are not. Realisations that share anything make
    them too large, and realisations that mirror each other make them too small.

    Theory gives P and the innovations' covariance for short chains only, and at some of the times.
    """
    fluctuations = run.fluctuations
    if "innovation" not in fluctuations:
        return np.empty(0)
    nu = np.array(run.chain.nu, dtype=float)
    measured, _, exact = run.values("temperature")
    time_indices = fluctuations["steps"].astype(int)  # the sample times at which theory gives P
    deviation = (measured - exact)[time_indices] / energy_unit(run)  # over the hottest T
    # np.roll puts the last row first. That is harmless, because the first propagator is zero.
    deviation_before = np.roll(deviation, 1, axis=0)
    predicted = np.einsum("tij,tj->ti", fluctuations["propagator"], deviation_before)
    energy_innovations = nu * (deviation - predicted)

    # The cells' innovations are correlated, so project them on their covariance's eigenvectors.
    variances, directions = np.linalg.eigh(np.outer(nu, nu) * fluctuations["innovation"])
    components = np.einsum("ti,tik->tk", energy_innovations, directions)

    largest_jump = jumps(run, exchanged=run.chain.exchanged).max()
    least_to_be_normal = _JUMPS_TO_BE_NORMAL * largest_jump**2 / run.realisations
    least_above_rounding = _LEAST_VARIANCE * nu.max()  # The variance is nu T^2, with T = 1 here.
    is_used = variances > max(least_to_be_normal, least_above_rounding)
    # A missing number is left out here, because `agreement.py` already counts it as a failure.
    is_used &= np.isfinite(energy_innovations).all(axis=1, keepdims=True)
    return components[is_used] * np.sqrt(run.realisations / variances[is_used])
