"""What does the default build catch? Run: ./run python benchmarks/planted.py

Plants errors in the real kernel and in the real estimators' error bars, and judges the runs of
config.yaml as the build does. The tables give the smallest error of each kind that is caught. The
last is for two of its experiments, by hidden temperatures and with a tenth of the realisations.
"""

import argparse
import os
import sys
from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

SCRATCH = TemporaryDirectory()
os.environ["NUMBA_CACHE_DIR"] = SCRATCH.name

import faults  # noqa: E402
from builds import measure, scores, tabulate  # noqa: E402

import kmp  # noqa: E402
from kmp.model import common_nu  # noqa: E402
from kmp.quantities import QUANTITIES  # noqa: E402
from kmp.run import PlannedRun  # noqa: E402
from kmp.study.plan import read_plan  # noqa: E402
from kmp.verification.agreement import limit_for  # noqa: E402

CONFIG = Path(__file__).parent.parent / "config.yaml"
PLAN = read_plan([CONFIG])
_HIDDEN = {f"noisy_{n}": {"method": "hidden", "realisations": 10**5} for n in ("short", "unequal")}
HIDDEN = read_plan([CONFIG], {"build": list(_HIDDEN), "experiments": _HIDDEN}).experiments
PATHS = "one cell", "equal cells", "unequal cells"
FAULTS = {
    "pair fraction wrong at degree 3": (faults.FRACTION, 3),
    "realisations 2n and 2n + 1 alike": (faults.TWINS, 1),
    "realisations 4,096 apart alike": (faults.TWINS, 4096),
    "one bond for 16 realisations": (faults.BONDS, 0),
    "pair fraction wrong at degree 4": (faults.FRACTION, 4),
    "bath's offer wrong at degree 3": (faults.BATH, 3),
    "bath's offer wrong at degree 4": (faults.BATH, 4),
    "split wrong at degree 3": (faults.SPLIT, 3),
    "split wrong at degree 4": (faults.SPLIT, 4),
}
FACTORS = 3, 1.5, 1.4, 1.3, 1.2, 1.1, 1.05
CHEAP = 3e9  # events in a run. The build has the costlier runs too, and so catches no less.

Study = Mapping[str, list[PlannedRun]]


def path_of(planned: PlannedRun) -> str:
    chain = planned.run.chain
    return PATHS[0 if chain.cells == 1 else 1 if common_nu(chain) else 2]


def part(study: Study, wanted: Callable[[PlannedRun], object]) -> Study:
    return {name: kept for name, runs in study.items() if (kept := list(filter(wanted, runs)))}


def simulated(runs: Iterable[PlannedRun]) -> list[tuple]:
    return [(each, *measure(each, each.run.seed, os.cpu_count() or 1)) for each in runs]


def tables(measured: list[tuple], factor: float = 1) -> kmp.Tables:
    """With every error bar times that factor."""
    return kmp.Tables(
        tabulate(planned, values, {name: factor * each for name, each in errors.items()})
        for planned, values, errors in measured
    )


def failed(found: kmp.Tables, limit: float) -> set[str]:
    return {name for name, score in scores(found, limit) if (score > limit).any()}


def least_share(study: Study, fault: tuple[int, int], limit: float, halvings: int) -> str:
    """The least of 1, 1/2, 1/4, ... that is caught."""

    def is_missed(n: int) -> bool:
        with faults.planted(*fault, 0.5**n):
            return not any(failed(tables(simulated(runs)), limit) for runs in study.values())

    n = bisect_left(range(halvings + 1), True, key=is_missed) - 1
    return "MISSED" if n < 0 else f"1 in {2**n}" if n else "all"


def in_the_kernel(study: Study, limit: float, names: list[str], halvings: int) -> list[list[str]]:
    rows = [["error in the kernel", *PATHS]]
    for name in names:
        fault, row = FAULTS[name], [name]
        runs = part(study, lambda each: each.realisations * each.run.events < CHEAP)
        runs = part(runs, lambda each: not each.run.is_general)
        if fault[0] in (faults.FRACTION, faults.BATH, faults.SPLIT):
            runs = part(runs, lambda each: each.run.higher_moments and min(each.run.chain.nu) < 9)
        for path in PATHS:
            taken = part(runs, lambda each, path=path: path_of(each) == path)
            is_moot = not taken or (fault[0], path) == (faults.BONDS, PATHS[0])
            row.append("" if is_moot else least_share(taken, fault, limit, halvings))
        rows.append(row)
    return rows


def in_the_errors(clean: list[list[tuple]], limit: float, factors: tuple) -> list[list[str]]:
    """A quantity's check looks at its own error bars only, so all can be changed at once."""
    measured = {name for each in clean for _, _, errors in each for name in errors}
    rows = {name: [name, "MISSED", "MISSED"] for name in QUANTITIES if name in measured}
    for column, power in ((1, 1), (2, -1)):
        left = set(rows)
        for factor in factors:
            caught = set().union(*(failed(tables(each, factor**power), limit) for each in clean))
            for name in (left := {name for name in left if f"{name}_error" in caught}):
                rows[name][column] = f"{factor:g}x"
    return [["error bars of", "too large", "too small"], *rows.values()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="three errors, on a few of the runs")
    is_quick, study = parser.parse_args().quick, PLAN.experiments
    if is_quick:
        study = {name: study[name] for name in ("single_cell", "chain", "noisy_short")}
        study = part(study, lambda each: 2 <= each.parameters["nu"] <= 4)

    faults.install()
    clean = [simulated(runs) for runs in study.values()]
    limit = limit_for(map(tables, clean))
    true = [*clean, *map(simulated, HIDDEN.values())]
    if alarms := set().union(*(failed(tables(each), limit) for each in true)):
        sys.exit(f"The true process fails in {', '.join(sorted(alarms))}.")
    print(f"The true process passes, with a limit of {limit:.2f}.")

    names, halvings = (list(FAULTS)[:2], 0) if is_quick else (list(FAULTS), 6)
    bars = in_the_errors(clean, limit, FACTORS[:2] if is_quick else FACTORS)
    kernel = in_the_kernel(study, limit, names, halvings)
    hidden = in_the_kernel(HIDDEN, limit, [name for name in names if "bath" not in name], halvings)
    hidden[0][0] = "error in a hidden run"
    for heading, *rows in (kernel, bars, hidden):
        print()
        for row in (heading, ["---"] * len(heading), *rows):
            print("| " + " | ".join(row) + " |")


if __name__ == "__main__":
    main()
