"""What does averaging in time save? Run: ./run python benchmarks/averaging.py

Nine cells with nu = 8 relax for 60 units of time, and are measured once or averaged for 540 more.
Both ways simulate equally many exchanges, or events. The *gain* is the ratio of their variances:
averaging needs that many times fewer events for the same error. It is found twice: from the scatter
between seeds, and from the error bars that kmp reports.
"""

import argparse
import time
from typing import NamedTuple

import numpy as np
from printing import print_heading, print_row
from tqdm import tqdm

import kmp

CHAIN = kmp.Chain([8] * 9, baths=(0.5, 1.5), rate=8)
START = kmp.Start.equilibrium(1)
WAIT = 60
END = 600
AVERAGED_REALISATIONS = 1024
CELL_PAIRS = {"neighbours 3 and 4": (3, 4), "cells 1 and 7": (1, 7), "cell 4 itself": (4, 4)}


class Trial(NamedTuple):
    """One seed's measurement of the `CELL_PAIRS`."""

    correlations: list[float]
    errors: list[float]
    seconds: float


def measure(seed: int, *, averaged: bool) -> Trial:
    """Measure the correlations once, or averaged in time. Both simulate equally many exchanges."""
    if averaged:
        times = np.arange(WAIT, END + 1)
        realisations = AVERAGED_REALISATIONS
    else:
        times = np.array([WAIT])
        realisations = AVERAGED_REALISATIONS * END // WAIT

    began = time.perf_counter()
    measurement = kmp.simulate(
        CHAIN,
        START,
        times,
        average_from=WAIT if averaged else None,
        realisations=realisations,
        seed=seed,
        pairs=True,
        progress=False,
    )
    seconds = time.perf_counter() - began

    if averaged:
        correlations = measurement.averaged.correlation
        errors = measurement.averaged.error.correlation
    else:
        correlations = measurement.correlation[-1]
        errors = measurement.error.correlation[-1]
    return Trial(
        correlations=[correlations[pair] for pair in CELL_PAIRS.values()],
        errors=[errors[pair] for pair in CELL_PAIRS.values()],
        seconds=seconds,
    )


def variance_between_seeds(trials: list[Trial]) -> np.ndarray:
    return np.var([trial.correlations for trial in trials], axis=0)


def reported_variance(trials: list[Trial]) -> np.ndarray:
    return np.square([trial.errors for trial in trials]).mean(axis=0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=600)
    seeds = parser.parse_args().seeds

    measure(seed=0, averaged=True)  # This compiles the simulation, outside the timings.
    once = []
    averaged = []
    time_ratios = []
    for seed in tqdm(range(seeds), disable=None):
        once.append(measure(seed, averaged=False))
        averaged.append(measure(seed, averaged=True))
        time_ratios.append(averaged[-1].seconds / once[-1].seconds)

    gains_by_scatter = variance_between_seeds(once) / variance_between_seeds(averaged)
    reported_gains = reported_variance(once) / reported_variance(averaged)
    print_heading(
        "correlation of",
        "fewer events, by the scatter",
        "by the reported errors",
        "less time",
        blank_line=False,
    )
    rows = zip(CELL_PAIRS, gains_by_scatter, reported_gains, strict=True)
    for name, gain, reported_gain in rows:
        # A variance from n seeds has the relative error sqrt(2/n), so their ratio has 2/sqrt(n).
        error = gain * 2 / np.sqrt(seeds)
        speed_up = reported_gain / np.median(time_ratios)
        print_row(name, f"{gain:.1f}x ± {error:.1f}", f"{reported_gain:.1f}x", f"{speed_up:.1f}x")


if __name__ == "__main__":
    main()
