"""Runs the kernel for many realisations, on a pool of threads, with progress and a prompt Ctrl-C.

The *kernel* is the compiled simulation, `realise`. One call of it simulates a *task*, a range of
realisations. One Snakemake job simulates a *shard* of one or more tasks. `work.py` sets the sizes.
"""

from collections import deque
from collections.abc import Generator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import closing
from functools import cache, reduce
from itertools import islice
from typing import NamedTuple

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
_TASKS_PER_THREAD = 3  # running or queued: enough to keep it busy, few enough to fit in memory
_PROGRESS_INTERVAL = 0.2  # seconds
_NO_SAMPLES = np.empty((0, 0, 0))  # tells the kernel to keep only sums, not each realisation


class _TaskInFlight(NamedTuple):
    future: Future[Sums]
    events_done: Floats  # one item, which the kernel increases as it goes


def simulate_run(run: Run, realisations: int, threads: int, progress: bool) -> Sums:
    """Simulate a whole run, and return its sums.

    The sums are added shard by shard, as Snakemake's jobs add them, so that both round alike.
    """
    with closing(_task_sums(run, range(realisations), threads, progress)) as task_sums:
        tasks_per_shard = shard_size(run) // task_size(run)
        shard_sums = (
            reduce(Sums.merged, islice(task_sums, tasks_per_shard))
            for _ in shard_ranges(run, realisations)
        )
        return reduce(Sums.merged, shard_sums)


def simulate_shard(run: Run, shard: range, threads: int = 1, progress: bool = True) -> Sums:
    """Simulate the realisations with these numbers, and return their sums."""
    return reduce(Sums.merged, _task_sums(run, shard, threads, progress))


def sample_run(run: Run, count: int, observables: int, threads: int, progress: bool) -> Floats:
    """Simulate `count` realisations, and return their values, [realisation, time, observable].

    The last axis has the first `observables` of: the cells' energies, the bonds' heats, total heat.
    """
    samples = np.empty((count, len(run.times), observables))
    for _ in _task_sums(run, range(count), threads, progress, samples):
        pass  # each task fills in its part of the samples
    return samples


@cache
def load_kernel() -> None:
    """Compile the kernel, or read its machine code, by calling it for no realisations.

    One kernel serves every run.
    """
    run = Run(Chain([1], baths=(1, 1)), Start.fixed(0), times=(1.0,), seed=0)
    realise(
        Process.for_run(run),
        Batch.for_run(run),
        first_realisation=0,
        sums=Sums.zeros(run, realisations=0),
        samples=_NO_SAMPLES,
        events_done=np.zeros(1),
        stop=np.zeros(1, np.uint8),
    )


def _task_sums(
    run: Run, realisations: range, threads: int, progress: bool, samples: Floats = _NO_SAMPLES
) -> Generator[Sums, None, None]:
    """Yield the sums of each task, in order. Only a few tasks per thread are queued at a time."""
    threads = whole_number("threads", threads, 1, _MAX_THREADS)
    process = Process.for_run(run)
    stop = np.zeros(1, np.uint8)  # a flag that every running kernel watches

    def simulate_task(task: range, events_done: Floats) -> Sums:
        sums = Sums.zeros(run, len(task))
        task_samples = samples[task.start : task.stop]
        realise(process, Batch.for_run(run), task.start, sums, task_samples, events_done, stop)
        return sums

    load_kernel()  # in this thread, which Ctrl-C can reach
    waiting = slices(realisations, task_size(run))
    in_flight: deque[_TaskInFlight] = deque()
    all_events = len(realisations) * run.events
    finished_events = 0.0
    progress_bar = bar(progress, total=all_events, unit=" events", unit_scale=True)
    with progress_bar, ThreadPoolExecutor(threads) as pool:
        try:
            while True:
                room = _TASKS_PER_THREAD * threads - len(in_flight)
                for task in islice(waiting, room):
                    events_done = np.zeros(1)
                    future = pool.submit(simulate_task, task, events_done)
                    in_flight.append(_TaskInFlight(future, events_done))
                if not in_flight:
                    return

                oldest = in_flight[0]
                is_finished = bool(wait([oldest.future], timeout=_PROGRESS_INTERVAL).done)
                events = finished_events + sum(task.events_done[0] for task in in_flight)
                progress_bar.update(min(events, all_events) - progress_bar.n)
                if is_finished:
                    in_flight.popleft()
                    finished_events += oldest.events_done[0]
                    yield oldest.future.result()
        finally:
            # The pool waits for its tasks, so after Ctrl-C or an error they must end early.
            stop[0] = 1
