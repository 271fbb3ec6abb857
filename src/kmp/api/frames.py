"""From a run's arrays to tidy rows: keys first, then each quantity measured and exact."""

from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from kmp.keys import PARAMETERS, Key
from kmp.model import Chain, Floats, Start, bin_edges, common_nu, is_driven
from kmp.quantities import QUANTITIES, TABLES, Arrays, pair_indices
from kmp.simulation.work import Run

_IN_TIME = ("cells", "pairs", "bonds", "transport")


class Grid(NamedTuple):
    """What decides which rows a run has."""

    chain: Chain
    start: Start
    times: Floats
    pairs: bool
    histogram: bool = False

    @classmethod
    def of(cls, run: Run) -> Self:
        return cls(run.chain, run.start, np.array(run.times), run.pairs, run.histogram)

    def keys(self, table: str) -> pd.DataFrame:
        """A table's keys, in increasing order. The index is each row's place in a flat array."""
        cell, time = np.arange(self.chain.cells), self.times[:, None]
        drawn, edges = cell[: len(cell) * self.histogram], bin_edges(self.chain, self.start)
        axes: Any = {
            "cells": (time, cell),
            "pairs": (time, *pair_indices(len(cell), self.pairs and table == "pairs")),
            "bonds": (time, np.arange(len(cell) + 1)),
            "transport": (time, self.chain.rate),
            "stationary": (cell,),
            "offers": (time[-1], drawn),
            "histogram": (time[-1], drawn[:, None], edges[:-1], edges[1:]),
        }[table]
        flat = (axis.ravel() for axis in np.broadcast_arrays(*axes))
        rows = pd.DataFrame(dict(zip(TABLES[table], flat, strict=True)))
        if table == "transport":
            return rows[(rows["time"] > 0) & is_driven(self.chain.baths)]
        return rows


class Measured(NamedTuple):
    values: Arrays
    errors: Arrays
    realisations: int
    requested: int


def frame(table: str, grid: Grid, exact: Arrays, measured: Measured | None) -> pd.DataFrame:
    """A table that nothing was measured for has no rows, and all its columns."""
    keys = grid.keys(table)
    declared = [each for each in QUANTITIES.values() if each.table == table]
    known = [each for each in declared if set(each.theory.values()) <= set(exact)]
    columns: dict[str, Any] = {name: keys[name].to_numpy() for name in keys}

    def column(arrays: Arrays, name: str) -> Floats:
        return arrays[name].ravel()[keys.index] if known else np.empty(0)

    for quantity in known or declared:
        if measured is not None:
            columns[quantity.name] = column(measured.values, quantity.name)
            columns[f"{quantity.name}_error"] = column(measured.errors, quantity.name)
        columns |= {title: column(exact, name) for title, name in quantity.theory.items()}
    if measured is not None:
        columns["realisations"] = measured.realisations
        columns["realisations_requested"] = measured.requested
    return pd.DataFrame(columns)


def stationary(chain: Chain, limits: Arrays) -> pd.DataFrame:
    columns = {f"{name}_exact": values for name, values in limits.items()}
    return pd.DataFrame({"cell": np.arange(chain.cells), **columns})


def of_one_run(
    table: str, grid: Grid, exact: Arrays, measured: Measured | None = None
) -> pd.DataFrame:
    if table not in _IN_TIME:
        raise ValueError(f"table is {table!r}: use one of {', '.join(_IN_TIME)}")
    return keyed(frame(table, grid, exact, measured), key_of(grid.chain))


def key_of(chain: Chain) -> Key:
    return {"nu": common_nu(chain)}


def keyed(rows: pd.DataFrame, key: Key) -> pd.DataFrame:
    """The rows with their run's parameters in front."""
    columns = {name: pd.Series(value, rows.index, PARAMETERS[name]) for name, value in key.items()}
    return pd.concat([pd.DataFrame(columns), rows], axis=1)
