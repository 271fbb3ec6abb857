"""The reproducibility check, for Snakemake's targets `reproduce` and `renew_reference`.

`workflow/reference` holds the config of a small study, and the tables that it must give. The check
builds that study from nothing. Every measured value must come out the same to the last bit, and
theory's values within rounding.
"""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.types import is_numeric_dtype

from kmp._util.errors import StudyError
from kmp.simulation import stream
from kmp.study import paths, scaffold
from kmp.tables.folder import read_csv

REFERENCE = paths.WORKFLOW / "reference"
TOLERANCE = 1e-9  # for theory, relative to the largest value in its column
_THEORY_SUFFIXES = ("_exact", "_degree0", "_degree2", "_series")  # these mark theory's columns


@contextmanager
def rebuilt(cores: int) -> Iterator[Path]:
    """Build the reference study in a temporary folder, and give the folder of its results."""
    with TemporaryDirectory(prefix="kmp-reproduce-") as folder:
        scaffold.create(Path(folder), REFERENCE / "config.yaml")
        command = [sys.executable, "-m", "snakemake", "--cores", str(cores), "--profile", "none"]
        # An empty cache makes numba compile the simulation afresh too.
        cache = {"NUMBA_CACHE_DIR": str(Path(folder, "numba"))}
        status = subprocess.call(command, cwd=folder, env=os.environ | cache, stdout=sys.stderr)
        if status != 0:
            raise StudyError("the reference study did not build; the log says why.")
        yield Path(folder, "results")


def compare(results: Path, reference: Path = REFERENCE) -> str:
    """Compare two folders of tables, and return a line that says that they agree.

    If they do not, this raises a StudyError that names each table and column that differs.
    """
    built_names = _table_names(results)
    expected_names = _table_names(reference)

    problems = []
    for name in sorted(built_names ^ expected_names):
        problems.append(f"{name}: in only one of the build and the reference")
    for name in sorted(built_names & expected_names):
        differences = _differences(read_csv(results / name), read_csv(reference / name))
        problems += [f"{name}: {difference}" for difference in differences]
    if problems:
        raise StudyError("\n  ".join(["the build differs from workflow/reference:", *problems]))

    count = len(expected_names)
    return f"Reproduced {count} tables: measured values exactly, theory within {TOLERANCE:g}."


def renew(results: Path, reference: Path = REFERENCE) -> str:
    """Make the reference match this build, and return a line on whether measured values changed.

    This also rewrites `simulation/stream.json`. That file holds the *stream*, a version label of
    the simulation. Stored results (shards) are reused only if they have the same label. An edited
    simulation keeps its old label only if every measured value in the reference is unchanged.
    """
    built_names = _table_names(results)
    old_names = _table_names(reference)
    # A table that is no longer built cannot be compared, so it counts as a change.
    is_same_stream = len(old_names) > 0 and old_names <= built_names

    for name in old_names - built_names:
        (reference / name).unlink()
    for name in built_names:
        built = read_csv(results / name)
        if name in old_names:
            old = read_csv(reference / name)
            if not _differences(built, old):
                continue  # Keep the old file: theory's values differ by rounding at most.
            if not _has_same_measurements(built, old):
                is_same_stream = False
        (reference / name).parent.mkdir(exist_ok=True)
        shutil.copyfile(results / name, reference / name)

    if is_same_stream:
        stream.write_record(stream.recorded_stream())
        return f"Renewed {reference}. No measured value changed, so stored shards stay in use."
    stream.write_record(stream.current_stream())
    return f"Renewed {reference}. Measured values CHANGED: a release must not have this edit."


def _table_names(folder: Path) -> set[Path]:
    return {path.relative_to(folder) for path in folder.glob("*/*.csv")}


def _has_same_measurements(built: pd.DataFrame, old: pd.DataFrame) -> bool:
    """Whether the old table's measured columns are unchanged. Any new column is ignored."""
    measured = [column for column in old.columns if not column.endswith(_THEORY_SUFFIXES)]
    return not _differences(built.filter(measured), old[measured])


def _differences(built: pd.DataFrame, reference: pd.DataFrame) -> list[str]:
    """Say how a table differs from its reference: in its shape, or else column by column."""
    if list(built.columns) != list(reference.columns):
        return [f"the columns are {list(built.columns)}, and should be {list(reference.columns)}"]
    if len(built) != len(reference):
        return [f"there are {len(built)} rows, and should be {len(reference)}"]

    differences = []
    for column in reference.columns:
        wrong_rows = np.flatnonzero(~_agrees(built[column], reference[column]))
        if wrong_rows.size:
            row = wrong_rows[0]
            actual = built[column].tolist()[row]
            expected = reference[column].tolist()[row]
            differences.append(
                f"column {column}, row {row + 1} (line {row + 2}) is {actual!r}, "
                f"and should be {expected!r}; {wrong_rows.size} row(s) differ"
            )
    return differences


def _agrees(built: pd.Series, reference: pd.Series) -> NDArray[np.bool_]:
    """Whether each row of a column is as it should be. Only theory's numbers may differ at all."""
    if not (is_numeric_dtype(built) and is_numeric_dtype(reference)):
        return _as_text(built) == _as_text(reference)
    actual = built.to_numpy(float, na_value=np.nan)
    expected = reference.to_numpy(float, na_value=np.nan)
    tolerance = 0.0
    if reference.name.endswith(_THEORY_SUFFIXES):
        tolerance = TOLERANCE * np.nanmax(np.abs(expected), initial=0)
    return np.isclose(actual, expected, rtol=0, atol=tolerance, equal_nan=True)


def _as_text(column: pd.Series) -> NDArray[np.str_]:
    return np.array(["" if pd.isna(value) else str(value) for value in column])
