"""The plan in words: for the console before work starts, and for the figures' captions."""

from collections.abc import Sequence
from pathlib import Path

from kmp.study import costs
from kmp.study.kinds import KINDS
from kmp.study.plan import Plan, PlannedRun
from kmp.study.schema import Experiment


def duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:,.1f} h"


def describe(plan: Plan, cores: int, folder: Path = Path()) -> str:
    """`folder` is the study's, where finished shards are looked for."""
    width = max(len("experiment"), *map(len, plan.experiments))
    row = f"  {{:<{width}}} {{:>5}} {{:>9}} {{:>14}} {{:>8}} {{:>6}}  {{}}".format
    config = plan.config
    lines = [
        f"Plan at the {config.scale} scale, seed {config.seed}: {', '.join(plan.figures)}",
        row("experiment", "cells", "nu", "realisations", "events", "shards", ""),
    ]
    for name, runs in plan.experiments.items():
        for each in runs:
            lowered = each.realisations < each.requested
            note = f"lowered from {each.requested:,} by max_events" if lowered else ""
            size = f"{each.realisations:,}", f"{each.realisations * each.run.events:.1e}"
            shape = each.run.chain.cells, each.nu or "unequal"
            lines.append(row(name, *shape, *size, each.shard_count, note))

    shards, jobs = plan.shards.values(), costs.all_jobs(plan)
    events = sum(len(shard.realisations) * shard.run.events for shard in shards)
    runs_in_all = len({shard.name.partition("/")[0] for shard in shards})
    done = [shard for shard in shards if (folder / shard.path).exists()]
    seconds = sum(job.seconds for job in jobs) - sum(costs.simulate(s).seconds for s in done)
    longest = max(job.seconds for job in jobs)  # more cores cannot shorten this one
    together = min(seconds, seconds / cores + longest)
    shared = f", {duration(together)} on {cores:,}" if cores > 1 else ""
    lines += [
        f"  In all: {runs_in_all} runs, {events:.1e} events, {len(shards):,} shards, "
        f"of which {len(done):,} exist.",
        f"  Estimated time: {duration(seconds)} on one core{shared}. "
        f"Memory: up to {max(job.megabytes for job in jobs):,.0f} MB a job.",
    ]
    return "\n".join(line.rstrip() for line in lines)


def caption(plan: Plan, name: str) -> str:
    """Plain text. Whoever puts it on a page escapes it."""
    figure = plan.figures[name]
    kind = KINDS[figure.kind]
    sentences = [f"{figure.title}."] if figure.title else []
    sentences.append(kind.caption)
    for experiment in figure.experiment:
        runs = [r for r in plan.experiments[experiment] if not figure.nu or r.nu in figure.nu]
        runs.sort(key=lambda each: each.nu or 0)
        shown = runs[-1:] if kind.one_run else runs
        settings = parameters(plan.config.experiments[experiment], shown)
        sentences.append(f"{'; '.join(f'{key}: {text}' for key, text in settings.items())}.")
    return " ".join(sentences)


def parameters(experiment: Experiment, runs: Sequence[PlannedRun]) -> dict[str, str]:
    start, rate = experiment.start, experiment.rate
    temperatures = (
        start.temperature if isinstance(start.temperature, tuple) else [start.temperature]
    )
    lowered = [
        f"{r.realisations:,} at ν = {r.nu}" if r.nu else f"{r.realisations:,}"
        for r in runs
        if r.realisations < r.requested
    ]
    counts = f"{runs[0].requested:,}"
    return {
        "Cells": str(experiment.length),
        "ν": _listed(experiment.nu_per_cell or [each.run.chain.nu[0] for each in runs])
        + (" along the chain" if experiment.nu_per_cell else ""),
        "baths": " and ".join(f"{t:g}" for t in experiment.baths or ()) or "none",
        "rate": "ν" if rate == "nu" else f"{rate:g}",
        "start": f"{start.kind} at {_listed(temperatures)}",
        "duration": f"{experiment.duration:g} in {experiment.samples} steps",
        "realisations": counts
        + (f", lowered by max_events to {', '.join(lowered)}" if lowered else ""),
    }


def _listed(values: Sequence[float]) -> str:
    texts = [f"{value:.10g}" for value in values]
    return ", ".join(texts if len(texts) <= 16 else [*texts[:3], "…", texts[-1]])
