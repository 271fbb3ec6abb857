"""The runs of an experiment, together."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from kmp.api import exact, frames
from kmp.api.results import Measurement
from kmp.keys import selected
from kmp.quantities import TABLES
from kmp.tables.runs import RunTables, join


class Tables:
    """The tidy tables of one experiment, as pandas DataFrames. See `load` and `tabulate`.

    Attributes:
        cells: `temperature` and `spread` by nu, time and cell.
        pairs: `correlation` by nu, time and cells i <= j.
        bonds: `heat` by nu, time and bond.
        transport: `conductivity` by nu and time.
        stationary: The exact limits by nu and cell.
        offers: Moments of the pair energies by nu and cell, if a histogram was measured.
        histogram: Their distribution by nu, cell and bin, likewise.
    """

    cells: pd.DataFrame
    pairs: pd.DataFrame
    bonds: pd.DataFrame
    transport: pd.DataFrame
    stationary: pd.DataFrame
    offers: pd.DataFrame
    histogram: pd.DataFrame

    def __init__(self, runs: Iterable[RunTables]) -> None:
        self._runs = tuple(runs)
        for name in TABLES:
            parts = [frames.keyed(run.rows[name], run.key) for run in self._runs]
            setattr(self, name, pd.concat(parts, ignore_index=True))

    def _select(self, **wanted: Any) -> list[RunTables]:
        return selected(self._runs, wanted)

    def __repr__(self) -> str:
        first = self._runs[0]
        shape = f"{first.chain.cells} cells, {len(first.times)} times"
        return f"<Tables of {len(self._runs)} run(s): {shape}>"


def tabulate(*measurements: Measurement) -> Tables:
    """The tables that the pipeline would write for these runs, ready for `kmp.plots`.

    Give one measurement, or several of chains that have the same length and each their own nu.
    """
    nus = [frames.key_of(each.chain)["nu"] for each in measurements]
    lengths = {each.chain.cells for each in measurements}
    if len(lengths) != 1 or len(set(nus)) < len(nus) or (None in nus and len(nus) > 1):
        raise ValueError("give one measurement, or several with equal lengths and different nu")
    return Tables(map(_joined, measurements))


def _joined(result: Measurement) -> RunTables:
    run, count = result._run, result.realisations
    measured = frames.Measured(result._values, result.error._values, count, count)
    return join(frames.key_of(run.chain), run, measured, exact.in_time(run), exact.limits(run))
