"""Remarks for the console, on what may surprise the author of a config.

An experiment in an *overlay*, a file that overrides part of the config, may inherit keys from that
config. An average over time may begin before the chain has relaxed. And a run may need more events
(exchanges of energy) than `max_events` allows.
"""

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

# These keys describe the chain. Users expect to inherit them, so they need no remark.
_CHAIN_KEYS = ("cells", "nu", "nu_per_cell", "baths", "rate", "start")
_KEYS_WITH_A_VALUE_PER_SCALE = ("realisations", "max_events")  # as in {draft: ..., paper: ...}

_RELAXED = 2  # relaxation times. A correlation's transient has then fallen to exp(-4), or 2%.
_ROUNDING = 1e-6  # so that an average from exactly _RELAXED gets no warning
_MOST_NAMED = 6  # runs in one warning


def remarks_on(
    layers: Layers, config: Config, experiments: Mapping[str, Sequence[PlannedRun]]
) -> Iterator[str]:
    """The remarks from reading the config, and then the remarks on each experiment."""
    yield from layers.remarks
    for name, runs in experiments.items():
        yield from _on_inherited_keys(name, layers.inherited.get(name, {}), config.scale)
        yield from _on_early_averages(name, runs)
        max_events = config.experiments[name].max_events.get(config.scale)
        yield from _on_too_many_events(name, runs, max_events)


def _on_inherited_keys(name: str, inherited: Mapping[str, Any], scale: str) -> Iterator[str]:
    """A remark that lists the inherited keys, except `_CHAIN_KEYS` and any null or false ones."""
    settings = []
    for key, value in inherited.items():
        if key in _KEYS_WITH_A_VALUE_PER_SCALE and isinstance(value, dict):
            value = value.get(scale)
        is_off = value in (None, "false")  # The config's values are not yet parsed from text.
        if key not in _CHAIN_KEYS and not is_off:
            settings.append(f"{key}: {show(value)}")
    if settings:
        listed = ", ".join(settings)
        yield f"{name} inherits {listed} from the base config. To change one, set it in yours."


def _on_too_many_events(
    name: str, runs: Sequence[PlannedRun], max_events: float | None
) -> Iterator[str]:
    """A remark on the runs that exceed `max_events` even with the fewest realisations."""
    over = [planned for planned in runs if planned.exceeds(max_events)]
    if not over:
        return
    most_events = max(planned.realisations * planned.run.events for planned in over)
    yield (
        f"{name} exceeds its max_events of {max_events:g} in {len(over):,} of its runs, with up to "
        f"{most_events:.1e} events, because an error bar needs at least "
        f"{over[0].realisations} realisations."
    )


def _on_early_averages(name: str, runs: Sequence[PlannedRun]) -> Iterator[str]:
    """A warning for the runs whose average over time begins before the chain has relaxed."""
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

    earliest = sorted(early)[:_MOST_NAMED]
    waits = [_wait_in_words(wait, parameters) for wait, parameters in earliest]
    if len(early) > _MOST_NAMED:
        waits.append(f"and in {len(early) - _MOST_NAMED:,} more of its runs")
    yield (
        f"{WARNING}{name}'s average begins before the chain has relaxed, {'; '.join(waits)}. "
        "So it is not an average over the stationary state. Set average_from to {relaxations: 3} "
        "and duration to {relaxations: 6} or more, or set average_from to null to use only the "
        "last time."
    )


def _wait_in_words(wait: float, parameters: str) -> str:
    # A wait that is only just too short must not be rounded up to one that is long enough.
    rounded = min(float(f"{wait:.2g}"), _RELAXED - 0.1)
    text = f"after {rounded:g} relaxation times"
    return f"{text} at {parameters}" if parameters else text


def _is_always_relaxed(run: Run) -> bool:
    """Whether the run is in its stationary state from its first time on."""
    chain = run.chain
    if run.setup.is_stationary or not run.bonds:
        return True
    temperatures = set(run.start.temperatures(chain))
    if chain.baths:
        temperatures.update(chain.baths)
    is_uniform = len(temperatures) == 1 and not any(chain.bath_correlation)
    return is_uniform and is_local_equilibrium(run.start)
