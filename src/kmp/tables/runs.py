"""The rows of one run, and its quantities as arrays."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from kmp.api import frames
from kmp.model import Chain, Floats, Start
from kmp.parameters import Parameters
from kmp.quantities import AVERAGED, QUANTITIES, TABLES, Arrays
from kmp.run import Setup


class Values(NamedTuple):
    """One quantity of one run."""

    measured: Floats
    error: Floats
    exact: Floats

    def at(self, *index: int | slice | list[int]) -> Values:
        return Values(*(each[index] for each in self))

    @property
    def shown(self) -> Floats:
        """What a band or thick line follows: the measurement, or theory where there is none."""
        return self.exact if np.isnan(self.measured).all() else self.measured

    def times(self, factor: float) -> Values:
        return Values(self.measured * factor, self.error * abs(factor), self.exact * factor)


@dataclass(frozen=True, eq=False)
class RunTables:
    parameters: Parameters
    setup: Setup
    realisations: int  # 0 for theory alone
    requested: int
    rows: dict[str, pd.DataFrame]  # whole, and in the order of `frames.places`
    solved_fluctuations: Arrays | None = None

    @property
    def nu(self) -> int | None:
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
        return self.setup.pairs and self.chain.cells > 1

    @cached_property
    def quantities(self) -> list[str]:
        """Those that a simulated run has measured."""
        tables = {name: rows for name, rows in self.rows.items() if len(rows)}
        held = (q for q in QUANTITIES.values() if q.column in tables.get(q.table, ()))
        return [q.name for q in held if not (q.needs_heat and self.setup.is_hidden)]

    @cached_property
    def fluctuations(self) -> Arrays:
        """Theory's, for the verification. The tables do not hold them."""
        from kmp.api.exact import solved  # a figure has no use for scipy

        return self.solved_fluctuations or solved(self.setup).fluctuations

    def settled(self, quantity: str) -> str:
        """Its average over time if there is one. The last row of either is the latest value."""
        return quantity if self.setup.first_averaged is None else quantity + AVERAGED

    def rows_of(self, quantity: str) -> pd.DataFrame:
        return self.rows[QUANTITIES[quantity].table]

    def values(self, quantity: str) -> Values:
        """As arrays [time, the table's other keys]. An average has one row. NaN if not measured."""
        rows, declared = self.rows_of(quantity), QUANTITIES[quantity]
        times = len(np.unique(rows["time"].to_numpy())) if "time" in rows else 1
        best = [title for title in declared.theory if title in rows][-1]
        exact = rows[best].to_numpy(float).reshape(times, -1)
        measured, error = (
            rows[name].to_numpy(float).reshape(exact.shape) if self.realisations else exact * np.nan
            for name in (declared.column, f"{declared.column}_error")
        )
        return Values(measured, error, exact)

    def pair(self, i: int, j: int) -> int:
        """Where cells i and j are in the last axis of the correlation's values."""
        i, j = sorted((i, j))
        return i * self.chain.cells - i * (i + 1) // 2 + j if self.setup.pairs else i

    def correlation(self, i: int, j: int) -> Values:
        return self.values("correlation").at(slice(None), self.pair(i, j))

    def limit(self, quantity: str) -> Floats:
        """The exact stationary values, [cell]."""
        return self.rows["stationary"][f"{quantity}_exact"].to_numpy(float)


def simulated(runs: Iterable[RunTables]) -> list[RunTables]:
    return [run for run in runs if run.realisations]


def join(
    parameters: Parameters,
    setup: Setup,
    measured: frames.Measured,
    exact: Arrays,
    limits: Arrays,
    fluctuations: Arrays,
) -> RunTables:
    rows = {
        name: frames.frame(name, setup, exact, measured) for name in TABLES if name != "stationary"
    }
    rows["stationary"] = frames.stationary(limits)
    return RunTables(
        parameters, setup, measured.realisations, measured.requested, rows, fluctuations
    )
