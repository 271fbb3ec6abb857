"""The ways in which a figure picks the runs that it shows.

A picker takes an experiment's runs, and `wanted`: the values that the user asks for, such as
`{"nu": [2, 8], "cells": 3}`. It returns the runs to show, sorted by nu, then by cells, and so on.
If the figure could not tell those runs apart, the picker raises `Unsuitable` to ask for fewer.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from typing import Any, TypeAlias

import numpy as np

from kmp._util.arguments import plain
from kmp.figure_specs.runs import (
    AnyRun,
    RunLike,
    Unsuitable,
    Wanted,
    distinct_values,
    is_one_per_nu,
    parameter_value,
    sets_over_nu,
    varying_besides,
    varying_parameters,
)
from kmp.parameters import OF_BOTH_ENDS, PARAMETER_COLUMNS

Picker: TypeAlias = Callable[[Sequence[AnyRun], Wanted], list[AnyRun]]

_MOST_COLOURS = 6  # The house style has this many colours and markers to tell runs apart.
_MOST_CHOICES = 8  # A message shortens a longer list of values.


def matching(runs: Sequence[AnyRun], wanted: Wanted) -> list[AnyRun]:
    """Pick every run that has one of the wanted values of each parameter."""
    chosen = list(runs)
    for name, request in wanted.items():
        if request is not None:
            chosen = _narrowed(chosen, name, request)
    return sorted(chosen, key=_sort_key)


def one_per_nu(runs: Sequence[AnyRun], wanted: Wanted) -> list[AnyRun]:
    """Pick one run for each nu, all with the same number of cells."""
    chosen = matching(runs, wanted)
    if not is_one_per_nu(chosen):
        raise ambiguity(chosen, varying_besides(chosen, "nu"), wanted)
    return chosen


def up_to_four_nus(runs: Sequence[AnyRun], wanted: Wanted) -> list[AnyRun]:
    """Pick one run for each wanted nu, or else up to four that are spread over the range of nu."""
    chosen = one_per_nu(runs, wanted)
    if wanted.get("nu") is not None:
        return chosen
    indices = np.unique(np.linspace(0, len(chosen) - 1, 4).astype(int))
    return [chosen[index] for index in indices]


def with_largest_nu(runs: Sequence[AnyRun], wanted: Wanted) -> list[AnyRun]:
    """Pick the one run that has the largest nu."""
    wanted = _reusable(wanted)
    chosen = matching(runs, wanted)
    largest_nu = parameter_value(chosen[-1], "nu")
    chosen = matching(chosen, {"nu": largest_nu})
    # This raises `Unsuitable` if several runs have that nu. The wanted nu has been used already.
    return one_per_nu(chosen, {**wanted, "nu": None})


def last_in_order(runs: Sequence[AnyRun], wanted: Wanted) -> list[AnyRun]:
    """Pick the run with the largest nu. Ties go to the most cells, and so on through `SWEEPS`."""
    return matching(runs, wanted)[-1:]


def differing_only_in(name: str) -> Picker[Any]:
    """Make a picker of runs that differ in this parameter alone."""

    def pick(runs: Sequence[AnyRun], wanted: Wanted) -> list[AnyRun]:
        chosen = matching(runs, wanted)
        others = varying_besides(chosen, name)
        if others:
            raise ambiguity(chosen, others, wanted)
        return chosen

    return pick


def up_to_six_runs(runs: Sequence[AnyRun], wanted: Wanted) -> list[AnyRun]:
    """Pick runs of one length, at most one for each colour."""
    chosen = matching(runs, wanted)
    if "cells" in varying_parameters(chosen):
        raise ambiguity(chosen, ["cells"], wanted)
    if len(chosen) > _MOST_COLOURS:
        raise ambiguity(chosen, varying_parameters(chosen), wanted)
    return chosen


def up_to_six_sets(runs: Sequence[AnyRun], wanted: Wanted) -> list[AnyRun]:
    """Pick runs that form at most six sets, one for each colour. Within a set only nu varies."""
    chosen = matching(runs, wanted)
    if len(sets_over_nu(chosen)) > _MOST_COLOURS:
        raise ambiguity(chosen, varying_besides(chosen, "nu"), wanted)
    return chosen


def one_per_nu_and_length(runs: Sequence[AnyRun], wanted: Wanted) -> list[AnyRun]:
    """Pick one run for each nu and length, with at most one value of nu for each colour."""
    chosen = matching(runs, wanted)
    combinations = {(parameter_value(run, "nu"), parameter_value(run, "cells")) for run in chosen}
    if len(combinations) < len(chosen):
        raise ambiguity(chosen, varying_besides(chosen, "nu", "cells"), wanted)
    if len(distinct_values(chosen, "nu")) > _MOST_COLOURS:
        remedy = f"the figure has room for six values, so pick some of {_choices(chosen, 'nu')}"
        raise Unsuitable("nu", wanted.get("nu"), remedy)
    return chosen


def from_each(
    picker: Picker[AnyRun], experiments: Iterable[Sequence[AnyRun]], wanted: Wanted
) -> list[list[AnyRun]]:
    """Apply a picker to the runs of each experiment."""
    wanted = _reusable(wanted)
    return [picker(runs, wanted) for runs in experiments]


def ambiguity(runs: Sequence[RunLike], names: Sequence[str], wanted: Wanted) -> Unsuitable:
    """The error that asks the user to pick one value of each of these parameters."""
    first = names[0]
    remedy = f"the runs differ in it, so pick one of {_choices(runs, first)}"
    if len(names) > 1:
        remedy += f", and do the same for {' and '.join(names[1:])}"
    return Unsuitable(first, wanted.get(first), remedy)


def _sort_key(run: RunLike) -> list[Any]:
    """A run's parameters in the order of the tables' columns, with 0 for any that it lacks."""
    return [run.parameters.get(name) or 0 for name in PARAMETER_COLUMNS]


def _reusable(wanted: Wanted) -> Wanted:
    """Turn any iterator of values into a list, which can be read more than once."""
    return {
        name: list(request) if isinstance(request, Iterator) else request
        for name, request in wanted.items()
    }


def _narrowed(runs: list[AnyRun], name: str, request: Any) -> list[AnyRun]:
    """The runs that have a requested value of one parameter. Each value must match some run."""
    matches = []
    for setting in _as_list(name, request):
        matches.append([run for run in runs if _has(run, name, setting)])
    if not matches or not all(matches):
        raise Unsuitable(name, request, f"leave it out, or choose among {_choices(runs, name)}")

    # Drop repeats: with `exchanged: [1, nu]`, the run with nu = 1 matches both values.
    by_identity = {id(run): run for matched in matches for run in matched}
    return list(by_identity.values())


def _has(run: RunLike, name: str, setting: Any) -> bool:
    """Whether the run has this value of a parameter. The word "nu" stands for the run's own nu."""
    expected = parameter_value(run, "nu") if setting == "nu" else setting
    return bool(parameter_value(run, name) == expected)


def _as_list(name: str, request: Any) -> list[Any]:
    """The requested values of a parameter. A value for the two baths is a tuple, (left, right)."""
    has_two_ends = name in OF_BOTH_ENDS
    if isinstance(request, Set) and not has_two_ends:
        # `plain` refuses a set because it has no order, but here the order does not matter.
        request = list(request)
    request = plain(name, request)

    if not isinstance(request, list):
        # A single bath_correlation applies to both baths.
        return [(request, request)] if name == "bath_correlation" else [request]
    if not has_two_ends:
        return request
    if all(isinstance(item, list) for item in request):
        return [tuple(pair) for pair in request]
    return [tuple(request)]  # `baths: [1, 2]` is one pair, not two values


def _choices(runs: Sequence[RunLike], name: str) -> str:
    """The runs' values of a parameter, as a list for a message."""
    texts = [_as_in_a_config(setting) for setting in distinct_values(runs, name)]
    if len(texts) > _MOST_CHOICES:
        texts = [*texts[: _MOST_CHOICES - 2], "...", texts[-1]]
    return f"[{', '.join(texts)}]"


def _as_in_a_config(setting: Any) -> str:
    if isinstance(setting, tuple):
        return f"[{', '.join(_as_in_a_config(end) for end in setting)}]"
    if setting is None:
        return "null"
    if isinstance(setting, str):
        return setting
    return f"{setting:.10g}"
