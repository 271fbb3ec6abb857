"""The runs of an experiment, together."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from kmp.api import datasets, frames
from kmp.arguments import shown
from kmp.quantities import TABLES
from kmp.tables.runs import RunTables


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
        cells_averaged, pairs_averaged: As above with no time, if averages were measured.
        bonds_averaged: `current` by nu and bond, likewise.

    Any other swept parameter is a key too.
    """

    cells: pd.DataFrame
    pairs: pd.DataFrame
    bonds: pd.DataFrame
    transport: pd.DataFrame
    stationary: pd.DataFrame
    offers: pd.DataFrame
    histogram: pd.DataFrame
    cells_averaged: pd.DataFrame
    pairs_averaged: pd.DataFrame
    bonds_averaged: pd.DataFrame

    def __init__(self, runs: Iterable[RunTables]) -> None:
        self._runs = tuple(runs) if np.iterable(runs) else ()
        if not self._runs or not all(isinstance(run, RunTables) for run in self._runs):
            raise TypeError(f"runs is {shown(runs)}: make Tables with kmp.tabulate or kmp.load")
        keys = [run.key for run in self._runs]
        for name in TABLES:
            setattr(self, name, frames.keyed([run.rows[name] for run in self._runs], keys))

    def to_xarray(self) -> Any:
        """All the tables as one Dataset, with a dimension for each swept parameter."""
        return datasets.dataset([(run.key, run.rows) for run in self._runs])

    def __repr__(self) -> str:
        lengths = sorted({run.chain.cells for run in self._runs})
        cells = " to ".join(map(str, dict.fromkeys([lengths[0], lengths[-1]])))
        return (
            f"<Tables of {len(self._runs)} run(s): {cells} cells, {len(self._runs[0].times)} times>"
        )
