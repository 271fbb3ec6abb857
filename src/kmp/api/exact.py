"""Theory's values for all that a run measures."""

import numpy as np

from kmp.quantities import Arrays, of_each_cell, pair_indices
from kmp.simulation.work import Run
from kmp.theory import solver


def in_time(run: Run) -> Arrays:
    values = solver.in_time(run.chain, run.start, np.array(run.times), run.pairs)
    if run.histogram:
        own = values["correlation"][-1, np.equal(*pair_indices(run.chain.cells, run.pairs))]
        values |= solver.offers(run.chain, run.start, values["temperature"][-1], own)
    return values


def limits(run: Run) -> Arrays:
    """Each cell's own, at infinite time."""
    return of_each_cell(run.chain, solver.at_infinity(run.chain, run.start))
