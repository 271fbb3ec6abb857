"""How far a measured point may lie from its exact value.

A *point* is one measured value, and its *score* is |measured - exact| / *tolerance*. It fails if
the score is above the *limit*, which is about 6 and is the same for all points.

A standard error alone is a poor tolerance at six sigma. Energies have long tails, and a sample that
misses the tail underestimates both the value and its error. So the tolerance is the larger of the
measured error and the error that theory expects. Where the expected error is a guess, we add an
allowance for the tail. Last, we allow for the *floor*: how far the exact value itself may be out,
through rounding or a truncated series. Exact values never enter a measured value or its error.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from kmp.model import Floats
from kmp.quantities import HIGHER_MOMENT_COLUMNS, QUANTITIES, SHAPE_QUANTITIES
from kmp.simulation.work import GROUPS
from kmp.tables.runs import RunTables, Values
from kmp.verification.expected_errors import expected_errors, is_compared_as_square
from kmp.verification.tails import ExpectedError

# A floor is harmless if it is under this share of its quantity's largest value at that time.
_NEGLIGIBLE = 1e-3


class Judged(NamedTuple):
    """Points of one quantity, and how far each may lie from its exact value.

    Attributes:
        values: The measured values, their errors and the exact values.
        tolerance: The unit of each point's score. It is infinite where there is nothing to compare.
        is_unresolved: Where the run can tell the value from zero, but theory cannot, because the
            value is below the floor. Such a point can still fail, but its passing proves nothing.
    """

    values: Values
    tolerance: Floats
    is_unresolved: NDArray[np.bool_] | bool = False

    @property
    def is_judged(self) -> NDArray[np.bool_]:
        """Where the test means something: there is a value to compare, and theory resolves it."""
        return np.isfinite(self.tolerance) & np.logical_not(self.is_unresolved)

    @property
    def score(self) -> Floats:
        """Each point's distance from its exact value, in tolerances.

        It is 0 where there is nothing to compare, and infinite where a number is missing.
        """
        measured, error, exact = self.values
        with np.errstate(all="ignore"):
            distance = np.abs(measured - exact)
            score = np.where(distance == 0, 0, distance / self.tolerance)
        has_its_numbers = np.isfinite(measured + error) & ~np.isnan(score)
        score = np.where(has_its_numbers, score, np.inf)
        return np.where(np.isinf(self.tolerance), 0, score)

    def at(self, *index: int) -> Judged:
        """The point or points at this index."""
        is_unresolved = np.broadcast_to(self.is_unresolved, self.tolerance.shape)
        return Judged(self.values.at(*index), self.tolerance[index], is_unresolved[index])

    def scaled(self, factor: float) -> Judged:
        """The points multiplied by a factor, with their tolerances."""
        return Judged(self.values.scaled(factor), self.tolerance * abs(factor), self.is_unresolved)


class Comparison(NamedTuple):
    """One quantity of a run, beside the error that theory expects of it.

    Attributes:
        values: The measured values, their errors and the exact values. For a spread (a standard
            deviation), these are of its square.
        theory: What theory expects of their errors.
        realisations: How many were simulated.
        groups: How many independent numbers the measured error was estimated from. These are the
            realisations, or for a higher moment the groups of the jackknife.
    """

    values: Values
    theory: ExpectedError
    realisations: int
    groups: int

    @property
    def expected(self) -> Floats:
        """The standard error that theory expects of each point."""
        standard_error = self.theory.scatter / self.realisations**0.5
        return np.broadcast_to(standard_error, self.values.error.shape)


def compare(run: RunTables) -> dict[str, Comparison]:
    """Set each measured quantity of a run beside its expected error."""
    errors = expected_errors(run)
    comparisons = {}
    for name in run.quantities:
        values = _values_to_compare(run, name)
        if name in errors:
            theory = errors[name]
        else:
            theory = _taken_on_trust(values, run.realisations, errors["temperature"].kurtosis)
        has_jackknife_error = QUANTITIES[name].column in HIGHER_MOMENT_COLUMNS
        groups = min(run.realisations, GROUPS) if has_jackknife_error else run.realisations
        comparisons[name] = Comparison(values, theory, run.realisations, groups)
    return comparisons


def _values_to_compare(run: RunTables, quantity: str) -> Values:
    values = run.values(quantity)
    if quantity == "probability":
        # The exact histogram is a series. `run.fluctuations` may have more terms than the tables.
        return values._replace(exact=run.fluctuations["probability"].reshape(1, -1))
    if is_compared_as_square(quantity):
        measured, error, exact = values
        return Values(measured**2, 2 * measured * error, exact**2)
    return values


def _taken_on_trust(values: Values, realisations: int, kurtosis_of_cells: Floats) -> ExpectedError:
    """Where theory gives no expected error, use the measured one and the largest cell kurtosis."""
    heaviest = kurtosis_of_cells.max(axis=1, keepdims=True)
    time_count = len(values.error)  # A quantity may have only the last of the run's times.
    return ExpectedError(
        scatter=values.error * realisations**0.5,
        uncertainty=np.inf,
        kurtosis=heaviest[-time_count:],
        degree=1,
        floor=0.0,
    )


def judge(run: RunTables, limit: float) -> dict[str, Judged]:
    """Give a tolerance to every point of a run. `limit` is the highest score that will pass."""
    with np.errstate(all="ignore"):
        return {
            quantity: _judge_quantity(run, quantity, comparison, limit)
            for quantity, comparison in compare(run).items()
        }


def _judge_quantity(run: RunTables, quantity: str, comparison: Comparison, limit: float) -> Judged:
    is_nonlinear = QUANTITIES[quantity].column in SHAPE_QUANTITIES
    statistical = _statistical_tolerance(comparison, limit, is_nonlinear=is_nonlinear)
    # Dividing by the limit makes the allowed distance, limit * tolerance, include the floor once.
    tolerance = statistical + comparison.theory.floor / limit

    # A histogram is never unresolved: its floor bounds a series' remainder, and is not rounding.
    is_unresolved: NDArray[np.bool_] | bool = False
    if quantity != "probability":
        is_unresolved = _is_unresolved(comparison, statistical, limit)

    values = comparison.values
    if is_compared_as_square(quantity):
        # Go back from the square to the spread, by |a - b| = |a^2 - b^2| / (a + b).
        values = run.values(quantity)
        total = values.measured + values.exact
        tolerance = np.where(total > 0, tolerance / total, np.sqrt(tolerance))
    return Judged(values, np.where(np.isnan(tolerance), np.inf, tolerance), is_unresolved)


def _statistical_tolerance(comparison: Comparison, limit: float, *, is_nonlinear: bool) -> Floats:
    """The part of a tolerance that allows for chance, or NaN where there is nothing to compare.

    It is Student's factor * (max(measured error, expected error) + stretch).

    The stretch allows for a long tail, and is 0 where the expected error is exact. For a nonlinear
    function of the higher moments, such as the skewness, that error is never exact.
    """
    measured, error, exact = comparison.values
    theory = comparison.theory
    is_error_exact = theory.uncertainty == 0

    # About this many realisations are in the tail. We count at least 1: if the tail is rarer,
    # a sample that happens to reach it has a large measured error, which widens the tolerance.
    effective_realisations = np.maximum(comparison.realisations / theory.kurtosis, 1)
    # Skewness moves the z-sigma point out by a share of order z / sqrt(that count). Here z = limit.
    stretch = comparison.expected * limit / 2 / effective_realisations**0.5
    if not is_nonlinear:
        stretch = np.where(is_error_exact, 0, stretch)

    # An error that is estimated from few numbers makes a score follow Student's law. The factor
    # widens the tolerance until the limit is exceeded as rarely as under the normal law.
    degrees_of_freedom = np.where(is_error_exact, comparison.realisations, comparison.groups) - 1
    student_factor = -special.stdtrit(degrees_of_freedom, special.ndtr(-limit)) / limit
    tolerance = student_factor * (np.fmax(error, comparison.expected) + stretch)

    has_nothing_to_compare = np.isnan(exact)
    if is_nonlinear:
        # If all realisations are equal, a skewness is NaN. Excuse that if few are in the tail.
        has_nothing_to_compare |= np.isnan(measured + error) & (effective_realisations < limit**2)
    return np.where(has_nothing_to_compare, np.nan, tolerance)


def _is_unresolved(
    comparison: Comparison, statistical_tolerance: Floats, limit: float
) -> NDArray[np.bool_]:
    """Where the run can tell a value from zero, and yet that value is smaller than the floor.

    A value that is negligible beside others at the same time, as ahead of a warm front, does not
    count. It is enough to know that it is negligible.
    """
    measured, error, exact = comparison.values
    floor = comparison.theory.floor
    size = np.abs(exact)
    shows_in_sample = (error > 0) & (limit * error < np.minimum(np.abs(measured), floor))
    should_show = (statistical_tolerance > 0) & (size > limit * statistical_tolerance)
    largest_at_that_time = np.fmax.reduce(size, axis=1, keepdims=True, initial=0)
    is_negligible = floor < _NEGLIGIBLE * largest_at_that_time
    return (shows_in_sample | should_show) & (size < floor) & ~is_negligible
