"""Runs are known by their parameters. Private."""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol, TypeAlias, TypeVar

import numpy as np

# The columns that tell the runs of an experiment apart, with their types in pandas.
PARAMETERS = {"nu": "Int64"}
Key: TypeAlias = dict[str, Any]  # one run's values in them; nu is None for unequal cells


class _HasKey(Protocol):
    @property
    def key(self) -> Key: ...


Keyed = TypeVar("Keyed", bound=_HasKey)


def selected(runs: Sequence[Keyed], wanted: Mapping[str, Any]) -> list[Keyed]:
    """The runs that have one of the wanted values of each parameter, in increasing order."""
    chosen = list(runs)
    for name, given in wanted.items():
        have = list(dict.fromkeys(run.key[name] for run in runs))
        values = have if given is None else np.ravel(given).tolist()
        if not values or not set(values) <= set(have):
            raise ValueError(f"{name} is {given!r}: choose among {have}")
        chosen = [run for run in chosen if run.key[name] in values]
    return sorted(chosen, key=lambda run: [run.key.get(name) or 0 for name in PARAMETERS])
