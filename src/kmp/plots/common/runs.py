"""Chooses the runs that a plot draws, from the results that it is given. Private.

Which runs a kind of figure shows, and which it refuses, is declared in `figure_specs/kinds.py`.
`options` holds the user's keywords. Those of `Pick`, such as {"nu": [2, 8]}, choose the runs.
"""

from collections.abc import Iterable, Mapping
from typing import Any, TypedDict

from kmp.figure_specs.kinds import KINDS
from kmp.figure_specs.picking import from_each
from kmp.parameters import SWEEPS
from kmp.plots.common import look
from kmp.plots.common.rounding import without_rounding_errors
from kmp.tables.experiment import runs_of
from kmp.tables.gathering import Results, tabulate
from kmp.tables.runs import RunTables


class Pick(TypedDict, total=False):
    """A plot's keywords for choosing runs. Each takes one value of its parameter, or a list."""

    nu: int | Iterable[int] | None
    profile: int | Iterable[int] | None
    cells: int | Iterable[int] | None
    rate: float | str | Iterable[float | str] | None
    exchanged: int | str | Iterable[int | str] | None
    baths: Iterable[float] | Iterable[Iterable[float]] | None
    bath_correlation: float | Iterable[float] | Iterable[Iterable[float]] | None
    method: str | Iterable[str] | None


class CurveOptions(Pick, look.LookWithoutScales, total=False):
    """The keywords that `curve` takes besides its own arguments."""


class Options(CurveOptions, look.Scales, total=False):
    """The keywords that every other plot takes besides its own arguments."""


def runs_to_draw(kind: str, tables: Results, options: Mapping[str, Any]) -> list[RunTables]:
    """The runs that this kind of figure shows. Raises a ValueError if it cannot show them."""
    (runs,) = runs_by_experiment(kind, [tables], options)
    return runs


def runs_by_experiment(
    kind: str, experiments: Iterable[Results], options: Mapping[str, Any]
) -> list[list[RunTables]]:
    """Like `runs_to_draw` for several experiments, with one list of runs for each."""
    unknown = set(options) - {*SWEEPS, *look.KEYWORDS}
    if unknown:
        raise TypeError(
            f"there is no option {min(unknown)}: pick runs by {', '.join(SWEEPS)}, or set the look "
            f"by {', '.join(look.KEYWORDS)}"
        )
    wanted = {name: request for name, request in options.items() if name in SWEEPS}

    candidates = (runs_of(tabulate(tables)) for tables in experiments)
    chosen = from_each(KINDS[kind].picks, candidates, wanted)
    KINDS[kind].check_drawable(flattened(chosen))
    return [[without_rounding_errors(run) for run in runs] for runs in chosen]


def flattened(groups: Iterable[Iterable[RunTables]]) -> list[RunTables]:
    """The runs of all these groups, in one list."""
    return [run for runs in groups for run in runs]
