"""The exact moments, with their arguments checked."""

import numpy as np
from numpy.typing import ArrayLike

from kmp.api import exact
from kmp.api.results import Solution, Stationary
from kmp.arguments import flag, reading
from kmp.model import Chain, Start, a_chain, a_start, first_averaged, sample_times
from kmp.progress import solving
from kmp.quantities import Grid, check_higher_moments
from kmp.theory.event import event_of, start_of
from kmp.theory.solver import Solver


@reading(chain=a_chain, start=a_start, pairs=flag, higher_moments=flag, progress=flag)
def solve(
    chain: Chain,
    start: Start,
    times: ArrayLike,
    *,
    pairs: bool = True,
    bath_correlation: ArrayLike | None = None,
    average_from: float | None = None,
    higher_moments: bool = False,
    progress: bool = True,
) -> Solution:
    """Solve the heat equation (Eq. 20) and the degree-2 system (Eq. 25).

    Args:
        chain: The cells, baths and rate.
        start: The energies at time 0.
        times: Increasing, from 0 or later, in the units of 1/`chain.rate`.
        pairs: Whether to keep the correlations between different cells, which fill the memory of
            a long chain. The other results do not depend on it.
        bath_correlation: In place of the chain's. Here, without `higher_moments`, it may be any
            finite number.
        average_from: A time. The result's `averaged` then has means over the times from it on.
        higher_moments: Whether to solve degrees 3 and 4 and the heat's spread too, for up to 36
            cells.
        progress: Whether work that lasts over two seconds says so on standard error.
    """
    times = sample_times(times)
    grid = Grid(
        chain, start, times, pairs, False, first_averaged(times, average_from), higher_moments
    )
    with solving(progress):
        solver = _solver(grid, bath_correlation)
        values = exact.in_time(solver)
    return Solution(
        chain=chain, start=start, times=times, _values=values, _grid=grid, _event=solver.event
    )


@reading(chain=a_chain, start=a_start, higher_moments=flag, progress=flag)
def stationary(
    chain: Chain,
    start: Start | None = None,
    *,
    bath_correlation: ArrayLike | None = None,
    higher_moments: bool = False,
    progress: bool = True,
) -> Stationary:
    """The limit of `solve` at infinite time.

    An isolated chain keeps its total energy, so it needs a `start`. Baths erase it.
    """
    grid = Grid(chain, start_of(chain, start), np.array([np.inf]), True, False, 0, higher_moments)
    with solving(progress):
        values = _solver(grid, bath_correlation).at_infinity
    return Stationary(chain=chain, _grid=grid, _values=values)


def _solver(grid: Grid, bath_correlation: ArrayLike | None) -> Solver:
    check_higher_moments(grid.chain, grid.higher_moments)
    return Solver(grid, event_of(grid.chain, bath_correlation, 4 if grid.higher_moments else 2))
