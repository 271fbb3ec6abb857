"""The simulation, with its arguments checked."""

from numpy.typing import ArrayLike

from kmp.api.results import Measurement, measurement
from kmp.model import Chain, Floats, Start, sample_times, whole_number
from kmp.simulation.ensemble import sample_run, simulate_run
from kmp.simulation.estimators import estimate
from kmp.simulation.work import MAX_REALISATIONS, MAX_SEED, Run

_MAX_VALUES = 5 * 10**7  # averages in one call of `simulate`
_MAX_SAMPLED = 2**31  # 16 GiB


def simulate(
    chain: Chain,
    start: Start,
    times: ArrayLike,
    *,
    realisations: int,
    seed: int,
    pairs: bool = False,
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
        threads: How many to work on. The result does not depend on it.
        progress: Whether work that lasts over two seconds shows a bar on standard error.
    """
    run = _run(chain, start, times, seed, pairs)
    count = whole_number("realisations", realisations, 2, MAX_REALISATIONS)
    return measurement(run, count, *estimate(run, simulate_run(run, count, threads, progress)))


def sample(
    chain: Chain,
    start: Start,
    times: ArrayLike,
    *,
    realisations: int,
    seed: int,
    threads: int = 1,
    progress: bool = True,
) -> Floats:
    """The cells' energies, [realisation, time, cell], for observables of your own.

    The arguments are those of `simulate`, and so are the realisations. Asking for more of them
    leaves the first ones as they were. Divide by nu for temperatures.
    """
    run = _run(chain, start, times, seed, pairs=False)
    fitting = _MAX_SAMPLED // (len(run.times) * chain.cells)
    count = whole_number("realisations", realisations, 1, fitting)
    return sample_run(run, count, threads, progress)


def _run(chain: Chain, start: Start, times: ArrayLike, seed: int, pairs: bool) -> Run:
    seed = whole_number("seed", seed, 0, MAX_SEED)
    run = Run(chain, start, tuple(sample_times(times).tolist()), seed, bool(pairs))
    if run.values > _MAX_VALUES:
        raise ValueError(
            f"this asks for {run.values:,} averages, and the limit is {_MAX_VALUES:,}: "
            "use fewer times or cells, or pairs=False"
        )
    return run
