"""Tools that the benchmarks share, to time *rivals*: the things that are compared."""

import subprocess
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

ROOT = Path(__file__).resolve().parent.parent


def best(rivals: Sequence[Callable[[], Any]], turns: int) -> list[Any]:
    """Call each rival `turns` times, and return the smallest number that each one returned.

    They alternate because a shared machine's speed drifts. If a rival returns several numbers,
    such as a time and a memory, each is minimised separately.
    """
    results = []
    for _ in range(turns):
        results.append([rival() for rival in rivals])
    return np.min(results, axis=0).tolist()


def seconds_taken(function: Callable[..., object], *arguments: Any, **keywords: Any) -> float:
    """The time that one call of this function takes, by the clock on the wall."""
    began = time.perf_counter()
    function(*arguments, **keywords)
    return time.perf_counter() - began


def unpack(commit: str, folder: Path) -> Path:
    """Put the files of one of this repository's commits in that folder, and return the folder."""
    folder.mkdir(exist_ok=True)
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    return folder
