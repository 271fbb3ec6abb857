"""The options of a `curve`, and whether they suit its runs."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from kmp.figure_specs.runs import RunLike, Unsuitable, value
from kmp.model import Chain, is_driven
from kmp.parameters import COUNTING, SWEEPS
from kmp.quantities import AVERAGED, HIGHER, PACES, QUANTITIES, TABLES


class Abscissa(NamedTuple):
    label: str
    sweep: str = ""  # the key that must be swept for it
    of: Callable[[Chain], float] = lambda _: 0


def _bath(weights: tuple[int, int]) -> Callable[[Chain], float]:
    return lambda each: float(np.dot(weights, each.baths or (np.nan, np.nan)))


ABSCISSAE = {
    "time": Abscissa("time $t$"),
    "cell": Abscissa(f"cell {COUNTING}"),
    "bond": Abscissa("bond"),
    "position": Abscissa("position along the chain"),
    "nu": Abscissa(r"half the degrees of freedom, $\nu$", "nu", lambda each: each.nu[0]),
    "cells": Abscissa("number of cells, $N + 1$", "cells", lambda each: each.cells),
    "rate": Abscissa(r"rate $1/\tau$", "rate", lambda each: each.rate),
    "exchanged": Abscissa("pairs exchanged, $k$", "exchanged", lambda each: each.exchanged),
    "left_bath": Abscissa("left bath's temperature", "baths", _bath((1, 0))),
    "right_bath": Abscissa("right bath's temperature", "baths", _bath((0, 1))),
    "bath_difference": Abscissa(r"baths' difference $\Delta T$", "baths", _bath((-1, 1))),
}
SERIES = (*SWEEPS, "time", "cell", "bond")


def spelt_out(x: Any) -> Any:
    return "bath_difference" if isinstance(x, str) and x == "baths" else x


def ordinates() -> list[str]:
    return [q.name for q in QUANTITIES.values() if q.name == q.column and not q.approximations]


@dataclass(frozen=True)
class Curve:
    """The options of `kmp.plots.curve` that say what is shown."""

    x: str
    y: str
    series: str | None = None
    time: float | str | None = None
    cell: Any = None  # one, or those of the series
    bond: Any = None
    partner: int | str | None = None

    @classmethod
    def from_options(cls, options: Mapping[str, Any]) -> "Curve":
        """The curve that these keywords of `kmp.plots.curve` ask for. Others are ignored."""
        chosen: dict[str, Any] = {field.name: options.get(field.name) for field in fields(cls)}
        return cls(**chosen)

    @property
    def place(self) -> str:
        """What the quantity belongs to: "cell", "bond", or "" for the whole chain."""
        return {"j": "cell", "rate": ""}.get(last := TABLES[QUANTITIES[self.y].table][-1], last)

    @property
    def is_along_chain(self) -> bool:
        return self.x in ("cell", "bond", "position")

    @property
    def is_in_time(self) -> bool:
        return "time" in (self.x, self.series)

    def quantity(self, runs: Sequence[RunLike]) -> str:
        """The average over time where there is one, unless a time is asked for."""
        has_average = all(run.setup.first_averaged is not None for run in runs)
        wants_average = self.time in (None, "average") and not self.is_in_time
        is_averaged = has_average and wants_average and self.y + AVERAGED in QUANTITIES
        return self.y + AVERAGED if is_averaged else self.y

    def check(self, runs: Sequence[RunLike]) -> None:
        for option, known in (("x", ABSCISSAE), ("y", ordinates()), ("series", (None, *SERIES))):
            if not isinstance(given := getattr(self, option), str | None) or given not in known:
                raise Unsuitable(option, given, f"use one of {', '.join(filter(None, known))}")
        for option, remedy in chain(self._axis_faults(runs), self._point_faults(runs)):
            if getattr(self, option) is not None:
                raise Unsuitable(option, getattr(self, option), remedy)

    def _axis_faults(self, runs: Sequence[RunLike]) -> Iterator[tuple[str, str]]:
        x, setups = ABSCISSAE[self.x], [run.setup for run in runs]
        if self.is_along_chain and not (self.place and self.x in (self.place, "position")):
            yield "x", f"{self.y} is not given by {self.x}"
        if x.sweep and any(value(run, x.sweep) is None for run in runs):
            yield "x", "these runs have none"
        if x.sweep and len({x.of(setup.chain) for setup in setups}) < 2:
            is_swept = len({value(run, x.sweep) for run in runs}) > 1
            remedy = (
                f"choose other {x.sweep}, or another x" if is_swept else f"give {x.sweep} a list"
            )
            yield "x", f"it has one value here: {remedy}"
        if self.series in (self.x, x.sweep) or (self.is_along_chain and self.series == self.place):
            yield "series", "that is the x axis: choose another"
        if self.series in ("cell", "bond") and self.series != self.place:
            yield "series", f"{self.y} has none"
        if self.series == "time" and len({tuple(setup.times) for setup in setups}) > 1:
            yield "series", "the runs have different times: choose another"

    def _point_faults(self, runs: Sequence[RunLike]) -> Iterator[tuple[str, str]]:
        table, setups = QUANTITIES[self.y].table, [run.setup for run in runs]
        if QUANTITIES[self.y].needs_heat and any(setup.is_hidden for setup in setups):
            yield "y", "it needs the heat, which a hidden run lacks: use method: direct"
        if any(setup.is_stationary for setup in setups):
            if self.y + AVERAGED not in QUANTITIES:
                yield "y", "a stationary state has none: give a duration"
            timed = [option for option in ("x", "series") if getattr(self, option) == "time"]
            for option in timed + ["time"] * (self.time not in ("last", "average")):
                yield option, "a stationary state has no times: give a duration"
        if table == "offers" and (self.is_in_time or not all(setup.histogram for setup in setups)):
            yield "y", "it needs histogram: true, and is measured at the last time only"
        if table == "transport" and not all(is_driven(setup.chain.baths) for setup in setups):
            yield "y", "it needs baths at two different temperatures"
        if self.y in HIGHER and not all(setup.higher_moments for setup in setups):
            yield "y", "it needs higher_moments: true"
        if self.y in PACES and self.quantity(runs) == self.y:
            yield "y", "it is an average, so it needs average_from and has no time"
        if self.time == "average" and self.quantity(runs) == self.y:
            yield "time", "that needs average_from, and a y that is averaged"
        if self.is_in_time or table == "offers":
            yield "time", "remove it: there is no time to choose"
        for place in ("cell", "bond"):
            if place != self.place or self.is_along_chain:
                yield place, f"remove it: there is no {place} to choose"
            if isinstance(getattr(self, place), list | tuple) and self.series != place:
                yield place, f"give one, or add series: {place}"
        if table != "pairs":
            yield "partner", "remove it: only a correlation has one"
        if not all(setup.pairs and setup.chain.cells > 1 for setup in setups):
            yield "partner", "it needs pairs: true and two cells or more"
