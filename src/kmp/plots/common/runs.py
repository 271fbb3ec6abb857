"""Chooses the runs that a plot draws, from the results that it is given. Private.

Which runs a kind of figure shows, and which it refuses, is declared in `figure_specs/kinds.py`.
`wanted` holds the user's `Pick` keywords, such as {"nu": [2, 8], "cells": 3}.
"""

from collections.abc import Iterable
from typing import TypedDict

from kmp.figure_specs.kinds import KINDS
from kmp.figure_specs.picking import from_each
from kmp.figure_specs.runs import Wanted
from kmp.tables.experiment import runs_of
from kmp.tables.gathering import Results, tabulate
from kmp.tables.runs import RunTables


class Pick(TypedDict, total=False):
    """A plot's keywords for choosing runs. Each takes one value of its parameter, or a list."""

    nu: int | Iterable[int] | None
    cells: int | Iterable[int] | None
    rate: float | str | Iterable[float | str] | None
    exchanged: int | str | Iterable[int | str] | None
    baths: Iterable[float] | Iterable[Iterable[float]] | None
    bath_correlation: float | Iterable[float] | Iterable[Iterable[float]] | None
    method: str | Iterable[str] | None


def runs_to_draw(kind: str, tables: Results, wanted: Wanted) -> list[RunTables]:
    """The runs that this kind of figure shows. Raises a ValueError if it cannot show them."""
    runs = KINDS[kind].picks(runs_of(tabulate(tables)), wanted)
    KINDS[kind].check_drawable(runs)
    return runs


def runs_by_experiment(
    kind: str, experiments: Iterable[Results], wanted: Wanted
) -> list[list[RunTables]]:
    """Like `runs_to_draw` for several experiments, with one list of runs for each."""
    candidates = (runs_of(tabulate(tables)) for tables in experiments)
    chosen = from_each(KINDS[kind].picks, candidates, wanted)
    KINDS[kind].check_drawable(flattened(chosen))
    return chosen


def flattened(groups: Iterable[Iterable[RunTables]]) -> list[RunTables]:
    """The runs of all these groups, in one list."""
    return [run for runs in groups for run in runs]
