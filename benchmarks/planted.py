"""What does the default build catch? Run: ./run python benchmarks/planted.py

Plants errors in the real simulation and in its error bars, and tests the runs of config.yaml
against theory as the build does. An error is caught if a score, in standard errors from theory,
exceeds the *limit* of about 6. The tables give the smallest error of each kind that is caught. The
last one reruns two experiments with `method: hidden` (see docs/model.md) and 10^5 realisations.
"""

import argparse
import os
import sys
from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

# The faulty kernel must not reach numba's usual cache. This must be set before numba is imported.
SCRATCH = TemporaryDirectory()
os.environ["NUMBA_CACHE_DIR"] = SCRATCH.name

import faults  # noqa: E402
from builds import measure, scores, tabulate  # noqa: E402
from printing import print_heading, print_row  # noqa: E402

import kmp  # noqa: E402
from kmp.model import common_nu  # noqa: E402
from kmp.quantities import QUANTITIES, Arrays  # noqa: E402
from kmp.run import PlannedRun  # noqa: E402
from kmp.study.plan import read_plan  # noqa: E402
from kmp.verification.agreement import limit_for  # noqa: E402

Study = Mapping[str, list[PlannedRun]]  # the runs of each experiment


class Fault(NamedTuple):
    """An error that faults.py can plant in the kernel."""

    kind: int
    variant: int  # the degree of the first wrong moment; for TWINS, how far apart the twins are


class SimulatedRun(NamedTuple):
    planned: PlannedRun
    values: Arrays
    errors: Arrays


FAULTS = {
    "pair fraction wrong at degree 3": Fault(faults.FRACTION, 3),
    "realisations 2n and 2n + 1 alike": Fault(faults.TWINS, 1),
    "realisations 4,096 apart alike": Fault(faults.TWINS, 4096),
    "one bond for 16 realisations": Fault(faults.BONDS, 0),
    "pair fraction wrong at degree 4": Fault(faults.FRACTION, 4),
    "bath's offer wrong at degree 3": Fault(faults.BATH, 3),
    "bath's offer wrong at degree 4": Fault(faults.BATH, 4),
    "split wrong at degree 3": Fault(faults.SPLIT, 3),
    "split wrong at degree 4": Fault(faults.SPLIT, 4),
}
WRONG_LAWS = (faults.FRACTION, faults.BATH, faults.SPLIT)  # these distort a probability law
FACTORS = (3, 1.5, 1.4, 1.3, 1.2, 1.1, 1.05)  # by which error bars are made wrong, largest first

# Each kind of chain takes its own path through the kernel, and has a column in the tables.
PATHS = ("one cell", "equal cells", "unequal cells")
CHEAP = 3e9  # Kernel faults are tried only in runs with fewer exchanges. A build may catch more.
CONFIG = Path(__file__).parent.parent / "config.yaml"


def default_study() -> Study:
    return read_plan([CONFIG]).experiments


def quick_study() -> Study:
    default = default_study()
    study = {name: default[name] for name in ("single_cell", "chain", "noisy_short")}
    return part_of(study, lambda planned: 2 <= planned.parameters["nu"] <= 4)


def hidden_study() -> Study:
    names = ["noisy_short", "noisy_unequal"]
    changes = {name: {"method": "hidden", "realisations": 10**5} for name in names}
    return read_plan([CONFIG], {"build": names, "experiments": changes}).experiments


def part_of(study: Study, is_wanted: Callable[[PlannedRun], bool]) -> Study:
    """The wanted runs of a study. An experiment that has none is left out."""
    part = {}
    for name, runs in study.items():
        if wanted := [planned for planned in runs if is_wanted(planned)]:
            part[name] = wanted
    return part


def path_of(planned: PlannedRun) -> str:
    chain = planned.run.chain
    if chain.cells == 1:
        return "one cell"
    return "unequal cells" if common_nu(chain) is None else "equal cells"


def runs_to_try(study: Study, fault: Fault, path: str) -> Study:
    """The cheap runs of the paper's model that take this path and could show the fault."""

    def could_show(planned: PlannedRun) -> bool:
        run = planned.run
        if path_of(planned) != path or run.is_general:
            return False
        if planned.realisations * run.events >= CHEAP:
            return False
        if fault.kind in WRONG_LAWS:
            # A wrong law keeps the right mean and variance, so only higher moments show it.
            # At large nu the energies are nearly Gaussian under either law.
            return run.higher_moments and min(run.chain.nu) <= 8
        if fault.kind == faults.BONDS:
            return path != "one cell"  # faults.py plants this one in chains alone.
        return True

    return part_of(study, could_show)


def simulate(runs: Iterable[PlannedRun]) -> list[SimulatedRun]:
    experiment = []
    for planned in runs:
        values, errors = measure(planned, seed=planned.run.seed, threads=os.cpu_count() or 1)
        experiment.append(SimulatedRun(planned, values, errors))
    return experiment


def tables_of(experiment: list[SimulatedRun], error_factor: float = 1) -> kmp.Tables:
    """An experiment's tables, with every error bar multiplied by that factor."""
    run_tables = []
    for planned, values, errors in experiment:
        scaled_errors = {name: error_factor * error for name, error in errors.items()}
        run_tables.append(tabulate(planned, values, scaled_errors))
    return kmp.Tables(run_tables)


def failures(
    experiments: Iterable[list[SimulatedRun]], limit: float, error_factor: float = 1
) -> set[str]:
    """The names of the quantities and checks that fail the verification in any experiment."""
    failed = set()
    for experiment in experiments:
        for name, score in scores(tables_of(experiment, error_factor), limit):
            if (score > limit).any():
                failed.add(name)
    return failed


def least_share_caught(study: Study, fault: Fault, limit: float, halvings: int) -> str:
    """Let a fault strike 1, 1/2, 1/4, ... of the draws, and give the least share that is caught."""

    def is_missed(power: int) -> bool:
        with faults.planted(fault.kind, fault.variant, 0.5**power):
            return not any(failures([simulate(runs)], limit) for runs in study.values())

    # A smaller share is harder to catch, so bisection finds the first that is missed.
    first_missed = bisect_left(range(halvings + 1), True, key=is_missed)
    if first_missed == 0:
        return "MISSED"
    if first_missed == 1:
        return "all"
    return f"1 in {2 ** (first_missed - 1)}"


def kernel_rows(study: Study, limit: float, names: Sequence[str], halvings: int) -> list[list[str]]:
    """A row for each of the named faults, with the least share that is caught on each path."""
    rows = []
    for name in names:
        row = [name]
        for path in PATHS:
            runs = runs_to_try(study, FAULTS[name], path)
            row.append(least_share_caught(runs, FAULTS[name], limit, halvings) if runs else "")
        rows.append(row)
    return rows


def error_bar_rows(
    experiments: list[list[SimulatedRun]], limit: float, factors: Sequence[float]
) -> list[list[str]]:
    """A row for each quantity, with the least factors by which wrong error bars are caught."""
    measured: set[str] = set()
    for experiment in experiments:
        for run in experiment:
            measured.update(run.errors)

    # A quantity's check looks at its own error bars only, so all can be changed at once.
    too_large = {factor: failures(experiments, limit, factor) for factor in factors}
    too_small = {factor: failures(experiments, limit, factor**-1) for factor in factors}
    return [
        [name, least_factor_caught(name, too_large), least_factor_caught(name, too_small)]
        for name in QUANTITIES
        if name in measured
    ]


def least_factor_caught(quantity: str, failures_by_factor: Mapping[float, set[str]]) -> str:
    """The last factor before the first that is missed. The factors must come largest first."""
    least = "MISSED"
    for factor, failed in failures_by_factor.items():
        if f"{quantity}_error" not in failed:  # the check of this quantity's error bars
            break
        least = f"{factor:g}x"
    return least


def print_table(titles: Sequence[str], rows: list[list[str]]) -> None:
    print_heading(*titles)
    for row in rows:
        print_row(*row)


def plant_and_report(
    study: Study, fault_names: Sequence[str], halvings: int, factors: Sequence[float]
) -> None:
    """Check that the true process passes, and then print what is caught.

    Each fault strikes a share 1, 1/2, ... or 2^-halvings of the draws. Error bars are multiplied
    and divided by each of `factors`.
    """
    hidden = hidden_study()
    faults.install()
    true_experiments = [simulate(runs) for runs in study.values()]
    limit = limit_for(tables_of(experiment) for experiment in true_experiments)
    true_hidden_experiments = [simulate(runs) for runs in hidden.values()]
    if alarms := failures(true_experiments + true_hidden_experiments, limit):
        sys.exit(f"The true process fails in {', '.join(sorted(alarms))}.")
    print(f"The true process passes, with a limit of {limit:.2f}.")

    rows = kernel_rows(study, limit, fault_names, halvings)
    print_table(["error in the kernel", *PATHS], rows)

    rows = error_bar_rows(true_experiments, limit, factors)
    print_table(["error bars of", "too large", "too small"], rows)

    # The hidden method draws no random energy from a bath, so a bath's fault cannot be planted.
    names = [name for name in fault_names if FAULTS[name].kind != faults.BATH]
    rows = kernel_rows(hidden, limit, names, halvings)
    print_table(["error in a hidden run", *PATHS], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="three errors, on a few of the runs")
    if parser.parse_args().quick:
        plant_and_report(quick_study(), list(FAULTS)[:2], halvings=0, factors=FACTORS[:2])
    else:
        plant_and_report(default_study(), list(FAULTS), halvings=6, factors=FACTORS)


if __name__ == "__main__":
    main()
