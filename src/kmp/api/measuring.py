"""The public functions `simulate` and `sample`, which check their arguments and run the simulation.

The simulation itself is in `kmp.simulation`.
"""

from __future__ import annotations

import warnings
from typing import Any, Literal, overload

from numpy.typing import ArrayLike

from kmp._util.arguments import flag, reading, whole_number, word
from kmp.api.results import Measurement, measurement
from kmp.model import Chain, Floats, Start, a_chain, a_start
from kmp.run import (
    MAX_REALISATIONS,
    MAX_SEED,
    Run,
    check_hidden_baths,
    first_averaged,
    sample_times,
)
from kmp.simulation import processor
from kmp.simulation.ensemble import sample_run, simulate_run
from kmp.simulation.estimators import estimate

# These limits turn a request that would exhaust the memory into a plain refusal.
_MAX_AVERAGES = 5 * 10**7  # means over the realisations, counted at every sample time
_MAX_SAMPLED_VALUES = 2**31  # float64s that one call of `sample` returns: 16 GiB


@reading(
    chain=a_chain, start=a_start, pairs=flag, histogram=flag, higher_moments=flag, progress=flag
)
def simulate(
    chain: Chain,
    start: Start,
    times: ArrayLike,
    *,
    realisations: int,
    seed: int,
    pairs: bool = False,
    histogram: bool = False,
    average_from: float | None = None,
    higher_moments: bool = False,
    method: str = "direct",
    threads: int = 1,
    progress: bool = True,
) -> Measurement:
    """Simulate a chain event by event, and average over independent realisations.

    The first simulation on a machine compiles the event loop, which takes about twenty seconds.

    Args:
        chain: The cells, baths and rate, as a `kmp.Chain`.
        start: The energies at time 0, as a `kmp.Start`.
        times: When to measure: increasing times, from 0 or later. Each bond has on average
            `chain.rate` exchanges in unit time.
        realisations: How many to average: at least 2, or 8 with `average_from` or
            `higher_moments`. The memory that is needed does not grow with it.
        seed: A whole number from 0 to 2^64 - 1. With `chain`, `start`, `times` and `method`, it
            fixes every bit of each realisation.
        pairs: Whether to measure the correlations between different cells too.
        histogram: Whether to draw the energy of one pair of degrees of freedom in each cell at the
            last time, and count it in bins. `kmp.plots.exchange_energies` needs this.
        average_from: A time. The result's `averaged` then has means from this time onwards.
        higher_moments: Whether to measure third and fourth moments too, and the standard deviation
            of the heat. The chain may then have at most 36 cells.
        method: "direct" for the paper's process. "hidden" writes each energy as a hidden
            temperature times a Gamma(nu) variate, and simulates only those temperatures. It gives
            far smaller errors but no heat, and needs a start in equilibrium or with no energy.
        threads: How many threads to work on. The result does not depend on it.
        progress: Whether work that lasts over two seconds shows a bar on standard error.

    Returns:
        A `Measurement`. It has the mean of energy/nu as `temperature[time, cell]`, and its standard
        deviation as `spread[time, cell]`. It also has `correlation[time, cell, cell]`,
        `heat[time, bond]` and `conductivity[time]`. Their standard errors are `error.temperature`
        and so on.

    Raises:
        TypeError: If an argument is the wrong kind of thing.
        ValueError: If an argument is out of range, or the run is too large. The message says what
            to give instead.

    Examples:
        A chain with no energy warms up towards the straight line between its baths.

        >>> import kmp
        >>> chain = kmp.Chain([4] * 3, baths=(0.5, 1.5))
        >>> start = kmp.Start.fixed(0.0)
        >>> measured = kmp.simulate(chain, start, times=[10, 100], realisations=2000, seed=1)
        >>> measured.temperature.round(2).tolist()
        [[0.35, 0.42, 0.81], [0.74, 0.99, 1.24]]
        >>> measured.error.temperature[-1].round(3).tolist()
        [0.009, 0.012, 0.014]
    """
    run = _checked_run(
        chain,
        start,
        times,
        seed=seed,
        method=method,
        pairs=pairs,
        histogram=histogram,
        average_from=average_from,
        higher_moments=higher_moments,
    )
    realisations = whole_number(
        "realisations", realisations, lowest=run.fewest_realisations, highest=MAX_REALISATIONS
    )
    sums = simulate_run(run, realisations, threads=threads, progress=progress)
    values, errors = estimate(run, sums)
    return measurement(run, realisations, values=values, errors=errors)


@overload
def sample(
    chain: Chain, start: Start, times: ArrayLike, *, heat: Literal[False] = False, **options: Any
) -> Floats: ...
@overload
def sample(
    chain: Chain, start: Start, times: ArrayLike, *, heat: Literal[True], **options: Any
) -> tuple[Floats, Floats]: ...
@reading(chain=a_chain, start=a_start, heat=flag, progress=flag)  # type: ignore[misc]
def sample(
    chain: Chain,
    start: Start,
    times: ArrayLike,
    *,
    realisations: int,
    seed: int,
    heat: bool = False,
    method: str = "direct",
    threads: int = 1,
    progress: bool = True,
) -> Floats | tuple[Floats, Floats]:
    """Simulate a chain and return the energies of every realisation, for observables of your own.

    These are the very realisations that `kmp.simulate` averages when it is given the same
    arguments. Asking for more of them leaves the first ones as they were.

    Args:
        chain: The cells, baths and rate, as a `kmp.Chain`.
        start: The energies at time 0, as a `kmp.Start`.
        times: When to record: increasing times, from 0 or later. Each bond has on average
            `chain.rate` exchanges in unit time.
        realisations: How many to return: at least 1, and at most as many as fill 16 GiB.
        seed: A whole number from 0 to 2^64 - 1. With `chain`, `start`, `times` and `method`, it
            fixes every bit of each realisation.
        heat: Whether to return the heat that has crossed each bond too.
        method: "direct" for the paper's process. "hidden" returns the hidden temperatures in place
            of the energies: an energy is its hidden temperature times a Gamma(nu) variate. That
            method has no heat, and needs a start in equilibrium or with no energy.
        threads: How many threads to work on. The result does not depend on it.
        progress: Whether work that lasts over two seconds shows a bar on standard error.

    Returns:
        The cells' energies, [realisation, time, cell]. With `heat`, two arrays: those
        energies, and the energy that has crossed each bond rightwards since time 0,
        [realisation, time, bond]. Bond b is on the left of cell b.

    Raises:
        TypeError: If an argument is the wrong kind of thing.
        ValueError: If an argument is out of range, or the run is too large. The message says what
            to give instead.

    Examples:
        How often does the cell at the cold end hold more energy than the one at the hot end?

        >>> import kmp
        >>> chain = kmp.Chain([4] * 3, baths=(0.5, 1.5))
        >>> energies = kmp.sample(chain, kmp.Start.fixed(1.0), [100], realisations=1000, seed=1)
        >>> energies.shape
        (1000, 1, 3)
        >>> print((energies[:, -1, 0] > energies[:, -1, 2]).mean())
        0.234
    """
    run = _checked_run(chain, start, times, seed=seed, method=method)
    if heat and run.setup.is_hidden:
        raise ValueError("heat is True: hidden temperatures have none, so use the method direct")
    # At each time, the simulation records the cells' energies, then the heats of cells + 1 bonds.
    cells = chain.cells
    observables = 2 * cells + 1 if heat else cells
    most_that_fit = _MAX_SAMPLED_VALUES // (len(run.times) * observables)
    realisations = whole_number("realisations", realisations, lowest=1, highest=most_that_fit)
    recorded = sample_run(run, realisations, observables, threads=threads, progress=progress)
    if not heat:
        return recorded
    energies = recorded[:, :, :cells]
    heats = recorded[:, :, cells:]
    if not chain.baths:
        # Nothing leaves an isolated chain, but its last bond's heat holds a rounding error.
        heats[:, :, -1] = 0
    return energies, heats


def _checked_run(
    chain: Chain,
    start: Start,
    times: ArrayLike,
    *,
    seed: int,
    method: str,
    pairs: bool = False,
    histogram: bool = False,
    average_from: float | None = None,
    higher_moments: bool = False,
) -> Run:
    """The run that the user's arguments describe, or an error if it cannot be simulated."""
    seed = whole_number("seed", seed, lowest=0, highest=MAX_SEED)
    time_grid = tuple(sample_times(times).tolist())
    run = Run(
        chain=chain,
        start=start,
        times=time_grid,
        seed=seed,
        pairs=pairs,
        histogram=histogram,
        first_averaged=first_averaged(time_grid, average_from),
        higher_moments=higher_moments,
        method=word("method", method, ("direct", "hidden")),
    )
    run.check_measurable()
    if method == "hidden":
        check_hidden_baths(chain)
    if not processor.has_fma():
        # The stack is: 1 here, 2 `simulate` or `sample`, 3 the `reading` wrapper, 4 the user.
        warnings.warn(processor.NO_FMA_WARNING, stacklevel=4)
    if run.value_count > _MAX_AVERAGES:
        raise ValueError(
            f"this asks for {run.value_count:,} averages, and the limit is {_MAX_AVERAGES:,}: "
            "use fewer times or cells, or pairs=False"
        )
    return run
