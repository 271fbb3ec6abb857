"""The exact moments, with their arguments checked."""

import numpy as np
from numpy.typing import ArrayLike

from kmp.api import exact
from kmp.api.results import Solution, Stationary
from kmp.model import Chain, Start, first_averaged, sample_times
from kmp.quantities import Grid
from kmp.theory import solver


def solve(
    chain: Chain,
    start: Start,
    times: ArrayLike,
    *,
    pairs: bool = True,
    bath_correlation: ArrayLike = 0.0,
    average_from: float | None = None,
) -> Solution:
    """Solve the heat equation (Eq. 20) and the degree-2 system (Eq. 25).

    Args:
        chain: The cells, baths and rate.
        start: The energies at time 0.
        times: Increasing, from 0 or later, in the units of 1/`chain.rate`.
        pairs: Whether to keep the correlations between different cells, which fill the memory of
            a long chain. The other results do not depend on it.
        bath_correlation: The baths' own gamma-tilde, in energy^2: one value, or left and right.
            The exponential baths of Eq. 9, which `simulate` has, have 0.
        average_from: A time. The result's `averaged` then has means over the times from it on.
    """
    times = sample_times(times)
    grid = Grid(chain, start, times, bool(pairs), False, first_averaged(times, average_from))
    baths = _bath_pair(chain, bath_correlation)
    values = exact.in_time(grid, baths)
    return Solution(
        chain=chain, start=start, times=times, _values=values, _grid=grid, _bath_correlation=baths
    )


def stationary(
    chain: Chain, start: Start | None = None, *, bath_correlation: ArrayLike = 0.0
) -> Stationary:
    """The limit of `solve` at infinite time.

    An isolated chain keeps its total energy, so it needs a `start`. Baths erase it.
    """
    baths = _bath_pair(chain, bath_correlation)
    if start is None and not chain.baths:
        raise ValueError("an isolated chain keeps its energy: call stationary(chain, start)")
    values = solver.at_infinity(chain, start or Start.fixed(0.0), baths)
    return Stationary(chain=chain, _values=values)


def _bath_pair(chain: Chain, given: ArrayLike) -> tuple[float, float]:
    values = np.asarray(given)
    if (
        values.shape not in ((), (2,))
        or values.dtype.kind not in "if"
        or not np.isfinite(values).all()
    ):
        raise ValueError(f"bath_correlation is {given!r}: give one finite number, or two")
    if values.any() and not chain.baths:
        raise ValueError(f"bath_correlation is {given!r}, but the chain has no baths: leave it out")
    left, right = np.broadcast_to(values, 2)
    return float(left), float(right)
