"""Results of any kind, gathered into tables."""

import warnings
from collections.abc import Iterable, Iterator, ValuesView
from dataclasses import replace
from os import PathLike
from typing import TypeAlias

from kmp._util.arguments import at_home
from kmp.api.results import InTime, Measurement, Solution, Stationary
from kmp.figure_specs.runs import varying
from kmp.parameters import parameters_of, swept_in
from kmp.quantities import TABLES
from kmp.tables.experiment import Tables, runs_of
from kmp.tables.folder import load
from kmp.tables.runs import RunTables

_Result: TypeAlias = Measurement | Solution | Stationary | Tables | str | PathLike[str]
Results: TypeAlias = _Result | Iterable[_Result]


def tabulate(*results: Results) -> Tables:
    """The tables that the pipeline would write for these runs.

    Give measurements, solutions, stationary states, tables, folders of results or saved
    measurements, or lists of them. Each parameter in which the runs differ becomes a column, and no
    two may be alike.
    """
    if len(results) == 1 and isinstance(results[0], Tables):
        return results[0]
    runs = list(_runs_in(results))
    if not runs:
        raise ValueError("there is nothing to tabulate: give one result or more")
    if any(run.setup.method != "direct" for run in runs):  # then a column names each one's
        runs = [
            r if r.realisations else replace(r, setup=r.setup._replace(method="exact"))
            for r in runs
        ]
    swept = {*varying(runs), *(name for run in runs for name in swept_in(run.parameters))}
    runs = [
        replace(run, parameters=parameters_of(run.chain, run.setup.method, swept) | {"nu": run.nu})
        for run in runs
    ]
    unequal = {run.chain.nu for run in runs if run.nu is None}
    is_mixed = len({run.nu is None for run in runs}) > 1 or len(unequal) > len(
        set(map(len, unequal))
    )
    if is_mixed or len({tuple(run.parameters.values()) for run in runs}) < len(runs):
        raise ValueError(
            "no column could tell these runs apart: give chains with different nu, cells or "
            "other parameters, and tabulate an unequal chain by itself"
        )
    begun = [run for run in runs if not (run.setup.is_stationary and run.chain.baths)]
    starts = {(r.chain.cells, r.chain.baths, *r.start.temperatures(r.chain)) for r in begun}
    if len({run.start.kind for run in begun}) > 1 or len(starts) > len({s[:2] for s in starts}):
        warnings.warn("these runs start differently, which no column or legend shows", stacklevel=2)
    return Tables(runs)


def _runs_in(given: object) -> Iterator[RunTables]:
    if isinstance(given, str | PathLike):
        given = Measurement.load(given) if at_home(given).is_file() else load(given)
    if isinstance(given, Tables):
        yield from runs_of(given)
    elif isinstance(given, InTime | Stationary):
        count = given.realisations if isinstance(given, Measurement) else 0
        rows = {table: given._rows(table) for table in TABLES}
        setup = given._setup
        yield RunTables(parameters_of(setup.chain, setup.method), setup, count, count, rows)
    elif isinstance(given, list | tuple | Iterator | ValuesView):
        for each in given:
            yield from _runs_in(each)
    else:
        raise TypeError(
            f"got a {type(given).__name__}: give a Measurement, a Solution, a Stationary, Tables, "
            "a folder of results, or a list of these"
        )
