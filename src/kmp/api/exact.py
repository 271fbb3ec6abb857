"""Theory's values for all that a run measures."""

from typing import NamedTuple

import numpy as np

from kmp._util.progress import solving
from kmp.quantities import AVERAGED, PACES, Arrays, averaged, of_each_cell, pair_indices
from kmp.run import Setup
from kmp.theory.event import event_of
from kmp.theory.fluctuations import fluctuations
from kmp.theory.solver import Solver


class Solved(NamedTuple):
    values: Arrays
    limits: Arrays  # each cell's own, at infinite time
    fluctuations: Arrays


@solving()
def solved(setup: Setup) -> Solved:
    solver = Solver(setup, event_of(setup.chain))
    is_judged = setup.method != "exact"
    return Solved(in_time(solver), limits(solver), fluctuations(solver) if is_judged else {})


@solving()
def in_time(solver: Solver) -> Arrays:
    if solver.setup.is_stationary:
        return at_infinite_time(solver.setup, solver.at_infinity)
    values = solver.in_time()
    return (
        values
        if solver.setup.first_averaged is None
        else values | averaged(values, solver.setup.times, solver.setup.first_averaged)
    )


def at_infinite_time(setup: Setup, steady: Arrays) -> Arrays:
    """A stationary state as the values at a grid's one time, and as their averages."""
    kept = np.equal(*pair_indices(setup.chain.cells, pairs=True)) | setup.pairs
    steady = steady | {"correlation": steady["correlation"][kept]}
    now = {name: each[None] for name, each in steady.items() if name not in PACES}
    return now | {name + AVERAGED: each for name, each in steady.items()}


@solving()
def limits(solver: Solver) -> Arrays:
    return of_each_cell(solver.chain, solver.at_infinity)
