"""The runs of an experiment, together."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from kmp._util.arguments import flag, shown
from kmp.api import datasets, frames
from kmp.tables.runs import RunTables


def _joined(name: str) -> cached_property[pd.DataFrame]:
    """The runs' rows become one table when it is first asked for."""

    def table(self: "Tables") -> pd.DataFrame:
        return frames.with_parameter_columns(
            [run.rows[name] for run in self._runs], [run.parameters for run in self._runs]
        )

    return cached_property(table)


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

    cells = _joined("cells")
    pairs = _joined("pairs")
    bonds = _joined("bonds")
    transport = _joined("transport")
    stationary = _joined("stationary")
    offers = _joined("offers")
    histogram = _joined("histogram")
    cells_averaged = _joined("cells_averaged")
    pairs_averaged = _joined("pairs_averaged")
    bonds_averaged = _joined("bonds_averaged")

    def __init__(self, runs: Iterable[RunTables]) -> None:
        self._runs = tuple(runs) if np.iterable(runs) else ()
        if not self._runs or not all(isinstance(run, RunTables) for run in self._runs):
            raise TypeError(f"runs is {shown(runs)}: make Tables with kmp.tabulate or kmp.load")

    def to_xarray(self, *, compact: bool = False) -> Any:
        """All the tables as one Dataset, with a dimension for each swept parameter.

        With `compact` there is one, `run`, and the parameters are its coordinates.
        """
        runs = [(run.parameters, run.rows) for run in self._runs]
        return datasets.dataset(runs, flag("compact", compact))

    def __repr__(self) -> str:
        lengths = sorted({run.chain.cells for run in self._runs})
        cells = " to ".join(map(str, dict.fromkeys([lengths[0], lengths[-1]])))
        return (
            f"<Tables of {len(self._runs)} run(s): {cells} cells, {len(self._runs[0].times)} times>"
        )


def runs_of(tables: Tables) -> tuple[RunTables, ...]:
    """The tables of each run. This is no method of `Tables`, whose methods are all public."""
    return tables._runs
