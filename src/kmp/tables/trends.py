"""One number from each of several runs, against a parameter such as nu.

The figures and the tests of the paper's claims both take their trends from here. A cell's
*own* correlation is its gamma-tilde with itself (Eq. 28b), and a *shared* one is between two cells.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from kmp.figure_specs.cells import chosen_cell, with_neighbour
from kmp.model import Floats, bath_difference
from kmp.tables.derived import Source, correlation, magnitude, own_correlation
from kmp.tables.fits import PowerLaw, power_law_if_resolved
from kmp.tables.runs import RunTables, Values

# Power laws in nu are fitted from this nu up. Below it, corrections in 1/nu bend the curves.
FIT_FROM_NU = 4


class Trend(NamedTuple):
    """One number from each of several runs, against a parameter of those runs.

    Attributes:
        x: The parameter, in increasing order, [run].
        runs: The runs, in the same order.
        source: A function that says where the number is in a run's tables, as a `Source`.
    """

    x: Floats
    runs: list[RunTables]
    source: Callable[[RunTables], Source]

    @property
    def values(self) -> Values:
        """The numbers, with their errors and exact values, as arrays [run]."""
        numbers = []
        for run in self.runs:
            address = self.source(run)
            numbers.append(address.read(run))
        return Values.stacked(numbers)

    @property
    def law(self) -> PowerLaw | None:
        """The fitted power law, or None if x does not vary or a value cannot be told from zero."""
        if np.ptp(self.x) == 0:
            return None
        return power_law_if_resolved(self.x, self.values)

    def since(self, least: float) -> Trend:
        """The part with x >= least, or the whole trend if that part has fewer than two runs."""
        first = int(np.searchsorted(self.x, least))
        if len(self.runs) - first < 2:
            return self
        return Trend(self.x[first:], self.runs[first:], self.source)


def in_nu(runs: Sequence[RunTables], source: Callable[[RunTables], Source]) -> Trend:
    """The trend of a number against nu, for chains of equal cells."""
    return _trend(runs, x_of=lambda run: run.chain.nu[0], source=source)


def in_larger_nu(runs: Sequence[RunTables], cell: int | None) -> Trend:
    """The magnitude of the correlation of a cell and its neighbour, against their larger nu.

    If `cell` is None, the centre cell is used.
    """

    def larger_nu(run: RunTables) -> int:
        i, j = with_neighbour(chosen_cell(run.chain, cell))
        return max(run.chain.nu[i], run.chain.nu[j])

    return _trend(runs, x_of=larger_nu, source=lambda run: _with_its_neighbour(run, cell))


def in_size(runs: Sequence[RunTables]) -> dict[str, Trend]:
    """The magnitudes of the centre cell's correlations, against the number of bonds, cells + 1.

    Returns the trends "own" and "shared". The shared correlation is with the cell about a quarter
    of the way along, so that the two cells keep their relative positions as the chain grows.
    """

    def with_quarter_cell(run: RunTables) -> Source:
        centre = chosen_cell(run.chain, None)
        quarter = max(centre - 1, 0) // 2  # halfway to the left bath, which is at index -1
        return magnitude(run, correlation(run, quarter, centre))

    return _own_and_shared(runs, x_of=lambda run: run.chain.cells + 1, shared=with_quarter_cell)


def in_gradient(runs: Sequence[RunTables]) -> dict[str, Trend]:
    """The magnitudes of the centre cell's correlations, against |T_left - T_right|.

    Returns the trends "own" and "shared". The shared correlation is with the cell's neighbour.
    """
    return _own_and_shared(
        runs,
        x_of=lambda run: bath_difference(run.chain),
        shared=lambda run: _with_its_neighbour(run, cell=None),
    )


def _with_its_neighbour(run: RunTables, cell: int | None) -> Source:
    """The magnitude of the correlation of a cell, by default the centre one, with its neighbour."""
    i, j = with_neighbour(chosen_cell(run.chain, cell))
    return magnitude(run, correlation(run, i, j))


def _own_and_shared(
    runs: Sequence[RunTables],
    *,
    x_of: Callable[[RunTables], float],
    shared: Callable[[RunTables], Source],
) -> dict[str, Trend]:
    """The trends of the centre cell's own correlation and, if any run has it, a shared one."""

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
