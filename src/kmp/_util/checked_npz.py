"""Files of arrays, with a checksum that reveals damage. Private.

The simulation's sums, saved measurements and the workflow's intermediate files are stored this way.
A file is an ordinary `.npz` without pickles, so `numpy.load` opens it. It has three additions:

- the version of its format;
- an *identity*, such as "measured", which a reader must ask for, so that a wrong file is noticed;
- the SHA-256 of all its other bytes, as the comment at the end of the zip archive.
"""

import hashlib
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from kmp._util.errors import StudyError
from kmp._util.files import FORMAT, replacing

_CHECKSUM_LENGTH = 64  # hexadecimal digits
_PLACEHOLDER = ""  # the name of the dummy array by which `write_runs` records an empty group


def write(path: str | PathLike[str], identity: str, arrays: Mapping[str, Any]) -> None:
    memory = io.BytesIO()
    np.savez(memory, allow_pickle=False, format=FORMAT, identity=identity, **arrays)
    # The last two bytes of a zip archive give the length of the comment that follows them.
    body = memory.getvalue()[:-2] + _CHECKSUM_LENGTH.to_bytes(2, "little")
    with replacing(path) as stream:
        stream.write(body + _checksum(body))


def _checksum(body: bytes) -> bytes:
    return hashlib.sha256(body).hexdigest().encode()


def opened(path: str | PathLike[str], identity: str) -> Any:
    """Check a file, and return what `numpy.load` gives for it. A StudyError says what is wrong."""
    data = Path(path).read_bytes()
    body = data[:-_CHECKSUM_LENGTH]
    if _checksum(body) != data[-_CHECKSUM_LENGTH:]:
        raise StudyError(f"{path} is truncated or altered")

    stored = np.load(io.BytesIO(data), allow_pickle=False)
    stored_format = int(stored["format"])
    if stored_format != FORMAT:
        raise StudyError(f"{path} has format {stored_format}, not {FORMAT}")
    stored_identity = str(stored["identity"])
    if stored_identity != identity:
        raise StudyError(f"{path} is foreign: it was made as {stored_identity}")
    return stored


def read(path: str | PathLike[str], identity: str) -> dict[str, Any]:
    """Check a file, and load the arrays that were given to `write`."""
    stored = opened(path, identity)
    return {name: stored[name] for name in stored if name not in ("format", "identity")}


@contextmanager
def advising_to_run_again() -> Iterator[None]:
    """Add the remedy to an error from reading a file that the next build will check and replace."""
    try:
        yield
    except StudyError as error:
        raise StudyError(f"{error}. Run again: it will be made anew.") from None


def write_runs(path: str, identity: str, runs: Iterable[Sequence[Mapping[str, Any]]]) -> None:
    """Store a few groups of arrays, such as values and errors, for each run of an experiment.

    An array is stored under the name "<number of its run>:<number of its group>:<its name>".
    """
    flat = {}
    for run, groups in enumerate(runs):
        for group, arrays in enumerate(groups):
            if not arrays:
                flat[f"{run}:{group}:{_PLACEHOLDER}"] = 0
            for name, array in arrays.items():
                flat[f"{run}:{group}:{name}"] = array
    write(path, identity, flat)


def read_runs(path: str | PathLike[str], identity: str) -> list[list[dict[str, Any]]]:
    """Load what `write_runs` stored, as [run][group][name]."""
    with advising_to_run_again():
        stored = read(path, identity)
    runs: dict[str, dict[str, dict[str, Any]]] = {}
    for stored_name, array in stored.items():
        run, group, name = stored_name.split(":")
        groups = runs.setdefault(run, {})
        arrays = groups.setdefault(group, {})
        if name != _PLACEHOLDER:
            arrays[name] = array
    return [list(groups.values()) for groups in runs.values()]
