"""The tables of one run, and its quantities read back from them as arrays.

A *run* is one chain with one start, list of times, method and seed. Whatever draws or checks a run
reads it through `RunTables`. Quantities are named as in `kmp.quantities`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from kmp.api import frames
from kmp.model import Chain, Floats, Start
from kmp.parameters import Parameters, in_words
from kmp.quantities import AVERAGED, QUANTITIES, TABLES, Arrays
from kmp.run import Setup


class Values(NamedTuple):
    """The measured values of a quantity, their standard errors and the exact values.

    The three arrays have one shape. If the run was solved but not simulated, the first two are NaN.
    """

    measured: Floats
    error: Floats
    exact: Floats

    @classmethod
    def stacked(cls, points: Sequence[Values]) -> Values:
        """Join several `Values` of single numbers into one `Values` of arrays, [point]."""
        return cls(*np.transpose(points))

    def at(self, *index: int | slice | list[int]) -> Values:
        """The same part of each of the three arrays."""
        return Values(self.measured[index], self.error[index], self.exact[index])

    @property
    def measured_or_exact(self) -> Floats:
        """What a figure shows: the measured values, or the exact ones for theory alone."""
        return self.exact if np.isnan(self.measured).all() else self.measured

    def scaled(self, factor: float) -> Values:
        """The values multiplied by a factor. The errors stay positive."""
        return Values(self.measured * factor, self.error * abs(factor), self.exact * factor)


@dataclass(frozen=True, eq=False)
class RunTables:
    """The tables of one run.

    Attributes:
        parameters: What tells this run from the others of its experiment, such as {"nu": 4}.
        setup: Its chain, start and times, and what is measured.
        realisations: How many were simulated, which is 0 for theory alone.
        requested: How many realisations were asked for. The config's `max_events` may allow fewer.
        rows: The tables by name, such as {"cells": DataFrame}, without columns for `parameters`.
            `values` reshapes their columns, so each must be complete and in increasing order of
            its key columns (such as time, then cell).
        solved_fluctuations: Theory's `fluctuations`, if they have been solved already.
        seed: The seed of its simulation. It is None for theory alone, or if it is not known.
    """

    parameters: Parameters
    setup: Setup
    realisations: int
    requested: int
    rows: dict[str, pd.DataFrame]
    solved_fluctuations: Arrays | None = None
    seed: int | None = None

    @property
    def nu(self) -> int | None:
        """The nu of every cell, or None if they differ."""
        return self.parameters["nu"]

    @property
    def chain(self) -> Chain:
        return self.setup.chain

    @property
    def start(self) -> Start:
        return self.setup.start

    @property
    def times(self) -> Floats:
        return self.setup.times

    @property
    def has_pairs(self) -> bool:
        """Whether the run has correlations between different cells."""
        return self.setup.pairs and self.chain.cells > 1

    @cached_property
    def quantities(self) -> list[str]:
        """The names of the quantities that the run measures, or would measure if simulated."""
        names = []
        for quantity in QUANTITIES.values():
            table = self.rows[quantity.table]
            is_tabulated = len(table) > 0 and quantity.column in table
            # The method "hidden" does not measure heat, and leaves those columns NaN.
            is_blank = quantity.needs_heat and self.setup.is_hidden
            if is_tabulated and not is_blank:
                names.append(quantity.name)
        return names

    @cached_property
    def fluctuations(self) -> Arrays:
        """How widely theory expects one realisation to scatter: see `kmp.theory.fluctuations`.

        The verification needs this, and the tables do not hold it.
        """
        # This import loads scipy, which a figure has no use for.
        from kmp.api.exact import solved

        if self.solved_fluctuations:
            return self.solved_fluctuations
        return solved(self.setup).fluctuations

    def late_name(self, quantity: str) -> str:
        """For "spread", return "spread_averaged" if the run has averages, and otherwise "spread".

        Either way, the last row of `values(name)` is the best estimate of the state at late times.
        """
        return quantity if self.setup.first_averaged is None else quantity + AVERAGED

    def rows_of(self, quantity: str) -> pd.DataFrame:
        """The table that holds a quantity."""
        return self.rows[QUANTITIES[quantity].table]

    def values(self, quantity: str) -> Values:
        """A quantity as arrays [time, place], where a place is a cell, two cells, a bond or a bin.

        An average over time has one row. Where theory has only approximations, `exact` is the best
        one in the table.
        """
        table = self.rows_of(quantity)
        declared = QUANTITIES[quantity]
        time_count = len(np.unique(table["time"].to_numpy())) if "time" in table else 1

        def as_array(column: str) -> Floats:
            return table[column].to_numpy(float).reshape(time_count, -1)

        theory_columns = [column for column in declared.theory_columns if column in table]
        exact = as_array(theory_columns[-1])  # The best approximation is declared last.
        if not self.realisations:
            return Values(np.full(exact.shape, np.nan), np.full(exact.shape, np.nan), exact)
        return Values(as_array(declared.column), as_array(f"{declared.column}_error"), exact)

    def pair_index(self, i: int, j: int) -> int:
        """The column of `values("correlation")` for cells i and j. Needs `has_pairs` if i ≠ j."""
        i, j = sorted((i, j))
        if not self.setup.pairs:
            return i
        # The pairs are the upper triangle of a matrix, row by row. Its rows 0 to i have
        # i (i + 1) / 2 entries below the diagonal, which are left out.
        return i * self.chain.cells - i * (i + 1) // 2 + j

    def correlation(self, i: int, j: int) -> Values:
        """The correlation of cells i and j, [time]."""
        return self.values("correlation").at(slice(None), self.pair_index(i, j))

    def stationary_values(self, quantity: str) -> Floats:
        """The exact values of a quantity at infinite time, [cell]."""
        return self.rows["stationary"][f"{quantity}_exact"].to_numpy(float)


def length_in_words(run: RunTables) -> str:
    """The length of a run's chain: "9 cells", or "9 unequal cells"."""
    if run.nu is None:  # the cells differ in nu
        return f"{run.chain.cells} unequal cells"
    return in_words("cells", run.chain.cells)


def simulated(runs: Iterable[RunTables]) -> list[RunTables]:
    """The runs that have measurements, and are not theory alone."""
    return [run for run in runs if run.realisations]


def tabulate_run(
    parameters: Parameters,
    setup: Setup,
    measured: frames.Measured,
    exact: Arrays,
    limits: Arrays,
    fluctuations: Arrays,
    seed: int | None = None,
) -> RunTables:
    """Make a run's tables. `exact` is theory at the sample times, and `limits` at infinite time."""
    rows = {
        table: frames.frame(table, setup, exact, measured)
        for table in TABLES
        if table != "stationary"
    }
    rows["stationary"] = frames.frame_of_limits(limits)
    return RunTables(
        parameters=parameters,
        setup=setup,
        realisations=measured.realisations,
        requested=measured.requested,
        rows=rows,
        solved_fluctuations=fluctuations,
        seed=seed if measured.realisations else None,
    )
