"""How long does a user wait for a build? Run: ./run python benchmarks/waiting.py

Rivals take turns on two cores, and each keeps its best time. docs/performance.md holds the current
figures.
"""

import argparse
import itertools
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from typing import Any, NamedTuple

import yaml
from speed import ROOT, best, heading, row, unpack

SNAKEMAKE = sys.executable, "-m", "snakemake", "--cores", "2"
TINY = {  # 8e5 events, which take a millisecond
    "cells": 3,
    "nu": 4,
    "baths": [0.5, 1.5],
    "rate": 4,
    "start": {"kind": "fixed", "temperature": 0},
    "duration": 10,
    "samples": 10,
    "realisations": 5000,
}
_NEW = itertools.count(1)


class Spent(NamedTuple):
    seconds: float
    megabytes: float  # the most that any one process held


def build(folder: Path, *options: str | Path, **settings: str) -> Spent:
    with (folder / "console.txt").open("w") as console:
        began, both = time.perf_counter(), {"stdout": console, "stderr": console}
        child = subprocess.Popen(
            [*SNAKEMAKE, *options], cwd=folder, env=os.environ | settings, **both
        )
        _, child.returncode, usage = os.wait4(child.pid, 0)
    if child.returncode:
        sys.exit((folder / "console.txt").read_text())
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return Spent(time.perf_counter() - began, usage.ru_maxrss / unit)


def least(rivals: list[Callable[[], Spent]], turns: int) -> list[Spent]:
    return [Spent(*each) for each in best(rivals, turns)]


def tiny(folder: Path, code: Path, seed: int = 0, title: str = "A", **experiment: Any) -> Spent:
    """Build a study of one figure, with the workflow of the checkout `code`."""
    config = {
        "seed": seed,
        "build": ["picture"],
        "experiments": {"trial": TINY | experiment},
        "figures": {"picture": {"kind": "profile", "experiment": "trial", "nu": 4, "title": title}},
    }
    folder.mkdir(exist_ok=True)
    shutil.copy(code / "Snakefile", folder)
    for name in ("src", "workflow"):
        if not (folder / name).exists():
            (folder / name).symlink_to(code / name)
    (folder / "config.yaml").write_text(yaml.safe_dump(config))
    return build(folder)


def edits(scratch: Path, checkouts: dict[str, Path], turns: int) -> None:
    (scratch / "Snakefile").write_text("rule all:\n    input: 'Snakefile'\n")

    def edited(code: Path, key: str, kind: Callable[[int], object]) -> Callable[[], Spent]:
        tiny(folder := Path(mkdtemp(dir=scratch)), code)
        return lambda: tiny(folder, code, **{key: kind(next(_NEW))})

    heading("edit", "code", "seconds", "bare Snakemake with nothing to do", "ratio")
    for key, kind in (("seed", int), ("title", "Take {}".format)):
        rivals = [edited(code, key, kind) for code in checkouts.values()]
        (bare, _), *spent = least([partial(build, scratch), *rivals], turns)
        for name, (seconds, _) in zip(checkouts, spent, strict=True):
            row(f"a new {key}", name, f"{seconds:.2f}", f"{bare:.2f}", f"{seconds / bare:.1f}x")


def from_nothing(scratch: Path, runs: int = 1, **experiment: Any) -> Spent:
    return tiny(Path(mkdtemp(dir=scratch)), ROOT, nu=list(range(4, 4 + runs)), **experiment)


def many_runs(scratch: Path, _: object, turns: int) -> None:
    (one, _), (many, _) = least([partial(from_nothing, scratch, runs) for runs in (1, 200)], turns)
    heading("one run, seconds", "200 runs", "ratio")
    row(f"{one:.2f}", f"{many:.2f}", f"{many / one:.1f}x")


def growth(scratch: Path, _: object, turns: int) -> None:
    base = {"runs": 4, "samples": 100, "realisations": 1_000_000}
    study = partial(from_nothing, scratch, average_from=5, higher_moments=True, pairs=True, **base)
    rivals = [partial(study, **{key: 10 * value}) for key, value in base.items()]
    idle = partial(study, runs=1, samples=10, realisations=1000)
    (fixed, _), first, *others = least([idle, study, *rivals], turns)
    heading("ten times the", "time", "time beyond a tiny build's", "largest process")
    for key, (seconds, megabytes) in zip(base, others, strict=True):
        ratios = (f"{(seconds - less) / (first.seconds - less):.1f}x" for less in (0, fixed))
        row(key, *ratios, f"{first.megabytes:.0f} to {megabytes:.0f} MB")


def default_build(scratch: Path, checkouts: dict[str, Path], turns: int) -> None:
    def with_no_cache(code: Path) -> tuple[float, ...]:
        folder, began = Path(mkdtemp(dir=scratch)), time.time()
        spent = build(folder, "-s", code / "Snakefile", NUMBA_CACHE_DIR=str(folder / "cache"))
        return max(each.stat().st_mtime for each in folder.glob("figures/fig?.*")) - began, *spent

    spent = best([partial(with_no_cache, code) for code in checkouts.values()], turns)
    heading("code", "Figs. 1 to 3, seconds", "ratio", "whole build", "ratio", "largest process")
    for name, (*seconds, megabytes) in zip(checkouts, spent, strict=True):
        times = (text for s in seconds for text in (f"{s:.0f}", f"{s / spent[-1][1]:.2f}"))
        row(name, *times, f"{megabytes:.0f} MB")


def quick_tests(scratch: Path, checkouts: dict[str, Path], turns: int) -> None:
    def with_no_cache(code: Path) -> tuple[float]:
        began, cache = time.perf_counter(), {"NUMBA_CACHE_DIR": mkdtemp(dir=scratch)}
        pytest = sys.executable, "-m", "pytest"
        subprocess.run(pytest, cwd=code, env=os.environ | cache, stdout=sys.stderr, check=True)
        return (time.perf_counter() - began,)

    spent = best([partial(with_no_cache, code) for code in checkouts.values()], turns)
    heading("code", "pytest, seconds", "ratio")
    for name, (seconds,) in zip(checkouts, spent, strict=True):
        row(name, f"{seconds:.0f}", f"{seconds / spent[-1][0]:.2f}")


def main() -> None:
    parts = {each.__name__: each for each in (edits, many_runs, growth, default_build, quick_tests)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, nargs="+", default=list(parts))
    parser.add_argument("--against", metavar="COMMIT", help="time that commit's workflow too")
    parser.add_argument("--turns", type=int, default=3)
    parser.add_argument("--quick", action="store_true", help="only see that a build can be timed")
    options = parser.parse_args()
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # which would time Python's compiler
    with TemporaryDirectory() as scratch:
        if options.quick:
            return print(from_nothing(Path(scratch)))
        checkouts = {"this": ROOT}
        if options.against:
            checkouts[options.against] = unpack(options.against, Path(scratch, "against"))
        for name in options.only:
            parts[name](Path(scratch), checkouts, options.turns)


if __name__ == "__main__":
    main()
