"""Comparing runs by their parameters: in which they differ, and which runs belong together.

A run is one chain with its start and its sample times. Its parameters are the keys that a config
may sweep, which `SWEEPS` lists: nu, cells, rate and so on. `rate` and `exchanged` may be set to
"nu". Such a parameter follows nu from run to run, and does not count as being swept itself.
"""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any, Protocol, TypeAlias, TypeVar

from kmp._util.arguments import shown
from kmp.parameters import MAY_BE_NU, SWEEPS, Parameters, values_of
from kmp.run import Setup


class RunLike(Protocol):
    """A run that is only planned, or one that has results."""

    @property
    def parameters(self) -> Parameters: ...
    @property
    def setup(self) -> Setup: ...


AnyRun = TypeVar("AnyRun", bound=RunLike)

# Which runs a user asks for. A parameter's name maps to one value, a list, or None for any value.
Wanted: TypeAlias = Mapping[str, Any]


class Unsuitable(ValueError):
    """A figure's option does not go with its runs."""

    def __init__(self, option: str, value: object, remedy: str) -> None:
        super().__init__(f"{option} is {'missing' if value is None else shown(value)}: {remedy}")
        self.option = option
        self.remedy = remedy


def parameter_value(run: RunLike, name: str) -> Any:
    """A run's value of the named parameter. For "nu" it is None if the cells differ in nu."""
    if name in ("nu", "profile"):
        return run.parameters.get(name)
    return values_of(run.setup.chain, run.setup.method)[name]


def distinct_values(runs: Sequence[RunLike], name: str) -> list[Any]:
    """The values that the runs have of this parameter, each once, in the order of the runs."""
    return list(dict.fromkeys(parameter_value(run, name) for run in runs))


def varying_parameters(runs: Sequence[RunLike]) -> list[str]:
    """The parameters in which the runs differ. One that follows nu does not count."""
    names = [name for name in SWEEPS if len(distinct_values(runs, name)) > 1]
    return [name for name in names if not equals_nu(runs, name)]


def varying_besides(runs: Sequence[RunLike], *ignored: str | None) -> list[str]:
    """The parameters in which the runs differ, apart from those named."""
    return [name for name in varying_parameters(runs) if name not in ignored]


def equals_nu(runs: Sequence[RunLike], name: str) -> bool:
    """Whether this parameter can be set to "nu", and equals nu in every run."""
    return name in MAY_BE_NU and all(
        parameter_value(run, name) == parameter_value(run, "nu") for run in runs
    )


def is_one_per_nu(runs: Sequence[RunLike]) -> bool:
    """Whether the runs are all of one length, and no two have the same nu."""
    return "cells" not in varying_parameters(runs) and len(distinct_values(runs, "nu")) == len(runs)


def sets_over_nu(runs: Sequence[AnyRun]) -> list[list[AnyRun]]:
    """Split the runs into sets, each of which can be plotted as one curve against nu.

    Runs of one length that all differ in nu form one set, even if their rates, say, differ too.
    Otherwise each set holds the runs that differ in nu alone.
    """
    if is_one_per_nu(runs):
        return [list(runs)]
    return list(grouped_by(runs, varying_besides(runs, "nu")).values())


def grouped_by(runs: Sequence[AnyRun], names: Sequence[str]) -> dict[tuple[Any, ...], list[AnyRun]]:
    """Group the runs by their values of these parameters.

    Unless nu is among the names, a parameter that follows nu has the value "nu". A run can then be
    in two groups: with `exchanged: [1, nu]`, the run with nu = 1 is in group 1 and in group "nu".
    """
    across_nu = "nu" not in names
    settings = {name: _settings(runs, name, across_nu=across_nu) for name in names}

    groups: dict[tuple[Any, ...], list[AnyRun]] = {}
    for index, run in enumerate(runs):
        for key in product(*(settings[name][index] for name in names)):
            groups.setdefault(key, []).append(run)
    return groups


def _settings(runs: Sequence[RunLike], name: str, *, across_nu: bool) -> list[list[Any]]:
    """For each run, what a config may have set this parameter to: [value], ["nu"] or both."""
    values = [parameter_value(run, name) for run in runs]
    equal_to_nu = {
        parameter_value(run, name)
        for run in runs
        if parameter_value(run, name) == parameter_value(run, "nu")
    }
    unequal_to_nu = {
        parameter_value(run, name)
        for run in runs
        if parameter_value(run, name) != parameter_value(run, "nu")
    }

    # A value can equal nu without having been set to "nu". With `nu: [1, 2]`, two cases show this:
    # - `rate: 2`, where only one value ever equals nu;
    # - `rate: [1, 2]`, where each value that equals nu in one run differs from nu in another.
    is_coincidence = len(equal_to_nu) < 2 or equal_to_nu <= unequal_to_nu
    follows_nu = across_nu and name in MAY_BE_NU and not is_coincidence

    settings = []
    for run, setting in zip(runs, values, strict=True):
        if not follows_nu or setting != parameter_value(run, "nu"):
            settings.append([setting])
        elif setting in unequal_to_nu:
            settings.append([setting, "nu"])
        else:
            settings.append(["nu"])
    return settings
