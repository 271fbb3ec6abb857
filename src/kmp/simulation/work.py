"""How a run's realisations are divided. Imports no compiler, so that planning is quick.

    pack < batch < task < shard < run

A pack fills the vector registers, a batch fills the cache, a task keeps a thread busy and a shard
keeps a job busy. Their sizes fix the order of every floating-point sum. They follow from the run
alone, so threads, cores and the number of realisations asked for change no bit.
"""

from collections.abc import Iterator

from kmp.run import PlannedRun, Run

WIDTH = 16  # realisations in a pack
GROUPS = 64  # of the jackknife. Realisation n is in group n mod 64, and every batch begins at 0.


# Costs are counted in events, each about a nanosecond.
_TASK_COST = 2e7
_SHARD_COST = 1.2e10
_GENERAL_COST = 4  # of an event that is not the paper's
_MERGE_COST = 2000  # per stored value: keeps the merging, in Python, a small part of a task


def _power_of_two_from(least: float) -> int:
    return 1 << (max(int(least), 1) - 1).bit_length()


def slices(whole: range, size: int) -> Iterator[range]:
    """Consecutive pieces of `whole`, all but the last of length `size`."""
    return (whole[at : at + size] for at in range(0, len(whole), size))


def _cost(run: Run) -> float:
    """The work of one realisation."""
    events = run.events * (_GENERAL_COST if run.is_general else 1)
    return events + run.value_count / 3 + 10 * run.chain.cells


def batch_size(run: Run) -> int:
    return 1024 if run.is_single_cell else 128 if run.chain.cells <= 32 else 64


def task_size(run: Run) -> int:
    wanted = (_TASK_COST + _MERGE_COST * run.value_count) / _cost(run)
    return max(batch_size(run), _power_of_two_from(wanted))


def shard_size(run: Run) -> int:
    return max(task_size(run), _power_of_two_from(_SHARD_COST / _cost(run)))


def shard_ranges(run: Run, realisations: int) -> Iterator[range]:
    return slices(range(realisations), shard_size(run))


def shard_count(planned: PlannedRun) -> int:
    return -(-planned.realisations // shard_size(planned.run))
