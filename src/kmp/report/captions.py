"""A figure and its runs in words. Plain text: whoever puts it on a page escapes it."""

from collections.abc import Mapping, Sequence

from kmp.config.experiment import Experiment
from kmp.config.kinds import KINDS
from kmp.config.runs import PlannedRun
from kmp.config.schema import Config
from kmp.keys import selected


def caption(config: Config, name: str, runs: Mapping[str, Sequence[PlannedRun]]) -> str:
    figure = config.figure(name)
    kind = KINDS[figure.kind]
    sentences = [f"{figure.title}."] if figure.title else []
    sentences.append(kind.caption)
    for experiment in figure.experiment:
        shown = selected(runs[experiment], figure.selection)
        settings = parameters(config.experiments[experiment], shown[-1:] if kind.one_run else shown)
        sentences.append(f"{'; '.join(f'{key}: {text}' for key, text in settings.items())}.")
    return " ".join(sentences)


def parameters(experiment: Experiment, runs: Sequence[PlannedRun]) -> dict[str, str]:
    start, rate = experiment.start, experiment.rate
    temperatures = (
        start.temperature if isinstance(start.temperature, tuple) else [start.temperature]
    )
    lowered = [
        f"{r.realisations:,} at ν = {r.key['nu']}" if r.key["nu"] else f"{r.realisations:,}"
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
