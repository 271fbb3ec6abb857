"""Single numbers that are derived from a run's tables, such as a bond's conductivity.

The figures and the tests of the paper's claims share these numbers. Most functions return a
`Source`, the number's address in the tables, so that a test can also look up its expected error.

A *late* value is the average over time if the run has one, or else the value at the last time. A
cell's *own* correlation is its gamma-tilde with itself (Eq. 28b). In an exchange, each cell brings
the energy of k = `chain.exchanged` pairs of degrees of freedom.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from kmp.figure_specs.cells import chosen_cell
from kmp.model import bilinear_form
from kmp.quantities import exchange_variance
from kmp.tables.runs import RunTables, Values


class Source(NamedTuple):
    """The address of one number in a run's tables: `factor * run.values(quantity)[-1, place]`.

    `place` is the index of a cell, a pair of cells or a bond. The row -1 is the last time, or the
    only row of an average.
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
    """A bond's conductivity in units of the rate. The baths must differ in temperature.

    The conductivity is the bond's mean current divided by the drop in temperature across it. In
    the stationary state that drop is (T_left - T_right) / (number of bonds).
    """
    assert run.chain.baths is not None
    left, right = run.chain.baths
    bonds = run.chain.cells + 1
    return Source("current_averaged", place=bond, factor=bonds / (left - right) / run.chain.rate)


def scaled_heat_variance_rate(run: RunTables) -> Source:
    """The growth in unit time of the heat's variance at the centre bond, times bonds / rate.

    `bonds` is the paper's N + 2. With that factor the growth has a non-zero limit for long chains.
    """
    bonds = run.chain.cells + 1
    centre = chosen_cell(run.chain, None)
    return Source("heat_variance_rate_averaged", place=centre, factor=bonds / run.chain.rate)


def magnitude(run: RunTables, source: Source) -> Source:
    """Flip the source's sign if its exact value is negative, so that a logarithm can be taken."""
    if source.read(run).exact < 0:
        return source._replace(factor=-source.factor)
    return source


def bilinear_amplitude(run: RunTables, i: int, j: int) -> Values:
    """The late correlation of cells i and j, divided by (T_left - T_right)^2 * x * (1 - y).

    Here x <= y are the cells' positions, from 0 to 1 between the baths. Where i = j, the mean of
    the two baths' `bath_correlation` is first subtracted from the correlation.
    """
    measured, error, exact = correlation(run, i, j).read(run)
    form = bilinear_form(run.chain)[i, j]
    of_baths = np.mean(run.chain.bath_correlation) if i == j else 0.0
    return Values(measured - of_baths, error, exact - of_baths).scaled(1 / form)


def exchange_coefficient(run: RunTables, i: int, j: int) -> Values:
    """The correlation coefficient of the energies that two cells bring to an exchange.

    If s_i is the standard deviation of the energy that cell i brings, the coefficient is

        k^2 gamma-tilde_ij / (s_i s_j).

    The measured value uses only measured temperatures and correlations. They come from the same
    realisations, so their errors are added linearly, which gives an upper bound on the error.
    """
    if i == j:
        measured_error_exact = [1.0, 0.0, 1.0] if run.realisations else [np.nan, np.nan, 1.0]
        return Values(*np.array(measured_error_exact))
    k = run.chain.exchanged
    covariance = correlation(run, i, j).read(run).scaled(k**2)
    s_i = _exchange_spread(run, i)
    s_j = _exchange_spread(run, j)
    with np.errstate(invalid="ignore", divide="ignore"):  # A cell may have no energy yet.
        spreads = s_i.measured * s_j.measured
        relative_error_of_spreads = s_i.error / s_i.measured + s_j.error / s_j.measured
        measured = covariance.measured / spreads
        error = covariance.error / spreads + np.abs(measured) * relative_error_of_spreads
        exact = covariance.exact / (s_i.exact * s_j.exact)
    return Values(measured, error, exact)


def _exchange_spread(run: RunTables, cell: int) -> Values:
    """The standard deviation of the energy that a cell brings to an exchange.

    Its square is k (T^2 + (k + 1) gamma-tilde), with the cell's temperature and own correlation.
    """
    k = run.chain.exchanged
    temperature = Source(run.late_name("temperature"), place=cell, factor=1).read(run)
    own = correlation(run, cell, cell).read(run)
    error_of_variance = k * (2 * temperature.measured * temperature.error + (k + 1) * own.error)
    with np.errstate(invalid="ignore", divide="ignore"):
        measured = np.sqrt(exchange_variance(k, temperature.measured, own.measured))
        exact = np.sqrt(exchange_variance(k, temperature.exact, own.exact))
        return Values(measured, error_of_variance / (2 * measured), exact)
