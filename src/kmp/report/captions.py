"""The part of a caption that the config gives: the method and the settings of the runs, in words.

The plot itself says what it has drawn (`kmp.plots.common.record`). All of it is plain text, which
the caller must escape for HTML. The Snakefile imports this module, so it must not import anything
that is slow to load.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from kmp.config.experiment import Experiment, StartConfig
from kmp.config.schema import Config
from kmp.config.times import Relaxations
from kmp.figure_specs.runs import grouped_by
from kmp.model import Chain
from kmp.parameters import METHODS, as_typed, parameters_in_words
from kmp.run import PlannedRun

_MOST_LISTED = 16  # A longer list shows only its first three items and its last.
# An energy is a *hidden temperature* times a Gamma(nu) variate. "hidden" simulates only the former.
_NOTES_ON_METHODS = {
    "hidden": "The method of hidden temperatures is an exact simulation with little noise.",
    "exact": "Theory alone is the exact solution of the model, with no simulation.",
}
_NOTE_ON_REUSE = "Simulated data were reused from an earlier build."


@dataclass(frozen=True)
class CaptionAsRst:
    """A caption's file, for Snakemake's --report. It is read only when that report is made."""

    path: str

    def __str__(self) -> str:
        """The caption. A backslash before each sign keeps it from being read as markup."""
        text = Path(self.path).read_text("utf-8").strip()
        return re.sub(r"[^\w\s]|_", r"\\\g<0>", text)


def method_in_words(
    config: Config, name: str, runs: Mapping[str, Sequence[PlannedRun]], *, is_reused: bool = False
) -> str:
    """How the runs that the named figure shows were made. `runs` has those of each experiment."""
    shown = _shown_runs(config, name, runs)
    methods = {planned.run.method for shown_runs in shown.values() for planned in shown_runs}
    sentences = [note for method, note in _NOTES_ON_METHODS.items() if method in methods]
    sentences += settings_of_figure(config, name, runs)
    if is_reused:
        sentences.append(_NOTE_ON_REUSE)
    return " ".join(sentences)


def settings_of_figure(
    config: Config, name: str, runs: Mapping[str, Sequence[PlannedRun]]
) -> list[str]:
    """The settings of the runs that the named figure shows, in one sentence for each experiment."""
    return [
        settings_in_words(config.experiments[experiment], shown_runs)
        for experiment, shown_runs in _shown_runs(config, name, runs).items()
    ]


def _shown_runs(
    config: Config, name: str, runs: Mapping[str, Sequence[PlannedRun]]
) -> dict[str, list[PlannedRun]]:
    figure = config.figure(name)
    return {experiment: figure.shown_runs(runs[experiment]) for experiment in figure.experiment}


def settings_in_words(experiment: Experiment, runs: Sequence[PlannedRun]) -> str:
    """The settings of these runs of an experiment: "Cells: 3; ν: 4, 16; baths: 0.5 and 1.5; ...".

    Three settings are left out where they are as in the paper: one pair of degrees of freedom
    exchanged, no variance in the baths' temperatures, and the method "direct".
    """
    chains = [planned.run.chain for planned in runs]
    settings = {
        "Cells": _listed(str(chain.cells) for chain in chains),
        "ν": _listed(_nu(planned) for planned in runs),
        "baths": _listed(_baths(chain) for chain in chains),
        "rate": _numbers_or_nu(experiment, runs, "rate"),
    }

    exchanged = _numbers_or_nu(experiment, runs, "exchanged")
    if exchanged != "1":
        settings["pairs exchanged"] = exchanged
    variances = _listed(_bath_variances(chain) for chain in chains)
    if variances != "0 and 0":
        settings["baths' variances"] = variances
    methods = _listed(METHODS[planned.run.method] for planned in runs)
    if methods != METHODS["direct"]:
        settings["method"] = methods

    if experiment.start:
        settings["start"] = _start(experiment.start, runs)
    if not experiment.is_stationary:
        settings["duration"] = _duration(experiment, runs)
    if any(planned.requested for planned in runs):  # Theory alone requests no realisations.
        settings["realisations"] = _realisations(runs)
    return "; ".join(f"{title}: {text}" for title, text in settings.items()) + "."


def _nu(planned: PlannedRun) -> str:
    nu = planned.run.chain.nu
    if planned.parameters["nu"] is not None:
        return str(nu[0])
    text = f"{_cell_by_cell(nu)} along the chain"
    if "profile" in planned.parameters:
        text += f" (profile {planned.parameters['profile']})"
    return text


def _baths(chain: Chain) -> str:
    if chain.baths is None:
        return "none"
    return " and ".join(as_typed(temperature) for temperature in chain.baths)


def _bath_variances(chain: Chain) -> str:
    """The variances of the two baths' temperatures, which a chain calls `bath_correlation`."""
    return " and ".join(as_typed(variance, digits=4) for variance in chain.bath_correlation)


def _numbers_or_nu(experiment: Experiment, runs: Sequence[PlannedRun], name: str) -> str:
    """The values of `rate` or `exchanged`, either of which a config may set to "nu"."""
    if getattr(experiment, name) == "nu":
        return "ν"
    # The groups' keys are the distinct values. A sweep such as [1, nu] gives (1,) and ("nu",).
    values = [value for (value,) in grouped_by(runs, [name])]
    return _listed("ν" if value == "nu" else f"{value:.10g}" for value in values)


def _start(start: StartConfig, runs: Sequence[PlannedRun]) -> str:
    if start.temperature == "linear":
        return f"{start.kind} at the linear profile"
    texts = []
    for planned in runs:
        temperature = planned.run.start.temperature
        if isinstance(temperature, tuple):
            texts.append(_cell_by_cell(temperature))
        else:
            texts.append(f"{temperature:.10g}")
    return f"{start.kind} at {_listed(texts)}"


def _duration(experiment: Experiment, runs: Sequence[PlannedRun]) -> str:
    """How long the runs last, in how many steps, and from when they are averaged."""
    setups = [planned.setup for planned in runs]
    duration = _time_range(experiment.duration, [setup.times[-1] for setup in setups])
    step_count = sum(1 for time in setups[0].times if time > 0)
    steps = "logarithmic steps" if experiment.spacing == "log" else "steps"
    text = f"{duration} in {step_count} {steps}"

    beginnings = [
        setup.times[setup.first_averaged] for setup in setups if setup.first_averaged is not None
    ]
    if beginnings:
        text += f", averaged from {_time_range(experiment.average_from, beginnings)}"
    return text


def _time_range(in_config: object, times: Sequence[float]) -> str:
    """A time as text: "5 relaxation times" if the config uses that unit, or else "10 to 40"."""
    if isinstance(in_config, Relaxations):
        return f"{in_config.relaxations:g} relaxation times"
    earliest = f"{min(times):g}"
    latest = f"{max(times):g}"
    return earliest if earliest == latest else f"{earliest} to {latest}"


def _realisations(runs: Sequence[PlannedRun]) -> str:
    """How many realisations were asked for, and how many are left where `max_events` caps them."""
    lowered = []
    for planned in runs:
        if planned.realisations < planned.requested:
            which_run = f" ({parameters_in_words(planned.parameters)})" if len(runs) > 1 else ""
            lowered.append(f"{planned.realisations:,}{which_run}")
    requested = max(planned.requested for planned in runs)
    if lowered:
        return f"{requested:,}, lowered by max_events to {_shortened(lowered)}"
    return f"{requested:,}"


def _cell_by_cell(values: Sequence[float]) -> str:
    """One value for each cell. In a long chain, equal neighbours are merged: "4 (20 cells)"."""
    if len(values) <= _MOST_LISTED:
        return ", ".join(f"{value:.10g}" for value in values)
    stretches = []
    for value, cells in groupby(values):
        count = len(list(cells))
        stretches.append(f"{value:.10g} ({count} cells)" if count > 1 else f"{value:.10g}")
    return _shortened(stretches)


def _listed(texts: Iterable[str]) -> str:
    """Join the distinct texts with commas, or with "; or" if any of them contains a comma."""
    distinct = list(dict.fromkeys(texts))
    has_commas = any("," in text for text in distinct)
    return _shortened(distinct, separator="; or " if has_commas else ", ")


def _shortened(texts: list[str], separator: str = ", ") -> str:
    if len(texts) > _MOST_LISTED:
        texts = [*texts[:3], "…", texts[-1]]
    return separator.join(texts)
