"""The reproducibility check: a small study, built from nothing, against its committed tables."""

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
_THEORY = ("_exact", "_degree0", "_degree2", "_series")


@contextmanager
def rebuilt(cores: int) -> Iterator[Path]:
    """The results folder of a fresh build of the reference study."""
    with TemporaryDirectory(prefix="kmp-reproduce-") as folder:
        scaffold.create(Path(folder), REFERENCE / "config.yaml")
        command = [sys.executable, "-m", "snakemake", "--cores", str(cores), "--profile", "none"]
        cache = {"NUMBA_CACHE_DIR": str(Path(folder, "numba"))}  # machine code from nothing too
        if subprocess.call(command, cwd=folder, env=os.environ | cache, stdout=sys.stderr):
            raise StudyError("the reference study did not build; the log says why.")
        yield Path(folder, "results")


def _tables(folder: Path) -> set[Path]:
    return {path.relative_to(folder) for path in folder.glob("*/*.csv")}


def compare(results: Path, reference: Path = REFERENCE) -> str:
    """A line that says that the two agree, or a StudyError that says where they do not."""
    have, want = _tables(results), _tables(reference)
    problems = [
        f"{name}: in only one of the build and the reference" for name in sorted(have ^ want)
    ]
    for name in sorted(have & want):
        found = _differences(read_csv(results / name), read_csv(reference / name))
        problems += [f"{name}: {problem}" for problem in found]
    if problems:
        raise StudyError("\n  ".join(["the build differs from workflow/reference:", *problems]))
    return f"Reproduced {len(want)} tables: measured values exactly, theory within {TOLERANCE:g}."


def _differences(built: pd.DataFrame, reference: pd.DataFrame) -> Iterator[str]:
    if list(built) != list(reference):
        yield f"the columns are {list(built)}, and should be {list(reference)}"
    elif len(built) != len(reference):
        yield f"there are {len(built)} rows, and should be {len(reference)}"
    else:
        for column in reference:
            wrong = np.flatnonzero(~_agrees(built[column], reference[column]))
            if wrong.size:
                row = wrong[0]
                found, wanted = built[column].tolist()[row], reference[column].tolist()[row]
                yield (
                    f"column {column}, row {row + 1} (line {row + 2}) is {found!r}, "
                    f"and should be {wanted!r}; {wrong.size} row(s) differ"
                )


def _agrees(built: pd.Series, reference: pd.Series) -> NDArray[np.bool_]:
    """Whether each row of a column is as it should be. Only theory's numbers may differ at all."""
    if not (is_numeric_dtype(built) and is_numeric_dtype(reference)):
        return _as_text(built) == _as_text(reference)
    found = built.to_numpy(float, na_value=np.nan)
    wanted = reference.to_numpy(float, na_value=np.nan)
    room = 0.0
    if reference.name.endswith(_THEORY):
        room = TOLERANCE * np.nanmax(np.abs(wanted), initial=0)
    return np.isclose(found, wanted, rtol=0, atol=room, equal_nan=True)


def _as_text(column: pd.Series) -> NDArray[np.str_]:
    return np.array(["" if pd.isna(value) else str(value) for value in column])


def renew(results: Path, reference: Path = REFERENCE) -> str:
    """Make the reference match this build, and record which stream the kernel makes.

    That is the reference's own stream only if every value that it already held came out again.
    """
    have, want = _tables(results), _tables(reference)
    unchanged = bool(want) and want <= have
    for name in want - have:
        (reference / name).unlink()
    for name in have:
        built = read_csv(results / name)
        if name in want:
            old = read_csv(reference / name)
            if not any(_differences(built, old)):
                continue  # and the last bits of its exact values stay as they are
            measured = [column for column in old if not column.endswith(_THEORY)]
            unchanged &= not any(_differences(built.filter(measured), old[measured]))
        (reference / name).parent.mkdir(exist_ok=True)
        shutil.copyfile(results / name, reference / name)
    stream.record(stream.recorded() if unchanged else stream.current())
    if unchanged:
        return f"Renewed {reference}. No measured value changed, so stored shards stay in use."
    return f"Renewed {reference}. Measured values CHANGED: a release must not have this edit."
