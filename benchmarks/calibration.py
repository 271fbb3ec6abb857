"""How often does verification raise a false alarm? Run: ./run python benchmarks/calibration.py

This simulates and verifies the study in calibration.yaml, once for each of many seeds. Each
measured value gets a score: its distance from theory, over a generous estimate of its standard
error. A correct study should fail at most once in 1000 builds. That bound holds only if large
scores are no more common than under a normal law, so the printed table compares the two. With
--hidden the same chains are simulated with `method: hidden` (see docs/model.md).
"""

import argparse
import os
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path

# We run one process on each core, so give each one thread. This must precede the import of numpy.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

from builds import measure, scores, tabulate
from printing import print_heading, print_row
from scipy import special
from tqdm import tqdm

import kmp
from kmp.quantities import AVERAGED
from kmp.statements.claims import claims
from kmp.study.plan import Plan, read_plan
from kmp.verification.agreement import limit_for

CONFIG = Path(__file__).with_suffix(".yaml")
# The table counts the scores above each of these levels. It takes about 6 to fail a build.
LEVELS = (3, 4, 5)


@dataclass
class Tally:
    """What the verification found in one build, or in many."""

    failed_builds: int = 0
    # For each row of the printed table: the number of scores, and the number above each level.
    scored: Counter[str] = field(default_factory=Counter)
    above: Counter[tuple[str, int]] = field(default_factory=Counter)

    def add(self, other: "Tally") -> None:
        self.failed_builds += other.failed_builds
        self.scored.update(other.scored)
        self.above.update(other.above)


@cache
def plan_of_study(is_hidden: bool) -> Plan:
    plan = read_plan([CONFIG])
    if not is_hidden:
        return plan
    # The hidden method needs an equilibrium start, and cannot make the figures that measure heat.
    changes = {"method": "hidden", "start": {"kind": "equilibrium"}}
    figures = [name for name in plan.figures if name not in ("conductivity", "heat")]
    experiments = dict.fromkeys(plan.experiments, changes)
    return read_plan([CONFIG], {"build": figures, "experiments": experiments})


def row_of(quantity: str) -> str:
    """The row of the table in which a quantity is counted."""
    if quantity.endswith("_error"):  # "spread_error" is the check of the spread's error bars
        return "error bars"
    if quantity.endswith(AVERAGED):
        return "averages"
    return quantity


def simulate_study(plan: Plan, seed: int) -> dict[str, kmp.Tables]:
    """The tables of each experiment, with this seed."""
    experiments = {}
    for name, runs in plan.experiments.items():
        run_tables = []
        for planned in runs:
            values, errors = measure(planned, seed)
            run_tables.append(tabulate(planned, values, errors))
        experiments[name] = kmp.Tables(run_tables)
    return experiments


def build(seed: int, *, is_hidden: bool) -> Tally:
    """Simulate the study with this seed, and verify it as a build would."""
    plan = plan_of_study(is_hidden)
    experiments = simulate_study(plan, seed)
    limit = limit_for(experiments.values())

    tally = Tally()
    verdicts = claims(plan.figures, experiments)["verdict"]  # of the paper's claims
    if (verdicts == "disagrees").any():
        tally.failed_builds = 1
    for tables in experiments.values():
        for quantity, score in scores(tables, limit):
            row = row_of(quantity)
            tally.scored[row] += score.size
            for level in LEVELS:
                tally.above[row, level] += int((score > level).sum())
            if (score > limit).any():
                tally.failed_builds = 1
                tqdm.write(f"Seed {seed}: {quantity} scored {score.max():.1f}.")
    return tally


def print_tails(tally: Tally) -> None:
    titles = [f"above {level} (normal law)" for level in LEVELS]
    print_heading("quantity", "points judged", *titles)
    for row, count in tally.scored.items():
        tails = []
        for level in LEVELS:
            expected = count * 2 * special.ndtr(-level)  # in both tails of the normal law
            tails.append(f"{tally.above[row, level]:,} ({expected:,.1f})")
        print_row(row, f"{count:,}", *tails)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3000)
    parser.add_argument("--hidden", action="store_true")
    options = parser.parse_args()

    first_seed = plan_of_study(options.hidden).config.seed
    seeds = range(first_seed, first_seed + options.seeds)
    total = Tally()
    with ProcessPoolExecutor() as pool:
        tallies = pool.map(partial(build, is_hidden=options.hidden), seeds)
        for tally in tqdm(tallies, total=options.seeds, disable=None):
            total.add(tally)

    print(f"False alarms: {total.failed_builds} in {options.seeds:,} builds.")
    print_tails(total)


if __name__ == "__main__":
    main()
