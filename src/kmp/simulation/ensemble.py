"""Many realisations: the kernel on a pool of threads, with progress and a prompt Ctrl-C."""

from collections import deque
from collections.abc import Generator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import closing
from functools import cache, reduce
from itertools import islice

import numpy as np

from kmp._util.arguments import whole_number
from kmp._util.progress import bar
from kmp.model import Chain, Floats, Start
from kmp.run import Run
from kmp.simulation.compiled.kernel import realise
from kmp.simulation.compiled.layout import Batch, Process
from kmp.simulation.sums import Sums
from kmp.simulation.work import shard_ranges, shard_size, slices, task_size

_MAX_THREADS = 1024
_NOTHING = np.empty((0, 0, 0))


def simulate_run(run: Run, realisations: int, threads: int, progress: bool) -> Sums:
    """Tasks add up to shards and shards to the run, as in the pipeline, for the same bits."""
    with closing(_task_sums(run, range(realisations), threads, progress)) as tasks:
        in_shard = shard_size(run) // task_size(run)
        shards = (
            reduce(Sums.merged, islice(tasks, in_shard)) for _ in shard_ranges(run, realisations)
        )
        return reduce(Sums.merged, shards)


def simulate_shard(run: Run, shard: range) -> Sums:
    return reduce(Sums.merged, _task_sums(run, shard, threads=1, progress=True))


def sample_run(run: Run, count: int, observables: int, threads: int, progress: bool) -> Floats:
    """The first few of `run.observable_count`, [realisation, time, observable]."""
    raw = np.empty((count, len(run.times), observables))
    deque(_task_sums(run, range(count), threads, progress, raw), maxlen=0)
    return raw


@cache
def load_kernel() -> None:
    """Compile it, or read its machine code. One kernel serves every run."""
    run = Run(Chain([1], (1, 1)), Start.fixed(0), (1.0,), seed=0)
    nothing = Sums.zeros(run, 0), _NOTHING, np.zeros(1), np.zeros(1, np.uint8)
    realise(Process.of(run), Batch.of(run), 0, *nothing)


def _task_sums(
    run: Run, realisations: range, threads: int, progress: bool, raw: Floats = _NOTHING
) -> Generator[Sums, None, None]:
    """The sums of each task, in order. Only a few tasks are in flight, however many there are."""
    threads = whole_number("threads", threads, 1, _MAX_THREADS)
    process, stop = Process.of(run), np.zeros(1, np.uint8)

    def work(task: range, events_done: Floats) -> Sums:
        sums, part = Sums.zeros(run, len(task)), raw[task.start : task.stop]
        realise(process, Batch.of(run), task.start, sums, part, events_done, stop)
        return sums

    load_kernel()  # in this thread, which Ctrl-C can reach
    waiting = slices(realisations, task_size(run))
    flying: deque[tuple[Future[Sums], Floats]] = deque()
    total, finished = len(realisations) * run.events, 0.0
    shown = bar(progress, total=total, unit=" events", unit_scale=True)
    with shown, ThreadPoolExecutor(threads) as pool:
        try:
            while True:
                for task in islice(waiting, 3 * threads - len(flying)):
                    counter = np.zeros(1)
                    flying.append((pool.submit(work, task, counter), counter))
                if not flying:
                    return
                future, counter = flying[0]
                ready = wait([future], timeout=0.2).done
                shown.update(min(finished + sum(each[0] for _, each in flying), total) - shown.n)
                if ready:
                    flying.popleft()
                    finished += counter[0]
                    yield future.result()
        finally:
            stop[0] = 1
