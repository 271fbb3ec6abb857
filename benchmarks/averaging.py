"""What does averaging in time save? Run: ./run python benchmarks/averaging.py

Nine cells with nu = 8 wait 60 units of time, and are then measured once or averaged for 540 more.
An error falls as one over the root of the work, so work x error^2 compares the two. The errors are
the scatter between seeds, which takes nothing on trust; those that kmp reports stand beside them.
"""

import argparse
import time

import numpy as np
from tqdm import tqdm

import kmp

CHAIN, START = kmp.Chain([8] * 9, (0.5, 1.5), 8), kmp.Start.equilibrium(1)
WAIT, END = 60, 600
PAIRS = {"neighbours 3 and 4": (3, 4), "cells 1 and 7": (1, 7), "cell 4 itself": (4, 4)}


def measure(averaged: bool, seed: int) -> tuple[list[float], list[float], float]:
    """The pairs' correlations, their errors and the seconds taken. Both ways take equal events."""
    times, count = (np.arange(WAIT, END + 1), 1024) if averaged else ([WAIT], 1024 * END // WAIT)
    options = {"realisations": count, "seed": seed, "pairs": True, "progress": False}
    began = time.perf_counter()
    found = kmp.simulate(CHAIN, START, times, average_from=WAIT if averaged else None, **options)
    seconds, result = time.perf_counter() - began, found.averaged if averaged else found
    values, errors = (each.correlation.reshape(9, 9) for each in (result, result.error))
    return [values[at] for at in PAIRS.values()], [errors[at] for at in PAIRS.values()], seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=600)
    measure(True, 0)  # compile
    seeds = tqdm(range(parser.parse_args().seeds), disable=None)
    turns = [[measure(averaged, seed) for averaged in (False, True)] for seed in seeds]
    once, averaged = (
        [np.array(each) for each in zip(*way, strict=True)] for way in zip(*turns, strict=True)
    )

    by_scatter = once[0].var(axis=0) / averaged[0].var(axis=0)
    reported = (once[1] ** 2).mean(axis=0) / (averaged[1] ** 2).mean(axis=0)
    slower = np.median(averaged[2] / once[2])
    print("| correlation of | fewer events, by the scatter | by the reported errors | less time |")
    print("| --- | --- | --- | --- |")
    for name, seen, said in zip(PAIRS, by_scatter, reported, strict=True):
        noise = seen * 2 / np.sqrt(len(turns))
        print(f"| {name} | {seen:.1f}x ± {noise:.1f} | {said:.1f}x | {said / slower:.1f}x |")


if __name__ == "__main__":
    main()
