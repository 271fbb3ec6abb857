"""What do hidden temperatures save? Run: ./run python benchmarks/hidden.py

An error falls as one over the root of the work, so processor time x error^2 compares the two
methods. They take turns, with equal realisations and a new seed each time.
"""

import argparse
import time
from typing import NamedTuple

import numpy as np

import kmp


class Case(NamedTuple):
    cells: int
    nu: int
    realisations: int

    def measure(self, method: str, seed: int, share: float) -> tuple[float, float]:
        """The processor time, and the squared error of the last correlation."""
        chain, centre = kmp.Chain([self.nu] * self.cells, (0.5, 1.5), self.nu), self.cells // 2
        start = kmp.Start.equilibrium(kmp.theory.stationary_temperature(chain))
        settled = [3 * kmp.theory.relaxation_time(chain)]  # correlations relax twice as fast
        times = np.linspace(0, 5, 101) if self.cells == 1 else settled
        options = {"seed": seed, "pairs": True, "method": method, "progress": False}
        began = time.process_time()
        found = kmp.simulate(
            chain, start, times, realisations=int(share * self.realisations), **options
        )
        seconds = time.process_time() - began
        return seconds, found.error.correlation[-1, max(centre - 1, 0), centre] ** 2


CASES = {
    "Fig. 1, ν = 512, the last time": Case(1, 512, 50_000),
    "Fig. 1, ν = 1, the last time": Case(1, 1, 2_000_000),
    "9 cells, ν = 8, neighbours, stationary": Case(9, 8, 40_000),
    "31 cells, ν = 1, neighbours, stationary": Case(31, 1, 10_000),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="one brief turn")
    turns, share = (1, 0.02) if parser.parse_args().quick else (7, 1)
    Case(1, 1, 2).measure("direct", 0, 1)  # compile
    print("| correlation in | fewer realisations | less processor time | its range |")
    print("| --- | --- | --- | --- |")
    for name, case in CASES.items():
        found = [[case.measure(m, n, share) for m in ("direct", "hidden")] for n in range(turns)]
        speed, fewer = np.divide(*np.transpose(found, (1, 2, 0)))
        low, gain, high = np.quantile(speed * fewer, [0, 0.5, 1])
        print(f"| {name} | {np.median(fewer):,.0f}x | {gain:,.0f}x | {low:,.0f} to {high:,.0f} |")


if __name__ == "__main__":
    main()
