"""What does the exact solution of a long chain cost? Run: ./run python benchmarks/long_chains.py

Each chain starts empty between the paper's baths, and is solved at 101 times up to ten relaxation
times. With `--against`, an earlier commit solves the same chains in turn, and the values are
compared. Every solution gets a new process. docs/performance.md holds the current results.
"""

import argparse
import os
import resource
import subprocess
import sys
import time
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from printing import print_heading, print_row
from timing import ROOT, best, unpack

import kmp

KINDS = ("nu = 1", "nu = 64", "unequal")
QUANTITIES = ("temperature", "spread", "correlation", "heat")
SHORTEST_TIMING = 1.0  # seconds. A quicker solution is repeated, and its best time is taken.


def chain_of(cells: int, kind: str) -> kmp.Chain:
    """A chain of one of the `KINDS`. An unequal one has random powers of two from 1 to 1,024."""
    nu = {
        "nu = 1": [1] * cells,
        "nu = 64": [64] * cells,
        "unequal": 2 ** np.random.default_rng(cells).integers(0, 11, size=cells),
    }
    return kmp.Chain(nu[kind], baths=(0.5, 1.5))


def solve_and_save(cells: int, kind: str, pairs: bool, file: str) -> None:
    """Solve one chain in this process. Save its values, and print the seconds and the megabytes."""
    chain = chain_of(cells, kind)
    times = np.linspace(0, 10 * kmp.theory.relaxation_time(chain), 101)
    timings: list[float] = []
    while sum(timings) < SHORTEST_TIMING:
        began = time.perf_counter()
        solution = kmp.solve(chain, kmp.Start.fixed(0), times, pairs=pairs, progress=False)
        timings.append(time.perf_counter() - began)

    units_per_megabyte = 2**20 if sys.platform == "darwin" else 2**10  # bytes, or kilobytes
    print(min(timings), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / units_per_megabyte)
    # Every tenth time is enough to compare. Without `pairs`, NaN stands for two different cells.
    values = {name: getattr(solution, name)[::10] for name in QUANTITIES}
    np.savez(file, **{name: array[~np.isnan(array)] for name, array in values.items()})


def timed(
    checkout: Path, file: Path, cells: int, kind: str, options: argparse.Namespace
) -> list[float]:
    """The seconds and the megabytes that a checkout's code takes for one chain."""
    arguments = (cells, kind, options.pairs, str(file))
    program = f"import long_chains; long_chains.solve_and_save(*{arguments!r})"
    environment = os.environ | {
        "PYTHONPATH": f"{checkout / 'src'}{os.pathsep}{Path(__file__).parent}",
        "OPENBLAS_NUM_THREADS": str(options.threads),
    }
    printed = subprocess.check_output([sys.executable, "-c", program], env=environment, text=True)
    return [float(word) for word in printed.split()]


def largest_difference(file: Path, other_file: Path) -> float:
    """The largest difference between two solutions, relative to each quantity's largest value."""
    values = np.load(file)
    others = np.load(other_file)
    return max(
        np.abs(values[name] - others[name]).max() / np.abs(others[name]).max()
        for name in QUANTITIES
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cells", type=int, nargs="+", default=[100, 200, 500, 1000, 2000])
    parser.add_argument("--kinds", choices=KINDS, nargs="+", default=KINDS)
    parser.add_argument("--pairs", action="store_true", help="keep the correlations of all pairs")
    parser.add_argument("--threads", type=int, default=1, help="for BLAS; a build's job has 1")
    parser.add_argument("--against", metavar="COMMIT", help="time that commit's solver too")
    parser.add_argument("--turns", type=int, default=2)
    options = parser.parse_args()

    with TemporaryDirectory() as folder:
        ours = Path(folder, "ours.npz")
        theirs = Path(folder, "theirs.npz")
        checkouts = {ours: ROOT}
        headings = ["cells", "chain", "seconds", "MB"]
        if options.against:
            checkouts[theirs] = unpack(options.against, Path(folder, "against"))
            headings += [f"{options.against}, seconds", "MB", "times as fast", "largest difference"]

        print_heading(*headings)
        for cells in options.cells:
            for kind in options.kinds:
                rivals = [
                    partial(timed, checkout, file, cells, kind, options)
                    for file, checkout in checkouts.items()
                ]
                spent = best(rivals, options.turns)
                row = [f"{cells:,}", kind]
                for seconds, megabytes in spent:
                    row += [f"{seconds:.3g}", f"{megabytes:,.0f}"]
                if options.against:
                    (our_seconds, _), (their_seconds, _) = spent
                    row.append(f"{their_seconds / our_seconds:.1f}")
                    row.append(f"{largest_difference(ours, theirs):.0e}")
                print_row(*row)


if __name__ == "__main__":
    main()
