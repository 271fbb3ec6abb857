"""The rows of one run, and its quantities as arrays."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from kmp.api import frames
from kmp.keys import Key
from kmp.model import Chain, Floats, Start
from kmp.quantities import QUANTITIES, TABLES, Arrays
from kmp.simulation.work import Run


class Values(NamedTuple):
    """One quantity of one run."""

    measured: Floats
    error: Floats
    exact: Floats

    def at(self, *index: int | slice) -> Values:
        return Values(*(each[index] for each in self))

    def times(self, factor: float) -> Values:
        return Values(*(each * factor for each in self))


@dataclass(frozen=True, eq=False)
class RunTables:
    key: Key
    chain: Chain
    start: Start
    realisations: int
    requested: int
    rows: dict[str, pd.DataFrame]  # whole, and in the order of `Grid.keys`

    @property
    def nu(self) -> int | None:
        return self.key["nu"]

    @cached_property
    def times(self) -> Floats:
        return self.rows["cells"]["time"].unique()

    @property
    def has_pairs(self) -> bool:
        return len(self.rows["pairs"]) > len(self.rows["cells"])

    @property
    def quantities(self) -> list[str]:
        """Those that were measured."""
        return [name for name in QUANTITIES if len(self.rows_of(name).get(name, ()))]

    def rows_of(self, quantity: str) -> pd.DataFrame:
        return self.rows[QUANTITIES[quantity].table]

    def values(self, quantity: str) -> Values:
        """As arrays [time, the table's other keys]."""
        rows, (*_, best) = self.rows_of(quantity), QUANTITIES[quantity].theory
        shape, columns = (rows["time"].nunique(), -1), (quantity, f"{quantity}_error", best)
        return Values(*(rows[name].to_numpy(float).reshape(shape) for name in columns))

    def pair(self, i: int, j: int) -> int:
        """Where cells i and j are in the last axis of the correlation's values."""
        rows = self.rows["pairs"]
        return int(np.flatnonzero((rows["i"] == min(i, j)) & (rows["j"] == max(i, j)))[0])

    def correlation(self, i: int, j: int) -> Values:
        return self.values("correlation").at(slice(None), self.pair(i, j))

    def limit(self, quantity: str) -> Floats:
        """The exact stationary values, [cell]."""
        return self.rows["stationary"][f"{quantity}_exact"].to_numpy(float)


def join(key: Key, run: Run, measured: frames.Measured, exact: Arrays, limits: Arrays) -> RunTables:
    grid = frames.Grid.of(run)
    rows = {
        table: frames.stationary(run.chain, limits)
        if table == "stationary"
        else frames.frame(table, grid, exact, measured)
        for table in TABLES
    }
    return RunTables(key, run.chain, run.start, measured.realisations, measured.requested, rows)
