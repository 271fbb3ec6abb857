"""What a plan holds that its author may not expect: inherited keys, early averages and caps."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from kmp._util.errors import WARNING
from kmp.config.layers import Layers
from kmp.config.schema import Config
from kmp.config.values import show
from kmp.model import is_local_equilibrium
from kmp.parameters import parameters_in_words
from kmp.relaxation import relaxation_time
from kmp.run import PlannedRun, Run

_THE_CHAIN = "cells", "nu", "nu_per_cell", "baths", "rate", "start"  # meant to be inherited
_RELAXED = 2  # relaxation times, which leave 2% of a correlation's transient
_ROUNDING = 1e-6  # so that an average from just that many gets no warning
_MOST_NAMED = 6  # runs in one warning


def remarks_on(
    layers: Layers, config: Config, experiments: Mapping[str, Sequence[PlannedRun]]
) -> Iterator[str]:
    yield from layers.remarks
    for name, runs in experiments.items():
        inherited = layers.inherited.get(name, {})
        if listed := ", ".join(_settings(inherited, config.scale)):
            yield f"{name} inherits {listed}. Set any of these in the overlay to change it."
        yield from _early_averages(name, runs)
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


def _early_averages(name: str, runs: Sequence[PlannedRun]) -> Iterator[str]:
    """A warning for the runs whose average over time still holds a good part of their start."""
    early = []
    for planned in runs:
        run = planned.run
        if run.first_averaged is None or _is_always_relaxed(run):
            continue
        wait = run.times[run.first_averaged] / relaxation_time(run.chain)
        if wait < _RELAXED * (1 - _ROUNDING):
            early.append((wait, parameters_in_words(planned.parameters)))
    if not early:
        return

    early.sort()
    waits = [_wait_in_words(wait, where) for wait, where in early[:_MOST_NAMED]]
    if unnamed := len(early) - len(waits):
        waits.append(f"and in {unnamed:,} more of its runs")
    yield (
        f"{WARNING}{name}'s average begins before the chain has relaxed, {'; '.join(waits)}. "
        "So it is not that of the stationary state. Set average_from to {relaxations: 3} and "
        "duration to {relaxations: 6} or more, or average_from to null for the last time alone."
    )


def _wait_in_words(wait: float, where: str) -> str:
    # Rounded down, so that no wait reads as if it were long enough.
    rounded = min(float(f"{wait:.2g}"), _RELAXED - 0.1)
    text = f"after {rounded:g} relaxation times"
    return f"{text} at {where}" if where else text


def _is_always_relaxed(run: Run) -> bool:
    """Whether the run is in its stationary state from its first time on."""
    chain = run.chain
    if run.setup.is_stationary or not run.bonds:
        return True
    temperatures = {*run.start.temperatures(chain), *(chain.baths or ())}
    is_uniform = len(temperatures) == 1 and not any(chain.bath_correlation)
    return is_uniform and is_local_equilibrium(run.start)
