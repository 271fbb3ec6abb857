"""Power laws and rescaled values, shared by the figures and the claims so that both quote one."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from kmp.model import Floats, chosen_cell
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


def in_nu(
    runs: list[RunTables], point: Callable[[RunTables], Values]
) -> tuple[list[RunTables], PowerLaw | None]:
    """The runs that are fitted, and their law. None if a value cannot be told from zero."""
    large = [run for run in runs if run.chain.nu[0] >= FIT_FROM_NU]
    runs = large if len(large) >= 2 else runs
    measured, error, exact = values = Values(*np.array([point(run) for run in runs]).T)
    if len(runs) < 2 or not np.all((measured > CLEAR * error) & (error > 0) & (exact > 0)):
        return runs, None
    return runs, power_law(np.array([run.chain.nu[0] for run in runs], float), values)


class Source(NamedTuple):
    """Where a number comes from: the last row of a quantity, at this place, times this factor."""

    quantity: str
    place: int
    factor: float

    def of(self, run: RunTables) -> Values:
        return run.values(self.quantity).at(-1, self.place).times(self.factor)


def own_correlation(run: RunTables, degree: int, cell: int) -> Source:
    """Its size, so that a negative one has an exponent too."""
    name, place = (
        (f"correlation{degree}", cell) if degree > 2 else ("correlation", run.pair(cell, cell))
    )
    is_negative = run.values(run.settled(name)).exact[-1, place] < 0
    return Source(run.settled(name), place, -1 if is_negative else 1)


def heat_variance_rate(run: RunTables) -> Source:
    """At the centre bond, in a unit in which it has a limit for long chains."""
    unit = (run.chain.cells + 1) / run.chain.rate
    return Source("heat_variance_rate_averaged", chosen_cell(run.chain, None), unit)
