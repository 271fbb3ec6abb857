"""The public functions for the variance of the heat. `heat_noise.py` has the equations.

A bond's heat is the energy that has crossed it rightwards since time 0.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from kmp._util.arguments import flag, reading
from kmp._util.progress import solving
from kmp.model import Chain, Floats, Start, a_chain, a_start
from kmp.run import Setup, sample_times
from kmp.theory.event import event_of
from kmp.theory.solver import Solver


@reading(chain=a_chain, start=a_start, progress=flag)
def heat_variance(
    chain: Chain,
    start: Start,
    times: ArrayLike,
    *,
    bath_correlation: ArrayLike | None = None,
    progress: bool = True,
) -> Floats:
    """The exact variance of the energy that has crossed each bond since time 0.

    Args:
        chain: Any chain. The length limit of `kmp.solve(higher_moments=True)` does not apply.
        start: The energies at time 0.
        times: Increasing times, from 0 or later, in the unit in which `chain.rate` is given.
        bath_correlation: Overrides `chain.bath_correlation`, the variance of the baths'
            temperatures in energy^2: one value, or left and right. It may even be negative.
        progress: Whether to show progress on standard error, if solving takes over two seconds.

    Returns:
        The variance, in energy^2, [time, bond]. There are cells + 1 bonds, and bond 0 joins the
        left bath to cell 0. The two end bonds of an isolated chain have 0.

    Raises:
        ValueError: If the times do not increase, or if an isolated chain is given a
            `bath_correlation`.
    """
    setup = Setup(chain, start, sample_times(times), pairs=False)
    with solving(progress):
        solver = Solver(setup, event_of(chain, bath_correlation))
        return solver.heat_variance[:, :-1]  # Drop the variance of the sum of all the bonds' heats.


@reading(chain=a_chain, progress=flag)
def heat_variance_rate(
    chain: Chain, *, bath_correlation: ArrayLike | None = None, progress: bool = True
) -> float:
    """How fast the variance of the energy that has crossed a bond grows, at long times.

    This is the final slope of `heat_variance`, which is the same in every bond and from any start.

    Args:
        chain: Any chain.
        bath_correlation: Overrides `chain.bath_correlation`, the variance of the baths'
            temperatures in energy^2: one value, or left and right. It may even be negative.
        progress: Whether to show progress on standard error, if solving takes over two seconds.

    Returns:
        The growth, in energy^2 per unit time. It is 0 for an isolated chain.

    Raises:
        ValueError: If an isolated chain is given a `bath_correlation`.

    Examples:
        Nine cells are already within 3% of the limit for a long chain.

        >>> import kmp
        >>> chain = kmp.Chain([1] * 9, baths=(0.5, 1.5))
        >>> round(kmp.theory.heat_variance_rate(chain), 4)
        0.1108
        >>> round(kmp.theory.long_chain_heat_variance_rate(chain), 4)
        0.1083
    """
    # The result depends on neither the start nor the times, but `Setup` needs both.
    setup = Setup(chain, Start.fixed(0), times=np.empty(0), pairs=False)
    with solving(progress):
        solver = Solver(setup, event_of(chain, bath_correlation))
        # The solver measures time in units of 1/rate. Bond 0 stands for every bond.
        return float(chain.rate * solver.heat_variance_growth[0])
