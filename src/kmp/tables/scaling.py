"""Power laws and rescaled values, shared by the figures and the claims so that both quote one."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from kmp.figure_specs.cells import chosen_cell, with_neighbour
from kmp.model import Floats, bilinear_form
from kmp.quantities import exchange_variance
from kmp.tables.runs import RunTables, Values

FIT_FROM_NU = 4  # below this the corrections in 1/nu bend the curves visibly
CLEAR = 5  # errors from zero, below which a value's logarithm is not to be trusted


class PowerLaw(NamedTuple):
    slope: Values  # `exact` is the same fit through the exact values
    prefactor: float
    leverage: Floats  # how the slope responds to each value


def power_law(x: Floats, values: Values) -> PowerLaw:
    """Weighted least squares in the logarithms. Its error is for independent points."""
    (measured, error, exact), x = values, np.log(x)
    weights = (measured / error) ** 2
    centred = x - np.average(x, weights=weights)
    gain = weights * centred / (weights @ centred**2)
    slope = gain @ np.log(measured)
    prefactor = np.exp(np.average(np.log(measured) - slope * x, weights=weights))
    found = Values(slope, np.sqrt(gain**2 @ (1 / weights)), gain @ np.log(exact))
    return PowerLaw(found, float(prefactor), gain / measured)


def clear_power_law(x: Floats, values: Values) -> PowerLaw | None:
    """The fit, or None if a value cannot be told from zero."""
    measured, error, exact = values
    is_clear = np.all((measured > CLEAR * error) & (error > 0) & (exact > 0))
    return power_law(x, values) if is_clear else None


def exact_slope(x: Floats, exact: Floats) -> float:
    """The exponent of the exact values alone, or NaN unless all of them are positive."""
    if not np.all(exact > 0):
        return np.nan
    return float(np.polyfit(np.log(x), np.log(exact), 1)[0])


class Source(NamedTuple):
    """Where a number comes from: the last row of a quantity, at this place, times this factor."""

    quantity: str
    place: int
    factor: float

    def of(self, run: RunTables) -> Values:
        return run.values(self.quantity).at(-1, self.place).times(self.factor)


class Trend(NamedTuple):
    """One number from each of several runs, against a parameter."""

    x: Floats
    runs: list[RunTables]
    source: Callable[[RunTables], Source]

    @property
    def values(self) -> Values:
        return Values(*np.transpose([self.source(run).of(run) for run in self.runs]))

    @property
    def law(self) -> PowerLaw | None:
        """None if a value cannot be told from zero."""
        return clear_power_law(self.x, self.values) if np.ptp(self.x) else None

    def since(self, least: float) -> "Trend":
        """Its part from that x on, if that has two points."""
        first = int(np.searchsorted(self.x, least))
        return (
            Trend(self.x[first:], self.runs[first:], self.source)
            if self.runs[first + 1 :]
            else self
        )


def trend(
    runs: Sequence[RunTables],
    x: Callable[[RunTables], float],
    source: Callable[[RunTables], Source],
) -> Trend:
    runs = sorted(runs, key=x)
    return Trend(np.array(list(map(x, runs)), float), runs, source)


def in_nu(runs: Sequence[RunTables], source: Callable[[RunTables], Source]) -> Trend:
    return trend(runs, lambda run: run.chain.nu[0], source)


def in_size(runs: Sequence[RunTables]) -> dict[str, Trend]:
    """Against N + 2, at places that stay the same shares of the way along the chain."""

    def apart(run: RunTables) -> Source:
        centre = chosen_cell(run.chain, None)
        return size(run, correlation(run, max(centre - 1, 0) // 2, centre))

    return _own_and_shared(runs, lambda run: run.chain.cells + 1, apart)


def in_gradient(runs: Sequence[RunTables]) -> dict[str, Trend]:
    """Against the size of the baths' difference."""

    def apart(run: RunTables) -> Source:
        return size(run, correlation(run, *with_neighbour(chosen_cell(run.chain, None))))

    return _own_and_shared(runs, lambda run: np.ptp(run.chain.baths or 0), apart)


def _own_and_shared(
    runs: Sequence[RunTables], x: Callable[[RunTables], float], apart: Callable[[RunTables], Source]
) -> dict[str, Trend]:
    found = {
        "own": trend(runs, x, lambda run: own_correlation(run, 2, chosen_cell(run.chain, None)))
    }
    paired = [run for run in runs if run.has_pairs]
    return found | ({"shared": trend(paired, x, apart)} if paired else {})


def in_larger_nu(runs: Sequence[RunTables], cell: int | None) -> Trend:
    """The correlation of that cell and its neighbour, against the larger nu of the two."""

    def pair(run: RunTables) -> tuple[int, int]:
        return with_neighbour(chosen_cell(run.chain, cell))

    def larger(run: RunTables) -> int:
        return max(run.chain.nu[each] for each in pair(run))

    return trend(runs, larger, lambda run: size(run, correlation(run, *pair(run))))


def correlation(run: RunTables, i: int, j: int) -> Source:
    return Source(run.settled("correlation"), run.pair(i, j), 1)


def size(run: RunTables, source: Source) -> Source:
    """With the sign that makes its exact value positive, so that any has an exponent."""
    return source._replace(factor=-source.factor) if source.of(run).exact < 0 else source


def own_correlation(run: RunTables, degree: int, cell: int) -> Source:
    """Its size."""
    higher = Source(run.settled(f"correlation{degree}"), cell, 1)
    return size(run, higher if degree > 2 else correlation(run, cell, cell))


def bond_conductivity(run: RunTables, bond: int) -> Source:
    """Over the rate: a bond's mean current, over the drop that the linear profile has across it."""
    left, right = run.chain.baths or (0, 0)
    return Source("current_averaged", bond, (run.chain.cells + 1) / (left - right) / run.chain.rate)


def bilinear_amplitude(run: RunTables, i: int, j: int) -> Values:
    """A, if the correlation were A x `bilinear_form`, plus the baths' own where i = j."""
    values, form = correlation(run, i, j).of(run), bilinear_form(run.chain)[i, j]
    own = np.mean(run.chain.bath_correlation) * (i == j)
    return Values(values.measured - own, values.error, values.exact - own).times(1 / form)


def exchange_coefficient(run: RunTables, i: int, j: int) -> Values:
    """The correlation coefficient of the energies that two cells bring to an exchange.

    The measured value is made of measured temperatures and correlations alone. Those share their
    realisations, so their errors are added outright, which can only overstate the result's.
    """
    if i == j:
        one = 1.0 if run.realisations else np.nan
        return Values(*np.array([one, 0 * one, 1.0]))
    k = run.chain.exchanged
    covariance = correlation(run, i, j).of(run).times(k**2)
    first, second = (_exchange_spread(run, cell) for cell in (i, j))
    with np.errstate(invalid="ignore", divide="ignore"):  # in a cell that is still empty
        spreads = first.measured * second.measured
        measured = covariance.measured / spreads
        of_spreads = first.error / first.measured + second.error / second.measured
        error = covariance.error / spreads + np.abs(measured) * of_spreads
        return Values(measured, error, covariance.exact / (first.exact * second.exact))


def _exchange_spread(run: RunTables, cell: int) -> Values:
    """The standard deviation of the energy that a cell brings to an exchange."""
    k = run.chain.exchanged
    temperature = Source(run.settled("temperature"), cell, 1).of(run)
    own = correlation(run, cell, cell).of(run)
    error_of_variance = k * (2 * temperature.measured * temperature.error + (k + 1) * own.error)
    with np.errstate(invalid="ignore", divide="ignore"):
        measured = np.sqrt(exchange_variance(k, temperature.measured, own.measured))
        exact = np.sqrt(exchange_variance(k, temperature.exact, own.exact))
        return Values(measured, error_of_variance / (2 * measured), exact)


def heat_variance_rate(run: RunTables) -> Source:
    """At the centre bond, in a unit in which it has a limit for long chains."""
    unit = (run.chain.cells + 1) / run.chain.rate
    return Source("heat_variance_rate_averaged", chosen_cell(run.chain, None), unit)
