"""Sealed arrays on disk: shards, saved measurements, and what the stages hand on. Private.

A file is an ordinary `.npz` without pickles. It holds its format and its own name, and its zip
comment is the SHA-256 of all the bytes before it.
"""

import hashlib
import io
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from kmp._util.errors import StudyError
from kmp._util.files import FORMAT, replacing

_SEAL = 64  # characters


def write(path: str | PathLike[str], identity: str, arrays: Mapping[str, Any]) -> None:
    memory = io.BytesIO()
    np.savez(memory, allow_pickle=False, format=FORMAT, identity=identity, **arrays)
    body = memory.getvalue()[:-2] + _SEAL.to_bytes(2, "little")  # a zip ends in its comment's size
    with replacing(path) as stream:
        stream.write(body + hashlib.sha256(body).hexdigest().encode())


def opened(path: str | PathLike[str], identity: str) -> Any:
    """The file's arrays, not yet loaded, or a StudyError if it is not what it should be."""
    data = Path(path).read_bytes()
    if hashlib.sha256(data[:-_SEAL]).hexdigest().encode() != data[-_SEAL:]:
        raise StudyError(f"{path} is truncated or altered")
    stored = np.load(io.BytesIO(data), allow_pickle=False)
    if (found := int(stored["format"])) != FORMAT:
        raise StudyError(f"{path} has format {found}, not {FORMAT}")
    if (found_identity := str(stored["identity"])) != identity:
        raise StudyError(f"{path} is foreign: it was made as {found_identity}")
    return stored


def read(path: str | PathLike[str], identity: str) -> dict[str, Any]:
    try:
        stored = opened(path, identity)
    except StudyError as error:
        raise StudyError(f"{error}. Run again: it will be made anew.") from None
    return {name: stored[name] for name in stored if name not in ("format", "identity")}


def write_runs(path: str, identity: str, runs: Iterable[Sequence[Mapping[str, Any]]]) -> None:
    """A few groups of arrays for each run of an experiment."""
    flat = {
        f"{run}:{group}:{name}": array
        for run, groups in enumerate(runs)
        for group, arrays in enumerate(groups)
        for name, array in (arrays or {"": 0}).items()  # so that an empty group keeps its place
    }
    write(path, identity, flat)


def read_runs(path: str | PathLike[str], identity: str) -> list[list[dict[str, Any]]]:
    runs: dict[str, dict[str, dict[str, Any]]] = {}
    for key, array in read(path, identity).items():
        run, group, name = key.split(":")
        runs.setdefault(run, {}).setdefault(group, {}).update({name: array} if name else {})
    return [list(groups.values()) for groups in runs.values()]
