"""Rough times and memories of the jobs, for the printed plan and for a cluster's scheduler."""

import math
from typing import NamedTuple

from kmp.study.plan import Plan, Shard

_SECONDS_PER_EVENT = 1.6e-9  # with AVX-512; see docs/performance.md
_START_UP, _COMPILATION = 1.0, 10.0
_BASE_MEGABYTES = 350
_BRIEF_SECONDS = 3.0


class Cost(NamedTuple):
    seconds: float
    megabytes: float

    def minutes_to_ask(self, attempt: int) -> int:
        """Room for a processor eight times slower, which must also compile, and more on a retry."""
        return attempt * math.ceil(8 * (self.seconds + _COMPILATION) / 60)

    def megabytes_to_ask(self, attempt: int) -> int:
        return attempt * math.ceil(1.5 * self.megabytes)


def simulate(shard: Shard) -> Cost:
    seconds = len(shard.realisations) * shard.run.cost * _SECONDS_PER_EVENT
    return Cost(_START_UP + seconds, _BASE_MEGABYTES + 400e-6 * shard.run.values)


def is_brief(shard: Shard) -> bool:
    """Whether it takes less time than a cluster's queue would."""
    return simulate(shard).seconds < _BRIEF_SECONDS


def aggregate(plan: Plan, name: str) -> Cost:
    runs = plan.experiments[name]
    seconds = sum(each.shard_count * (2e-3 + 3e-7 * each.run.values) for each in runs)
    return Cost(_START_UP + seconds, tables(plan, name).megabytes)


def solve(plan: Plan, name: str) -> Cost:
    runs = plan.experiments[name]
    cells = runs[0].run.chain.cells
    seconds = len(runs) * (0.05 + 1e-7 * cells**3)
    return Cost(_START_UP + seconds, tables(plan, name).megabytes + 250e-6 * cells**2)


def tables(plan: Plan, *names: str) -> Cost:
    """A job that writes or reads these experiments' tables."""
    rows = sum(each.rows for name in names for each in plan.experiments[name])
    return Cost(2 * _START_UP + 5e-6 * rows, _BASE_MEGABYTES + 500e-6 * rows)


def all_jobs(plan: Plan) -> list[Cost]:
    stages = aggregate, solve, tables
    return [
        Cost(_COMPILATION, _BASE_MEGABYTES),
        *map(simulate, plan.shards.values()),
        *(stage(plan, name) for name in plan.experiments for stage in stages),
        *(tables(plan, *figure.experiment) for figure in plan.figures.values()),
        *[tables(plan, *plan.experiments)] * 2,  # verification and report
    ]
