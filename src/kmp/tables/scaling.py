"""Numbers that are derived from the tables: power laws, and rescaled values.

A figure draws such a number and a claim quotes it, so both get it from here. A `Source` says where
one number is in a run's tables. A `Trend` takes that number from several runs, against a parameter
such as nu, and a `PowerLaw` is the fit to it. A cell's *own* correlation is its gamma-tilde with
itself (Eq. 28b), and a *shared* one is between two cells.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from kmp.figure_specs.cells import chosen_cell, with_neighbour
from kmp.model import Floats, bilinear_form
from kmp.quantities import exchange_variance
from kmp.tables.runs import RunTables, Values

# Below this nu, the corrections in 1/nu bend the curves visibly.
FIT_FROM_NU = 4
# The logarithm of a value is trusted only if the value is this many errors from zero.
CLEAR = 5


class PowerLaw(NamedTuple):
    """A fit of y = prefactor x^slope to measured values y.

    Attributes:
        slope: The exponent and its error. Its `exact` is the same fit through the exact values.
        prefactor: The fitted y at x = 1.
        leverage: The derivative of the exponent with respect to each measured value, [point].
    """

    slope: Values
    prefactor: float
    leverage: Floats


def power_law(x: Floats, values: Values) -> PowerLaw:
    """Fit a power law by weighted least squares in the logarithms.

    The error of log y is error/y, so a point has the weight w = (y/error)^2. With u for log x less
    its weighted mean, the slope is linear in the logarithms of the values:

        slope = sum of c log y,    where c = w u / (sum of w u^2).

    If the points are independent, its variance is the sum of c^2 / w.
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
    return PowerLaw(slope, prefactor=float(np.exp(log_prefactor)), leverage=coefficients / measured)


def clear_power_law(x: Floats, values: Values) -> PowerLaw | None:
    """Fit a power law, or return None unless every value is clearly above zero."""
    measured, error, exact = values
    is_clear = np.all((measured > CLEAR * error) & (error > 0) & (exact > 0))
    return power_law(x, values) if is_clear else None


def exact_slope(x: Floats, exact: Floats) -> float:
    """The exponent of an unweighted fit to exact values, or NaN unless all are positive."""
    if not np.all(exact > 0):
        return np.nan
    slope, _ = np.polyfit(np.log(x), np.log(exact), deg=1)
    return float(slope)


class Source(NamedTuple):
    """Where a number is in a run's tables: the last row of a quantity, at a place, times a factor.

    A place is the index of a cell, a pair or a bond in the last axis of `RunTables.values`.
    """

    quantity: str
    place: int
    factor: float

    def of(self, run: RunTables) -> Values:
        """Read the number from a run."""
        return run.values(self.quantity).at(-1, self.place).times(self.factor)


def correlation(run: RunTables, i: int, j: int) -> Source:
    """The late correlation of cells i and j: its average over time, or else its last value."""
    return Source(run.settled("correlation"), place=run.pair(i, j), factor=1)


def own_correlation(run: RunTables, degree: int, cell: int) -> Source:
    """The magnitude of a cell's late own correlation of degree 2, 3 or 4."""
    if degree > 2:
        source = Source(run.settled(f"correlation{degree}"), place=cell, factor=1)
    else:
        source = correlation(run, cell, cell)
    return _magnitude(run, source)


def bond_conductivity(run: RunTables, bond: int) -> Source:
    """A bond's conductivity in units of the rate.

    The conductivity is the bond's mean current over the drop in temperature across it. For the
    linear profile that drop is the baths' difference over the number of bonds.
    """
    left, right = run.chain.baths or (0, 0)
    bonds = run.chain.cells + 1
    return Source("current_averaged", place=bond, factor=bonds / (left - right) / run.chain.rate)


def heat_variance_rate(run: RunTables) -> Source:
    """The growth of the heat's variance at the centre bond, times (N + 2) / rate.

    With that factor it has a limit for long chains.
    """
    bonds = run.chain.cells + 1
    centre = chosen_cell(run.chain, None)
    return Source("heat_variance_rate_averaged", place=centre, factor=bonds / run.chain.rate)


def _magnitude(run: RunTables, source: Source) -> Source:
    """The source with the sign that makes its exact value positive, so that it has a logarithm."""
    if source.of(run).exact < 0:
        return source._replace(factor=-source.factor)
    return source


class Trend(NamedTuple):
    """One number from each of several runs, against a parameter of those runs.

    Attributes:
        x: The parameter, in increasing order, [run].
        runs: The runs, in the same order.
        source: A function that says where a run has the number.
    """

    x: Floats
    runs: list[RunTables]
    source: Callable[[RunTables], Source]

    @property
    def values(self) -> Values:
        """The numbers, as arrays [run]."""
        points = [self.source(run).of(run) for run in self.runs]
        return Values(*np.transpose(points))

    @property
    def law(self) -> PowerLaw | None:
        """The fitted power law, or None if x does not vary or a value cannot be told from zero."""
        if np.ptp(self.x) == 0:
            return None
        return clear_power_law(self.x, self.values)

    def since(self, least: float) -> Trend:
        """The part of the trend with x >= least, or all of it if that has under two points."""
        first = int(np.searchsorted(self.x, least))
        if len(self.runs) - first < 2:
            return self
        return Trend(self.x[first:], self.runs[first:], self.source)


def in_nu(runs: Sequence[RunTables], source: Callable[[RunTables], Source]) -> Trend:
    """The trend of a number against nu, for chains of equal cells."""
    return _trend(runs, x_of=lambda run: run.chain.nu[0], source=source)


def in_larger_nu(runs: Sequence[RunTables], cell: int | None) -> Trend:
    """The magnitude of the correlation of a cell and its neighbour, against their larger nu.

    With None for the cell, it is the centre one.
    """

    def larger_nu(run: RunTables) -> int:
        i, j = with_neighbour(chosen_cell(run.chain, cell))
        return max(run.chain.nu[i], run.chain.nu[j])

    return _trend(runs, x_of=larger_nu, source=lambda run: _with_its_neighbour(run, cell))


def in_size(runs: Sequence[RunTables]) -> dict[str, Trend]:
    """The magnitudes of the centre cell's correlations, against the number of bonds, N + 2.

    The trend "own" is with itself. The trend "shared" is with the cell about a quarter of the way
    along, so that the two keep their relative places as the chain grows.
    """

    def with_quarter_cell(run: RunTables) -> Source:
        centre = chosen_cell(run.chain, None)
        quarter = max(centre - 1, 0) // 2
        return _magnitude(run, correlation(run, quarter, centre))

    return _own_and_shared(runs, x_of=lambda run: run.chain.cells + 1, shared=with_quarter_cell)


def in_gradient(runs: Sequence[RunTables]) -> dict[str, Trend]:
    """The magnitudes of the centre cell's correlations, against that of the baths' difference.

    The trend "own" is with itself, and the trend "shared" is with its neighbour.
    """
    return _own_and_shared(
        runs,
        x_of=lambda run: np.ptp(run.chain.baths or 0),
        shared=lambda run: _with_its_neighbour(run, cell=None),
    )


def _with_its_neighbour(run: RunTables, cell: int | None) -> Source:
    """The magnitude of the correlation of a cell, by default the centre one, with its neighbour."""
    i, j = with_neighbour(chosen_cell(run.chain, cell))
    return _magnitude(run, correlation(run, i, j))


def _own_and_shared(
    runs: Sequence[RunTables],
    *,
    x_of: Callable[[RunTables], float],
    shared: Callable[[RunTables], Source],
) -> dict[str, Trend]:
    """The trend of the centre cell's own correlation, and of a shared one if any run has pairs."""

    def own(run: RunTables) -> Source:
        return own_correlation(run, degree=2, cell=chosen_cell(run.chain, None))

    trends = {"own": _trend(runs, x_of=x_of, source=own)}
    runs_with_pairs = [run for run in runs if run.has_pairs]
    if runs_with_pairs:
        trends["shared"] = _trend(runs_with_pairs, x_of=x_of, source=shared)
    return trends


def _trend(
    runs: Sequence[RunTables],
    *,
    x_of: Callable[[RunTables], float],
    source: Callable[[RunTables], Source],
) -> Trend:
    runs = sorted(runs, key=x_of)
    return Trend(np.array([x_of(run) for run in runs], dtype=float), runs, source)


def bilinear_amplitude(run: RunTables, i: int, j: int) -> Values:
    """The amplitude A that the late correlation of cells i <= j would have in the bilinear form.

    That form is A (T_left - T_right)^2 x (1 - y), where x and y are the cells' places from 0 to 1
    between the baths. Where i = j, the mean of the baths' own correlations is added to it.
    """
    measured, error, exact = correlation(run, i, j).of(run)
    form = bilinear_form(run.chain)[i, j]
    of_baths = np.mean(run.chain.bath_correlation) if i == j else 0.0
    return Values(measured - of_baths, error, exact - of_baths).times(1 / form)


def exchange_coefficient(run: RunTables, i: int, j: int) -> Values:
    """The correlation coefficient of the energies that two cells bring to an exchange.

    If each brings k pairs, and s is the standard deviation of what it brings, the coefficient is

        k^2 gamma-tilde_ij / (s_i s_j).

    The measured value is made of measured temperatures and correlations alone. Those share their
    realisations, so their errors are added outright, which can only overstate the result's.
    """
    if i == j:
        certain = [1.0, 0.0, 1.0] if run.realisations else [np.nan, np.nan, 1.0]
        return Values(*np.array(certain))
    k = run.chain.exchanged
    covariance = correlation(run, i, j).of(run).times(k**2)
    s_i = _exchange_spread(run, i)
    s_j = _exchange_spread(run, j)
    with np.errstate(invalid="ignore", divide="ignore"):  # A cell may still be empty.
        spreads = s_i.measured * s_j.measured
        relative_error_of_spreads = s_i.error / s_i.measured + s_j.error / s_j.measured
        measured = covariance.measured / spreads
        error = covariance.error / spreads + np.abs(measured) * relative_error_of_spreads
        exact = covariance.exact / (s_i.exact * s_j.exact)
    return Values(measured, error, exact)


def _exchange_spread(run: RunTables, cell: int) -> Values:
    """The standard deviation of the energy that a cell brings to an exchange.

    Its square is k (T^2 + (k + 1) gamma-tilde), for k pairs and the cell's temperature T.
    """
    k = run.chain.exchanged
    temperature = Source(run.settled("temperature"), place=cell, factor=1).of(run)
    own = correlation(run, cell, cell).of(run)
    error_of_variance = k * (2 * temperature.measured * temperature.error + (k + 1) * own.error)
    with np.errstate(invalid="ignore", divide="ignore"):
        measured = np.sqrt(exchange_variance(k, temperature.measured, own.measured))
        exact = np.sqrt(exchange_variance(k, temperature.exact, own.exact))
        return Values(measured, error_of_variance / (2 * measured), exact)
