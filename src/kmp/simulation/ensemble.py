"""Many realisations: the kernel on a pool of threads, with progress and a prompt Ctrl-C."""

from collections import deque
from collections.abc import Generator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import closing
from functools import reduce
from itertools import islice

import numpy as np
from numpy.typing import ArrayLike
from tqdm import tqdm

from kmp.model import Chain, Floats, Start, sample_times, whole_number
from kmp.results import Measurement
from kmp.simulation.estimators import estimate
from kmp.simulation.kernel import realise
from kmp.simulation.layout import Batch, Process
from kmp.simulation.sums import Sums
from kmp.simulation.work import MAX_REALISATIONS, MAX_SEED, MAX_VALUES, Run, slices

_MAX_THREADS = 1024
_MAX_SAMPLED = 2**31  # 16 GiB
_NO_ENERGIES = np.empty((0, 0, 0))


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
    with closing(_task_sums(run, range(count), threads, progress)) as tasks:
        # Tasks add up to shards and shards to the run, as in the pipeline, for the same bits.
        in_shard = run.shard_size // run.task_size
        shards = (reduce(Sums.merged, islice(tasks, in_shard)) for _ in run.shards(count))
        return estimate(run, reduce(Sums.merged, shards))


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
    energies = np.empty((count, len(run.times), chain.cells))
    deque(_task_sums(run, range(count), threads, progress, energies), maxlen=0)
    return energies


def simulate_shard(run: Run, shard: range) -> Sums:
    return reduce(Sums.merged, _task_sums(run, shard, threads=1, progress=True))


def _run(chain: Chain, start: Start, times: ArrayLike, seed: int, pairs: bool) -> Run:
    seed = whole_number("seed", seed, 0, MAX_SEED)
    run = Run(chain, start, tuple(sample_times(times).tolist()), seed, bool(pairs))
    if run.values > MAX_VALUES:
        raise ValueError(
            f"this asks for {run.values:,} averages, and the limit is {MAX_VALUES:,}: "
            "use fewer times or cells, or pairs=False"
        )
    return run


def _task_sums(
    run: Run, realisations: range, threads: int, progress: bool, energies: Floats = _NO_ENERGIES
) -> Generator[Sums, None, None]:
    """The sums of each task, in order. Only a few tasks are in flight, however many there are."""
    threads = whole_number("threads", threads, 1, _MAX_THREADS)
    process, stop = Process.of(run), np.zeros(1, np.uint8)

    def work(task: range, events_done: Floats) -> Sums:
        sums, raw = Sums.zeros(run, len(task)), energies[task.start : task.stop]
        realise(process, Batch.of(run), task.start, sums, raw, events_done, stop)
        return sums

    work(range(0), np.zeros(1))  # compile in this thread, which Ctrl-C can reach
    waiting = slices(realisations, run.task_size)
    flying: deque[tuple[Future[Sums], Floats]] = deque()
    total, finished = len(realisations) * run.events, 0.0
    bar = tqdm(total=total, unit=" events", unit_scale=True, delay=2, disable=not progress)
    with bar, ThreadPoolExecutor(threads) as pool:
        try:
            while True:
                for task in islice(waiting, 3 * threads - len(flying)):
                    counter = np.zeros(1)
                    flying.append((pool.submit(work, task, counter), counter))
                if not flying:
                    return
                future, counter = flying[0]
                ready = wait([future], timeout=0.2).done
                bar.update(min(finished + sum(each[0] for _, each in flying), total) - bar.n)
                if ready:
                    flying.popleft()
                    finished += counter[0]
                    yield future.result()
        finally:
            stop[0] = 1
