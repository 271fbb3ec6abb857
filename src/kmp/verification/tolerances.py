"""How far a measured point may lie from its exact value.

A standard error alone is a poor judge at six sigma. Energies have long tails, and a sample that
misses the tail is both too low and too sure of itself. So a point's *tolerance* is the larger of
its measured error and the one that theory expects. Where that is only a guess, the tolerance grows
by as much as a few realisations in the tail could move the point.

Exact values size the tolerances only. They never enter a measured value or its error.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from kmp.model import Floats
from kmp.quantities import HIGHER, QUANTITIES, SHAPE
from kmp.simulation.work import GROUPS
from kmp.tables.runs import RunTables, Values
from kmp.verification.expected_errors import expected_errors
from kmp.verification.tails import ExpectedError

_NEGLIGIBLE = 1e-3  # as a share of a quantity's largest value at that time


class Judged(NamedTuple):
    """Points of one quantity, and how far each may lie from its exact value.

    Attributes:
        tolerance: It is infinite where there is nothing to compare.
        is_unresolved: Where the measurement is finer than theory's rounding, and that rounding is
            as large as the value. Such a point can still fail, but its passing proves nothing.
    """

    values: Values
    tolerance: Floats
    is_unresolved: NDArray[np.bool_] | bool = False

    @property
    def is_judged(self) -> NDArray[np.bool_]:
        return np.isfinite(self.tolerance) & np.logical_not(self.is_unresolved)

    @property
    def score(self) -> Floats:
        """The deviation in tolerances: 0 where not judged, infinite where a number is missing."""
        with np.errstate(all="ignore"):
            gap = np.abs(self.values.measured - self.values.exact)
            score = np.where(gap == 0, 0, gap / self.tolerance)
        valid = np.isfinite(self.values.measured + self.values.error) & ~np.isnan(score)
        return np.where(np.isinf(self.tolerance), 0, np.where(valid, score, np.inf))

    def at(self, *index: int) -> "Judged":
        is_unresolved = np.broadcast_to(self.is_unresolved, self.tolerance.shape)
        return Judged(self.values.at(*index), self.tolerance[index], is_unresolved[index])

    def times(self, factor: float) -> "Judged":
        return Judged(self.values.times(factor), self.tolerance * abs(factor), self.is_unresolved)


class Comparison(NamedTuple):
    """One quantity of a run, beside the error that theory expects of it."""

    values: Values
    noise: ExpectedError
    realisations: int
    groups: int  # whose scatter gave the measured error

    @property
    def expected(self) -> Floats:
        return np.broadcast_to(
            self.noise.deviation / self.realisations**0.5, self.values.error.shape
        )


def compare(run: RunTables) -> dict[str, Comparison]:
    """Every measured quantity. A spread is compared as its square, which is an average."""
    n, noises, found = run.realisations, expected_errors(run), dict[str, Comparison]()
    for name in run.quantities:
        values, column = run.values(name), QUANTITIES[name].column
        if name == "probability":
            values = values._replace(exact=run.fluctuations["probability"].reshape(1, -1))
        elif "spread" in name:
            values = Values(values.measured**2, 2 * values.measured * values.error, values.exact**2)
        if (noise := noises.get(name)) is None:  # its own error, with the cells' heaviest tail
            tail = noises["temperature"].tail.max(axis=1, keepdims=True)[-len(values.error) :]
            noise = ExpectedError(values.error * n**0.5, np.inf, tail, 1, 0.0)
        found[name] = Comparison(values, noise, n, min(n, GROUPS) if column in HIGHER else n)
    return found


def judge(run: RunTables, limit: float) -> dict[str, Judged]:
    """Every measured quantity of a run, for a test that allows `limit` tolerances."""
    found = {}
    with np.errstate(all="ignore"):
        for name, comparison in compare(run).items():
            values = comparison.values
            of_noise = _tolerance(comparison, QUANTITIES[name].column in SHAPE, limit)
            tolerance = of_noise + comparison.noise.slack / limit
            # A histogram's slack is no rounding, but a bound that theory has worked out.
            is_unresolved = name != "probability" and _is_unresolved(comparison, of_noise, limit)
            if "spread" in name:
                values = run.values(name)
                both = values.measured + values.exact
                tolerance = np.where(both > 0, tolerance / both, np.sqrt(tolerance))
            tolerance = np.where(np.isnan(tolerance), np.inf, tolerance)
            found[name] = Judged(values, tolerance, is_unresolved)
    return found


def _is_unresolved(comparison: Comparison, of_noise: Floats, limit: float) -> NDArray[np.bool_]:
    """Where the run can tell a value from zero, and yet that value is smaller than the slack.

    A value that is negligible beside others at the same time, as ahead of a warm front, does not
    count. It is enough to know that it is negligible.
    """
    measured, error, exact = comparison.values
    slack = comparison.noise.slack
    shows_in_sample = (error > 0) & (limit * error < np.minimum(np.abs(measured), slack))
    should_show = (of_noise > 0) & (np.abs(exact) > limit * of_noise)
    largest = np.fmax.reduce(np.abs(exact), axis=1, keepdims=True, initial=0)
    is_negligible = slack < _NEGLIGIBLE * largest
    return (shows_in_sample | should_show) & (np.abs(exact) < slack) & ~is_negligible


def _tolerance(each: Comparison, is_curved: bool, limit: float) -> Floats:
    """The part of a tolerance that is due to noise, or NaN where there is nothing to compare."""
    (measured, error, exact), noise = each.values, each.noise
    # How many realisations carry the tail. Where under one does, it shows in the measured error.
    effective = np.maximum(each.realisations / noise.tail, 1)
    # Skewness stretches the tail at z sigma by a share that grows as z/sqrt(effective).
    is_sure = (noise.doubt == 0) & (not is_curved)
    stretch = np.where(is_sure, 0, each.expected * limit / 2 / effective**0.5)
    freedom = np.where(noise.doubt == 0, each.realisations, each.groups) - 1
    student = -special.stdtrit(freedom, special.ndtr(-limit)) / limit
    tolerance = student * (np.fmax(error, each.expected) + stretch)
    # A sample with no spread has no skewness, and that can happen while so few carry the tail.
    is_flat = is_curved & np.isnan(measured + error) & (effective < limit**2)
    return np.where(is_flat | np.isnan(exact), np.nan, tolerance)
