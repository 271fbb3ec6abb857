"""Lays the arrays of one run out as pandas tables.

`kmp.quantities.TABLES` names the tables and their *keys*: the columns that tell a run's rows apart,
such as time and cell. The keys come first. Then each quantity has its measured value, its error and
its exact value. The tables "offers" and "histogram" describe epsilon, the energy that a cell brings
to an exchange, at the last time only.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kmp.model import Floats, is_driven
from kmp.parameters import PARAMETER_COLUMNS, Parameters
from kmp.quantities import (
    AVERAGED,
    HIGHER_MOMENT_COLUMNS,
    QUANTITIES,
    TABLES,
    Arrays,
    Quantity,
    pair_indices,
)
from kmp.run import Setup, bin_edges


class Measured(NamedTuple):
    """What the simulation of one run gave. For theory alone, the values and errors are empty."""

    values: Arrays
    errors: Arrays
    realisations: int
    requested: int  # the realisations that were asked for, before the cap `max_events`


NOTHING_MEASURED = Measured(values={}, errors={}, realisations=0, requested=0)


def frame(
    table: str, setup: Setup, exact: Arrays, measured: Measured | None = None
) -> pd.DataFrame:
    """One table of a run, with the quantities for which `exact` has values.

    If there are none, the table has the columns of all its quantities and no rows.
    Without `measured`, there are no columns for measured values, errors and realisations.
    """
    omitted_columns = set() if setup.higher_moments else HIGHER_MOMENT_COLUMNS
    declared = [
        quantity
        for quantity in QUANTITIES.values()
        if quantity.table == table and quantity.column not in omitted_columns
    ]
    solved = [quantity for quantity in declared if _is_solved(quantity, exact)]
    has_table = len(solved) > 0
    quantities = solved if has_table else declared
    keys = key_columns(table, setup)
    first_key = TABLES[table][0]
    row_count = len(keys[first_key])
    kept = _kept_rows(table, setup)

    def flattened(arrays: Arrays, array_name: str) -> Floats:
        if not has_table:
            return np.empty(0)
        if not arrays:  # nothing was simulated, so the measured values are NaN
            return np.full(row_count, np.nan)
        return arrays[array_name].ravel()[kept]

    columns: dict[str, Any] = dict(keys)
    for quantity in quantities:
        if measured is not None:
            columns[quantity.column] = flattened(measured.values, quantity.name)
            columns[f"{quantity.column}_error"] = flattened(measured.errors, quantity.name)
        for column_name, array_name in quantity.theory_columns.items():
            if column_name not in omitted_columns:
                columns[column_name] = flattened(exact, array_name)
    if measured is not None:
        columns["realisations"] = measured.realisations
        columns["realisations_requested"] = measured.requested
    return pd.DataFrame(columns)


def _is_solved(quantity: Quantity, exact: Arrays) -> bool:
    return any(array_name in exact for array_name in quantity.theory_columns.values())


def frame_of_limits(limits: Arrays) -> pd.DataFrame:
    """The table "stationary", from the exact values of each cell at infinite time."""
    columns = {f"{name}_exact": values for name, values in limits.items()}
    return pd.DataFrame({"cell": np.arange(len(limits["temperature"])), **columns})


def with_parameter_columns(
    frames: Sequence[pd.DataFrame], parameters: Sequence[Parameters]
) -> pd.DataFrame:
    """Join one table of several runs, and put the parameters of each run in front of its rows."""
    rows = pd.concat(frames, ignore_index=True)
    row_counts = [len(rows_of_run) for rows_of_run in frames]
    # Skip a parameter that is a column already, as the rate is in the table "transport".
    names = [name for name in parameters[0] if name not in rows]
    for position, name in enumerate(names):
        values = pd.array([of_run[name] for of_run in parameters], PARAMETER_COLUMNS[name])
        rows.insert(position, name, values.repeat(row_counts))
    return rows


def key_columns(table: str, setup: Setup) -> dict[str, NDArray[Any]]:
    """The keys of all the rows that a run has in a table, in increasing order."""
    axes = _axes(table, setup)
    grids = np.broadcast_arrays(*(axes[key] for key in TABLES[table]))
    kept = _kept_rows(table, setup)
    return {key: grid.ravel()[kept] for key, grid in zip(TABLES[table], grids, strict=True)}


def _axes(table: str, setup: Setup) -> dict[str, Any]:
    """The values of each key, shaped to broadcast like a quantity's array: [time, cell], say.

    A table without a time, such as one of averages, does not use the entry "time".
    """
    cells = setup.chain.cells
    time = setup.times[:, np.newaxis]
    cell = np.arange(cells)
    match table.removesuffix(AVERAGED):
        case "cells" | "stationary":
            return {"time": time, "cell": cell}
        case "pairs":
            i, j = pair_indices(cells, pairs=setup.pairs)
            return {"time": time, "i": i, "j": j}
        case "bonds":
            return {"time": time, "bond": np.arange(cells + 1)}
        case "transport":
            return {"time": time, "rate": setup.chain.rate}
        case "offers":
            return {"time": time[-1], "cell": cell}
        case "histogram":
            edges = bin_edges(setup.chain, setup.start)
            return {
                "time": time[-1],
                "cell": cell[:, np.newaxis],
                "lower": edges[:-1],
                "upper": edges[1:],
            }
    raise NotImplementedError(f"the table {table} has no axes")


def _kept_rows(table: str, setup: Setup) -> slice:
    """The part of a flattened array of values that becomes the rows of a table."""
    if not _has_rows(table, setup):
        return slice(0, 0)
    if table == "transport" and setup.times[0] == 0:
        return slice(1, None)  # Skip time 0, because the conductivity divides by the time.
    return slice(None)


def _has_rows(table: str, setup: Setup) -> bool:
    if table == "bonds":
        return not setup.is_stationary
    if table == "transport":
        return not setup.is_stationary and is_driven(setup.chain.baths)
    if table in ("offers", "histogram"):
        return setup.histogram
    if table.endswith(AVERAGED):
        return setup.first_averaged is not None
    return True
