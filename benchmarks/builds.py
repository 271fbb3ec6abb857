"""The steps of a build without Snakemake, so that calibration.py and planted.py can repeat them.

A build simulates each run, tabulates it beside exact theory, and verifies the tables. Each measured
value gets a *score*: its distance from theory over its *tolerance*, which is its standard error
or somewhat more. A score above the *limit*, which is about 6, fails the build.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

import kmp
from kmp.api import exact
from kmp.api.frames import Measured
from kmp.model import Floats
from kmp.quantities import Arrays
from kmp.run import PlannedRun, Run
from kmp.simulation.ensemble import simulate_run
from kmp.simulation.estimators import estimate
from kmp.tables.experiment import runs_of
from kmp.tables.runs import RunTables, tabulate_run
from kmp.verification.scatter import checks
from kmp.verification.tolerances import judge


@cache
def theory(run: Run) -> exact.Solved:
    """Solve a run once, however often it is simulated."""
    return exact.solved(run.setup)


def measure(planned: PlannedRun, seed: int, threads: int = 1) -> tuple[Arrays, Arrays]:
    """Simulate a run with this seed in place of its own, and return its values and their errors."""
    run = replace(planned.run, seed=seed)
    sums = simulate_run(run, planned.realisations, threads=threads, progress=False)
    return estimate(run, sums)


def tabulate(planned: PlannedRun, values: Arrays, errors: Arrays) -> RunTables:
    """Set a run's measured values and errors beside its exact solution."""
    measured = Measured(values, errors, planned.realisations, planned.requested)
    return tabulate_run(planned.parameters, planned.setup, measured, *theory(planned.run))


def scores(tables: kmp.Tables, limit: float) -> Iterator[tuple[str, Floats]]:
    """Yield (name, scores) for each quantity of each run, then for each check of the scatter."""
    for run in runs_of(tables):
        for quantity, judged in judge(run, limit).items():
            is_compared = np.isfinite(judged.tolerance)  # infinite if there is nothing to compare
            yield quantity, judged.score[is_compared]
    for check in checks(runs_of(tables)):
        yield check.name, np.array([check.score])
