"""Laying overlays over a config, and what gives way beneath them. The values are still text."""

import math
from collections.abc import Iterator, Set
from copy import deepcopy
from functools import reduce
from typing import Any, NamedTuple, TypeAlias

from kmp.config import legacy
from kmp.config.experiment import GRID_KEYS, Experiment
from kmp.config.reading import KeyPath
from kmp.config.sweeps import plan_runs
from kmp.config.values import SCALES

Values: TypeAlias = dict[str, Any]

_SECTIONS = "experiments", "figures"
# Giving one of these in an overlay drops the keys beneath it that it takes the place of.
_RIVALS = {"nu": ["nu_per_cell"], "nu_per_cell": ["nu"], "times": GRID_KEYS, "duration": ["times"]}
# These give way beneath an overlay that leaves no room for them.
_EXTRAS = "average_from", "higher_moments"


class Merged(NamedTuple):
    values: Values
    inherited: dict[str, Values]  # by each experiment that is overlaid
    remarks: list[str]


def readings(base: Values, *overlays: Values) -> Iterator[Merged]:
    """Today's, and then release 1's if that is another."""
    own = reduce(_overlay, overlays, Values())
    yield (today := _merge(deepcopy(base), overlays, own, legacy.REPLACEABLE))

    base = deepcopy(base)
    for name, keys in _entries(own, "experiments").items():
        if name in today.inherited and set(keys) <= legacy.KEYS_OF_RELEASE_1:
            base["experiments"][name] |= legacy.AS_IN_RELEASE_1.get(name, {})
    first = _merge(base, overlays, own, legacy.REPLACEABLE | legacy.ADDED_BY_RELEASE_2)
    if first.values != today.values:
        yield first


def _merge(
    base: Values, overlays: tuple[Values, ...], own: Values, replaceable: Set[str]
) -> Merged:
    remarks = list(_give_up_names(base, own, replaceable))
    merged = reduce(_overlay, deepcopy(overlays), _overlay({}, base))
    for section in _SECTIONS:
        if isinstance(entries := merged.get(section, ()) or {}, dict):
            merged[section] = {name: each for name, each in entries.items() if each is not None}
    remarks += _make_room(merged, [base, *overlays])
    beneath, above = (_entries(each, "experiments") for each in (base, own))
    inherited = {
        name: {key: value for key, value in keys.items() if key not in above[name]}
        for name, keys in _entries(merged, "experiments").items()
        if name in beneath and name in above
    }
    return Merged(merged, inherited, remarks)


def _overlay(base: Any, new: Any, key: KeyPath = ()) -> Any:
    """Mappings merge and all else is replaced, as in Snakemake, but rival keys give way."""
    if key[2:] in (("realisations",), ("max_events",)) and not isinstance(base, dict | None):
        base = dict.fromkeys(SCALES, base)
    is_one_value = key[2:] in (("nu_per_cell",), ("start", "temperature"))
    if is_one_value or not isinstance(base, dict) or not isinstance(new, dict):
        return new
    merged = dict(base)
    if len(key) == 2 and key[0] == "experiments":
        if new.get("nu") is not None and isinstance(merged.get("nu_per_cell"), list):
            merged.setdefault("cells", len(merged["nu_per_cell"]))
        for name, rivals in _RIVALS.items():
            merged = {k: v for k, v in merged.items() if k not in rivals or new.get(name) is None}
        if isinstance(new.get("nu_per_cell"), list | str):
            merged.pop("cells", None)
    for name, value in new.items():
        merged[name] = _overlay(merged.get(name), value, (*key, name))
    return merged


def _give_up_names(base: Values, own: Values, replaceable: Set[str]) -> Iterator[str]:
    """Drop from `base` what has a name that the overlays took, and the figures made of that."""
    experiments, figures = (
        {name for name in _entries(base, section) if _is_taken(section, name, own, replaceable)}
        for section in _SECTIONS
    )
    for name, keys in _entries(base, "figures").items():
        sources = _listed(keys.get("experiment"))
        if name not in _entries(own, "figures") and experiments & set(sources):
            keys["experiment"] = [each for each in sources if each not in experiments]
            figures |= set() if keys["experiment"] else {name}
    for section, names in zip(_SECTIONS, (experiments, figures), strict=True):
        for name in sorted(names):
            del base[section][name]
            yield f"The config's {section[:-1]} {name} gives way to a name of the overlay's."
    if gone := experiments | figures:
        kept = [name for name in _listed(base.get("build")) if name not in gone]
        base["build"] = kept or base.get("build")


def _is_taken(section: str, name: str, own: Values, replaceable: Set[str]) -> bool:
    if isinstance(own.get(section), dict) and name in own[section]:
        return name in replaceable and _stands_alone(section, own[section][name])
    figures = _entries(own, "figures").values()
    if section == "experiments" and any(name in _listed(f.get("experiment")) for f in figures):
        return False
    # Some disks ignore the case of letters, and an experiment has a figure of its own name.
    return name.lower() in {other.lower() for each in _SECTIONS for other in _entries(own, each)}


def _stands_alone(section: str, keys: Any) -> bool:
    if not isinstance(keys, dict) or section == "figures":
        return not isinstance(keys, dict) or {"kind", "experiment"} <= set(keys)
    try:
        return bool(Experiment.model_validate(keys))
    except ValueError:
        return False


def _make_room(merged: Values, layers: list[Values]) -> Iterator[str]:
    """Drop from `merged` the fewest inherited extras that let each experiment be run."""
    scale = str(merged.get("scale") or SCALES[0]).lower()
    for name, keys in _entries(merged, "experiments").items():
        last = [found[name] for each in layers if name in (found := _entries(each, "experiments"))]
        extras = [key for key in _EXTRAS if keys.get(key) is not None and key not in last[-1]]
        trials = [[], *([key] for key in extras), extras] if extras else []
        is_as_shipped = scale == "draft" and not any("max_events" in each for each in last[1:])
        least_cap = legacy.DRAFT_CAPS_OF_RELEASE_2.get(name, 0) * is_as_shipped
        for key in min(trials, key=lambda each: _strain(keys, each, scale, least_cap), default=[]):
            del keys[key]
            yield f"{name} does without {key}, for which the overlay leaves no room."


def _strain(keys: Values, without: list[str], scale: str, least_cap: float) -> int:
    """0 if the experiment can be run, 1 if max_events must give way for that, and otherwise 2."""
    try:
        experiment = Experiment.model_validate({k: v for k, v in keys.items() if k not in without})
        cap = max(experiment.max_events.get(scale) or math.inf, least_cap)
        return any(each.exceeds(cap) for each in plan_runs(experiment, 0, scale))
    except ValueError:
        return 2


def _entries(values: Values, section: str) -> dict[str, Values]:
    """Mistakes are passed over here, and named by the schema."""
    found = values.get(section)
    entries = found.items() if isinstance(found, dict) else ()
    return {name: keys for name, keys in entries if isinstance(keys, dict)}


def _listed(names: Any) -> list[str]:
    return [str(name) for name in (names if isinstance(names, list) else [names])]
