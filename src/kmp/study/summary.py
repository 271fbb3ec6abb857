"""What a build will do, for the console: a table of runs, totals, and an estimate of time.

An experiment is a named set of runs. A shard is one file of sums over some of a run's realisations.
"""

from collections.abc import Iterable, Mapping, Sequence, Set
from pathlib import Path
from typing import Any

from kmp.config.schema import Config
from kmp.figure_specs.runs import parameter_value
from kmp.model import differences_from_paper
from kmp.parameters import METHODS, SWEEPS, as_typed, swept_in
from kmp.run import PlannedRun
from kmp.simulation import processor, stream
from kmp.simulation.work import shard_count
from kmp.study import costs
from kmp.study.reuse import Reuse
from kmp.study.shards import Shard, identity, shards_of

# What a column says if the value is None: the cells differ in nu, the chain has no baths, or the
# experiment sweeps no profiles.
_WORD_FOR_NONE = {"nu": "unequal", "baths": "none", "profile": ""}
# These parameters are too rare for a column. They go in a row's notes, under these labels.
_NOTED_PARAMETERS = {"exchanged": "k =", "bath_correlation": "baths' variances:"}


def describe(
    config: Config,
    figures: Iterable[str],
    experiments: Mapping[str, Sequence[PlannedRun]],
    root: Path,
    *,
    each_run: bool,
    reuse: Reuse,
    shards: Set[Shard] | None = None,
) -> str:
    """Describe a build in a title, a table, two lines of totals and any warnings.

    Args:
        config: The config, whose scale (draft or paper) and seed go in the title.
        figures: The names of the figures, for the title.
        experiments: The runs of each experiment, by its name.
        root: The study's folder, where some shards may be stored already.
        each_run: Whether each run has a row in the table. Otherwise each experiment has one.
        reuse: The folders from which other shards may be read.
        shards: The shards that the totals count. By default, every shard of every run.
    """
    scale = f"the {config.scale} scale (which sets the numbers of realisations)"
    title = f"Plan at {scale}, with seed {config.seed}"
    if figure_names := ", ".join(figures):
        title += f", to draw: {figure_names}"
    lines = [title, *_aligned(_table(experiments, each_run=each_run))]

    all_runs = [planned for runs in experiments.values() for planned in runs]
    if shards is None:
        shards = {shard for planned in all_runs for shard in shards_of(planned)}
    distinct_runs = {identity(planned.run) for planned in all_runs}
    events = sum(len(shard.realisations) * shard.run.events for shard in shards)
    stored_count = sum((root / shard.path).exists() for shard in shards)
    reused_count = len(reuse.taken(shards))
    at_hand = f"{stored_count:,} already stored"
    if config.reuse:
        at_hand += f" and {reused_count:,} reused"
    lines += [
        f"  In all: {_counted(len(distinct_runs), 'run')} (one for each set of parameters) and "
        f"{events:.1e} events (exchanges of energy).",
        f"  Shards (batches of realisations, one file each): {len(shards):,} needed, {at_hand}.",
    ]

    if stored_count + reused_count < len(shards) and not processor.has_fma():
        lines.append(f"  Warning: {processor.NO_FMA_WARNING}")
    if stream.current_stream() != stream.recorded_stream():
        lines.append(
            "  The simulation's code has been edited, so shards from before the edit are not used. "
            "If the edit changes no result, the Snakemake target `renew_reference` brings them "
            "back into use."
        )
    return "\n".join(lines)


def estimate(jobs: list[costs.Cost], cores: int) -> str:
    """A line with the time and the memory that these jobs will take."""
    if not jobs:
        return "  The study is up to date."
    times = f"{duration_in_words(costs.seconds_on(1, jobs))} on one core"
    if cores > 1:
        times += f", {duration_in_words(costs.seconds_on(cores, jobs))} on {cores:,} cores"
    megabytes = max(job.megabytes for job in jobs)
    return f"  Estimated time: {times}. Memory: up to {megabytes:,.0f} MB per job."


def duration_in_words(seconds: float) -> str:
    """A length of time in seconds, minutes or hours, whichever reads best."""
    if seconds < 100:
        return f"{seconds:.0f} s"
    if seconds < 100 * 60:
        return f"{seconds / 60:.0f} min"
    return f"{seconds / 3600:,.1f} h"


def _table(experiments: Mapping[str, Sequence[PlannedRun]], *, each_run: bool) -> list[list[str]]:
    """The heading and the rows. The last column holds notes, and has no title."""
    parameters = _parameter_columns(experiments)
    rows = [["experiment", "runs", *parameters, "realisations", "events", "shards", ""]]
    for name, runs in experiments.items():
        if each_run:
            rows += [_row(name, [planned], parameters) for planned in runs]
        else:
            rows.append(_row(name, runs, parameters))
    return rows


def _parameter_columns(experiments: Mapping[str, Sequence[PlannedRun]]) -> list[str]:
    """The parameters with a column: cells, nu, and any swept one that `_notes` does not cover."""
    wanted = {"nu"}
    for runs in experiments.values():
        wanted.update(swept_in(runs[0].parameters))
    others = wanted - {"cells", "method", *_NOTED_PARAMETERS}
    return ["cells", *(name for name in SWEEPS if name in others)]


def _row(experiment: str, runs: Sequence[PlannedRun], parameters: list[str]) -> list[str]:
    row = [experiment, f"{len(runs):,}"]
    for name in parameters:
        span = _span(parameter_value(planned, name) for planned in runs)
        row.append(span if span else _WORD_FOR_NONE[name])

    realisations = _span(planned.realisations for planned in runs)
    events = sum(planned.realisations * planned.run.events for planned in runs)
    shards = sum(shard_count(planned) for planned in runs)
    return [*row, realisations, f"{events:.1e}", f"{shards:,}", "; ".join(_notes(runs))]


def _notes(runs: Sequence[PlannedRun]) -> list[str]:
    """What is unusual about these runs."""
    notes = []
    if not runs[0].run.chain.baths:
        notes.append("isolated")
    if "method" in runs[0].parameters:
        distinct_methods = dict.fromkeys(METHODS[planned.run.method] for planned in runs)
        notes.append(" and ".join(distinct_methods))

    unlike_the_paper = {
        name for planned in runs for name in differences_from_paper(planned.run.chain)
    }
    for name, label in _NOTED_PARAMETERS.items():
        if name in unlike_the_paper:
            span = _span(parameter_value(planned, name) for planned in runs)
            notes.append(f"{label} {span}")

    if any(planned.realisations < planned.requested for planned in runs):
        requested = max(planned.requested for planned in runs)
        notes.append(f"realisations lowered from {requested:,} by max_events")
    return notes


def _span(values: Iterable[Any]) -> str:
    """Summarise values in a few words. None is ignored, so the text may be empty.

    Numbers give "4" or "1 to 512". One (left, right) pair gives "1 and 2", and three "3 pairs".
    """
    distinct = sorted(set(values) - {None})
    if not distinct:
        return ""
    if isinstance(distinct[0], tuple):
        if len(distinct) > 1:
            return f"{len(distinct)} pairs"
        left, right = distinct[0]
        return f"{as_typed(left)} and {as_typed(right)}"
    if len(distinct) > 1:
        return f"{distinct[0]:,.13g} to {distinct[-1]:,.13g}"
    return f"{distinct[0]:,.13g}"


def _aligned(rows: list[list[str]]) -> list[str]:
    """A table's lines, with the names flush left and the numbers flush right."""
    widths = [max(len(text) for text in column) for column in zip(*rows, strict=True)]
    name_width, *number_widths, _ = widths
    lines = []
    for name, *numbers, notes in rows:
        padded = [text.rjust(width) for text, width in zip(numbers, number_widths, strict=True)]
        line = "  ".join([name.ljust(name_width), *padded, notes])
        lines.append(f"  {line}".rstrip())
    return lines


def _counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"
