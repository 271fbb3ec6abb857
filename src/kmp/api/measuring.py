"""The simulation, with its arguments checked."""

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

_MAX_VALUES = 5 * 10**7  # averages in one call of `simulate`
_MAX_SAMPLED = 2**31  # 16 GiB


@reading(chain=a_chain, start=a_start, pairs=flag, higher_moments=flag, progress=flag)
def simulate(
    chain: Chain,
    start: Start,
    times: ArrayLike,
    *,
    realisations: int,
    seed: int,
    pairs: bool = False,
    average_from: float | None = None,
    higher_moments: bool = False,
    method: str = "direct",
    threads: int = 1,
    progress: bool = True,
) -> Measurement:
    """Average the exact process over independent realisations.

    Args:
        chain: The cells, baths and rate.
        start: The energies at time 0.
        times: When to measure: increasing, from 0 or later, in the units of 1/`chain.rate`.
        realisations: How many, at least 2. Memory does not grow with it.
        seed: With `chain`, `start` and `times`, this fixes every bit of the result.
        pairs: Whether to measure the correlations between different cells too.
        average_from: A time. The result's `averaged` then has means over the times from it on.
        higher_moments: Whether to measure degrees 3 and 4 and the heat's spread too.
        method: "direct" for the paper's process. "hidden" follows its hidden temperatures, which
            gives far smaller errors and no heat. It needs an equilibrium start, or an empty one.
        threads: How many to work on. The result does not depend on it.
        progress: Whether work that lasts over two seconds shows a bar on standard error.
    """
    run = _run(chain, start, times, seed, method, pairs, average_from, higher_moments)
    count = whole_number("realisations", realisations, run.fewest_realisations, MAX_REALISATIONS)
    return measurement(run, count, *estimate(run, simulate_run(run, count, threads, progress)))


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
    """The cells' energies, [realisation, time, cell], for observables of your own.

    With `heat`, a pair: those energies, and the energy that has crossed each bond rightwards since
    time 0, [realisation, time, bond]. The other arguments are those of `simulate`, and so are the
    realisations. Asking for more of them leaves the first ones as they were. With the method
    "hidden" these are the hidden temperatures: an energy is one times a Gamma(nu) variate.
    """
    run, cells = _run(chain, start, times, seed, method), chain.cells
    if heat and run.setup.is_hidden:
        raise ValueError("heat is True: hidden temperatures have none, so use the method direct")
    observables = 2 * cells + 1 if heat else cells
    fitting = _MAX_SAMPLED // (len(run.times) * observables)
    count = whole_number("realisations", realisations, 1, fitting)
    raw = sample_run(run, count, observables, threads, progress)
    if heat and not chain.baths:
        raw[:, :, -1] = 0  # conservation leaves a rounding error here
    return (raw[:, :, :cells], raw[:, :, cells:]) if heat else raw


def _run(
    chain: Chain,
    start: Start,
    times: ArrayLike,
    seed: int,
    method: str,
    pairs: bool = False,
    average_from: float | None = None,
    higher_moments: bool = False,
) -> Run:
    seed, time_grid = whole_number("seed", seed, 0, MAX_SEED), tuple(sample_times(times).tolist())
    first = first_averaged(time_grid, average_from)
    method = word("method", method, ("direct", "hidden"))
    run = Run(chain, start, time_grid, seed, pairs, False, first, higher_moments, method)
    run.check_measurable()
    if method == "hidden":
        check_hidden_baths(chain)
    if not processor.has_fma():
        warnings.warn(processor.NO_FMA, stacklevel=4)
    if run.value_count > _MAX_VALUES:
        raise ValueError(
            f"this asks for {run.value_count:,} averages, and the limit is {_MAX_VALUES:,}: "
            "use fewer times or cells, or pairs=False"
        )
    return run
