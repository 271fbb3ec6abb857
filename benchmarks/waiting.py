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
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from typing import Any

import yaml
from speed import ROOT, best, heading, row, seconds, unpack

SNAKEMAKE = sys.executable, "-m", "snakemake", "--cores", "2"
TINY = {  # 1.6e6 events at nu = 4, which take a millisecond or two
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


def build(folder: Path, *options: str | Path, **settings: str) -> float:
    run = partial(subprocess.run, check=True, capture_output=True, env=os.environ | settings)
    return seconds(lambda: run([*SNAKEMAKE, *options], cwd=folder))


def tiny(folder: Path, code: Path, seed: int = 0, title: str = "A", **experiment: Any) -> float:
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

    def edited(code: Path, key: str, kind: type) -> Callable[[], float]:
        tiny(folder := Path(mkdtemp(dir=scratch)), code)
        return lambda: tiny(folder, code, **{key: kind(next(_NEW))})

    heading("edit", "code", "seconds", "bare Snakemake with nothing to do", "ratio")
    for key, kind in (("seed", int), ("title", "Take {}".format)):
        rivals = [edited(code, key, kind) for code in checkouts.values()]
        bare, *times = best([partial(build, scratch), *rivals], turns)
        for name, time in zip(checkouts, times, strict=True):
            row(f"a new {key}", name, f"{time:.2f}", f"{bare:.2f}", f"{time / bare:.1f}x")


def many_runs(scratch: Path, checkouts: dict[str, Path], turns: int) -> None:
    def from_nothing(code: Path, runs: int) -> float:
        return tiny(Path(mkdtemp(dir=scratch)), code, nu=list(range(4, 4 + runs)))

    heading("code", "one run, seconds", "200 runs", "ratio")
    for name, code in checkouts.items():
        one, many = best([partial(from_nothing, code, runs) for runs in (1, 200)], turns)
        row(name, f"{one:.2f}", f"{many:.2f}", f"{many / one:.1f}x")


def default_build(scratch: Path, checkouts: dict[str, Path], turns: int) -> None:
    def from_nothing(code: Path) -> float:
        folder = Path(mkdtemp(dir=scratch))
        return build(folder, "-s", code / "Snakefile", NUMBA_CACHE_DIR=str(folder / "cache"))

    times = best([partial(from_nothing, code) for code in checkouts.values()], turns)
    heading("code", "the default build, compilation included, seconds", "ratio")
    for name, time in zip(checkouts, times, strict=True):
        row(name, f"{time:.0f}", f"{time / times[-1]:.2f}")


def main() -> None:
    parts = {each.__name__: each for each in (edits, many_runs, default_build)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, nargs="+", default=list(parts))
    parser.add_argument("--against", metavar="COMMIT", help="time that commit's workflow too")
    parser.add_argument("--turns", type=int, default=3)
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        checkouts = {"this": ROOT}
        if options.against:
            checkouts[options.against] = unpack(options.against, Path(scratch, "against"))
        for name in options.only:
            parts[name](Path(scratch), checkouts, options.turns)


if __name__ == "__main__":
    main()
