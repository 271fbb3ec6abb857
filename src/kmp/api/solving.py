"""The public functions `solve` and `stationary`, which check their arguments and run the theory.

The theory itself is in `kmp.theory`.
"""

from __future__ import annotations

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
from kmp.theory.event import event_of, start_or_default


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
    """Compute the exact means and correlations of a chain at a list of times.

    This solves Eq. 20 for the means and Eq. 25 for the second moments. Nothing is random.

    Args:
        chain: The cells, baths and rate, as a `kmp.Chain`.
        start: The energies at time 0, as a `kmp.Start`.
        times: Increasing times, from 0 or later. Each bond has on average `chain.rate` exchanges
            in unit time.
        pairs: Whether to keep the correlations between different cells, which take much memory
            in a long chain. The other results are the same either way.
        bath_correlation: Overrides `chain.bath_correlation`, the variance of a bath's temperature,
            in energy^2: one value, or left and right. Without `higher_moments` it may be any finite
            number. If no real bath could have it (it is negative, or positive at zero temperature),
            it is still used, but the result's `chain` keeps the old value.
        average_from: A time. The result's `averaged` then has means from this time onwards.
        higher_moments: Whether to compute the energies' third and fourth moments too, and the
            heat's standard deviation. The chain may then have at most 36 cells.
        progress: Whether to show progress on standard error, if solving takes over two seconds.

    Returns:
        A `Solution`, with `temperature` and `spread`, [time, cell], `correlation`,
        [time, cell, cell], `heat`, [time, bond], and `conductivity`, [time].

    Raises:
        TypeError: If an argument is the wrong kind of thing.
        ValueError: If an argument is out of range. The message says what to give instead.

    Examples:
        A chain with no energy warms up towards the straight line between its baths.

        >>> import kmp
        >>> chain = kmp.Chain([4] * 3, baths=(0.5, 1.5))
        >>> exact = kmp.solve(chain, kmp.Start.fixed(0.0), times=[10, 100])
        >>> exact.temperature.round(2).tolist()
        [[0.36, 0.42, 0.82], [0.75, 1.0, 1.25]]
    """
    times = sample_times(times)
    setup = Setup(
        chain=_chain_to_solve(chain, bath_correlation, higher_moments=higher_moments),
        start=start,
        times=times,
        pairs=pairs,
        first_averaged=first_averaged(times, average_from),
        higher_moments=higher_moments,
    )
    check_higher_moments(setup.chain, higher_moments)
    with solving(progress):
        values = exact.in_time(exact.solver_for(setup))
    return Solution(
        chain=_chain_to_show(solved=setup.chain, original=chain),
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
    """Compute the exact means and correlations of a chain at infinite time.

    Args:
        chain: The cells, baths and rate, as a `kmp.Chain`.
        start: The energies at time 0, as a `kmp.Start`. An isolated chain keeps its total energy,
            so it needs a start. A chain between baths forgets its start.
        bath_correlation: Overrides `chain.bath_correlation`, the variance of a bath's temperature,
            in energy^2: one value, or left and right. Without `higher_moments` it may be any finite
            number. If no real bath could have it (it is negative, or positive at zero temperature),
            it is still used, but the result's `chain` keeps the old value.
        higher_moments: Whether to compute the energies' third and fourth moments too, and the
            growth rate of the heat's variance. The chain may then have at most 36 cells.
        progress: Whether to show progress on standard error, if solving takes over two seconds.

    Returns:
        A `Stationary`, with `temperature` and `spread`, [cell], `correlation`, [cell, cell], and
        `current`, [bond].

    Raises:
        TypeError: If an argument is the wrong kind of thing.
        ValueError: If an argument is out of range, or an isolated chain has no `start`.

    Examples:
        The temperatures lie on a straight line, and even the two end cells are correlated.

        >>> import kmp
        >>> steady = kmp.stationary(kmp.Chain([4] * 3, baths=(0.5, 1.5)))
        >>> steady.temperature.round(3).tolist()
        [0.75, 1.0, 1.25]
        >>> print(f"{steady.correlation[0, 2]:.5f}")
        0.00361
    """
    setup = Setup(
        chain=_chain_to_solve(chain, bath_correlation, higher_moments=higher_moments),
        start=start_or_default(chain, start),
        times=np.array([np.inf]),
        pairs=True,
        first_averaged=0,
        higher_moments=higher_moments,
    )
    check_higher_moments(setup.chain, higher_moments)
    with solving(progress):
        values = exact.solver_for(setup).at_infinity
    return Stationary(
        chain=_chain_to_show(solved=setup.chain, original=chain),
        _values=values,
        _setup=setup,
    )


def _chain_to_solve(
    chain: Chain, bath_correlation: ArrayLike | None, *, higher_moments: bool
) -> Chain:
    """A copy of the chain with the caller's `bath_correlation`, for the solver, tables and plots.

    The equations for the second moments make sense for a negative value, which `Chain` refuses.
    So the value is set directly on the frozen copy, which skips the checks.
    """
    # `event_of` checks the value and makes it (left, right). Given None, it takes the chain's.
    event = event_of(chain, bath_correlation, degree=4 if higher_moments else 2)
    solved = copy(chain)
    object.__setattr__(solved, "bath_correlation", event.bath_correlation)
    return solved


def _chain_to_show(*, solved: Chain, original: Chain) -> Chain:
    """The result's `chain`. It may be passed to `simulate`, so it must be a valid `Chain`."""
    try:
        return replace(solved)  # This makes a new Chain, with all its checks.
    except ValueError:
        return original
