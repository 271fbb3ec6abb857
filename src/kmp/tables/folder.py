"""An experiment's tables on the disk: a CSV file for each, and a description of the runs."""

import json
from collections.abc import Mapping
from dataclasses import asdict, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from kmp._util import checked_npz
from kmp._util.arguments import path_of
from kmp._util.files import FORMAT, as_json, replacing, write_text
from kmp.api.frames import NOTHING, frame, places
from kmp.model import Chain, Start
from kmp.parameters import PARAMETER_COLUMNS
from kmp.quantities import TABLES, table_files
from kmp.run import Setup, first_averaged
from kmp.tables.experiment import Tables, runs_of
from kmp.tables.runs import RunTables

_REMEDY = "Build again, which restores it"

# Before version 3.1, pandas reads some floats one bit off unless it is asked not to.
_PANDAS = tuple(map(int, pd.__version__.split(".")[:2]))
_EXACT_FLOATS = {"float_precision": "round_trip"} if _PANDAS < (3, 1) else {}


def save(tables: Tables, files: Mapping[str, str | Path]) -> None:
    """`files` has a path for each of `table_files`."""
    for name in TABLES.keys() & files.keys():
        write_csv(files[name], getattr(tables, name))
    runs = [
        run.parameters
        | {
            "chain": asdict(run.chain),
            "start": asdict(run.start),
            "realisations": run.realisations,
            "realisations_requested": run.requested,
        }
        | _averaging(run.setup)
        for run in runs_of(tables)
    ]
    write_text(files["description"], as_json({"format": FORMAT, "runs": runs}))


def _averaging(setup: Setup) -> dict[str, Any]:
    """JSON has no infinity, so a stationary state is averaged from null."""
    if setup.first_averaged is None:
        return {}
    return {"average_from": None if setup.is_stationary else setup.times[setup.first_averaged]}


def load(folder: str | PathLike[str]) -> Tables:
    """The tables of a finished experiment, from its folder: `kmp.load("results/chain")`.

    The rows and columns may be in any order. A missing or repeated row raises a ValueError.
    """
    files = {name: path_of("folder", folder) / file for name, file in table_files().items()}
    if not files["description"].is_file():
        raise FileNotFoundError(
            f"{folder} holds no finished experiment: give a folder such as results/chain, "
            "after building it with snakemake"
        )
    return read(files)


def read_each(paths: list[str]) -> dict[str, Tables]:
    """The experiments that these files make up, by the names of their folders."""
    names, folders = {file: name for name, file in table_files().items()}, dict[str, Any]()
    for path in map(Path, paths):
        folders.setdefault(path.parent.name, {})[names[path.name]] = path
    return {experiment: read(files) for experiment, files in folders.items()}


def with_fluctuations(tables: Tables, solved: str | Path) -> Tables:
    """The same tables, with theory's fluctuations read from the output of the job `solve`."""
    runs = []
    for run, (_, _, fluctuations) in zip(
        runs_of(tables), checked_npz.read_runs(solved, "exact"), strict=True
    ):
        runs.append(replace(run, solved_fluctuations=fluctuations))
    return Tables(runs)


def read(files: Mapping[str, Path]) -> Tables:
    description = json.loads(files["description"].read_bytes())
    if (found := description["format"]) != FORMAT:
        raise ValueError(f"{files['description']} has format {found}, not {FORMAT}: upgrade kmp")
    parameters = [name for name in description["runs"][0] if name in PARAMETER_COLUMNS]
    names = [
        name for name in table_files("average_from" in description["runs"][0]) if name in TABLES
    ]
    groups = {name: _by_run(files[name], parameters, TABLES[name]) for name in names}

    def of_run(run: dict[str, Any]) -> RunTables:
        key = {name: run[name] for name in parameters}
        rows = {name: each.get(tuple(key.values()), each[None]) for name, each in groups.items()}
        times = np.unique([*rows["cells"]["time"].unique(), *rows["bonds"]["time"].unique()])
        if not len(times):
            raise ValueError(f"{files['cells']} has rows missing. {_REMEDY}")
        setup = Setup(
            Chain(**run["chain"]),
            Start(**run["start"]),
            times,
            pairs=bool((rows["pairs"]["i"].to_numpy() != rows["pairs"]["j"].to_numpy()).any()),
            histogram=len(rows["offers"]) + len(rows["histogram"]) > 0,
            first_averaged=0
            if np.isinf(times[0])
            else first_averaged(times, run.get("average_from")),
            higher_moments="skewness" in rows["cells"],
            method=run.get("method", "direct"),
        )
        for name, found in rows.items():
            if not all(
                np.array_equal(found[k], each) for k, each in places(name, setup)[0].items()
            ):
                raise ValueError(f"{files[name]} has rows missing, repeated or changed. {_REMEDY}")
        if not absent:
            absent.update((n, frame(n, setup, {}, NOTHING)) for n in TABLES if n not in rows)
        return RunTables(
            key, setup, run["realisations"], run["realisations_requested"], absent | rows
        )

    absent: dict[str, pd.DataFrame] = {}
    return Tables(map(of_run, description["runs"]))


def _by_run(path: Path, parameters: list[str], keys: tuple[str, ...]) -> dict[Any, pd.DataFrame]:
    """Each run's rows, sorted by their keys. Under None are the columns alone."""
    columns = list(dict.fromkeys([*parameters, *keys]))
    try:
        rows = read_csv(path).sort_values(columns, ignore_index=True)
    except (KeyError, ValueError, TypeError):
        raise ValueError(
            f"{path} is no table of numbers by {','.join(columns)}. {_REMEDY}"
        ) from None
    rest = rows.drop(columns=[name for name in parameters if name not in keys])
    groups = {
        tuple(None if pd.isna(value) else value for value in key): part
        for key, part in rest.groupby([rows[name] for name in parameters], dropna=False)
    }
    return {None: rest[:0], **groups}


def write_csv(path: str | Path, rows: pd.DataFrame) -> None:
    with replacing(path) as stream:
        rows.to_csv(stream, index=False, lineterminator="\n")


def read_csv(path: str | Path) -> pd.DataFrame:
    """Floats come back exactly as written, and names such as "NA" or "007" stay names."""
    kinds = PARAMETER_COLUMNS | dict.fromkeys(
        ("experiment", "figure", "figures", "correction", "proof"), "str"
    )
    return pd.read_csv(path, dtype=kinds, keep_default_na=False, na_values=[""], **_EXACT_FLOATS)
