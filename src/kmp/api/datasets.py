"""Runs as one xarray Dataset. xarray is an optional extra."""

import math
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from kmp.parameters import Parameters
from kmp.quantities import AVERAGED, QUANTITIES, TABLES, Arrays

_COUNTS = ["realisations", "realisations_requested"]
_LARGE = 1e8  # bytes
Rows = Mapping[str, pd.DataFrame]  # one run's, by table


def dataset(runs: Sequence[tuple[Parameters, Rows]], compact: bool = False) -> Any:
    """Each parameter of their keys is a dimension, or else a coordinate along `run`."""
    xarray = _xarray()
    keys = pd.DataFrame([key for key, _ in runs]).dropna(axis="columns", how="all")
    keys = keys.fillna(np.nan).infer_objects()
    if compact:
        numbered = dataset([({"number": at}, rows) for at, (_, rows) in enumerate(runs)])
        along = {name: ("run", keys[name].to_numpy()) for name in keys}
        return numbered.rename(number="run").assign_coords(along)
    swept = list(keys)
    time_grids = {tuple(rows["cells"]["time"].unique()) for _, rows in runs if "cells" in rows}

    parts: dict[str, list[pd.DataFrame]] = {}
    for at, (_, rows) in enumerate(runs):
        for name, part in _indexed(rows, share_times=len(time_grids) < 2).items():
            of_run = part.assign(**{each: keys[each][at] for each in swept})
            parts.setdefault(name, []).append(
                of_run.set_index(swept, append=True) if swept else of_run
            )
    places = math.prod(keys.nunique(dropna=False).tolist())
    size = 8 * sum(part.size for each in parts.values() for part in each) * places / len(runs)
    if places >= 2 * len(runs) and size > _LARGE:
        warnings.warn(
            f"these {len(runs):,} runs fill a grid of {places:,}, which takes {size / 1e6:,.0f} MB "
            "or more: use to_xarray(compact=True)",
            stacklevel=3,
        )
    tables = [pd.concat(each).to_xarray() for each in parts.values()]
    found = xarray.merge(tables, join="outer", compat="no_conflicts").squeeze("run", drop=True)
    return found.transpose(*swept, ...).set_coords({"time"} & {*found})


def without_time(arrays: Arrays) -> Any:
    places = {name: TABLES[QUANTITIES[name].table][1:] for name in arrays}
    found = _xarray().Dataset({f"{name}_exact": (places[name], arrays[name]) for name in arrays})
    return found.assign_coords({name: range(size) for name, size in found.sizes.items()})


def _xarray() -> Any:
    try:
        import xarray
    except ImportError:
        raise ImportError('to_xarray needs xarray: run pip install ".[xarray]"') from None
    return xarray


def _indexed(rows: Rows, share_times: bool) -> dict[str, pd.DataFrame]:
    """Where the runs have times of their own, the dimension is `sample`."""
    found = {"run": pd.DataFrame(index=pd.RangeIndex(1, name="run"))}
    if "cells" in rows:
        times = rows["cells"]["time"].unique()
        found["run"] = (
            rows["cells"].filter(_COUNTS)[:1].rename_axis("run").set_axis(found["run"].index)
        )
        if not share_times:
            found["times"] = pd.DataFrame({"time": times}).rename_axis("sample")
    for table, part in ((table, part) for table, part in rows.items() if len(part)):
        part, places = part.drop(columns=[*_COUNTS, "rate"], errors="ignore"), [*TABLES[table]]
        if table in ("offers", "histogram"):  # of the last time alone
            part = part.drop(columns="time").assign(bin=part.groupby("cell").cumcount())
            places = ["cell", "bin"] if table == "histogram" else ["cell"]
        elif "time" in places and not share_times:
            part = part.drop(columns="time").assign(sample=np.searchsorted(times, part["time"]))
            places[0] = "sample"
        if "i" in places:
            mirrored = part[part["i"] != part["j"]].rename(columns={"i": "j", "j": "i"})
            part = pd.concat([part, mirrored])
        part = part.set_index([name for name in places if name in part])
        found[table] = part.drop(columns="bin", errors="ignore").rename(columns=_namer(table))
    return found


def _namer(table: str) -> Any:
    """`spread_error` of the averages becomes `spread_averaged_error`."""
    kind = AVERAGED if table.endswith(AVERAGED) else "_stationary" * (table == "stationary")

    def name(column: str) -> str:
        end = next((end for end in ("_error", "_exact") if column.endswith(end)), "")
        return column.removesuffix(end) + kind + end

    return name
