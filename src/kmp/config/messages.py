"""The one line that reports a mistake in a config: its file, line, key, value and remedy.

    config.yaml:12: experiments.trial.duraton is 5: there is no such key: did you mean duration?

A key is a path, such as ("experiments", "trial", "duraton"). `values` is the merged config before
it is checked, and `origins` says where each key was written.
"""

from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel, ValidationError

from kmp.config import hints
from kmp.config.experiment import Experiment, StartConfig
from kmp.config.figure import Figure
from kmp.config.look import Axes
from kmp.config.reading import KeyPath, Origins, Values
from kmp.config.schema import Config
from kmp.config.section import Mismatch
from kmp.config.values import show

# pydantic's names for two types of error
_UNKNOWN_KEY = "extra_forbidden"
_MISSING_KEY = "missing"
_BAD_NAME = "[key]"  # pydantic ends an error's path with this if, say, a figure's name is invalid

_LONG_REMEDY = 200  # characters. Beside a longer remedy, less of the value is shown.

_PLACES: dict[type[BaseModel], str] = {
    Config: "to the top level of the config",
    Experiment: "into an experiment",
    Figure: "into a figure",
    StartConfig: "under an experiment's start",
}


def for_key(key: KeyPath, remedy: str, values: Values, origins: Origins) -> str:
    """The message that blames this key."""
    place = _place_of(key, origins)
    dotted_key = show(".".join(key), room=120)
    full_stop = "" if remedy.endswith("?") else "."
    room_for_value = 30 if len(remedy) > _LONG_REMEDY else 60
    return f"{place}: {dotted_key} {_state_of(key, values, room_for_value)}: {remedy}{full_stop}"


def for_invalid(error: ValidationError, values: Values, origins: Origins) -> str:
    """The message for one of the mistakes that pydantic found."""
    mistake = _mistake_to_report(error)
    key = tuple(str(part) for part in mistake["loc"])
    cause = mistake.get("ctx", {}).get("error")  # what a parser or a check of ours raised

    if key and key[-1] == _BAD_NAME:
        *section, name, _ = key
        place = origins[(*section, name)]
        return f"{place}: {'.'.join(section)} has one named {show(name)!r}: {cause}."

    if isinstance(cause, Mismatch):  # Our check of a whole section names the key in it to blame.
        key += cause.key
    remedy = _remedy_for_shape(mistake["type"], key) if cause is None else str(cause)
    return for_key(key, remedy, values, origins)


def _mistake_to_report(error: ValidationError) -> Mapping[str, Any]:
    mistakes = error.errors()
    # A misspelt key gives two errors, an unknown key and a missing one. The first is more useful.
    for mistake in mistakes:
        if mistake["type"] == _UNKNOWN_KEY:
            return mistake
    return mistakes[0]


def _remedy_for_shape(error_type: str, key: KeyPath) -> str:
    """The remedy for a key that is unknown or missing, or that should hold a mapping."""
    if error_type == _UNKNOWN_KEY:
        # YAML reads {rate: 0,5} as having a key "5", and {nu:4} as having a key "nu:4".
        # It also cuts {compare: min(x, 1)} at the comma, which leaves a key "1)".
        if ")" in key[-1]:
            return "there is no such key: put quotes around a formula or a label that has a comma"
        if key[-1].isdigit() or ":" in key[-1]:
            return "there is no such key: write decimal points, [lists], and a space after a colon"
        return f"there is no such key: {_hint_for_key(key)}"
    if error_type == _MISSING_KEY:
        return "add it; docs/configuration.md describes it"

    # The value should be a mapping. `experiments`, `figures` and `panels` map names to sections.
    is_top_level = len(key) == 1
    is_panels = key[2:] == ("panels",)  # as in figures.fig1.panels
    if is_top_level or is_panels:
        return "give names, each followed by a colon and its own keys"
    return f"give it keys and values: {', '.join(_section_at(key).model_fields)}"


def _hint_for_key(key: KeyPath) -> str:
    """What an unknown key may mean: another of this section's, or one of another section."""
    typed = key[-1]
    choices = list(_section_at(key[:-1]).model_fields)
    if hint := hints.by_meaning(typed, choices):
        return hint
    # A key of another section, such as `cell`, may also be a slip for one of this, such as `cells`.
    is_plural_or_singular = {f"{typed}s", typed.removesuffix("s")} & set(choices)
    for section, place in _PLACES.items():
        if typed in section.model_fields and not is_plural_or_singular:
            return f"move it {place}"
    return hints.by_spelling(typed, choices)


def _section_at(key: KeyPath) -> type[BaseModel]:
    """The class that declares the keys directly below this one."""
    match key:
        case ():
            return Config
        case ("figures", _):
            return Figure
        case ("figures", *_):  # one of a figure's panels
            return Axes
        case ("experiments", _):
            return Experiment
        case _:  # an experiment's `start`
            return StartConfig


def _place_of(key: KeyPath, origins: Origins) -> str:
    """Where the key was written or, if it is missing, where its nearest parent was."""
    while key and key not in origins:
        key = key[:-1]
    return origins[key]


def _state_of(key: KeyPath, values: Values, room: int) -> str:
    """The words "is missing", or "is" and the key's value in at most `room` characters."""
    value: Any = values
    for name in key:
        if not isinstance(value, dict) or name not in value:
            return "is missing"
        value = value[name]
    return f"is {show(value, room)}"
