"""How often does verification raise a false alarm? Run: ./run python benchmarks/calibration.py

Repeats calibration.yaml over many seeds. The bound on false alarms needs the scores' tail to be
no heavier than a normal law's, so the table sets the two side by side. With --hidden it follows
the same chains' hidden temperatures.
"""

import argparse
import os
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # one process a core already

from builds import measure, scores, tabulate
from scipy import special
from tqdm import tqdm

import kmp
from kmp.quantities import AVERAGED
from kmp.statements.claims import claims
from kmp.study.plan import Plan, read_plan
from kmp.verification.agreement import limit_for

CONFIG, LEVELS = Path(__file__).with_suffix(".yaml"), (3, 4, 5)


@cache
def study(is_hidden: bool) -> Plan:
    plan = read_plan([CONFIG])
    if not is_hidden:
        return plan
    hidden = {"method": "hidden", "start": {"kind": "equilibrium"}}
    build = [name for name in plan.figures if name not in ("conductivity", "heat")]
    experiments = dict.fromkeys(plan.experiments, hidden)
    return read_plan([CONFIG], {"build": build, "experiments": experiments})


def kind(name: str) -> str:
    """Its row in the table."""
    if name.endswith("_error"):
        return "error bars"
    return "averages" if name.endswith(AVERAGED) else name


def build(is_hidden: bool, seed: int) -> Counter[tuple[str, object]]:
    """For each quantity, the points judged and those beyond each level; and whether it failed."""
    plan = study(is_hidden)
    tables = {
        name: kmp.Tables(tabulate(each, *measure(each, seed)) for each in runs)
        for name, runs in plan.experiments.items()
    }
    limit, counts = limit_for(tables.values()), Counter[tuple[str, object]]()
    failed = (claims(plan.figures, tables)["verdict"] == "disagrees").any()
    for name, score in (found for each in tables.values() for found in scores(each, limit)):
        counts[kind(name), "judged"] += score.size
        counts.update({(kind(name), level): int((score > level).sum()) for level in LEVELS})
        if (score > limit).any():
            failed = True
            tqdm.write(f"Seed {seed}: {name} scored {score.max():.1f}.")
    counts["builds", "failed"] = int(failed)
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3000)
    parser.add_argument("--hidden", action="store_true")
    options, counts = parser.parse_args(), Counter[tuple[str, object]]()
    seeds, first = options.seeds, study(options.hidden).config.seed
    with ProcessPoolExecutor() as pool:
        builds = pool.map(partial(build, options.hidden), range(first, first + seeds))
        for each in tqdm(builds, total=seeds, disable=None):
            counts.update(each)

    print(f"False alarms: {counts['builds', 'failed']} in {seeds:,} builds.\n")
    print("| quantity | points judged |", *(f"above {level} (normal law) |" for level in LEVELS))
    print("|" + " --- |" * (2 + len(LEVELS)))
    for (quantity, what), judged in counts.items():
        if what == "judged":
            tails = [
                f"{counts[quantity, z]:,} ({judged * 2 * special.ndtr(-z):,.1f}) |" for z in LEVELS
            ]
            print(f"| {quantity} | {judged:,} |", *tails)


if __name__ == "__main__":
    main()
