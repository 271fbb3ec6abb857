"""What a plan holds that its author may not expect: inherited keys, and caps that gave way."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from kmp.config.layers import Layers
from kmp.config.runs import PlannedRun
from kmp.config.schema import Config
from kmp.config.values import show
from kmp.errors import WARNING
from kmp.keys import key_in_words
from kmp.relaxation import relaxation_time

_THE_CHAIN = "cells", "nu", "nu_per_cell", "baths", "rate", "start"  # meant to be inherited
_RELAXED = 2  # relaxation times, which leave 2% of a correlation's transient


def remarks_on(
    layers: Layers, config: Config, experiments: Mapping[str, Sequence[PlannedRun]]
) -> Iterator[str]:
    yield from layers.remarks
    for name, runs in experiments.items():
        inherited = layers.inherited.get(name, {})
        if listed := ", ".join(_settings(inherited, config.scale)):
            yield f"{name} inherits {listed}. Set any of these in the overlay to change it."
        if inherited.get("average_from") is not None:
            yield from _early_average(name, runs)
        cap = config.experiments[name].max_events.get(config.scale)
        if over := [each for each in runs if each.exceeds(cap)]:
            most = max(each.realisations * each.run.events for each in over)
            yield (
                f"{name}'s max_events of {cap:g} gives way in {len(over):,} of its runs, to the "
                f"{over[0].realisations} realisations that an error needs: up to {most:.1e} events."
            )


def _settings(inherited: Mapping[str, Any], scale: str) -> Iterator[str]:
    for key, value in inherited.items():
        if key in ("realisations", "max_events") and isinstance(value, dict):
            value = value.get(scale)
        if key not in _THE_CHAIN and value not in (None, "false"):
            yield f"{key}: {show(value)}"


def _early_average(name: str, runs: Sequence[PlannedRun]) -> Iterator[str]:
    waits = [
        (run.times[run.first_averaged] / relaxation_time(run.chain), key_in_words(each.key))
        for each in runs
        if (run := each.run).first_averaged is not None and run.bonds
    ]
    if waits and min(waits)[0] < _RELAXED:
        wait, where = min(waits)
        yield (
            f"{WARNING}{name}'s inherited average begins before the chain has relaxed, after "
            f"{wait:.2g} relaxation times{f' at {where}' * bool(where)}. Set average_from to "
            "{relaxations: 3} with a duration to match, or to null for the last time alone."
        )
