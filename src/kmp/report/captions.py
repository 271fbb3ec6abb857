"""A figure and its runs in words. Plain text: whoever puts it on a page escapes it."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby

from kmp.config.experiment import Experiment, StartConfig
from kmp.config.schema import Config
from kmp.config.times import Relaxations
from kmp.figure_specs.kinds import KINDS, WHEN
from kmp.figure_specs.points import when, whereabouts
from kmp.figure_specs.runs import grouped
from kmp.parameters import METHODS, as_typed, parameters_in_words
from kmp.run import PlannedRun

_MOST_LISTED = 16
_METHODS = {
    "hidden": "Hidden temperatures are a second exact process, with the same law of the energies.",
    "exact": "Where the method is theory alone, nothing was measured.",
}


def caption(config: Config, name: str, runs: Mapping[str, Sequence[PlannedRun]]) -> str:
    figure = config.figure(name)
    shown = {each: figure.shown(runs[each]) for each in figure.experiment}
    sentences = [f"{figure.title}."] if figure.title else []
    if figure.kind == "curve":
        curve = figure.curve
        words = f"{curve.y} against {curve.x}".replace("_", " ").replace(" nu", " ν").capitalize()
        sentences.append(", ".join([words, *whereabouts(curve, *shown.values())]) + ".")
    setups = [run.setup for each in shown.values() for run in each]
    times = " or ".join(sorted(set(map(when, setups))))
    sentences.append(KINDS[figure.kind].caption.replace(WHEN, times))
    sentences += [text for method, text in _METHODS.items() if method in {g.method for g in setups}]
    for experiment, its_runs in shown.items():
        settings = parameters(config.experiments[experiment], its_runs)
        sentences.append(f"{'; '.join(f'{key}: {text}' for key, text in settings.items())}.")
    return " ".join(sentences)


def parameters(experiment: Experiment, runs: Sequence[PlannedRun]) -> dict[str, str]:
    chains = [each.run.chain for each in runs]
    lowered = [
        f"{each.realisations:,}" + f" ({parameters_in_words(each.parameters)})" * (len(runs) > 1)
        for each in runs
        if each.realisations < each.requested
    ]
    along = [f"{_along(chain.nu)} along the chain" for chain in chains]
    exchanged = _setting(experiment, runs, "exchanged")
    variances = _listed(" and ".join(as_typed(g, 4) for g in c.bath_correlation) for c in chains)
    methods = _listed(METHODS[each.run.method] for each in runs)
    requested = max(each.requested for each in runs)
    capped = f", lowered by max_events to {_shortened(lowered)}" if lowered else ""
    return {
        "Cells": _listed(f"{chain.cells}" for chain in chains),
        "ν": _listed(along if experiment.nu_per_cell else (f"{c.nu[0]}" for c in chains)),
        "baths": _listed(" and ".join(map(as_typed, c.baths or ())) or "none" for c in chains),
        "rate": _setting(experiment, runs, "rate"),
        **({"pairs exchanged": exchanged} if exchanged != "1" else {}),
        **({"baths' variances": variances} if variances != "0 and 0" else {}),
        **({"method": methods} if methods != METHODS["direct"] else {}),
        **({"start": _start(experiment.start, runs)} if experiment.start else {}),
        "duration": "infinite" if experiment.is_stationary else _duration(experiment, runs),
        **({"realisations": f"{requested:,}{capped}"} if requested else {}),
    }


def _setting(experiment: Experiment, runs: Sequence[PlannedRun], name: str) -> str:
    values = ["nu"] if getattr(experiment, name) == "nu" else [v for (v,) in grouped(runs, [name])]
    return _listed("ν" if value == "nu" else f"{value:.10g}" for value in values)


def _start(start: StartConfig, runs: Sequence[PlannedRun]) -> str:
    given = (each.run.start.temperature for each in runs)
    texts = (_along(each) if isinstance(each, tuple) else f"{each:.10g}" for each in given)
    at = "the linear profile" if start.temperature == "linear" else _listed(texts)
    return f"{start.kind} at {at}"


def _duration(experiment: Experiment, runs: Sequence[PlannedRun]) -> str:
    setups = [each.setup for each in runs]
    steps = "logarithmic steps" if experiment.spacing == "log" else "steps"
    count = len(setups[0].times) - (setups[0].times[0] == 0)
    text = (
        f"{_range(experiment.duration, [setup.times[-1] for setup in setups])} in {count} {steps}"
    )
    begins = [
        setup.times[setup.first_averaged] for setup in setups if setup.first_averaged is not None
    ]
    return text + (f", averaged from {_range(experiment.average_from, begins)}" if begins else "")


def _range(given: object, times: Iterable[float]) -> str:
    if isinstance(given, Relaxations):
        return f"{given.relaxations:g} relaxation times"
    ordered = sorted(times)
    return " to ".join(dict.fromkeys(f"{each:g}" for each in (ordered[0], ordered[-1])))


def _along(values: Sequence[float]) -> str:
    """A long chain is told by its stretches."""
    if len(values) <= _MOST_LISTED:
        return ", ".join(f"{value:.10g}" for value in values)
    stretches = [(value, len(list(cells))) for value, cells in groupby(values)]
    return _shortened([f"{v:.10g}" + f" ({count} cells)" * (count > 1) for v, count in stretches])


def _listed(texts: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(texts))
    return _shortened(distinct, "; or " if any("," in text for text in distinct) else ", ")


def _shortened(texts: list[str], comma: str = ", ") -> str:
    return comma.join(texts if len(texts) <= _MOST_LISTED else [*texts[:3], "…", texts[-1]])
