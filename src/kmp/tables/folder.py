"""An experiment's tables on the disk: a CSV file for each, and a description of the runs."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from kmp.api.frames import Grid
from kmp.files import FORMAT, as_json, replacing, write_text
from kmp.keys import PARAMETERS
from kmp.model import Chain, Start
from kmp.quantities import TABLE_FILES, TABLES
from kmp.tables.experiment import Tables
from kmp.tables.runs import RunTables

_REMEDY = "Build again, which restores it"


def save(tables: Tables, files: Mapping[str, str | Path]) -> None:
    """`files` has a path for each of `TABLE_FILES`."""
    for name in TABLES:
        write_csv(files[name], getattr(tables, name))
    runs = [
        run.key
        | {
            "chain": asdict(run.chain),
            "start": asdict(run.start),
            "realisations": run.realisations,
            "realisations_requested": run.requested,
        }
        for run in tables._runs
    ]
    write_text(files["description"], as_json({"format": FORMAT, "runs": runs}))


def load(folder: str | PathLike[str]) -> Tables:
    """The tables of a finished experiment, from its folder: `kmp.load("results/chain")`.

    The rows and columns may be in any order. A missing or repeated row raises a ValueError.
    """
    files = {name: Path(folder, file) for name, file in TABLE_FILES.items()}
    if not files["description"].is_file():
        raise FileNotFoundError(
            f"{folder} holds no finished experiment: give a folder such as results/chain, "
            "after building it with snakemake"
        )
    return read(files)


def read_each(paths: list[str]) -> dict[str, Tables]:
    """The experiments that these files make up, by the names of their folders."""
    names, folders = {file: name for name, file in TABLE_FILES.items()}, dict[str, Any]()
    for path in map(Path, paths):
        folders.setdefault(path.parent.name, {})[names[path.name]] = path
    return {experiment: read(files) for experiment, files in folders.items()}


def read(files: Mapping[str, Path]) -> Tables:
    description = json.loads(files["description"].read_bytes())
    if (found := description["format"]) != FORMAT:
        raise ValueError(f"{files['description']} has format {found}, not {FORMAT}: upgrade kmp")
    parameters = [name for name in description["runs"][0] if name in PARAMETERS]
    groups = {name: _by_run(files[name], parameters, TABLES[name]) for name in TABLES}

    def of_run(run: dict[str, Any]) -> RunTables:
        key = {name: run[name] for name in parameters}
        rows = {name: each.get(tuple(key.values()), each[None]) for name, each in groups.items()}
        chain, start = Chain(**run["chain"]), Start(**run["start"])
        times = np.unique(pd.concat([rows[name]["time"] for name in ("cells", "pairs", "bonds")]))
        pairs = bool((rows["pairs"]["i"] != rows["pairs"]["j"]).any())
        grid = Grid(chain, start, times, pairs, len(rows["offers"]) + len(rows["histogram"]) > 0)
        for name, keys in TABLES.items():
            if not len(times) or not np.array_equal(rows[name][list(keys)], grid.keys(name)):
                raise ValueError(f"{files[name]} has rows missing, repeated or changed. {_REMEDY}")
        counts = run["realisations"], run["realisations_requested"]
        return RunTables(key, chain, start, *counts, rows)

    return Tables(map(of_run, description["runs"]))


def _by_run(path: Path, parameters: list[str], keys: tuple[str, ...]) -> dict[Any, pd.DataFrame]:
    """Each run's rows, sorted by their keys. Under None are the columns alone."""
    try:
        rows = read_csv(path).sort_values([*parameters, *keys])
    except (KeyError, ValueError, TypeError):
        columns = ",".join([*parameters, *keys])
        raise ValueError(f"{path} is no CSV table of numbers by {columns}. {_REMEDY}") from None
    groups = {
        tuple(None if pd.isna(value) else value for value in key): part.drop(columns=parameters)
        for key, part in rows.groupby(parameters, dropna=False)
    }
    return {None: rows[:0].drop(columns=parameters), **groups}


def write_csv(path: str | Path, rows: pd.DataFrame) -> None:
    with replacing(path) as stream:
        rows.to_csv(stream, index=False, lineterminator="\n")


def read_csv(path: str | Path) -> pd.DataFrame:
    """Floats come back exactly as written, and names such as "NA" or "007" stay names."""
    kinds = {**PARAMETERS, "experiment": str, "figure": str}
    return pd.read_csv(path, dtype=kinds, keep_default_na=False, na_values=[""])
