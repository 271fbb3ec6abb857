"""Phrases that the captions of several kinds of figure share. They are plain text. Private."""

from collections.abc import Sequence

from kmp.figure_specs.points import latest_time_in_words
from kmp.tables.runs import RunTables, simulated


def when(runs: Sequence[RunTables]) -> str:
    """The time at which the runs' latest values hold, such as "averaged over time"."""
    return " or ".join(sorted({latest_time_in_words(run.setup) for run in runs}))


def origin(runs: Sequence[RunTables]) -> str:
    """An adjective for the values that stand for these runs."""
    if not simulated(runs):
        return "exact"
    return "measured" if len(simulated(runs)) == len(runs) else "measured or exact"


def points(runs: Sequence[RunTables]) -> str:
    """A sentence on what `marks.points` draws of these runs."""
    measured = "Points are measured, with bars of one standard error."
    exact = "Open symbols are exact values."
    if not simulated(runs):
        return exact
    return measured if len(simulated(runs)) == len(runs) else f"{measured} {exact}"


def points_and_lines(runs: Sequence[RunTables]) -> str:
    """Sentences on what `marks.line_and_points` draws of these runs."""
    if not simulated(runs):
        return "Solid lines join the exact values, and open symbols lie on them."
    return f"{points(runs)} Solid lines join the exact values."
