"""The plan in words, for the console."""

from collections.abc import Iterable, Mapping, Sequence, Set
from pathlib import Path
from typing import Any

from kmp.config.schema import Config
from kmp.figure_specs.runs import value
from kmp.model import departures
from kmp.parameters import METHODS, SWEEPS, as_typed, swept_in
from kmp.run import PlannedRun
from kmp.simulation import processor, stream
from kmp.simulation.work import shard_count
from kmp.study import costs
from kmp.study.shards import Shard, identity, shards_of

_NONE = {"nu": "unequal", "baths": "none"}
_NOTED = {"exchanged": "k =", "bath_correlation": "baths' variances:"}  # too rare for a column


def duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:,.1f} h"


def describe(
    config: Config,
    figures: Iterable[str],
    experiments: Mapping[str, Sequence[PlannedRun]],
    root: Path,
    *,
    each_run: bool,
    shards: Set[Shard] | None = None,
) -> str:
    """A line for each experiment, or for each of its runs, and one with the totals.

    `root` is the study's folder. The totals count `shards`, or by default all those of the runs.
    """
    swept = {name for runs in experiments.values() for name in swept_in(runs[0].parameters)}
    columns = {"nu", *swept} - {"cells", "method", *_NOTED}
    names = ["cells", *(name for name in SWEEPS if name in columns)]
    rows = [["experiment", "runs", *names, "realisations", "events", "shards", ""]]
    for name, runs in experiments.items():
        parts = [[each] for each in runs] if each_run else [runs]
        rows += [_row(name, part, names) for part in parts]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    title = f"Plan at the {config.scale} scale, seed {config.seed}"
    lines = [": ".join(filter(None, [title, ", ".join(figures)]))]
    for name, *numbers, note in rows:
        aligned = "  ".join(map(str.rjust, numbers, widths[1:]))
        lines.append(f"  {name:<{widths[0]}}  {aligned}  {note}".rstrip())

    all_runs = [run for runs in experiments.values() for run in runs]
    if shards is None:
        shards = {shard for run in all_runs for shard in shards_of(run)}
    distinct = {identity(planned.run) for planned in all_runs}
    events = sum(len(shard.realisations) * shard.run.events for shard in shards)
    stored = sum((root / shard.path).exists() for shard in shards)
    lines.append(
        f"  In all: {_counted(len(distinct), 'run')}, "
        f"{events:.1e} events, {_counted(len(shards), 'shard')}, {stored:,} of them stored."
    )
    if stored < len(shards) and not processor.has_fma():
        lines.append(f"  Warning: {processor.NO_FMA}")
    if stream.current() != stream.recorded():
        lines.append(
            "  The kernel's code has been edited, so it has shards of its own. If the edit keeps "
            "every bit, the target renew_reference brings back the old ones."
        )
    return "\n".join(lines)


def estimate(jobs: list[costs.Cost], cores: int) -> str:
    if not jobs:
        return "  The study is up to date."
    shared = f", {duration(costs.seconds_on(cores, jobs))} on {cores:,}" if cores > 1 else ""
    return (
        f"  Estimated time: {duration(costs.seconds_on(1, jobs))} on one core{shared}. "
        f"Memory: up to {max(job.megabytes for job in jobs):,.0f} MB a job."
    )


def _row(name: str, runs: Sequence[PlannedRun], parameters: list[str]) -> list[str]:
    notes = [] if runs[0].run.chain.baths else ["isolated"]
    if "method" in runs[0].parameters:
        notes.append(" and ".join(dict.fromkeys(METHODS[each.run.method] for each in runs)))
    departing = {name for each in runs for name in departures(each.run.chain)}
    notes += [
        f"{w} {_span(value(r, n) for r in runs)}" for n, w in _NOTED.items() if n in departing
    ]
    if any(each.realisations < each.requested for each in runs):
        notes.append(f"lowered from {max(each.requested for each in runs):,} by max_events")
    return [
        name,
        f"{len(runs):,}",
        *(_span(value(run, each) for run in runs) or _NONE[each] for each in parameters),
        _span(each.realisations for each in runs),
        f"{sum(each.realisations * each.run.events for each in runs):.1e}",
        f"{sum(shard_count(each) for each in runs):,}",
        "; ".join(notes),
    ]


def _counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"


def _span(values: Iterable[Any]) -> str:
    ordered = sorted(set(values) - {None})
    if ordered and isinstance(ordered[0], tuple):
        return f"{len(ordered)} pairs" if ordered[1:] else " and ".join(map(as_typed, ordered[0]))
    return " to ".join(f"{each:,.13g}" for each in dict.fromkeys(ordered[:1] + ordered[-1:]))
