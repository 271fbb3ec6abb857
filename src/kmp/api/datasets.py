"""Converts the tables of one or more runs into an xarray Dataset.

Columns that label the rows, such as time and cell, become dimensions. The others become variables.
xarray is an optional extra, so it is imported only when it is needed.
"""

import math
import warnings
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from kmp.model import Floats
from kmp.parameters import Parameters
from kmp.quantities import AVERAGED, QUANTITIES, TABLES, Arrays

_COUNT_COLUMNS = ["realisations", "realisations_requested"]
_BYTES_PER_VALUE = 8
_LARGE_GRID_BYTES = 1e8  # A grid that is larger, and at least half empty, gets a warning.

# The tables of one run, by their names.
Frames: TypeAlias = Mapping[str, pd.DataFrame]


def on_a_grid(runs: Sequence[tuple[Parameters, Frames]]) -> Any:
    """The runs as a Dataset with a dimension for each of their parameters."""
    xarray = _xarray()
    parameters = _parameter_table(runs)
    swept = list(parameters)
    time_grids = {tuple(frames["cells"]["time"].unique()) for _, frames in runs}
    share_times = len(time_grids) == 1

    # An isolated chain has NaN for its baths, and pandas cannot index by NaN. So until the tables
    # are merged, each parameter's value is replaced by its rank among the distinct values.
    ranks = {}
    distinct = {}
    for name in swept:
        ranks[name], distinct[name] = parameters[name].factorize(sort=True, use_na_sentinel=False)

    parts_by_table: dict[str, list[pd.DataFrame]] = {}
    for number, (_, frames) in enumerate(runs):
        run_ranks = {name: ranks[name][number] for name in swept}
        for table, part in _indexed_tables(frames, share_times=share_times).items():
            if swept:
                part = part.assign(**run_ranks).set_index(swept, append=True)
            parts_by_table.setdefault(table, []).append(part)
    _warn_if_sparse(parameters, parts_by_table)

    datasets = [pd.concat(parts).to_xarray() for parts in parts_by_table.values()]
    merged = xarray.merge(datasets, join="outer", compat="no_conflicts")
    for name in swept:  # Turn the ranks back into the parameters' values.
        merged[name] = distinct[name].take(merged[name].to_numpy()).rename(name)
    # Here "run" is only the dummy dimension of length 1 that `_indexed_tables` adds.
    merged = merged.squeeze("run", drop=True).transpose(*swept, ...)
    return merged if share_times else merged.set_coords("time")


def along_runs(runs: Sequence[tuple[Parameters, Frames]]) -> Any:
    """The runs as a Dataset with the dimension `run`, whose coordinates are their parameters."""
    # Make a grid whose only parameter is the run's number, then attach the real parameters.
    numbered = [({"number": number}, frames) for number, (_, frames) in enumerate(runs)]
    dataset = on_a_grid(numbered).rename(number="run")
    parameters = _parameter_table(runs)
    coordinates = {name: ("run", parameters[name].to_numpy()) for name in parameters}
    return dataset.assign_coords(coordinates)


def without_time(arrays: Arrays) -> Any:
    """A stationary state's arrays as a Dataset. The correlation must be a full square matrix."""
    variables = {}
    for name, array in arrays.items():
        dimensions = [key for key in TABLES[QUANTITIES[name].table] if key != "time"]
        variables[f"{name}_exact"] = (dimensions, array)
    dataset = _xarray().Dataset(variables)
    return dataset.assign_coords({name: range(size) for name, size in dataset.sizes.items()})


def with_origin(dataset: Any, *, method: object, seed: object) -> Any:
    """The Dataset with its method and any seed among its `attrs`, where netCDF allows no None."""
    if seed is None:
        return dataset.assign_attrs(method=method)
    return dataset.assign_attrs(method=method, seed=seed)


def _xarray() -> Any:
    try:
        import xarray
    except ImportError:
        raise ImportError('to_xarray needs xarray: run pip install ".[xarray]"') from None
    return xarray


def _parameter_table(runs: Sequence[tuple[Parameters, Frames]]) -> pd.DataFrame:
    """A row for each run, and a column for each parameter that has a value in any run."""
    table = pd.DataFrame([parameters for parameters, _ in runs])
    return table.dropna(axis="columns", how="all").fillna(np.nan).infer_objects()


def _warn_if_sparse(
    parameters: pd.DataFrame, parts_by_table: Mapping[str, Sequence[pd.DataFrame]]
) -> None:
    """Warn of a large grid that the runs leave mostly empty, as a sweep over both baths does."""
    run_count = len(parameters)
    grid_points = math.prod(parameters.nunique(dropna=False).tolist())
    value_count = sum(part.size for parts in parts_by_table.values() for part in parts)
    grid_bytes = _BYTES_PER_VALUE * value_count * grid_points / run_count
    if grid_points >= 2 * run_count and grid_bytes > _LARGE_GRID_BYTES:
        warnings.warn(
            f"these {run_count:,} runs fill a grid of {grid_points:,}, which takes "
            f"{grid_bytes / 1e6:,.0f} MB or more: use to_xarray(compact=True)",
            stacklevel=4,  # the line that called to_xarray
        )


def _indexed_tables(frames: Frames, *, share_times: bool) -> dict[str, pd.DataFrame]:
    """The tables of one run, each indexed by what will be its dimensions.

    If the runs have different times, the dimension `sample` (0, 1, 2, ...) replaces `time`, and
    the times go in an extra table.
    """
    # The counts of realisations are the same in every row. They get a dummy dimension "run" of
    # length 1, which `on_a_grid` drops. It is unrelated to the dimension of `along_runs`.
    counts = frames["cells"].filter(_COUNT_COLUMNS)[:1]
    indexed = {"run": counts.set_axis(pd.RangeIndex(1, name="run"))}
    times = frames["cells"]["time"].unique()
    if not share_times:
        indexed["times"] = pd.DataFrame({"time": times}).rename_axis("sample")
    for table, rows in frames.items():
        if len(rows):
            indexed[table] = _indexed(table, rows, times, share_times=share_times)
    return indexed


def _indexed(table: str, rows: pd.DataFrame, times: Floats, *, share_times: bool) -> pd.DataFrame:
    """One table, indexed by its dimensions, with its columns named as the Dataset's variables."""
    # The rate labels the rows of the table "transport", but is a parameter, constant in one run.
    rows = rows.drop(columns=[*_COUNT_COLUMNS, "rate"], errors="ignore")
    dimensions = [key for key in TABLES[table] if key != "rate"]

    # These two tables are measured only at the last time, so they need no dimension for it.
    if table == "offers":
        rows = rows.drop(columns="time")
        dimensions = ["cell"]
    elif table == "histogram":
        rows = rows.drop(columns="time").assign(bin=rows.groupby("cell").cumcount())
        dimensions = ["cell", "bin"]
    elif "time" in dimensions and not share_times:
        rows = rows.drop(columns="time").assign(sample=np.searchsorted(times, rows["time"]))
        dimensions[0] = "sample"

    if "i" in dimensions:  # A table has only the cells i <= j. Fill in the symmetric matrix.
        mirrored = rows[rows["i"] != rows["j"]].rename(columns={"i": "j", "j": "i"})
        rows = pd.concat([rows, mirrored])
    return rows.set_index(dimensions).rename(columns=lambda column: _variable_name(table, column))


def _variable_name(table: str, column: str) -> str:
    """A unique name: `spread_error` in a table of averages becomes `spread_averaged_error`."""
    if table.endswith(AVERAGED):
        suffix = AVERAGED
    elif table == "stationary":
        suffix = "_stationary"
    else:
        return column
    for ending in ("_error", "_exact"):
        if column.endswith(ending):
            return column.removesuffix(ending) + suffix + ending
    return column + suffix
