"""An experiment's keys, spelt out into its runs."""

import math
from itertools import pairwise, product
from typing import Any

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
MAX_ROWS = 5_000_000  # in its tables


def plan_runs(experiment: Experiment, seed: int, scale: str) -> list[PlannedRun]:
    """One for every combination of the swept values. A Mismatch names a key of the experiment."""
    lists = {name: experiment.each(name) for name in SWEEPS}
    if (count := experiment.run_count) > MAX_RUNS:
        remedy = f"that makes {count:,} runs: sweep at most {MAX_RUNS:,} in one experiment"
        raise Mismatch((max(lists, key=lambda name: len(lists[name])),), remedy)

    planned, rows = dict[Any, PlannedRun](), 0  # `rate: [1, nu]` gives one chain twice at nu = 1
    for nu, *others, method in product(*lists.values()):
        chain = _chain(experiment, nu, *(nu if each == "nu" else each for each in others))
        run, key = (
            _run(experiment, chain, seed, method),
            parameters_of(chain, method, experiment.swept),
        )
        planned[chain, method] = PlannedRun(key | {"nu": nu}, run, *_counts(experiment, run, scale))
        if (rows := rows + planned[chain, method].rows) > MAX_ROWS:
            raise Mismatch(
                ("samples" if experiment.times is None else "times",),
                f"the tables would have {rows:,} rows or more, and the limit is {MAX_ROWS:,}: "
                "use fewer samples, cells or runs, or no pairs",
            )
    return list(planned.values())


def _chain(experiment: Experiment, nu: int | None, *others: Any) -> Chain:
    cells, rate, exchanged, baths, bath_correlation = others
    with within("nu_per_cell"):
        of_cells = [nu] * cells if nu else _along(experiment.nu_per_cell, cells)
    if exchanged > min(of_cells):
        raise Mismatch(("exchanged",), f"use at most the smallest nu, {min(of_cells):,}")
    try:
        chain = Chain(of_cells, baths, rate, exchanged, bath_correlation)
        if experiment.each("method") != ("exact",):
            check_baths(chain)
        if "hidden" in experiment.each("method"):
            check_hidden_baths(chain)
    except ValueError as error:  # all else has been checked
        raise Mismatch(("bath_correlation",), str(error).rpartition(": ")[2]) from None
    return chain


def _run(experiment: Experiment, chain: Chain, seed: int, method: str) -> Run:
    start = _start(experiment, chain, method)
    time_grid = (math.inf,) if experiment.is_stationary else _times(experiment, chain)
    with within("average_from"):
        begin = times.in_time(experiment.average_from, chain)
        first = 0 if experiment.is_stationary else first_averaged(time_grid, begin)
    with within("duration" if experiment.times is None else "times"):
        if not experiment.is_stationary:
            sample_times(time_grid)
        measures = experiment.pairs, experiment.histogram, first, experiment.higher_moments
        run = Run(chain, start, time_grid, seed, *measures, method)
    with within("higher_moments"):
        run.check_measurable()
    return run


def _start(experiment: Experiment, chain: Chain, method: str) -> Start:
    if experiment.start is None:
        return Start.fixed(0)  # the baths erase it
    with within("start", "temperature"):
        given = experiment.start.temperature
        profile: Any = linear_profile(chain) if given == "linear" else _along(given, chain.cells)
        start = Start(experiment.start.kind, profile)
    try:
        check_start(start, method)
    except ValueError as error:
        raise Mismatch(("start", "kind"), str(error).rpartition(": ")[2]) from None
    return start


def _times(experiment: Experiment, chain: Chain) -> tuple[float, ...]:
    if experiment.times is not None:
        with within("times"):
            return tuple(times.in_time(experiment.times, chain))
    with within("duration"):
        duration = times.in_time(experiment.duration, chain)
    samples = experiment.samples or DEFAULT_SAMPLES
    if experiment.spacing != "log":
        return times.linear(duration, samples)
    with within("first_time"):
        first = times.in_time(experiment.first_time, chain) or duration / 1000
        time_grid = times.logarithmic(first, duration, samples)
        if first >= duration or any(a >= b for a, b in pairwise(time_grid)):
            raise ValueError(f"lower it, to well below the duration of {duration:g}")
    return time_grid


def _counts(experiment: Experiment, run: Run, scale: str) -> tuple[int, int]:
    """The realisations that fit max_events or else the fewest possible, and those requested."""
    if not run.is_simulated:
        return 0, 0
    if not experiment.realisations or scale not in experiment.realisations:
        raise Mismatch(("realisations",), f"give a count for the {scale} scale too")
    requested, budget = experiment.realisations[scale], experiment.max_events.get(scale)
    if requested < (fewest := run.fewest_realisations):
        raise Mismatch(("realisations",), f"give at least {fewest}, for the jackknife's errors")
    fitting = min(requested, budget / run.events) if budget and run.events else requested
    return max(int(fitting), fewest), requested


def _along(given: Any, cells: int) -> Any:
    return given.along(cells) if isinstance(given, Profile) else given
