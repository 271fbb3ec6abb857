"""How a run's realisations are divided into pieces of work.

    pack < batch < task < shard < run

A pack fills the CPU's vector registers, and a batch its cache. A task is one call of the *kernel*,
the compiled simulation, and a shard is one Snakemake job. These four sizes are powers of two, so
each divides the next.

The sizes fix the order of every floating-point sum, and so the last bits of the results. They must
therefore not depend on the number of threads, cores or realisations.

This module does not import numba, so that planning is quick.
"""

from collections.abc import Iterator

from kmp.run import PlannedRun, Run

WIDTH = 16  # realisations in a pack
# For jackknife errors, realisation n is put in group n mod GROUPS.
GROUPS = 64  # This must divide every batch size.

# A cost is a computing time. Its unit is one event (exchange) of the paper's model, about 1 ns.
_TASK_COST = 2e7  # to aim for in a task
_SHARD_COST = 1.2e10  # to aim for in a shard
_GENERAL_COST = 4  # of an event that exchanges several pairs, or in a chain with a bath_correlation
_START_COST = 10  # of setting up one cell
_VALUES_PER_EVENT = 3  # this many values are added to the sums in the time of one event
_MERGE_COST = 2000  # added to a task's aim per value, so that merging its sums is cheap beside it


def batch_size(run: Run) -> int:
    """Return how many realisations the kernel holds at a time."""
    if run.is_single_cell:
        return 1024
    if run.chain.cells <= 32:
        return 128
    return 64


def task_size(run: Run) -> int:
    """Return how many realisations one call of the kernel simulates."""
    wanted = (_TASK_COST + _MERGE_COST * run.value_count) / _realisation_cost(run)
    return max(batch_size(run), _round_to_power_of_two(wanted))


def shard_size(run: Run) -> int:
    """Return how many realisations one job of the pipeline simulates and stores."""
    wanted = _SHARD_COST / _realisation_cost(run)
    return max(task_size(run), _round_to_power_of_two(wanted))


def shard_ranges(run: Run, realisations: int) -> Iterator[range]:
    """Yield the numbers of the realisations in each shard. The last shard may be short."""
    return slices(range(realisations), shard_size(run))


def shard_count(planned: PlannedRun) -> int:
    """Return how many shards a planned run has, a short last one included."""
    size = shard_size(planned.run)
    return (planned.realisations + size - 1) // size


def slices(whole: range, size: int) -> Iterator[range]:
    """Yield consecutive pieces of `whole`, all but the last of length `size`."""
    return (whole[start : start + size] for start in range(0, len(whole), size))


def _realisation_cost(run: Run) -> float:
    event_cost = _GENERAL_COST if run.is_general else 1
    sampling_cost = run.value_count / _VALUES_PER_EVENT
    return run.events * event_cost + sampling_cost + _START_COST * run.chain.cells


def _round_to_power_of_two(number: float) -> int:
    """Return the least power of two that is no smaller than the number's whole part."""
    whole_part = max(int(number), 1)
    return 2 ** (whole_part - 1).bit_length()
