"""What do hidden temperatures save? Run: ./run python benchmarks/hidden.py

The direct method simulates the energies. The hidden method writes each as a "hidden temperature"
times a Gamma(nu) variate, and simulates only the temperature (see docs/model.md). An error falls as
1/sqrt(work), so the method with the smaller processor time × error^2 is the cheaper.
"""

import argparse
import time
from typing import NamedTuple

import numpy as np
from printing import print_heading, print_row

import kmp


class Case(NamedTuple):
    """A chain of equal cells between the paper's baths, whose bonds fire at the rate nu."""

    cells: int
    nu: int
    realisations: int


class Trial(NamedTuple):
    seconds: float  # of processor time
    squared_error: float


CASES = {
    "Fig. 1, ν = 512, the last time": Case(cells=1, nu=512, realisations=50_000),
    "Fig. 1, ν = 1, the last time": Case(cells=1, nu=1, realisations=2_000_000),
    "9 cells, ν = 8, neighbours, stationary": Case(cells=9, nu=8, realisations=40_000),
    "31 cells, ν = 1, neighbours, stationary": Case(cells=31, nu=1, realisations=10_000),
}


def measure(case: Case, method: str, seed: int) -> Trial:
    """Time one run, and find the error of the centre cell's correlation with its left neighbour."""
    chain = kmp.Chain([case.nu] * case.cells, baths=(0.5, 1.5), rate=case.nu)
    start = kmp.Start.equilibrium(kmp.theory.stationary_temperature(chain))
    if case.cells == 1:
        times = np.linspace(0, 5, 101)
    else:
        # The start has the stationary means, but no correlations. They relax twice as fast as the
        # means would, so three relaxation times are enough to reach their stationary values.
        times = np.array([3 * kmp.theory.relaxation_time(chain)])

    began = time.process_time()
    measurement = kmp.simulate(
        chain,
        start,
        times,
        realisations=case.realisations,
        seed=seed,
        pairs=True,
        method=method,
        progress=False,
    )
    seconds = time.process_time() - began

    centre = case.cells // 2
    neighbour = max(centre - 1, 0)  # A single cell is paired with itself.
    return Trial(seconds, measurement.error.correlation[-1, neighbour, centre] ** 2)


def compare_methods(name: str, case: Case, turns: int) -> None:
    """Run both methods `turns` times. Print how much cheaper the hidden one is, at equal error."""
    gains_in_realisations = []
    gains_in_time = []
    for seed in range(turns):
        direct = measure(case, "direct", seed)
        hidden = measure(case, "hidden", seed)
        gain_in_realisations = direct.squared_error / hidden.squared_error
        gains_in_realisations.append(gain_in_realisations)
        gains_in_time.append(direct.seconds / hidden.seconds * gain_in_realisations)
    print_row(
        name,
        f"{np.median(gains_in_realisations):,.0f}x",
        f"{np.median(gains_in_time):,.0f}x",
        f"{min(gains_in_time):,.0f} to {max(gains_in_time):,.0f}",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="one brief turn")
    is_quick = parser.parse_args().quick

    # This compiles the kernel, outside the timings.
    measure(Case(cells=1, nu=1, realisations=2), "direct", seed=0)
    print_heading(
        "correlation in", "fewer realisations", "less processor time", "its range", blank_line=False
    )
    for name, case in CASES.items():
        if is_quick:
            compare_methods(name, case._replace(realisations=case.realisations // 50), turns=1)
        else:
            compare_methods(name, case, turns=7)


if __name__ == "__main__":
    main()
