"""The conditions that a figure's runs must meet. `kinds.py` lists which apply to each kind.

There are two sorts. A `Need` is checked for a figure in a config, so that the figure will be what
its caption describes. A `Refusal` is checked when a function of `kmp.plots` is called, and is less
strict. For example, a call may draw a single point where a config would need several values of nu.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from kmp.figure_specs.runs import RunLike, varying_parameters
from kmp.model import bath_difference, is_driven
from kmp.run import Setup

Runs: TypeAlias = Sequence[RunLike]


class Need(NamedTuple):
    """Something that a config's figure needs of its experiment."""

    text: str  # completes the message "a ... figure needs"
    is_met: Callable[[Runs, Runs], bool]  # given the runs to draw, and all the experiment's runs


class Refusal(NamedTuple):
    """A case in which a function of `kmp.plots` raises a ValueError."""

    message: str
    applies: Callable[[Runs], bool]  # given the runs to draw


def _has_baths(setup: Setup) -> bool:
    return setup.chain.baths is not None


def _is_driven(setup: Setup) -> bool:
    return is_driven(setup.chain.baths)


def _has_pairs(setup: Setup) -> bool:
    """Whether the run records the correlations between different cells."""
    return setup.pairs and setup.chain.cells > 1


def _has_higher_moments(setup: Setup) -> bool:
    return setup.higher_moments


def _has_averages(setup: Setup) -> bool:
    return setup.first_averaged is not None


def _need_in_every_run(text: str, holds: Callable[[Setup], bool]) -> Need:
    return Need(text, lambda shown, _: all(holds(run.setup) for run in shown))


def _refusal_unless(*conditions: Callable[[Setup], bool], message: str) -> Refusal:
    """A refusal unless there is a run to show, and every run meets all these conditions."""

    def is_suitable(run: RunLike) -> bool:
        return all(holds(run.setup) for holds in conditions)

    return Refusal(message, lambda shown: not shown or not all(is_suitable(run) for run in shown))


def _has_two_bath_differences(shown: Runs, _: Runs) -> bool:
    """Whether |T_right - T_left| varies between the runs. It counts as 0 without baths."""
    differences = {bath_difference(run.setup.chain) for run in shown}
    return len(differences) > 1


# What a config may need. A "hidden" run simulates a temperature for each cell in place of its
# energy (docs/model.md), so it cannot measure the heat.
BATHS = _need_in_every_run("baths", _has_baths)
DRIVEN = _need_in_every_run("baths at two different temperatures", _is_driven)
PAIRS = _need_in_every_run("pairs: true and two cells or more", _has_pairs)
HISTOGRAM = _need_in_every_run("histogram: true", lambda setup: setup.histogram)
HIGHER_MOMENTS = _need_in_every_run("higher_moments: true", _has_higher_moments)
AVERAGES = _need_in_every_run("average_from", _has_averages)
HEAT = _need_in_every_run(
    "the heat, which method: hidden does not measure", lambda setup: not setup.is_hidden
)
DURATION = _need_in_every_run("a duration", lambda setup: not setup.is_stationary)
TWO_NUS = Need("two values of nu or more", lambda _, all_runs: "nu" in varying_parameters(all_runs))
TWO_LENGTHS = Need(
    "two chain lengths or more", lambda shown, _: "cells" in varying_parameters(shown)
)
TWO_BATH_DIFFERENCES = Need(
    "two values of the baths' temperature difference or more", _has_two_bath_differences
)

# What a call from Python may be refused for.
IF_STATIONARY = Refusal(
    "a stationary state has no times: plot it with curve or overview",
    lambda shown: any(run.setup.is_stationary for run in shown),
)
IF_HIDDEN = Refusal(
    "the method hidden does not measure the heat: use the method direct",
    lambda shown: any(run.setup.is_hidden for run in shown),
)
UNLESS_HISTOGRAM = Refusal(
    "these tables have no histogram: give histogram=True to simulate, or set it in the config",
    lambda shown: not shown[0].setup.histogram,
)
UNLESS_DRIVEN = _refusal_unless(
    _is_driven, message="give tables of chains whose baths have two different temperatures"
)
UNLESS_PAIRS = _refusal_unless(
    _has_pairs, message="these tables have no pairs: measure two cells or more with pairs=True"
)
UNLESS_DRIVEN_WITH_PAIRS = _refusal_unless(
    _has_pairs,
    _is_driven,
    message="give tables with pairs, of chains whose baths have two temperatures",
)
UNLESS_HIGHER_MOMENTS = _refusal_unless(
    _has_higher_moments, message="these tables have no higher moments: set higher_moments to true"
)
UNLESS_HEAT_VARIANCE = _refusal_unless(
    _has_baths,
    _has_higher_moments,
    _has_averages,
    message="give tables of chains between baths, with higher_moments and average_from",
)
