"""The public function `tabulate`, which gathers results of any kind into one `Tables`.

The plots and `verify` pass their arguments through it, so they accept the same kinds of result.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator, Sequence, ValuesView
from dataclasses import replace
from os import PathLike
from typing import TypeAlias

from kmp.api.results import InTime, Measurement, Solution, Stationary, setup_of, tables_of
from kmp.figure_specs.runs import varying_parameters
from kmp.parameters import parameters_of, swept_in
from kmp.tables.experiment import Tables, runs_of
from kmp.tables.folder import load
from kmp.tables.runs import RunTables

_Result: TypeAlias = Measurement | Solution | Stationary | Tables | str | PathLike[str]
Results: TypeAlias = _Result | Iterable[_Result]


def tabulate(*results: Results) -> Tables:
    """Gather results into the tables that the workflow would write for the same runs.

    Each parameter in which the runs differ, such as the number of cells, becomes a column. Chains
    of unequal cells are told apart by the column `profile`, which numbers those of each length from
    0, in the order given. If there are such chains, any of equal cells is numbered with them.

    Args:
        *results: Each is a `Measurement`, a `Solution`, a `Stationary`, a `Tables`, the path of an
            experiment's folder or of a saved measurement, or a list or iterator of these.

    Returns:
        One `Tables` with the rows of all the runs, in the order given.

    Raises:
        TypeError: If something is not a result.
        ValueError: If there are no results, or if no column could tell two of the runs apart.
        FileNotFoundError: If a path is neither a file nor the folder of a finished experiment.

    Warns:
        UserWarning: If the runs start differently, which no column shows.

    Examples:
        >>> import kmp
        >>> start = kmp.Start.fixed(1.0)
        >>> short = kmp.solve(kmp.Chain([4] * 3, baths=(0.5, 1.5)), start, times=[1, 2])
        >>> long = kmp.solve(kmp.Chain([4] * 9, baths=(0.5, 1.5)), start, times=[1, 2])
        >>> tables = kmp.tabulate(short, long)
        >>> tables
        <Tables of 2 run(s): 3 to 9 cells, 2 times>
        >>> list(tables.cells)
        ['nu', 'cells', 'time', 'cell', 'temperature_exact', 'spread_exact']
    """
    if len(results) == 1 and isinstance(results[0], Tables):
        return results[0]
    runs = list(_runs_in(results))
    if not runs:
        raise ValueError("there is nothing to tabulate: give one result or more")
    if any(run.setup.method != "direct" for run in runs):
        # Any other method gives the tables a column `method`. An exact solution has the default,
        # "direct", which would make it look like a simulation there, so relabel it "exact".
        runs = [_marked_if_theory_alone(run) for run in runs]
    runs = _with_common_parameter_columns(_with_profile_numbers(runs))
    if not _can_be_told_apart(runs):
        raise ValueError(
            "no column could tell these runs apart: give chains with different nu, cells or "
            "other parameters"
        )
    if _start_differently(runs):
        warnings.warn("these runs start differently, which no column or legend shows", stacklevel=2)
    return Tables(runs)


def _runs_in(result: object) -> Iterator[RunTables]:
    """The runs of anything that `tabulate` accepts."""
    if isinstance(result, str | PathLike):
        result = load(result)

    if isinstance(result, Tables):
        yield from runs_of(result)
    elif isinstance(result, InTime | Stationary):
        setup = setup_of(result)
        realisations = result.realisations if isinstance(result, Measurement) else 0
        yield RunTables(
            parameters=parameters_of(setup.chain, setup.method),
            setup=setup,
            realisations=realisations,
            requested=realisations,
            rows=tables_of(result),
            seed=result.seed,
        )
    elif isinstance(result, list | tuple | Iterator | ValuesView):
        for item in result:
            yield from _runs_in(item)
    else:
        raise TypeError(
            f"got a {type(result).__name__}: give a Measurement, a Solution, a Stationary, Tables, "
            "a folder of results, or a list of these"
        )


def _marked_if_theory_alone(run: RunTables) -> RunTables:
    """The run, with the method "exact" if it has no realisations."""
    if run.realisations:
        return run
    return replace(run, setup=run.setup._replace(method="exact"))


def _with_common_parameter_columns(runs: Sequence[RunTables]) -> list[RunTables]:
    """Give all runs the same parameter columns: each that varies, or that any run already has."""
    swept = set(varying_parameters(runs))
    for run in runs:
        swept.update(swept_in(run.parameters))
    relabelled = []
    for run in runs:
        profile = run.parameters.get("profile")
        parameters = parameters_of(run.chain, run.setup.method, swept, profile) | {"nu": run.nu}
        relabelled.append(replace(run, parameters=parameters))
    return relabelled


def _with_profile_numbers(runs: list[RunTables]) -> list[RunTables]:
    """Number the runs' profiles of nu, if the columns would not otherwise show which is which."""
    if _columns_show_nu(runs):
        return runs
    profiles_by_length: dict[int, list[tuple[int, ...]]] = {}
    numbered = []
    for run in runs:
        profiles = profiles_by_length.setdefault(run.chain.cells, [])
        if run.chain.nu not in profiles:
            profiles.append(run.chain.nu)
        parameters = run.parameters | {"nu": None, "profile": profiles.index(run.chain.nu)}
        numbered.append(replace(run, parameters=parameters))
    return numbered


def _columns_show_nu(runs: Sequence[RunTables]) -> bool:
    """Whether every run has one nu, or else none has and its length and profile fix its cells."""
    if all(run.nu is not None for run in runs):
        return True
    if any(run.nu is not None for run in runs):
        return False
    if len({"profile" in run.parameters for run in runs}) > 1:
        return False
    columns = {(run.chain.cells, run.parameters.get("profile")) for run in runs}
    chains = {(run.chain.nu, run.parameters.get("profile")) for run in runs}
    return len(columns) == len(chains)


def _can_be_told_apart(runs: Sequence[RunTables]) -> bool:
    """Whether the columns of parameters say which run each row belongs to."""
    distinct_parameters = {tuple(run.parameters.values()) for run in runs}
    return len(distinct_parameters) == len(runs)


def _start_differently(runs: Sequence[RunTables]) -> bool:
    """Whether the starts differ in kind, or in temperatures for the same length and baths."""
    kinds = set()
    starts_by_size_and_baths: dict[object, set[tuple[float, ...]]] = {}
    for run in runs:
        chain = run.chain
        if run.setup.is_stationary and chain.baths:
            continue  # A stationary state between baths does not depend on its start.
        kinds.add(run.start.kind)
        temperatures = tuple(run.start.temperatures(chain))
        starts_by_size_and_baths.setdefault((chain.cells, chain.baths), set()).add(temperatures)
    return len(kinds) > 1 or any(len(starts) > 1 for starts in starts_by_size_and_baths.values())
