"""Sealed arrays on disk: shards, and what the stages hand on.

A file is an ordinary `.npz` without pickles. It holds its format and its own name, and its zip
comment is the SHA-256 of all the bytes before it.
"""

import hashlib
import io
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from kmp.files import FORMAT, replacing
from kmp.fingerprint import fingerprint
from kmp.results import Solution, Stationary
from kmp.simulation.sums import Sums
from kmp.simulation.work import Run
from kmp.study import StudyError
from kmp.study.plan import Shard
from kmp.study.recipes import Recipe

_SEAL = 64  # characters


def write(path: str, identity: str, arrays: Mapping[str, Any]) -> None:
    memory = io.BytesIO()
    np.savez(memory, allow_pickle=False, format=FORMAT, identity=identity, **arrays)
    body = memory.getvalue()[:-2] + _SEAL.to_bytes(2, "little")  # a zip ends in its comment's size
    with replacing(Path(path)) as stream:
        stream.write(body + hashlib.sha256(body).hexdigest().encode())


def read(path: str, identity: str) -> dict[str, Any]:
    data, remedy = Path(path).read_bytes(), "Delete it and run again: it will be made anew."
    if hashlib.sha256(data[:-_SEAL]).hexdigest().encode() != data[-_SEAL:]:
        raise StudyError(f"{path} is truncated or altered: its checksum is wrong. {remedy}")
    with np.load(io.BytesIO(data), allow_pickle=False) as stored:
        arrays = dict(stored)
    if (found := int(arrays.pop("format"))) != FORMAT:
        raise StudyError(f"{path} has format {found}, not {FORMAT}. Upgrade kmp, or: {remedy}")
    if (found_identity := str(arrays.pop("identity"))) != identity:
        raise StudyError(f"{path} is foreign: it was made as {found_identity}. {remedy}")
    return arrays


def read_shard(shard: Shard) -> Sums:
    return as_sums(read(shard.path, shard.name))


def as_sums(arrays: dict[str, Any]) -> Sums:
    return Sums(**arrays)._replace(realisations=int(arrays["realisations"]))


def exact_arrays(exact: Solution, steady: Stationary) -> dict[str, Any]:
    return {
        f"{kind}:{name}": value
        for kind, result in (("exact", exact), ("steady", steady))
        for name, value in vars(result).items()
        if isinstance(value, np.ndarray)
    }


def as_exact(run: Run, arrays: dict[str, Any]) -> tuple[Solution, Stationary]:
    groups = _grouped(arrays)
    exact = Solution(chain=run.chain, start=run.start, **groups["exact"])
    return exact, Stationary(chain=run.chain, **groups["steady"])


def write_runs(path: str, recipe: Recipe, groups: list[dict[str, Any]]) -> None:
    """One group of arrays for each run of an experiment."""
    flat = {f"{at}:{name}": each for at, group in enumerate(groups) for name, each in group.items()}
    write(path, fingerprint(recipe), flat)


def read_runs(path: str, recipe: Recipe) -> list[dict[str, Any]]:
    return list(_grouped(read(path, fingerprint(recipe))).values())


def _grouped(arrays: dict[str, Any]) -> dict[str, dict[str, Any]]:
    groups: dict[str, dict[str, Any]] = {}
    for key, array in arrays.items():
        group, name = key.split(":", 1)
        groups.setdefault(group, {})[name] = array
    return groups
