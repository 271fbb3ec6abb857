"""The exact moments, with their arguments checked."""

from copy import copy
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from kmp._util.arguments import flag, reading
from kmp._util.progress import solving
from kmp.api import exact
from kmp.api.results import Solution, Stationary
from kmp.model import Chain, Start, a_chain, a_start
from kmp.quantities import check_higher_moments
from kmp.run import Setup, first_averaged, sample_times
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
    setup = Setup(
        chain=_with_baths(chain, bath_correlation, higher_moments),
        start=start,
        times=times,
        pairs=pairs,
        first_averaged=first_averaged(times, average_from),
        higher_moments=higher_moments,
    )
    with solving(progress):
        values = exact.in_time(_solver(setup))
    return Solution(
        chain=_to_show(setup.chain, given=chain),
        start=start,
        times=times.copy(),
        _values=values,
        _setup=setup,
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
    setup = Setup(
        chain=_with_baths(chain, bath_correlation, higher_moments),
        start=start_of(chain, start),
        times=np.array([np.inf]),
        pairs=True,
        first_averaged=0,
        higher_moments=higher_moments,
    )
    with solving(progress):
        values = _solver(setup).at_infinity
    return Stationary(chain=_to_show(setup.chain, given=chain), _setup=setup, _values=values)


def _with_baths(chain: Chain, bath_correlation: ArrayLike | None, higher_moments: bool) -> Chain:
    """The chain that is solved, which also labels the result's tables and plots.

    Up to degree 2 the equations make sense for a negative coefficient, which no bath can have. So
    this goes round the checks of `Chain`.
    """
    event = event_of(chain, bath_correlation, degree=4 if higher_moments else 2)
    solved = copy(chain)
    object.__setattr__(solved, "bath_correlation", event.bath_correlation)
    return solved


def _to_show(solved: Chain, *, given: Chain) -> Chain:
    """A result's `chain` may go on to `simulate`, so it must be one that could exist."""
    try:
        return replace(solved)  # which makes the checks
    except ValueError:
        return given


def _solver(setup: Setup) -> Solver:
    check_higher_moments(setup.chain, setup.higher_moments)
    return Solver(setup, event_of(setup.chain))
