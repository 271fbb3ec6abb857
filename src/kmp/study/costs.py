"""Rough times and memories of the jobs, for the printed plan and for a cluster's scheduler."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from kmp.quantities import moment_count
from kmp.relaxation import relaxation_time
from kmp.run import Run
from kmp.simulation.processor import has_fma, vector_bits
from kmp.simulation.work import WIDTH, shard_count
from kmp.study.machine import slowness
from kmp.study.plan import Plan
from kmp.study.shards import Shard

# Nanoseconds with AVX2 and every core busy; see docs/performance.md.
_LONE_EVENT, _EVENT, _GENERAL_EVENT, _HIDDEN_GENERAL_EVENT = 3.2, 4.6, 16, 9
_VALUE, _GROUPED_VALUE = 0.5, 3
_WITH_VECTOR_BITS, _WITHOUT_FMA = {128: 1.55, 256: 1, 512: 0.57}, 50  # times as long
_START_UP, _DRAWING, _PER_SHARD, _PER_RUN = 0.2, 1.0, 0.01, 0.01
_BASE_MEGABYTES, _SNAKEMAKE_MEGABYTES = 350, 120
_KERNEL_MEGABYTES = 50
_BRIEF_SECONDS = 3.0
_SETTLED = 50  # relaxation times, after which the solver takes a chain to be stationary


class Cost(NamedTuple):
    seconds: float
    megabytes: float

    def minutes_to_ask(self, attempt: int) -> int:
        """Room for a processor eight times slower. Two retries reach one that has no FMA."""
        return 6 ** min(attempt - 1, 2) * math.ceil(8 * (self.seconds + COMPILATION.seconds) / 60)

    def megabytes_to_ask(self, attempt: int) -> int:
        return attempt * math.ceil(1.5 * self.megabytes)

    def on_a_node(self) -> "Cost":
        """There a job runs inside two Snakemakes of its own."""
        return self._replace(megabytes=self.megabytes + 2 * _SNAKEMAKE_MEGABYTES)


COMPILATION, SMALL = Cost(16.0, _BASE_MEGABYTES), Cost(_START_UP, _BASE_MEGABYTES)


def simulate(*shards: Shard) -> Cost:
    """One job for all of these."""
    work = sum(
        -(-len(each.realisations) // WIDTH) * WIDTH * _nanoseconds(each.run) for each in shards
    )
    pace = _WITH_VECTOR_BITS[vector_bits()] if has_fma() else _WITHOUT_FMA
    seconds = _START_UP + _PER_SHARD * len(shards) + 1e-9 * work * pace
    return Cost(seconds, _BASE_MEGABYTES + max(_megabytes_of_sums(shard.run) for shard in shards))


def _nanoseconds(run: Run) -> float:
    """For one realisation. At each sample time it waits for the busiest of its pack."""
    general = _HIDDEN_GENERAL_EVENT if run.setup.is_hidden else _GENERAL_EVENT
    event = general if run.is_general else _LONE_EVENT if run.is_single_cell else _EVENT
    events = run.events + 1.8 * math.sqrt(run.events * len(run.times))
    return event * events + _VALUE * run.value_count + _GROUPED_VALUE * run.grouped_count


def disk_to_ask(shard: Shard) -> int:
    """Megabytes for a shard's file, and for the compiled kernel if the node keeps its own copy."""
    return _KERNEL_MEGABYTES + math.ceil(_megabytes_of_sums(shard.run))


def _megabytes_of_sums(run: Run) -> float:
    return 400e-6 * run.value_count + 0.02 * run.grouped_count


def is_brief(shard: Shard) -> bool:
    """Whether it takes less time than a cluster's queue would."""
    return simulate(shard).seconds < _BRIEF_SECONDS


def bundles(shards: Iterable[Shard]) -> Iterator[list[Shard]]:
    """The brief ones among them, in groups that are each worth a job."""
    bundle, seconds = list[Shard](), 0.0
    for shard in filter(is_brief, shards):
        bundle.append(shard)
        if (seconds := seconds + simulate(shard).seconds - _START_UP) > _BRIEF_SECONDS:
            yield bundle
            bundle, seconds = [], 0.0
    if bundle:
        yield bundle


def of(stage: str, plan: Plan, name: str = "") -> Cost:
    """The job of this stage for the experiment or figure of this name."""
    if stage in ("manifest", "verdict"):
        return SMALL
    of_figure = plan.figures[name].experiment if stage == "plot" else ()
    names = of_figure or ([name] if name else plan.experiments)
    runs = [each for experiment in names for each in plan.experiments[experiment]]
    rows = sum(each.rows for each in runs)
    megabytes = _BASE_MEGABYTES + 500e-6 * rows
    if stage == "aggregate":
        seconds = sum(shard_count(each) * (2e-3 + 3e-7 * each.run.value_count) for each in runs)
        return Cost(_START_UP + seconds, megabytes + max(_megabytes_of_sums(e.run) for e in runs))
    if stage == "solve":
        parts = [_solve(planned.run) for planned in runs]
        seconds = sum(part.seconds for part in parts)
        return Cost(_START_UP + seconds, megabytes + max(part.megabytes for part in parts))
    # The other stages write or read the tables.
    seconds = _DRAWING * (stage == "plot") + _PER_RUN * len(runs) + 5e-6 * rows
    return Cost(_START_UP + seconds, megabytes)


def _solve(run: Run) -> Cost:
    """What the exact solution of one run adds to its job."""
    cells = run.chain.cells
    moments = moment_count(cells, 4) if run.higher_moments else 0
    times = _times_to_solve(run)
    stationary = 5e-9 * cells**3
    in_time = contours(times) * (1e-7 * cells**3 + 3.5e-5 * cells**2)
    higher_degrees = moments * (3.6e-4 + 2e-5 * _steps(run, times))
    seconds = 0.05 + stationary + in_time + higher_degrees
    return Cost(seconds, megabytes=250e-6 * cells**2 + 4e-3 * moments)


def _times_to_solve(run: Run) -> list[float]:
    """The start and the stationary state need no solving in time, and nor does a settled chain."""
    if run.setup.is_stationary or not run.bonds:
        return []
    settled = _SETTLED * relaxation_time(run.chain)
    return [min(time, settled) for time in run.times if time > 0]


def contours(times: list[float]) -> int:
    """About how many contours `theory/laplace.py` needs: one for each factor of 100 in time."""
    if not times:
        return 0
    span = times[-1] / times[0]
    return min(1 + int(math.log(span, 100.1)), len(times))


def _steps(run: Run, times: list[float]) -> float:
    """The steps of the higher moments grow by half each, from the chain's fastest time on."""
    if not times:
        return 0
    chain = run.chain
    fastest = min(chain.nu) / (8 * chain.exchanged * chain.rate)
    return 1 + math.log(times[-1] / min(times[0], fastest), 1.5)


def after_simulation(plan: Plan) -> list[Cost]:
    stages = "aggregate", "solve", "tabulate"
    return [
        *(of(stage, plan, name) for name in plan.experiments for stage in stages),
        *(of("plot", plan, name) for name in plan.figures),
        *(of(stage, plan) for stage in ("verify", "write_report", "manifest", "verdict")),
    ]


def seconds_on(cores: int, jobs: list[Cost]) -> float:
    """More cores cannot shorten the longest job, nor the compilation that comes before it."""
    seconds = [job.seconds for job in jobs if job is not COMPILATION]
    compiling = COMPILATION.seconds * (len(seconds) < len(jobs))
    return slowness() * (max(sum(seconds) / cores, 0, *seconds) + compiling)
