"""Theory's values for all that a run measures. `baths` holds their own gamma-tilde."""

import numpy as np

from kmp.quantities import Arrays, Grid, averaged, of_each_cell, pair_indices
from kmp.theory import solver


def in_time(grid: Grid, baths: tuple[float, float] = (0, 0)) -> Arrays:
    values = solver.in_time(grid.chain, grid.start, grid.times, grid.pairs, baths)
    if grid.first_averaged is not None:
        values |= averaged(grid, values)
    if grid.histogram:
        own = values["correlation"][-1, np.equal(*pair_indices(grid.chain.cells, grid.pairs))]
        values |= solver.offers(grid.chain, grid.start, values["temperature"][-1], own)
    return values


def limits(grid: Grid, baths: tuple[float, float] = (0, 0)) -> Arrays:
    """Each cell's own, at infinite time."""
    return of_each_cell(grid.chain, solver.at_infinity(grid.chain, grid.start, baths))
