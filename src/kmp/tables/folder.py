"""Saves and loads the tables of an experiment, which is a set of runs.

An experiment's folder has a CSV file for each table, and a *description*, `experiment.json`, which
lists the runs with their parameters, chains and starts. `kmp.quantities.table_files` names the
files. Users may sort or edit them, so loading finds and checks each row by its *keys*: the columns
such as time and cell. A *build* is one execution of the Snakemake workflow, which writes the files.
"""

from __future__ import annotations

import json
from collections import defaultdict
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
from kmp.api import frames
from kmp.api.results import Measurement
from kmp.model import Chain, Start
from kmp.parameters import PARAMETER_COLUMNS
from kmp.quantities import TABLES, table_files
from kmp.run import Setup, first_averaged
from kmp.tables.experiment import Tables, runs_of
from kmp.tables.runs import RunTables

_REMEDY = "Build again, which restores it"

# The columns of a build's CSV files that hold text, even where it looks like a number.
_TEXT_COLUMNS = ("experiment", "figure", "figures", "correction", "proof")

# Before version 3.1, pandas reads some floats one bit off unless it is asked not to.
_PANDAS_VERSION = tuple(int(part) for part in pd.__version__.split(".")[:2])
_EXACT_FLOATS = {"float_precision": "round_trip"} if _PANDAS_VERSION < (3, 1) else {}


def save(tables: Tables, files: Mapping[str, str | Path]) -> None:
    """Write the tables and their description. `files` maps keys of `table_files()` to paths."""
    for table in TABLES:
        if table in files:
            write_csv(files[table], getattr(tables, table))
    description = {"format": FORMAT, "runs": [_entry_for(run) for run in runs_of(tables)]}
    write_text(files["description"], as_json(description))


def _entry_for(run: RunTables) -> dict[str, Any]:
    """What the description says of one run."""
    entry = run.parameters | {
        "chain": asdict(run.chain),
        "start": asdict(run.start),
        "realisations": run.realisations,
        "realisations_requested": run.requested,
    }
    if run.seed is not None:
        entry["seed"] = run.seed
    setup = run.setup
    if setup.first_averaged is not None:  # the index of the time at which the averages begin
        # JSON has no infinity, so a stationary state has null here.
        entry["average_from"] = None if setup.is_stationary else setup.times[setup.first_averaged]
    return entry


def load(folder: str | PathLike[str]) -> Tables | Measurement:
    """Read the tables of an experiment that a build has finished, or a saved measurement.

    The rows and columns of an experiment's CSV files may be in any order.

    Args:
        folder: The experiment's folder, such as "results/chain", or a file that
            `Measurement.save` wrote.

    Returns:
        The experiment's `Tables`, or the `Measurement`, with every number exactly as it was
        written.

    Raises:
        FileNotFoundError: If the folder holds no finished experiment.
        ValueError: If a file is damaged, or a table has a row that is missing or repeated.

    Examples:
        In a study that has been built:

        >>> import kmp
        >>> tables = kmp.load("results/chain")  # doctest: +SKIP
        >>> centre = tables.cells.query("nu == 8 and cell == 4")  # doctest: +SKIP
        >>> ax = kmp.plots.profile(tables)  # doctest: +SKIP
    """
    path = path_of("folder", folder)
    if path.is_file():
        return Measurement.load(path)
    return load_experiment(path)


def load_experiment(path: Path) -> Tables:
    """Read the tables in an experiment's folder."""
    files = {name: path / file_name for name, file_name in table_files().items()}
    if not files["description"].is_file():
        raise FileNotFoundError(
            f"{path} holds no finished experiment: give a folder such as results/chain, "
            "after building it with snakemake, or the file of a saved measurement"
        )
    return _read_experiment(files)


def read_experiments(paths: list[str]) -> dict[str, Tables]:
    """Group these files by folder, and read each group as the experiment of that folder's name."""
    name_of_file = {file_name: name for name, file_name in table_files().items()}
    files_by_experiment: dict[str, dict[str, Path]] = defaultdict(dict)
    for path in map(Path, paths):
        files_by_experiment[path.parent.name][name_of_file[path.name]] = path
    return {name: _read_experiment(files) for name, files in files_by_experiment.items()}


def with_fluctuations(tables: Tables, solved: str | Path) -> Tables:
    """The same tables, with theory's fluctuations added from the file that the rule `solve` wrote.

    The fluctuations say how widely one realisation scatters. Verification needs them, and would
    otherwise solve each run again.
    """
    stored = checked_npz.read_runs(solved, "exact")
    runs = []
    for run, (_values, _limits, fluctuations) in zip(runs_of(tables), stored, strict=True):
        runs.append(replace(run, solved_fluctuations=fluctuations))
    return Tables(runs)


def _read_experiment(files: Mapping[str, Path]) -> Tables:
    entries = _read_description(files["description"])
    parameter_names = [name for name in entries[0] if name in PARAMETER_COLUMNS]
    has_averages = "average_from" in entries[0]
    saved_tables = [name for name in table_files(with_averages=has_averages) if name in TABLES]
    rows_by_table = {
        table: _rows_by_run(files[table], parameter_names, keys=key_columns)
        for table, key_columns in TABLES.items()
        if table in saved_tables
    }

    runs = []
    for entry in entries:
        parameters = {name: entry[name] for name in parameter_names}
        run_key = tuple(parameters.values())
        rows = {table: rows_by_table[table][run_key] for table in saved_tables}
        setup = _setup_from(entry, rows, files)
        _check_keys(rows, setup, files)
        runs.append(
            RunTables(
                parameters=parameters,
                setup=setup,
                realisations=entry["realisations"],
                requested=entry["realisations_requested"],
                rows=rows,
                seed=entry.get("seed"),  # Releases 1 to 3 did not record it.
            )
        )

    # An experiment without averages has no files for them, but every run must have every table.
    empty_tables = {
        table: frames.frame(table, runs[0].setup, exact={}, measured=frames.NOTHING_MEASURED)
        for table in TABLES
        if table not in saved_tables
    }
    return Tables(replace(run, rows=empty_tables | run.rows) for run in runs)


def _read_description(path: Path) -> list[dict[str, Any]]:
    """The description's entry for each run."""
    try:
        description = json.loads(path.read_bytes())
    except ValueError:
        raise ValueError(f"{path} is damaged. {_REMEDY}") from None
    if description["format"] != FORMAT:
        raise ValueError(f"{path} has format {description['format']}, not {FORMAT}: upgrade kmp")
    return description["runs"]


def _rows_by_run(
    path: Path, parameter_names: list[str], *, keys: tuple[str, ...]
) -> dict[tuple[Any, ...], pd.DataFrame]:
    """Split a table by the values of the runs' parameters, and sort each run's rows by their keys.

    Looking up a run that has no rows in this table gives an empty table, not a KeyError.
    """
    # A column can be both a parameter and a key, as `rate` is in the table `transport`.
    sort_columns = [*parameter_names, *(key for key in keys if key not in parameter_names)]
    try:
        rows = read_csv(path).sort_values(sort_columns, ignore_index=True)
    except (KeyError, ValueError, TypeError):
        raise ValueError(
            f"{path} is no table of numbers by {','.join(sort_columns)}. {_REMEDY}"
        ) from None
    parameter_columns = [rows[name] for name in parameter_names]
    rows = rows.drop(columns=[name for name in parameter_names if name not in keys])

    no_rows = rows[:0]
    rows_by_run: dict[tuple[Any, ...], pd.DataFrame] = defaultdict(lambda: no_rows)
    for values, rows_of_run in rows.groupby(parameter_columns, dropna=False):
        # A blank, such as `nu` when the cells differ in nu, is NA here but None in the description.
        run_key = tuple(None if pd.isna(value) else value for value in values)
        rows_by_run[run_key] = rows_of_run
    return rows_by_run


def _setup_from(
    entry: Mapping[str, Any], rows: Mapping[str, pd.DataFrame], files: Mapping[str, Path]
) -> Setup:
    """Rebuild a run's setup. `entry` lacks the times and what was measured, so use the rows."""
    # Take the times from two tables, so that `_check_keys` notices if one table has lost a time.
    times = np.unique([*rows["cells"]["time"].unique(), *rows["bonds"]["time"].unique()])
    if len(times) == 0:
        raise ValueError(f"{files['cells']} has rows missing. {_REMEDY}")
    is_stationary = np.isinf(times[0])  # A stationary state has one time, which is infinite.
    pairs = rows["pairs"]  # The rows with i = j are there even if `Setup.pairs` is false.
    # The option `histogram` fills two tables, both about the energy of one pair in a cell.
    return Setup(
        chain=Chain(**entry["chain"]),
        start=Start(**entry["start"]),
        times=times,
        pairs=bool((pairs["i"].to_numpy() != pairs["j"].to_numpy()).any()),
        histogram=len(rows["offers"]) > 0 or len(rows["histogram"]) > 0,
        first_averaged=0 if is_stationary else first_averaged(times, entry.get("average_from")),
        higher_moments="skewness" in rows["cells"],
        method=entry.get("method", "direct"),
    )


def _check_keys(rows: Mapping[str, pd.DataFrame], setup: Setup, files: Mapping[str, Path]) -> None:
    """Refuse a run unless each of its tables has exactly the rows that its setup calls for."""
    for table, frame in rows.items():
        for key, expected in frames.key_columns(table, setup).items():
            if not np.array_equal(frame[key], expected):
                raise ValueError(f"{files[table]} has rows missing, repeated or changed. {_REMEDY}")


def write_csv(path: str | Path, rows: pd.DataFrame) -> None:
    """Write any table of a build. The file appears whole or not at all."""
    with replacing(path) as stream:
        rows.to_csv(stream, index=False, lineterminator="\n")


def read_csv(path: str | Path) -> pd.DataFrame:
    """Read any table of a build.

    Floats come back exactly as they were written, and names such as "NA" or "007" stay names.
    """
    types = PARAMETER_COLUMNS | dict.fromkeys(_TEXT_COLUMNS, "str")
    return pd.read_csv(path, dtype=types, keep_default_na=False, na_values=[""], **_EXACT_FLOATS)
