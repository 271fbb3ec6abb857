"""Picking runs by their parameters."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from itertools import product
from typing import Any, Protocol, TypeAlias, TypeVar

import numpy as np

from kmp._util.arguments import plain, shown
from kmp.parameters import MAY_BE_NU, OF_BOTH_ENDS, PARAMETER_COLUMNS, SWEEPS, Parameters, values_of
from kmp.run import Setup


class RunLike(Protocol):
    @property
    def parameters(self) -> Parameters: ...
    @property
    def setup(self) -> Setup: ...


AnyRun = TypeVar("AnyRun", bound=RunLike)
Wanted: TypeAlias = Mapping[str, Any]  # for some of `SWEEPS`: a value, a list of them, or None


class Unsuitable(ValueError):
    """A figure's option does not go with its runs."""

    def __init__(self, option: str, value: object, remedy: str) -> None:
        super().__init__(f"{option} is {'missing' if value is None else shown(value)}: {remedy}")
        self.option, self.remedy = option, remedy


def value(run: RunLike, name: str) -> Any:
    return (
        run.parameters["nu"] if name == "nu" else values_of(run.setup.chain, run.setup.method)[name]
    )


def varying(runs: Sequence[RunLike]) -> list[str]:
    """The parameters in which the runs differ. One that only equals their nu does not count."""
    names = [name for name in SWEEPS if len({value(run, name) for run in runs}) > 1]
    return [name for name in names if not is_nu(runs, name)]


def is_nu(runs: Sequence[RunLike], name: str) -> bool:
    return name in MAY_BE_NU and all(value(run, name) == value(run, "nu") for run in runs)


def grouped(runs: Sequence[AnyRun], names: Sequence[str]) -> dict[tuple[Any, ...], list[AnyRun]]:
    """By their values of these parameters. Across a sweep of nu, "nu" is such a value."""
    groups: dict[tuple[Any, ...], list[AnyRun]] = {}
    settings = [_settings(runs, name, across_nu="nu" not in names) for name in names]
    for run, *own in zip(runs, *settings, strict=True):
        for each in product(*own):
            groups.setdefault(each, []).append(run)
    return groups


def _settings(runs: Sequence[RunLike], name: str, across_nu: bool) -> list[list[Any]]:
    """For each run. With `exchanged: [1, nu]`, that of nu = 1 has both."""
    pairs = [(value(run, name), value(run, "nu")) for run in runs]
    fixed, moving = {v for v, nu in pairs if v != nu}, {v for v, nu in pairs if v == nu}
    follows = across_nu and name in MAY_BE_NU and len(moving) > 1 and not moving <= fixed
    return [[v] * (v in fixed) + ["nu"] if follows and v == nu else [v] for v, nu in pairs]


def every(runs: Sequence[AnyRun], wanted: Wanted) -> list[AnyRun]:
    """Those that have one of the wanted values of each parameter, in increasing order."""
    if unknown := set(wanted) - set(SWEEPS):
        raise TypeError(f"there is no option {min(unknown)}: pick runs by {', '.join(SWEEPS)}")
    chosen = list(runs)
    for name, given in ((name, given) for name, given in wanted.items() if given is not None):
        matches = [
            [run for run in chosen if _has(run, name, each)] for each in _listed(name, given)
        ]
        if not matches or not all(matches):
            raise Unsuitable(name, given, f"leave it out, or choose among {_choices(chosen, name)}")
        chosen = list({id(run): run for found in matches for run in found}.values())
    return sorted(
        chosen, key=lambda run: [run.parameters.get(name) or 0 for name in PARAMETER_COLUMNS]
    )


def over_nu(runs: Sequence[AnyRun], wanted: Wanted) -> list[AnyRun]:
    """One run for each nu, all of one length."""
    chosen = every(runs, wanted)
    others = [name for name in varying(chosen) if name != "nu"]
    if "cells" in others or len({value(run, "nu") for run in chosen}) < len(chosen):
        raise ambiguous(chosen, others, wanted)
    return chosen


def sets_over_nu(runs: Sequence[AnyRun]) -> list[list[AnyRun]]:
    """The runs, in sets that differ in nu alone."""
    others = [name for name in varying(runs) if name != "nu"]
    if "cells" not in others and len({value(run, "nu") for run in runs}) == len(runs):
        return [list(runs)]  # anything else that differs goes with nu
    return list(grouped(runs, others).values())


def over(name: str) -> Callable[[Sequence[AnyRun], Wanted], list[AnyRun]]:
    """Picks runs that differ in this parameter alone."""

    def pick(runs: Sequence[AnyRun], wanted: Wanted) -> list[AnyRun]:
        chosen = every(runs, wanted)
        if others := [each for each in varying(chosen) if each != name]:
            raise ambiguous(chosen, others, wanted)
        return chosen

    return pick


def few(runs: Sequence[AnyRun], wanted: Wanted) -> list[AnyRun]:
    """All of one length, and no more than colours tell apart."""
    chosen = every(runs, wanted)
    if "cells" in (names := varying(chosen)) or len(chosen) > 6:
        raise ambiguous(chosen, ["cells"] if "cells" in names else names, wanted)
    return chosen


def few_sets(runs: Sequence[AnyRun], wanted: Wanted) -> list[AnyRun]:
    """No more such sets than colours and markers tell apart."""
    chosen = every(runs, wanted)
    if len(sets_over_nu(chosen)) > 6:
        raise ambiguous(chosen, [name for name in varying(chosen) if name != "nu"], wanted)
    return chosen


def over_cells(runs: Sequence[AnyRun], wanted: Wanted) -> list[AnyRun]:
    """One run for each length and nu, and no more nu than colours tell apart."""
    chosen = every(runs, wanted)
    if len({(value(run, "nu"), value(run, "cells")) for run in chosen}) < len(chosen):
        raise ambiguous(chosen, [n for n in varying(chosen) if n not in ("nu", "cells")], wanted)
    if len({value(run, "nu") for run in chosen}) > 6:
        remedy = f"six fit, so pick some of {_choices(chosen, 'nu')}"
        raise Unsuitable("nu", wanted.get("nu"), remedy)
    return chosen


def from_each(
    choose: Callable[[Sequence[AnyRun], Wanted], list[AnyRun]],
    experiments: Iterable[Sequence[AnyRun]],
    wanted: Wanted,
) -> list[list[AnyRun]]:
    wanted = _lasting(wanted)
    return [choose(runs, wanted) for runs in experiments]


def _lasting(wanted: Wanted) -> Wanted:
    return {name: list(v) if isinstance(v, Iterator) else v for name, v in wanted.items()}


def largest_nu(runs: Sequence[AnyRun], wanted: Wanted) -> list[AnyRun]:
    wanted = _lasting(wanted)
    chosen = every(runs, wanted)
    return over_nu(every(chosen, {"nu": value(chosen[-1], "nu")}), {**wanted, "nu": None})


def four_nu(runs: Sequence[AnyRun], wanted: Wanted) -> list[AnyRun]:
    """Spread over their range, unless they are named."""
    chosen = over_nu(runs, wanted)
    some = np.unique(np.linspace(0, len(chosen) - 1, 4).astype(int))
    return [chosen[at] for at in some] if wanted.get("nu") is None else chosen


def last(runs: Sequence[AnyRun], wanted: Wanted) -> list[AnyRun]:
    """The one with the largest values, which is never ambiguous."""
    return every(runs, wanted)[-1:]


def ambiguous(runs: Sequence[RunLike], names: Sequence[str], wanted: Wanted) -> Unsuitable:
    rest = f", and likewise {' and '.join(names[1:])}" if names[1:] else ""
    remedy = f"the runs differ in it, so pick one of {_choices(runs, names[0])}{rest}"
    return Unsuitable(names[0], wanted.get(names[0]), remedy)


def _has(run: RunLike, name: str, wanted: Any) -> bool:
    return bool(value(run, name) == (value(run, "nu") if wanted == "nu" else wanted))


def _listed(name: str, given: Any) -> list[Any]:
    is_unordered = isinstance(given, Set) and name not in OF_BOTH_ENDS  # which does no harm here
    given = plain(name, list(given) if is_unordered else given)
    if not isinstance(given, list):
        return [(given, given) if name == "bath_correlation" else given]
    if name not in OF_BOTH_ENDS:
        return given
    are_pairs = all(isinstance(each, list) for each in given)
    return [tuple(each) for each in given] if are_pairs else [tuple(given)]


def _choices(runs: Sequence[RunLike], name: str) -> str:
    have = list(dict.fromkeys(value(run, name) for run in runs))
    texts = [_typed(each) for each in have]
    return f"[{', '.join(texts if len(texts) <= 8 else [*texts[:6], '...', texts[-1]])}]"


def _typed(value: Any) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(map(_typed, value))}]"
    return "null" if value is None else value if isinstance(value, str) else f"{value:.10g}"
