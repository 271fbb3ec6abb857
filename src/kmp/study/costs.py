"""Rough times and memories of the jobs, for the printed plan and for a cluster's scheduler.

A job belongs to a *stage*, which is the name of its script in `workflow/scripts`. The stage
`simulate` makes *shards*, which are files of sums over some of a run's realisations. The times here
were measured on a processor with AVX2 and every core busy; see docs/performance.md. No result
depends on them.
"""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from kmp.quantities import moment_count
from kmp.relaxation import relaxation_time
from kmp.run import PlannedRun, Run
from kmp.simulation.processor import has_fma, vector_bits
from kmp.simulation.work import WIDTH, shard_count
from kmp.study.machine import slowness
from kmp.study.plan import Plan
from kmp.study.shards import Shard

# Nanoseconds for one event: an exchange across one bond. "General" is any model but the paper's,
# and "hidden" is `method: hidden`.
_SINGLE_CELL_EVENT_NS = 3.2
_CHAIN_EVENT_NS = 4.6
_GENERAL_EVENT_NS = 16
_HIDDEN_GENERAL_EVENT_NS = 9

# A "value" is one measured quantity at one sample time. A "grouped value" is one cell's higher
# moments at one time, summed separately over groups of realisations to give jackknife errors.
_VALUE_NS = 0.5  # for each realisation
_GROUPED_VALUE_NS = 3
_VALUE_MEGABYTES = 400e-6
_GROUPED_VALUE_MEGABYTES = 0.02

# How many times as long the simulation takes on other processors.
_SLOWDOWN_BY_VECTOR_BITS = {128: 1.55, 256: 1, 512: 0.57}
_SLOWDOWN_WITHOUT_FMA = 50

_START_UP_SECONDS = 0.2
_DRAWING_SECONDS = 1.0
_SECONDS_PER_SHARD = 0.01
_SECONDS_PER_RUN = 0.01
_SECONDS_PER_ROW = 5e-6  # for a row of the tables of results
_BRIEF_SECONDS = 3.0  # less than a job would wait in a cluster's queue

_BASE_MEGABYTES = 350
_SNAKEMAKE_MEGABYTES = 120
_KERNEL_MEGABYTES = 50  # on the disk
_MEGABYTES_PER_ROW = 500e-6

_SETTLED = 50  # relaxation times, after which the solver treats a chain as stationary


class Cost(NamedTuple):
    """The time and the memory that a job is expected to take."""

    seconds: float
    megabytes: float

    def minutes_to_ask(self, attempt: int) -> int:
        """The time limit to ask a scheduler for. The first attempt is number 1.

        The limit is eight times the estimate, including a compilation. Each of the first two
        retries multiplies it by six, to allow for a processor without fused multiply-add (FMA).
        """
        minutes = math.ceil(8 * (self.seconds + COMPILATION.seconds) / 60)
        retries = min(attempt - 1, 2)
        return 6**retries * minutes

    def megabytes_to_ask(self, attempt: int) -> int:
        """The memory to ask a scheduler for: 1.5 × the estimate × the attempt's number."""
        return attempt * math.ceil(1.5 * self.megabytes)

    def on_a_node(self) -> "Cost":
        """The cost on a cluster's node, where each job also has two Snakemake processes."""
        return self._replace(megabytes=self.megabytes + 2 * _SNAKEMAKE_MEGABYTES)


COMPILATION = Cost(seconds=16.0, megabytes=_BASE_MEGABYTES)
SMALL = Cost(seconds=_START_UP_SECONDS, megabytes=_BASE_MEGABYTES)


def of_simulating(*shards: Shard) -> Cost:
    """The cost of one job that simulates all of these shards."""
    nanoseconds = sum(_nanoseconds_for_shard(shard) for shard in shards)
    slowdown = _SLOWDOWN_BY_VECTOR_BITS[vector_bits()] if has_fma() else _SLOWDOWN_WITHOUT_FMA
    seconds = _START_UP_SECONDS + _SECONDS_PER_SHARD * len(shards) + 1e-9 * nanoseconds * slowdown
    largest_sums = max(_megabytes_of_sums(shard.run) for shard in shards)
    return Cost(seconds, _BASE_MEGABYTES + largest_sums)


def _nanoseconds_for_shard(shard: Shard) -> float:
    """The simulation advances `WIDTH` realisations at once, so their number is rounded up."""
    rounded_up = math.ceil(len(shard.realisations) / WIDTH) * WIDTH
    return rounded_up * _nanoseconds_per_realisation(shard.run)


def _nanoseconds_per_realisation(run: Run) -> float:
    # 16 realisations advance together, and all wait for the busiest at each sample time. In each
    # of the n intervals, the busiest has about m + 1.8 sqrt(m) events, where m = run.events/n.
    events = run.events + 1.8 * math.sqrt(run.events * len(run.times))
    return (
        _nanoseconds_per_event(run) * events
        + _VALUE_NS * run.value_count
        + _GROUPED_VALUE_NS * run.grouped_count
    )


def _nanoseconds_per_event(run: Run) -> float:
    if run.is_general:
        return _HIDDEN_GENERAL_EVENT_NS if run.setup.is_hidden else _GENERAL_EVENT_NS
    return _SINGLE_CELL_EVENT_NS if run.is_single_cell else _CHAIN_EVENT_NS


def _megabytes_of_sums(run: Run) -> float:
    return _VALUE_MEGABYTES * run.value_count + _GROUPED_VALUE_MEGABYTES * run.grouped_count


def disk_to_ask(shard: Shard) -> int:
    """Megabytes for a shard's file, and for the compiled kernel if the node keeps its own copy."""
    return _KERNEL_MEGABYTES + math.ceil(_megabytes_of_sums(shard.run))


def is_brief(shard: Shard) -> bool:
    """Whether simulating this shard takes less time than a cluster's queue would."""
    return of_simulating(shard).seconds < _BRIEF_SECONDS


def bundles(shards: Iterable[Shard]) -> Iterator[list[Shard]]:
    """Group the brief shards into jobs of about `_BRIEF_SECONDS`. Longer shards are left out."""
    bundle: list[Shard] = []
    seconds = 0.0
    for shard in shards:
        if not is_brief(shard):
            continue
        bundle.append(shard)
        seconds = seconds + of_simulating(shard).seconds - _START_UP_SECONDS
        if seconds > _BRIEF_SECONDS:
            yield bundle
            bundle = []
            seconds = 0.0
    if bundle:
        yield bundle


def of_job(stage: str, plan: Plan, name: str = "") -> Cost:
    """The cost of a job of any stage but `simulate`.

    `name` names the job's experiment or figure. It is empty for a job that covers the whole build.
    """
    if stage in ("manifest", "verdict"):
        return SMALL

    runs = _runs_of_job(stage, plan, name)
    rows = sum(planned.rows for planned in runs)
    if stage == "aggregate":
        work = _in_turn([_aggregating(planned) for planned in runs])
    elif stage == "solve":
        work = _in_turn([_solving(planned.run) for planned in runs])
    else:  # The other stages write or read the tables.
        drawing = _DRAWING_SECONDS if stage == "plot" else 0.0
        work = Cost(drawing + _SECONDS_PER_RUN * len(runs) + _SECONDS_PER_ROW * rows, megabytes=0)

    return Cost(
        seconds=_START_UP_SECONDS + work.seconds,
        megabytes=_BASE_MEGABYTES + _MEGABYTES_PER_ROW * rows + work.megabytes,
    )


def _runs_of_job(stage: str, plan: Plan, name: str) -> list[PlannedRun]:
    if stage == "plot":
        experiments = list(plan.figures[name].experiment)
    elif name:
        experiments = [name]
    else:
        experiments = list(plan.experiments)
    return [planned for experiment in experiments for planned in plan.experiments[experiment]]


def _in_turn(parts: list[Cost]) -> Cost:
    """The cost of doing these one after another."""
    return Cost(sum(part.seconds for part in parts), max(part.megabytes for part in parts))


def _aggregating(planned: PlannedRun) -> Cost:
    """What reading and merging one run's shards adds to its job."""
    seconds_per_shard = 2e-3 + 3e-7 * planned.run.value_count
    return Cost(shard_count(planned) * seconds_per_shard, _megabytes_of_sums(planned.run))


def _solving(run: Run) -> Cost:
    """What the exact solution of one run adds to its job. The coefficients are empirical."""
    cells = run.chain.cells
    moments = moment_count(cells, 4) if run.higher_moments else 0
    times = _times_to_solve(run)

    stationary = 3e-10 * cells**3 + 5e-7 * cells**2
    # A chain with light cells takes more iterations.
    one_contour = (1e-5 + 6e-6 / min(run.chain.nu)) * cells**2
    if run.pairs:
        one_contour += 4e-9 * cells**3
    in_time = contours(times) * one_contour
    higher_degrees = moments * (3.6e-4 + 2e-5 * _higher_moment_steps(run, times))
    seconds = 0.05 + stationary + in_time + higher_degrees
    return Cost(seconds, megabytes=180e-6 * cells**2 + 4e-3 * moments)


def _times_to_solve(run: Run) -> list[float]:
    """The sample times that need a time-dependent solution, capped at the time to settle."""
    if run.setup.is_stationary or not run.bonds:
        return []
    settled = _SETTLED * relaxation_time(run.chain)
    return [min(time, settled) for time in run.times if time > 0]


def contours(times: list[float]) -> int:
    """How many contours invert the Laplace transform: about one for each factor of 100 in time."""
    if not times:
        return 0
    span = times[-1] / times[0]
    # The base is a little over 100, since one contour of `theory/laplace.py` can span exactly 100.
    return min(1 + int(math.log(span, 100.1)), len(times))


def _higher_moment_steps(run: Run, times: list[float]) -> float:
    """About how many time steps the higher moments need. Each is 1.5 times as long as the last."""
    if not times:
        return 0
    chain = run.chain
    shortest_time_scale = min(chain.nu) / (8 * chain.exchanged * chain.rate)
    first_step = min(times[0], shortest_time_scale)
    return 1 + math.log(times[-1] / first_step, 1.5)


def after_simulation(plan: Plan) -> list[Cost]:
    """The costs of all the jobs of a whole build, apart from those that simulate."""
    jobs = []
    for name in plan.experiments:
        jobs += [of_job(stage, plan, name) for stage in ("aggregate", "solve", "tabulate")]
    jobs += [of_job("plot", plan, name) for name in plan.figures]
    jobs += [of_job(stage, plan) for stage in ("verify", "write_report", "manifest", "verdict")]
    return jobs


def seconds_on(cores: int, jobs: list[Cost]) -> float:
    """How long these jobs take on this machine, with that many cores.

    More cores cannot shorten the longest job. `COMPILATION`, if among the jobs, runs first, alone.
    """
    durations = [job.seconds for job in jobs if job is not COMPILATION]
    seconds = max(sum(durations) / cores, max(durations, default=0))
    if any(job is COMPILATION for job in jobs):
        seconds += COMPILATION.seconds
    return slowness() * seconds  # scaled from the machine on which the times were measured
