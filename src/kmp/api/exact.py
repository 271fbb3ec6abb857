"""Theory's values for all that a run measures, with the same names and axes as the measured ones.

The work is done by `kmp.theory.solver.Solver`. The decorator `solving()` shows a clock on standard
error if it takes long.
"""

from typing import NamedTuple

import numpy as np

from kmp._util.progress import solving
from kmp.quantities import AVERAGED, GROWTH_RATES, Arrays, averaged, of_each_cell, pair_indices
from kmp.run import Setup
from kmp.theory.event import event_of
from kmp.theory.fluctuations import fluctuations
from kmp.theory.solver import Solver


class Solved(NamedTuple):
    """All that the Snakemake workflow needs from theory for one run.

    Attributes:
        values: The exact values at the sample times, and their averages over time.
        limits: The values at infinite time of the quantities that have one value for each cell.
        fluctuations: How widely one realisation scatters about the exact values, from which the
            verification predicts the errors. It is empty for a run that is not simulated.
    """

    values: Arrays
    limits: Arrays
    fluctuations: Arrays


def solver_for(setup: Setup) -> Solver:
    """A solver for the setup, with the exchange rule and baths of the setup's chain."""
    return Solver(setup, event_of(setup.chain))


@solving()
def solved(setup: Setup) -> Solved:
    """Solve one run for its tables and its verification."""
    solver = solver_for(setup)
    is_simulated = setup.method != "exact"
    return Solved(
        values=in_time(solver),
        limits=limits(solver),
        fluctuations=fluctuations(solver) if is_simulated else {},
    )


@solving()
def in_time(solver: Solver) -> Arrays:
    """The exact values at the sample times, with their averages if the setup asks for those."""
    setup = solver.setup
    if setup.is_stationary:
        return at_infinite_time(setup, solver.at_infinity)
    values = solver.in_time()
    if setup.first_averaged is None:
        return values
    return values | averaged(values, setup.times, setup.first_averaged)


def at_infinite_time(setup: Setup, steady: Arrays) -> Arrays:
    """Lay a stationary state out as the values of a run whose one sample time is infinite.

    Each value appears twice: at that time, and as an average over time. The `GROWTH_RATES`, such
    as the current, appear only as averages. `steady` must have the correlations of all i <= j.
    """
    i, j = pair_indices(setup.chain.cells, pairs=True)
    keeps_off_diagonal = setup.pairs
    is_kept = np.logical_or(keeps_off_diagonal, i == j)
    steady = steady | {"correlation": steady["correlation"][is_kept]}
    at_one_time = {
        name: array[np.newaxis] for name, array in steady.items() if name not in GROWTH_RATES
    }
    averages = {name + AVERAGED: array for name, array in steady.items()}
    return at_one_time | averages


@solving()
def limits(solver: Solver) -> Arrays:
    """The values at infinite time of the quantities that have one value for each cell."""
    return of_each_cell(solver.chain, solver.at_infinity)
