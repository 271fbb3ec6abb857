"""Turning an experiment's keys into its runs.

A key that is given a list is swept: there is one run for every combination of the listed values. So
`cells: [3, 5]` with `nu: [1, 2, 4]` makes six runs, each with its own chain, start and times.

Some mistakes show only once a chain is known. They are raised here as a Mismatch, which names the
experiment's key that is to blame. `within(key)` turns any ValueError into such a Mismatch.
"""

import math
from collections.abc import Iterator
from itertools import pairwise, product
from typing import Any, Literal, NamedTuple

from kmp.config import times
from kmp.config.experiment import DEFAULT_SAMPLES, Experiment
from kmp.config.profiles import Profile
from kmp.config.section import Mismatch, within
from kmp.model import Chain, Start, linear_profile
from kmp.parameters import SWEEPS, parameters_of
from kmp.run import (
    PlannedRun,
    Run,
    check_baths,
    check_hidden_baths,
    check_start,
    first_averaged,
    sample_times,
)

MAX_RUNS = 5000  # in one experiment
MAX_ROWS = 5_000_000  # in one experiment's tables
_DEFAULT_LOG_SPAN = 1000  # the duration over the first time, unless first_time is given


class _Combination(NamedTuple):
    """One value for each key that can be swept. `SWEEPS` lists those keys."""

    nu: int | None  # None if the experiment has nu_per_cell
    profile: int | None  # an index into nu_per_cell, if that lists several profiles
    cells: int | None  # None if nu_per_cell lists each cell
    rate: float | Literal["nu"]
    exchanged: int | Literal["nu"]
    baths: tuple[float, float] | None
    bath_correlation: tuple[float, float]
    method: str


def plan_runs(experiment: Experiment, seed: int, scale: str) -> list[PlannedRun]:
    """An experiment's runs, with the realisations given for `scale`: "draft" or "paper"."""
    _check_run_count(experiment)
    # Two combinations may give one run, as `rate: [1, nu]` does at nu = 1. It is kept once.
    runs: dict[tuple[Chain, str], PlannedRun] = {}
    rows = 0
    for combination in _combinations(experiment):
        planned = _planned_run(experiment, combination, seed, scale)
        runs[planned.run.chain, combination.method] = planned
        rows += planned.rows
        if rows > MAX_ROWS:
            raise Mismatch(
                ("samples" if experiment.times is None else "times",),
                f"the tables would have {rows:,} rows or more, and the limit is {MAX_ROWS:,}: "
                "use fewer samples, cells or runs, or set pairs: false",
            )
    return list(runs.values())


def _check_run_count(experiment: Experiment) -> None:
    count = experiment.run_count
    if count > MAX_RUNS:
        longest_sweep = max(SWEEPS, key=lambda key: len(experiment.values_of(key)))
        if longest_sweep == "profile":
            longest_sweep = "nu_per_cell"
        remedy = f"that makes {count:,} runs: sweep at most {MAX_RUNS:,} in one experiment"
        raise Mismatch((longest_sweep,), remedy)


def _combinations(experiment: Experiment) -> Iterator[_Combination]:
    """Every combination of the swept values. The first key of `SWEEPS` changes most slowly."""
    value_lists = [experiment.values_of(key) for key in SWEEPS]
    for values in product(*value_lists):
        yield _Combination(**dict(zip(SWEEPS, values, strict=True)))


def _planned_run(
    experiment: Experiment, combination: _Combination, seed: int, scale: str
) -> PlannedRun:
    chain = _chain(experiment, combination)
    run = _run(experiment, chain, seed, combination.method)

    parameters = parameters_of(chain, combination.method, experiment.swept, combination.profile)
    # A run made from nu_per_cell has None as its nu, even if its cells happen to be equal.
    parameters["nu"] = combination.nu
    if not run.is_simulated:
        return PlannedRun(parameters, run, realisations=0, requested=0)

    requested = _requested_realisations(experiment, run, scale)
    realisations = _capped(requested, run, experiment.max_events.get(scale))
    return PlannedRun(parameters, run, realisations=realisations, requested=requested)


def _chain(experiment: Experiment, combination: _Combination) -> Chain:
    if combination.nu is None:
        profile = experiment.nu_profiles[combination.profile or 0]
        with within("nu_per_cell"):
            nu_per_cell = _expand_profile(profile, combination.cells)
    else:
        assert combination.cells is not None
        nu_per_cell = [combination.nu] * combination.cells

    smallest_nu = min(nu_per_cell)
    if combination.exchanged != "nu" and combination.exchanged > smallest_nu:
        raise Mismatch(("exchanged",), f"use at most the smallest nu, {smallest_nu:,}")

    try:
        chain = Chain(
            nu_per_cell,
            baths=combination.baths,
            rate=combination.rate,
            exchanged=combination.exchanged,
            bath_correlation=combination.bath_correlation,
        )
        if not experiment.is_theory_alone:
            check_baths(chain)
        if "hidden" in experiment.values_of("method"):
            check_hidden_baths(chain)
    except ValueError as error:
        # Both checks refuse only a bath_correlation, and Chain's other arguments are known valid.
        raise Mismatch(("bath_correlation",), _remedy_in(error)) from None
    return chain


def _run(experiment: Experiment, chain: Chain, seed: int, method: str) -> Run:
    start = _start(experiment, chain, method)
    time_grid = _time_grid(experiment, chain)

    with within("average_from"):
        average_from = times.in_plain_units(experiment.average_from, chain)
        # A stationary state counts as an average over time, which begins at its only time.
        first_index = 0 if experiment.is_stationary else first_averaged(time_grid, average_from)

    with within("duration" if experiment.times is None else "times"):
        if not experiment.is_stationary:
            sample_times(time_grid)  # called only to refuse times that are out of range
        run = Run(
            chain,
            start,
            time_grid,
            seed,
            pairs=experiment.pairs,
            histogram=experiment.histogram,
            first_averaged=first_index,
            higher_moments=experiment.higher_moments,
            method=method,
        )

    with within("higher_moments"):
        run.check_measurable()
    return run


def _start(experiment: Experiment, chain: Chain, method: str) -> Start:
    if experiment.start is None:
        # Only a stationary state between baths may have no start, and it does not depend on one.
        return Start.fixed(0)

    with within("start", "temperature"):
        temperature: Any = experiment.start.temperature
        if temperature == "linear":
            temperature = linear_profile(chain)
        else:
            temperature = _expand_profile(temperature, chain.cells)
        start = Start(experiment.start.kind, temperature)

    try:
        check_start(start, method)
    except ValueError as error:
        raise Mismatch(("start", "kind"), _remedy_in(error)) from None
    return start


def _time_grid(experiment: Experiment, chain: Chain) -> tuple[float, ...]:
    if experiment.is_stationary:
        return (math.inf,)
    if experiment.times is not None:
        with within("times"):
            return tuple(times.in_plain_units(experiment.times, chain))

    with within("duration"):
        duration = times.in_plain_units(experiment.duration, chain)
    samples = DEFAULT_SAMPLES if experiment.samples is None else experiment.samples
    if experiment.spacing != "log":
        return times.linear(duration, samples)

    with within("first_time"):
        first_time = times.in_plain_units(experiment.first_time, chain)
        if first_time is None:
            first_time = duration / _DEFAULT_LOG_SPAN
        time_grid = times.logarithmic(first_time, duration, samples)
        # Rounding may make two close times equal.
        is_increasing = all(earlier < later for earlier, later in pairwise(time_grid))
        if first_time >= duration or not is_increasing:
            raise ValueError(f"lower it, to well below the duration of {duration:g}")
    return time_grid


def _requested_realisations(experiment: Experiment, run: Run, scale: str) -> int:
    if experiment.realisations is None or scale not in experiment.realisations:
        raise Mismatch(("realisations",), f"give a count for the {scale} scale too")
    requested = experiment.realisations[scale]
    fewest = run.fewest_realisations
    if requested < fewest:
        raise Mismatch(("realisations",), f"give at least {fewest}, which the error bars need")
    return requested


def _capped(requested: int, run: Run, max_events: float | None) -> int:
    """Lower the realisations to fit max_events, but not below the fewest that the errors need."""
    if max_events is None or run.events == 0:
        return requested
    affordable = min(requested, max_events / run.events)
    return max(int(affordable), run.fewest_realisations)


def _expand_profile(value: Any, cells: Any) -> Any:
    """Expand a profile, such as {step: [2, 32]}, into a value per cell. Leave others unchanged."""
    return value.along(cells) if isinstance(value, Profile) else value


def _remedy_in(error: ValueError) -> str:
    """The last part of one of the model's messages, which read "name is value: remedy"."""
    return str(error).rpartition(": ")[2]
