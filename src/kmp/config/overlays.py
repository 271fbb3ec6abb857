"""Laying overlays over a config, and dropping whatever in the config conflicts with them.

An overlay is a partial config, from `--configfile` or `--config`, that changes the base config
(config.yaml). Mappings merge, and other values are replaced. This one changes three keys of the
experiment steady_3, which inherits all its others:

    experiments:
      steady_3: {nu_per_cell: [1, 8], rate: 1, duration: 2}

Merging alone would often give a config that contradicts itself, so three things are dropped:

- Rival keys. The base's `nu` and `cells` are dropped above, since `nu_per_cell` takes their place.
- Inherited *extras* (`average_from` and `higher_moments`) that make a run invalid or too costly.
  The base's `average_from: 7` is dropped above, since the run now ends at time 2.
- Clashing names. If an overlay calls an experiment fig1, the base's figure fig1 is dropped.

A merged config is called a *reading*. An overlay written for kmp's release 1 may not suit today's
base, so there may be a second reading, with release 1's values, to fall back on (see `legacy.py`).

All values here are still text, and unchecked. Mistakes are left for the schema to report.
"""

import math
from collections.abc import Iterator, Sequence, Set
from copy import deepcopy
from enum import IntEnum
from typing import Any, NamedTuple

from kmp.config import legacy
from kmp.config.experiment import GRID_KEYS, Experiment
from kmp.config.profiles import is_list_of_profiles
from kmp.config.reading import KeyPath, Values
from kmp.config.sweeps import plan_runs
from kmp.config.values import SCALES

_SECTIONS = ("experiments", "figures")
_EXTRAS = ("average_from", "higher_moments")
# An overlay that sets a key on the left drops the keys on the right from the experiment beneath.
_RIVALS = {
    "nu": ("nu_per_cell",),
    "nu_per_cell": ("nu",),
    "times": GRID_KEYS,
    "duration": ("times",),
}
# The keys of an experiment that hold {draft: ..., paper: ...}. The config's `scale` picks one.
_PER_SCALE_KEYS = (("realisations",), ("max_events",))
# The keys that may hold a profile, such as {step: [2, 32]}, which is replaced whole and not merged.
_PROFILE_KEYS = (("nu_per_cell",), ("start", "temperature"))


class Reading(NamedTuple):
    """A base config with its overlays merged in."""

    values: Values
    inherited: dict[str, Values]  # for each experiment that an overlay changes, the untouched keys
    remarks: list[str]  # sentences for the console, about the names and extras that were dropped


def readings(base: Values, overlays: Sequence[Values]) -> Iterator[Reading]:
    """Yield today's reading, and then release 1's if it differs. No argument is changed."""
    today = _reading(deepcopy(base), overlays, replaceable=legacy.REPLACEABLE)
    yield today

    # Restore an experiment's old values if every key that the overlay sets existed in release 1.
    old_base = deepcopy(base)
    overlay = _stacked({}, overlays)
    for name, keys in _entries(overlay, "experiments").items():
        changes_the_base = name in today.inherited
        if changes_the_base and set(keys) <= legacy.KEYS_OF_RELEASE_1:
            old_base["experiments"][name] |= legacy.AS_IN_RELEASE_1.get(name, {})
    later_names = legacy.REPLACEABLE | legacy.ADDED_BY_RELEASE_2
    release_1 = _reading(old_base, overlays, replaceable=later_names)
    if release_1.values != today.values:
        yield release_1


def _reading(base: Values, overlays: Sequence[Values], replaceable: Set[str]) -> Reading:
    """Merge the overlays into the base config. This alters `base`, so pass a copy.

    An experiment or figure in `replaceable` inherits nothing if an overlay defines it in full.
    """
    overlay = _stacked({}, overlays)  # all that the overlays say, as if they were one
    remarks = _drop_clashing_names(base, overlay, replaceable)
    merged = _stacked(base, deepcopy(overlays))
    _drop_null_entries(merged)
    remarks += _drop_extras(merged, layers=[base, *overlays])
    return Reading(merged, _inherited(merged, base, overlay), remarks)


def _entries(config: Values, section: str) -> dict[str, Values]:
    """A config's experiments or its figures by name, without any that is not a mapping."""
    entries = config.get(section)
    if not isinstance(entries, dict):
        return {}
    return {name: keys for name, keys in entries.items() if isinstance(keys, dict)}


def _drop_null_entries(merged: Values) -> None:
    """Remove the experiments and figures that are set to null. A missing section becomes empty."""
    for section in _SECTIONS:
        entries = merged.get(section)
        if not entries:
            merged[section] = {}
        elif isinstance(entries, dict):
            merged[section] = {name: keys for name, keys in entries.items() if keys is not None}


def _inherited(merged: Values, base: Values, overlay: Values) -> dict[str, Values]:
    """For each experiment of the base that the overlay changes, the keys left as they were."""
    beneath = _entries(base, "experiments")
    above = _entries(overlay, "experiments")
    inherited = {}
    for name, keys in _entries(merged, "experiments").items():
        if name in beneath and name in above:
            inherited[name] = {key: value for key, value in keys.items() if key not in above[name]}
    return inherited


# Merging, and dropping rival keys


def _stacked(base: Values, overlays: Sequence[Values]) -> Values:
    """Lay each overlay in turn over the base."""
    merged = dict(base)
    for overlay in overlays:
        merged = _merged(merged, overlay, key=())
    return merged


def _merged(beneath: Any, above: Any, key: KeyPath) -> Any:
    """Lay one value of `key` over another. As in Snakemake, only mappings merge."""
    key_in_entry = key[2:]  # ("experiments", "steady_3", "rate") gives ("rate",)
    if key_in_entry in _PER_SCALE_KEYS and not isinstance(beneath, dict | None):
        # Expand 1e4 to {draft: 1e4, paper: 1e4}, since an overlay may change just one of the two.
        beneath = dict.fromkeys(SCALES, beneath)
    are_mappings = isinstance(beneath, dict) and isinstance(above, dict)
    if not are_mappings or key_in_entry in _PROFILE_KEYS:
        return above

    merged = dict(beneath)
    is_experiment = len(key) == 2 and key[0] == "experiments"
    if is_experiment:
        _drop_rivals(merged, above)
    for name, value in above.items():
        merged[name] = _merged(merged.get(name), value, (*key, name))
    return merged


def _drop_rivals(experiment: Values, above: Values) -> None:
    """Remove from an experiment the keys that conflict with the overlay's keys, `above`."""
    if above.get("nu") is not None and (length := _length_listed(experiment.get("nu_per_cell"))):
        # nu_per_cell is dropped below, and the chain must keep its length.
        experiment.setdefault("cells", length)
    for key, rivals in _RIVALS.items():
        if above.get(key) is not None:
            for rival in rivals:
                experiment.pop(rival, None)
    if _length_listed(above.get("nu_per_cell")):
        experiment.pop("cells", None)


def _length_listed(nu_per_cell: Any) -> int | None:
    """How many cells `nu_per_cell` lists for its first chain, or None if it needs `cells`.

    A list sets the number of cells, and a lone number (a str) means one. A profile such as
    {step: [2, 32]} suits any length.
    """
    if is_list_of_profiles(nu_per_cell):
        lengths = [_length_listed(profile) for profile in nu_per_cell]
        return lengths[0] if all(lengths) else None
    if isinstance(nu_per_cell, list):
        return len(nu_per_cell)
    return 1 if isinstance(nu_per_cell, str) else None


# Dropping clashing names

_CLASH = "because of a clash with a name in your config"


def _drop_clashing_names(base: Values, overlay: Values, replaceable: Set[str]) -> list[str]:
    """Remove the base's experiments and figures whose names the overlay takes. Return remarks."""
    experiments = _taken_names("experiments", base, overlay, replaceable)
    figures = _taken_names("figures", base, overlay, replaceable)

    # Take those experiments out of the figures that the overlay does not mention. A figure that is
    # left with no experiment is removed too.
    overlaid_figures = _entries(overlay, "figures")
    for name, figure in _entries(base, "figures").items():
        shown = _as_names(figure.get("experiment"))
        if name not in overlaid_figures and experiments.intersection(shown):
            figure["experiment"] = [kept for kept in shown if kept not in experiments]
            if not figure["experiment"]:
                figures.add(name)

    remarks = []
    for name in sorted(experiments):
        del base["experiments"][name]
        remarks.append(f"The base config's experiment {name} is left out, {_CLASH}.")
    for name in sorted(figures):
        del base["figures"][name]
        remarks.append(f"The base config's figure {name} is left out, {_CLASH}.")

    removed = experiments | figures
    if removed:
        names_to_build = base.get("build")
        remaining = [name for name in _as_names(names_to_build) if name not in removed]
        # The schema refuses an empty `build`, so one that would lose every name is left as it is.
        base["build"] = remaining if remaining else names_to_build
    return remarks


def _taken_names(section: str, base: Values, overlay: Values, replaceable: Set[str]) -> set[str]:
    names = _entries(base, section)
    return {name for name in names if _is_taken(section, name, overlay, replaceable)}


def _is_taken(section: str, name: str, overlay: Values, replaceable: Set[str]) -> bool:
    """Whether the overlay uses a name from the base for a different experiment or figure."""
    same_section = overlay.get(section)
    if isinstance(same_section, dict) and name in same_section:
        return name in replaceable and _stands_alone(section, same_section[name])

    experiments = _entries(overlay, "experiments")
    figures = _entries(overlay, "figures")
    if section == "experiments":
        for figure in figures.values():
            if name in _as_names(figure.get("experiment")):
                return False  # The overlay draws the base's experiment, so it must stay.

    # Experiments and figures can clash, since each experiment gets a figure of the same name.
    # Names become file names, and some disks ignore the case of letters.
    return name.lower() in {other.lower() for other in [*experiments, *figures]}


def _stands_alone(section: str, keys: Any) -> bool:
    """Whether an overlay's experiment or figure is complete without inheriting any key."""
    if not isinstance(keys, dict):
        return True
    if section == "figures":
        return "kind" in keys and "experiment" in keys
    try:
        Experiment.model_validate(keys)
    except ValueError:
        return False
    return True


def _as_names(value: Any) -> list[str]:
    """The names in a value that is either a list of names or a single one."""
    names = value if isinstance(value, list) else [value]
    return [str(name) for name in names]


# Dropping extras


class _Strain(IntEnum):
    """What stands in the way of running an experiment, from best to worst."""

    NONE = 0
    EXCEEDS_CAP = 1  # even the fewest realisations that give an error bar exceed max_events
    CANNOT_RUN = 2


def _drop_extras(merged: Values, layers: Sequence[Values]) -> list[str]:
    """Remove inherited extras that make an experiment invalid or too costly. Return remarks."""
    scale = str(merged["scale"]).lower() if merged.get("scale") else "draft"
    by_layer = [_entries(layer, "experiments") for layer in layers]

    remarks = []
    for name, keys in _entries(merged, "experiments").items():
        # An extra is inherited unless the last layer that has this experiment asks for it.
        versions = [experiments[name] for experiments in by_layer if name in experiments]
        extras = [key for key in _EXTRAS if keys.get(key) is not None and key not in versions[-1]]
        if not extras:
            continue

        # Judge the cost by release 2's max_events if higher, so old overlays keep their extras.
        old_cap = 0.0
        overlay_sets_cap = any("max_events" in version for version in versions[1:])
        if scale == "draft" and not overlay_sets_cap:
            old_cap = legacy.DRAFT_CAPS_OF_RELEASE_2.get(name, 0.0)

        for key in _fewest_to_drop(keys, extras, scale, old_cap):
            del keys[key]
            remarks.append(
                f"{name} does not inherit {key} from the base config, because with your changes "
                "that would be invalid or exceed max_events."
            )
    return remarks


def _fewest_to_drop(keys: Values, extras: list[str], scale: str, old_cap: float) -> list[str]:
    """Choose the extras to drop: as few as possible, for the best `_Strain` that can be had."""

    def strain_without(dropped: list[str]) -> _Strain:
        kept = {key: value for key, value in keys.items() if key not in dropped}
        return _strain(kept, scale, old_cap)

    # The choices are none, any one, and all. Among equals, `min` takes the first.
    choices = [[], *([extra] for extra in extras), extras]
    return min(choices, key=strain_without)


def _strain(keys: Values, scale: str, old_cap: float) -> _Strain:
    """Try to plan an experiment. Its events are capped by the larger of max_events and old_cap."""
    try:
        experiment = Experiment.model_validate(keys)
        runs = plan_runs(experiment, seed=0, scale=scale)
    except ValueError:
        return _Strain.CANNOT_RUN

    max_events = experiment.max_events.get(scale)
    cap = math.inf if max_events is None else max(max_events, old_cap)
    if any(planned.exceeds(cap) for planned in runs):
        return _Strain.EXCEEDS_CAP
    return _Strain.NONE
