"""Keeping the solver's rounding errors out of the figures. Private.

Where the true value is 0, as a correlation is in equilibrium, the exact solution has an error of
some 1e-16 instead. An axis would stretch to show that as if it were data. So a figure draws an
exact value as 0 if it is below the solver's *resolution*. Measured values and the tables are not
touched.
"""

from __future__ import annotations

import math
from dataclasses import fields

import numpy as np

from kmp.model import Floats, hottest
from kmp.quantities import QUANTITIES
from kmp.run import Setup
from kmp.tables.runs import RunTables, Values

_OF_MEANS = 1e-14  # the relative resolution of the heat equation's solution
_OF_DEGREE_TWO = 1e-12
_OF_HIGHER_DEGREES = 1e-10


class _Resolved(RunTables):
    """A run whose exact values are 0 where the solver cannot tell them from 0."""

    def values(self, quantity: str) -> Values:
        values = super().values(quantity)
        return values._replace(exact=_resolved(values.exact, quantity, self.setup))

    def stationary_values(self, quantity: str) -> Floats:
        at_infinity = self.setup._replace(times=np.array([np.inf]))
        return _resolved(super().stationary_values(quantity), quantity, at_infinity)


def without_rounding_errors(run: RunTables) -> RunTables:
    return _Resolved(**{field.name: getattr(run, field.name) for field in fields(run)})


def _resolved(exact: Floats, quantity: str, setup: Setup) -> Floats:
    resolution = _resolution(QUANTITIES[quantity].column, setup)
    return np.where(np.abs(exact) < resolution, 0.0, exact)


def _resolution(column: str, setup: Setup) -> float | Floats:
    """The least value that is more than a rounding error: one number, or [time, 1]."""
    chain = setup.chain
    temperature = hottest(chain, setup.start)
    exchanges = chain.rate * setup.times[:, None]  # on each bond
    match column:
        case "temperature" | "offer":  # The offer is the mean energy of one pair.
            return _OF_MEANS * temperature
        case "heat":  # It grows with time, until every degree of freedom has had its share.
            return _OF_MEANS * temperature * np.minimum(exchanges, sum(chain.nu))
        case "current":
            return _OF_MEANS * temperature * chain.rate
        case "spread":  # This and the next are roots of variances, which are good to _OF_MEANS.
            return temperature * math.sqrt(_OF_MEANS / max(chain.nu))
        case "heat_spread":
            return temperature * np.sqrt(_OF_MEANS * np.minimum(exchanges, 1))
        case "heat_variance_rate":
            return _OF_DEGREE_TWO * temperature**2 * chain.rate / (chain.cells + 1)
        case "correlation" | "offer_correlation":
            return _OF_DEGREE_TWO * _size_of_correlations(setup)
        case "correlation3" | "correlation4":
            degree = QUANTITIES[column].unit.energy
            return _OF_HIGHER_DEGREES * _size_of_correlations(setup) ** (degree / 2)
    return 0.0  # The other quantities do not vanish.


def _size_of_correlations(setup: Setup) -> float:
    """The size of what makes correlations in this run. Their rounding errors scale with it."""
    chain = setup.chain
    temperature = hottest(chain, setup.start)
    temperatures = list(chain.baths or ())
    has_forgotten_start = setup.is_stationary and chain.baths is not None
    if not has_forgotten_start:
        temperatures += list(setup.start.temperatures(chain))

    size = np.ptp(temperatures) ** 2 + max(np.abs(chain.bath_correlation))
    if setup.start.kind == "fixed" and not has_forgotten_start:
        size += temperature**2  # A cell of fixed energy has the own correlation -T^2/(nu + 1).
    # The last term is the correlation that temperatures make if they differ by rounding alone.
    return float(size / max(chain.nu) + (_OF_MEANS * temperature) ** 2 / _OF_DEGREE_TWO)
