"""How long does a user wait for a build? Run: ./run python benchmarks/waiting.py

The builds compared ("rivals") run one after another, `--turns` times over, and the best time of
each is printed. Every build has two cores. docs/performance.md holds the current results.
"""

import argparse
import itertools
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from typing import Any, NamedTuple

import yaml
from printing import print_heading, print_row
from timing import ROOT, best, seconds_taken, unpack

SNAKEMAKE = (sys.executable, "-m", "snakemake", "--cores", "2")
# The tiny study's experiment has 8e5 exchanges, which take a millisecond.
TINY = {
    "cells": 3,
    "nu": 4,
    "baths": [0.5, 1.5],
    "rate": 4,
    "start": {"kind": "fixed", "temperature": 0},
    "duration": 10,
    "samples": 10,
    "realisations": 5000,
}
_EDIT_NUMBERS = itertools.count(1)  # so that no edit repeats an earlier one


class Spent(NamedTuple):
    """What one build took."""

    seconds: float
    megabytes: float  # the most that any one process held


def least_spent(rivals: Sequence[Callable[[], Spent]], turns: int) -> list[Spent]:
    """Run each build `turns` times, and return the least time and the least memory of each."""
    return [Spent(seconds, megabytes) for seconds, megabytes in best(rivals, turns)]


def build(folder: Path, *options: str | Path, **environment: str) -> Spent:
    """Run Snakemake in this folder. If it fails, exit and show what it printed."""
    with (folder / "console.txt").open("w") as console:
        began = time.perf_counter()
        child = subprocess.Popen(
            [*SNAKEMAKE, *options],
            cwd=folder,
            env=os.environ | environment,
            stdout=console,
            stderr=console,
        )
        # Unlike `child.wait`, this also gives the memory that the build used.
        _, child.returncode, usage = os.wait4(child.pid, 0)
    if child.returncode != 0:
        sys.exit((folder / "console.txt").read_text())
    units_per_megabyte = 2**20 if sys.platform == "darwin" else 2**10  # bytes, or kilobytes
    return Spent(time.perf_counter() - began, usage.ru_maxrss / units_per_megabyte)


def build_tiny(
    folder: Path, checkout: Path, seed: int = 0, title: str = "A", **changes: Any
) -> Spent:
    """Build a study of one figure with a checkout's code, and with these changes to `TINY`."""
    config = {
        "seed": seed,
        "build": ["picture"],
        "experiments": {"trial": TINY | changes},
        "figures": {"picture": {"kind": "profile", "experiment": "trial", "nu": 4, "title": title}},
    }
    folder.mkdir(exist_ok=True)
    shutil.copy(checkout / "Snakefile", folder)
    for name in ("src", "workflow"):
        if not (folder / name).exists():
            (folder / name).symlink_to(checkout / name)
    (folder / "config.yaml").write_text(yaml.safe_dump(config))
    return build(folder)


def build_from_nothing(scratch: Path, runs: int = 1, **changes: Any) -> Spent:
    """Build the tiny study in a new folder, with one run for each nu from 4 up."""
    return build_tiny(new_folder(scratch), ROOT, nu=list(range(4, 4 + runs)), **changes)


def build_after_an_edit(folder: Path, checkout: Path, key: str) -> Spent:
    """Build the tiny study again, with a new "seed" or a new "title"."""
    number = next(_EDIT_NUMBERS)
    if key == "seed":
        return build_tiny(folder, checkout, seed=number)
    return build_tiny(folder, checkout, title=f"Take {number}")


def new_folder(scratch: Path) -> Path:
    return Path(mkdtemp(dir=scratch))


def edits(scratch: Path, checkouts: dict[str, Path], turns: int) -> None:
    """Time the build after an edit to the config, beside a Snakemake that has nothing to do."""
    (scratch / "Snakefile").write_text("rule all:\n    input: 'Snakefile'\n")

    print_heading("edit", "code", "seconds", "bare Snakemake with nothing to do", "ratio")
    for key in ("seed", "title"):
        rivals = [partial(build, scratch)]
        for checkout in checkouts.values():
            folder = new_folder(scratch)
            build_tiny(folder, checkout)
            rivals.append(partial(build_after_an_edit, folder, checkout, key))

        bare, *edited = [spent.seconds for spent in least_spent(rivals, turns)]
        for name, seconds in zip(checkouts, edited, strict=True):
            ratio = seconds / bare
            print_row(f"a new {key}", name, f"{seconds:.2f}", f"{bare:.2f}", f"{ratio:.1f}x")


def many_runs(scratch: Path, turns: int) -> None:
    """Time a study of 200 tiny runs, beside a study of one."""
    rivals = [partial(build_from_nothing, scratch, runs=runs) for runs in (1, 200)]
    one, many = [spent.seconds for spent in least_spent(rivals, turns)]
    print_heading("one run, seconds", "200 runs", "ratio")
    print_row(f"{one:.2f}", f"{many:.2f}", f"{many / one:.1f}x")


def growth(scratch: Path, turns: int) -> None:
    """Time a study that measures everything, and then with each of its sizes ten times larger."""
    sizes = {"runs": 4, "samples": 100, "realisations": 1_000_000}
    build_study = partial(
        build_from_nothing, scratch, average_from=5, higher_moments=True, pairs=True, **sizes
    )
    build_smallest = partial(build_study, runs=1, samples=10, realisations=1000)
    build_larger = [partial(build_study, **{key: 10 * size}) for key, size in sizes.items()]
    smallest, usual, *larger = least_spent([build_smallest, build_study, *build_larger], turns)

    print_heading("ten times the", "time", "time beyond a tiny build's", "largest process")
    for key, spent in zip(sizes, larger, strict=True):
        ratio = spent.seconds / usual.seconds
        net_ratio = (spent.seconds - smallest.seconds) / (usual.seconds - smallest.seconds)
        memory = f"{usual.megabytes:.0f} to {spent.megabytes:.0f} MB"
        print_row(key, f"{ratio:.1f}x", f"{net_ratio:.1f}x", memory)


def default_build(scratch: Path, checkouts: dict[str, Path], turns: int) -> None:
    """Time each checkout's default build in an empty folder, including numba's compilation."""

    def build_default(checkout: Path) -> tuple[float, float, float]:
        folder = new_folder(scratch)
        began = time.time()
        spent = build(folder, "-s", checkout / "Snakefile", NUMBA_CACHE_DIR=str(folder / "cache"))
        figures_done = max(path.stat().st_mtime for path in folder.glob("figures/fig?.*"))
        return figures_done - began, spent.seconds, spent.megabytes

    results = best([partial(build_default, checkout) for checkout in checkouts.values()], turns)
    # Both ratios are to the whole build of the `--against` commit, or else of this checkout. The
    # first ratio is thus the share of that wait after which a user has Figs. 1 to 3.
    _, reference_seconds, _ = results[-1]
    print_heading(
        "code", "Figs. 1 to 3, seconds", "ratio", "whole build", "ratio", "largest process"
    )
    for name, (figure_seconds, whole_seconds, megabytes) in zip(checkouts, results, strict=True):
        print_row(
            name,
            f"{figure_seconds:.0f}",
            f"{figure_seconds / reference_seconds:.2f}",
            f"{whole_seconds:.0f}",
            f"{whole_seconds / reference_seconds:.2f}",
            f"{megabytes:.0f} MB",
        )


def quick_tests(scratch: Path, checkouts: dict[str, Path], turns: int) -> None:
    """Time each checkout's plain `pytest`, including numba's compilation."""

    def run_tests(checkout: Path) -> None:
        environment = os.environ | {"NUMBA_CACHE_DIR": str(new_folder(scratch))}
        command = [sys.executable, "-m", "pytest"]
        subprocess.run(command, cwd=checkout, env=environment, stdout=sys.stderr, check=True)

    rivals = [partial(seconds_taken, run_tests, checkout) for checkout in checkouts.values()]
    timings = best(rivals, turns)
    print_heading("code", "pytest, seconds", "ratio")
    for name, seconds in zip(checkouts, timings, strict=True):
        print_row(name, f"{seconds:.0f}", f"{seconds / timings[-1]:.2f}")


def main() -> None:
    parts = ["edits", "many_runs", "growth", "default_build", "quick_tests"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, nargs="+", default=parts)
    parser.add_argument("--against", metavar="COMMIT", help="time that commit's workflow too")
    parser.add_argument("--turns", type=int, default=3)
    parser.add_argument("--quick", action="store_true", help="only see that a build can be timed")
    options = parser.parse_args()
    # If this variable were set, Python would compile its modules again in every timed build.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

    with TemporaryDirectory() as folder:
        scratch = Path(folder)
        if options.quick:
            print(build_from_nothing(scratch))
            return

        checkouts = {"this": ROOT}
        if options.against:
            checkouts[options.against] = unpack(options.against, scratch / "against")
        for part in options.only:
            match part:
                case "edits":
                    edits(scratch, checkouts, options.turns)
                case "many_runs":
                    many_runs(scratch, options.turns)
                case "growth":
                    growth(scratch, options.turns)
                case "default_build":
                    default_build(scratch, checkouts, options.turns)
                case "quick_tests":
                    quick_tests(scratch, checkouts, options.turns)


if __name__ == "__main__":
    main()
