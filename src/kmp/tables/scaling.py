"""Power laws in nu, shared by the figures and the claims so that both quote one fit."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from kmp.model import Floats
from kmp.tables.runs import RunTables, Values

FIT_FROM_NU = 4  # below this the corrections in 1/nu bend the curves visibly


class PowerLaw(NamedTuple):
    runs: list[RunTables]
    slope: Values  # `exact` is the same fit through the exact values
    prefactor: float
    leverage: Floats  # how the slope responds to each run's value


def fit(runs: list[RunTables], point: Callable[[RunTables], Values]) -> PowerLaw | None:
    """Weighted least squares in the logarithms. None if a value cannot be told from zero."""
    large = [run for run in runs if run.chain.nu[0] >= FIT_FROM_NU]
    runs = large if len(large) >= 2 else runs
    measured, error, exact = np.array([point(run) for run in runs]).T
    if len(runs) < 2 or not np.all((measured > 5 * error) & (error > 0) & (exact > 0)):
        return None
    x, weights = np.log([run.chain.nu[0] for run in runs]), (measured / error) ** 2
    centred = x - np.average(x, weights=weights)
    gain = weights * centred / (weights @ centred**2)
    slope = gain @ np.log(measured)
    prefactor = np.exp(np.average(np.log(measured) - slope * x, weights=weights))
    values = Values(slope, np.sqrt(gain**2 @ (1 / weights)), gain @ np.log(exact))
    return PowerLaw(runs, values, float(prefactor), gain / measured)
