"""Single numbers that are derived from a run's tables, such as a bond's conductivity.

A figure draws such a number and a claim quotes it, so both get it from here. Most functions return
a `Source`, which says where the number is, so that a claim can look up its tolerance too. A *late*
value is the average over time if the run has one, and otherwise that at the last sample time. A
cell's *own* correlation is its gamma-tilde with itself (Eq. 28b).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from kmp.figure_specs.cells import chosen_cell
from kmp.model import bilinear_form
from kmp.quantities import exchange_variance
from kmp.tables.runs import RunTables, Values


class Source(NamedTuple):
    """Where a number is in a run's tables: the last row of a quantity, at a place, times a factor.

    A place is the index of a cell, a pair or a bond in the last axis of `RunTables.values`.
    """

    quantity: str
    place: int
    factor: float

    def read(self, run: RunTables) -> Values:
        """Read the number from a run."""
        return run.values(self.quantity).at(-1, self.place).scaled(self.factor)


def correlation(run: RunTables, i: int, j: int) -> Source:
    """The late correlation of cells i and j: its average over time, or else its last value."""
    return Source(run.late_name("correlation"), place=run.pair_index(i, j), factor=1)


def own_correlation(run: RunTables, degree: int, cell: int) -> Source:
    """The magnitude of a cell's late own correlation of degree 2, 3 or 4."""
    if degree > 2:
        source = Source(run.late_name(f"correlation{degree}"), place=cell, factor=1)
    else:
        source = correlation(run, cell, cell)
    return magnitude(run, source)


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


def magnitude(run: RunTables, source: Source) -> Source:
    """The source with the sign that makes its exact value positive, so that it has a logarithm."""
    if source.read(run).exact < 0:
        return source._replace(factor=-source.factor)
    return source


def bilinear_amplitude(run: RunTables, i: int, j: int) -> Values:
    """The amplitude A that the late correlation of cells i <= j would have in the bilinear form.

    That form is A (T_left - T_right)^2 x (1 - y), where x and y are the cells' places from 0 to 1
    between the baths. Where i = j, the mean of the baths' own correlations is added to it.
    """
    measured, error, exact = correlation(run, i, j).read(run)
    form = bilinear_form(run.chain)[i, j]
    of_baths = np.mean(run.chain.bath_correlation) if i == j else 0.0
    return Values(measured - of_baths, error, exact - of_baths).scaled(1 / form)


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
    covariance = correlation(run, i, j).read(run).scaled(k**2)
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
    temperature = Source(run.late_name("temperature"), place=cell, factor=1).read(run)
    own = correlation(run, cell, cell).read(run)
    error_of_variance = k * (2 * temperature.measured * temperature.error + (k + 1) * own.error)
    with np.errstate(invalid="ignore", divide="ignore"):
        measured = np.sqrt(exchange_variance(k, temperature.measured, own.measured))
        exact = np.sqrt(exchange_variance(k, temperature.exact, own.exact))
        return Values(measured, error_of_variance / (2 * measured), exact)
