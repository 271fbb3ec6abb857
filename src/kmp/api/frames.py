"""From a run's arrays to tidy rows: keys first, then each quantity measured and exact."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kmp.model import Floats, is_driven
from kmp.parameters import PARAMETER_COLUMNS, Parameters
from kmp.quantities import AVERAGED, HIGHER, QUANTITIES, TABLES, Arrays, pair_indices
from kmp.run import Setup, bin_edges


class Measured(NamedTuple):
    values: Arrays
    errors: Arrays
    realisations: int
    requested: int


NOTHING = Measured({}, {}, 0, 0)


def places(table: str, setup: Setup) -> tuple[dict[str, NDArray[Any]], slice]:
    """A table's keys in increasing order, and which part of a flat array of values they are."""
    cell, time = np.arange(setup.chain.cells), setup.times[:, None]
    axes: Any
    match table.removesuffix(AVERAGED):
        case "cells" | "stationary":
            axes = time, cell
        case "pairs":
            axes = time, *pair_indices(len(cell), setup.pairs)
        case "bonds":
            axes = time, np.arange(len(cell) + 1)
        case "transport":
            axes = time, setup.chain.rate
        case "offers":
            axes = time[-1], cell
        case "histogram":
            edges = bin_edges(setup.chain, setup.start)
            axes = time[-1], cell[:, None], edges[:-1], edges[1:]
    has_rows = {
        "bonds": not setup.is_stationary,
        "transport": not setup.is_stationary and is_driven(setup.chain.baths),
        "offers": setup.histogram,
        "histogram": setup.histogram,
    }.get(table, setup.first_averaged is not None or not table.endswith(AVERAGED))
    part = slice(int(table == "transport" and time[0, 0] == 0), None) if has_rows else slice(0)
    flat = (axis.ravel()[part] for axis in np.broadcast_arrays(*axes[-len(TABLES[table]) :]))
    return dict(zip(TABLES[table], flat, strict=True)), part


def frame(
    table: str, setup: Setup, exact: Arrays, measured: Measured | None = None
) -> pd.DataFrame:
    """A table that the run does not have gets no rows, and all its columns."""
    keys, part = places(table, setup)
    columns = dict[str, Any](keys)
    absent = set() if setup.higher_moments else HIGHER
    declared = [q for q in QUANTITIES.values() if q.table == table and q.column not in absent]
    known = [each for each in declared if set(each.theory.values()) & set(exact)]

    def column(arrays: Arrays, name: str) -> Floats:
        if not known:
            return np.empty(0)
        return (
            arrays[name].ravel()[part] if arrays else np.full(len(keys[TABLES[table][0]]), np.nan)
        )

    for quantity in known or declared:
        if measured is not None:
            columns[quantity.column] = column(measured.values, quantity.name)
            columns[f"{quantity.column}_error"] = column(measured.errors, quantity.name)
        for title in (title for title in quantity.theory if title not in absent):
            columns[title] = column(exact, quantity.theory[title])
    if measured is not None:
        columns["realisations"] = measured.realisations
        columns["realisations_requested"] = measured.requested
    return pd.DataFrame(columns)


def stationary(limits: Arrays) -> pd.DataFrame:
    columns = {f"{name}_exact": values for name, values in limits.items()}
    return pd.DataFrame({"cell": np.arange(len(limits["temperature"])), **columns})


def with_parameter_columns(
    parts: Sequence[pd.DataFrame], keys: Sequence[Parameters]
) -> pd.DataFrame:
    """The rows of several runs, with the parameters of each in front."""
    rows, counts = pd.concat(parts, ignore_index=True), [len(part) for part in parts]
    for at, name in enumerate(name for name in keys[0] if name not in rows):
        rows.insert(
            at, name, pd.array([key[name] for key in keys], PARAMETER_COLUMNS[name]).repeat(counts)
        )
    return rows
