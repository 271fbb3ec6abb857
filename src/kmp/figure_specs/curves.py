"""The options of a `curve`, and whether they suit its runs.

A curve is the kind of figure that shows any quantity, `y`, against time, position or a parameter,
`x`. Its points fall into series, each with its own colour. `points.py` does that grouping.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np

from kmp.figure_specs.formulas import Formula
from kmp.figure_specs.runs import RunLike, Unsuitable, distinct_values
from kmp.model import Chain, is_driven
from kmp.parameters import COUNTED_FROM_LEFT, SWEEPS
from kmp.quantities import AVERAGED, GROWTH_RATES, HIGHER_MOMENT_COLUMNS, QUANTITIES, TABLES


class Abscissa(NamedTuple):
    """Something that may be on the x axis: time, a place along the chain, or a run's parameter."""

    label: str
    sweep: str | None = None  # for a parameter: its key in the config, which must be a list
    of_chain: Callable[[Chain], float] = lambda _: 0  # for a parameter: a chain's value of x


def _weighted_baths(*, left: int, right: int) -> Callable[[Chain], float]:
    """A function of a chain: left * T_left + right * T_right, or NaN if it has no baths."""
    return lambda chain: float(np.dot((left, right), chain.baths or (np.nan, np.nan)))


ABSCISSAE = {
    "time": Abscissa("time $t$"),
    "cell": Abscissa(f"cell {COUNTED_FROM_LEFT}"),
    "bond": Abscissa("bond"),
    "position": Abscissa("position along the chain"),
    "nu": Abscissa(r"half the degrees of freedom, $\nu$", "nu", lambda chain: chain.nu[0]),
    "cells": Abscissa("number of cells, $N + 1$", "cells", lambda chain: chain.cells),
    "rate": Abscissa(r"rate $1/\tau$", "rate", lambda chain: chain.rate),
    "exchanged": Abscissa("pairs exchanged, $k$", "exchanged", lambda chain: chain.exchanged),
    "left_bath": Abscissa("left bath's temperature", "baths", _weighted_baths(left=1, right=0)),
    "right_bath": Abscissa("right bath's temperature", "baths", _weighted_baths(left=0, right=1)),
    "bath_difference": Abscissa(
        r"baths' difference $\Delta T$", "baths", _weighted_baths(left=-1, right=1)
    ),
}
SERIES = (*SWEEPS, "time", "cell", "bond")  # what may tell the series apart


def spelt_out(x: Any) -> Any:
    """The full name of an x axis: "baths" is short for "bath_difference"."""
    return "bath_difference" if isinstance(x, str) and x == "baths" else x


def ordinates() -> list[str]:
    """The names that `y` may take: quantities with exact values, but not their time averages."""
    return [
        quantity.name
        for quantity in QUANTITIES.values()
        if not quantity.name.endswith(AVERAGED) and not quantity.approximations
    ]


class _Fault(NamedTuple):
    """A reason to refuse an option. `Curve.check` ignores it if that option is unset (None)."""

    option: str
    remedy: str


@dataclass(frozen=True)
class Curve:
    """The options of `kmp.plots.curve` that say what is shown. That function documents them."""

    x: str
    y: str
    series: str | None = None
    time: float | str | None = None
    cell: Any = None  # one cell, or a list if the series are cells
    bond: Any = None  # one bond, or a list if the series are bonds
    partner: int | str | None = None  # the second cell of a correlation
    x_factor: str | None = None  # This and the next two are formulas: see `formulas.py`.
    y_factor: str | None = None
    compare: str | None = None
    labels: Sequence[str] | None = None  # the user's names for the series, in order

    @classmethod
    def from_options(cls, options: Mapping[str, Any]) -> Curve:
        """The curve that these keywords of `kmp.plots.curve` ask for. Others are ignored."""
        chosen: dict[str, Any] = {field.name: options.get(field.name) for field in fields(cls)}
        return cls(**chosen)

    @property
    def abscissa(self) -> Abscissa:
        return ABSCISSAE[self.x]

    @property
    def table(self) -> str:
        """The name of the table that holds the quantity at the sample times."""
        return QUANTITIES[self.y].table

    @property
    def place(self) -> str:
        """What the quantity belongs to: "cell", "bond", or "" for the whole chain."""
        if self.table == "transport":
            return ""
        if self.table == "pairs":
            return "cell"
        key_columns = TABLES[self.table]  # such as ("time", "bond")
        return key_columns[-1]

    @property
    def is_of_exchanged_energy(self) -> bool:
        """Whether y is a moment of epsilon, the energy of one pair of degrees of freedom."""
        return self.table == "offers"

    @property
    def is_along_chain(self) -> bool:
        return self.x in ("cell", "bond", "position")

    @property
    def is_in_time(self) -> bool:
        """Whether it shows several times, along the x axis or as its series."""
        return "time" in (self.x, self.series)

    def formula(self, option: str) -> Formula | None:
        """The formula of "x_factor", "y_factor" or "compare", or None if it is not given."""
        text = getattr(self, option)
        if text is None:
            return None
        with blaming(option, text):
            return Formula(text, takes_x=option == "compare")

    def factor(self, option: str, chain: Chain) -> float:
        """What "x_factor" or "y_factor" comes to for this chain. It is 1 if it is not given."""
        formula = self.formula(option)
        with blaming(option, getattr(self, option)):
            return formula.factor(chain) if formula else 1.0

    def is_averaged(self, runs: Sequence[RunLike]) -> bool:
        """Whether the curve shows an average over time, which is the default where there is one."""
        runs_have_averages = all(run.setup.first_averaged is not None for run in runs)
        wants_average = self.time in (None, "average") and not self.is_in_time
        return runs_have_averages and wants_average and self.y + AVERAGED in QUANTITIES

    def quantity(self, runs: Sequence[RunLike]) -> str:
        """The name of the quantity that is shown: `y`, or its average over time."""
        return self.y + AVERAGED if self.is_averaged(runs) else self.y

    def check(self, runs: Sequence[RunLike]) -> None:
        """Raise `Unsuitable` for the first option that does not suit these runs."""
        _check_word("x", self.x, list(ABSCISSAE))
        _check_word("y", self.y, ordinates())
        if self.series is not None:
            _check_word("series", self.series, SERIES)

        for option, remedy in self._faults(runs):
            setting = getattr(self, option)
            if setting is not None:
                raise Unsuitable(option, setting, remedy)

    def _faults(self, runs: Sequence[RunLike]) -> Iterator[_Fault]:
        """The reasons to refuse each option. They are given even if it is unset: see `_Fault`."""
        yield from self._x_faults(runs)
        yield from self._series_faults(runs)
        yield from self._quantity_faults(runs)
        yield from self._time_faults(runs)
        yield from self._place_faults(runs)

    def _x_faults(self, runs: Sequence[RunLike]) -> Iterator[_Fault]:
        # A quantity of the cells can be drawn against cell or position, and likewise for bonds.
        axes_along_chain = (self.place, "position") if self.place else ()
        if self.is_along_chain and self.x not in axes_along_chain:
            yield _Fault("x", f"{self.y} cannot be drawn against {self.x}: choose another x")

        sweep = self.abscissa.sweep
        if sweep is None:
            return
        swept_values = distinct_values(runs, sweep)
        if None in swept_values:  # such as the baths of an isolated chain
            yield _Fault("x", f"these chains have no value of {self.x}: choose another x")
        x_values = {self.abscissa.of_chain(run.setup.chain) for run in runs}
        if len(x_values) < 2:
            if len(swept_values) > 1:
                yield _Fault("x", f"it has one value here: choose other {sweep}, or another x")
            else:
                yield _Fault("x", f"it has one value here: give {sweep} a list")

    def _series_faults(self, runs: Sequence[RunLike]) -> Iterator[_Fault]:
        repeats_the_place = self.is_along_chain and self.series == self.place
        if self.series in (self.x, self.abscissa.sweep) or repeats_the_place:
            yield _Fault("series", "that is the x axis: choose another")
        if self.series in ("cell", "bond") and self.series != self.place:
            yield _Fault(
                "series", f"{self.y} is not measured for each {self.series}: choose another"
            )
        if self.series == "time" and len({tuple(run.setup.times) for run in runs}) > 1:
            yield _Fault("series", "the runs have different times: choose another")

    def _quantity_faults(self, runs: Sequence[RunLike]) -> Iterator[_Fault]:
        """The reasons why these runs do not hold the values that are asked for."""
        setups = [run.setup for run in runs]
        if QUANTITIES[self.y].needs_heat and any(setup.is_hidden for setup in setups):
            yield _Fault(
                "y", "it needs the heat, which method: hidden does not measure: use method: direct"
            )
        if any(setup.is_stationary for setup in setups):
            yield from self._stationary_faults()

        have_histograms = all(setup.histogram for setup in setups)
        if self.is_of_exchanged_energy and (self.is_in_time or not have_histograms):
            yield _Fault("y", "it needs histogram: true, and is measured at the last time only")
        if self.table == "transport" and not all(is_driven(setup.chain.baths) for setup in setups):
            yield _Fault("y", "it needs baths at two different temperatures")
        if self.y in HIGHER_MOMENT_COLUMNS and not all(setup.higher_moments for setup in setups):
            yield _Fault("y", "it needs higher_moments: true")
        if self.y in GROWTH_RATES and not self.is_averaged(runs):
            yield _Fault("y", "it is an average, so it needs average_from and has no time")

    def _stationary_faults(self) -> Iterator[_Fault]:
        """A stationary state has only the quantities that can be averaged, and no sample times."""
        if self.y + AVERAGED not in QUANTITIES:
            yield _Fault("y", f"a stationary state has no {self.y}: give a duration")

        no_times = "a stationary state has no times: give a duration"
        if self.x == "time":
            yield _Fault("x", no_times)
        if self.series == "time":
            yield _Fault("series", no_times)
        if self.time not in ("last", "average"):
            yield _Fault("time", no_times)

    def _time_faults(self, runs: Sequence[RunLike]) -> Iterator[_Fault]:
        if self.time == "average" and not self.is_averaged(runs):
            yield _Fault("time", "that needs average_from, and a y that is averaged")
        if self.is_in_time or self.is_of_exchanged_energy:
            yield _Fault("time", "remove it: there is no time to choose")

    def _place_faults(self, runs: Sequence[RunLike]) -> Iterator[_Fault]:
        for place in ("cell", "bond"):
            if place != self.place or self.is_along_chain:
                yield _Fault(place, f"remove it: there is no {place} to choose")
            if isinstance(getattr(self, place), list | tuple) and self.series != place:
                yield _Fault(place, f"give one, or add series: {place}")

        if self.table != "pairs":
            yield _Fault("partner", "remove it: only a correlation has a partner cell")
        if not all(run.setup.pairs and run.setup.chain.cells > 1 for run in runs):
            yield _Fault("partner", "it needs pairs: true and two cells or more")


@contextmanager
def blaming(option: str, setting: object) -> Iterator[None]:
    """Turn a ValueError whose message is a remedy into an `Unsuitable` that names this option."""
    try:
        yield
    except ValueError as remedy:
        raise Unsuitable(option, setting, str(remedy)) from None


def _check_word(option: str, word: object, choices: Sequence[str]) -> None:
    if not isinstance(word, str) or word not in choices:
        raise Unsuitable(option, word, f"use one of {', '.join(choices)}")
