"""What a `curve` shows: which quantity, in which runs, at which times and places."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, Generic, NamedTuple

import numpy as np

from kmp.keys import SWEEPS, in_words, time_in_words
from kmp.model import Chain, chosen_cell, is_driven, with_neighbour
from kmp.quantities import AVERAGED, QUANTITIES, TABLES, Grid
from kmp.selection.runs import Keyed, Run, Unsuitable, Wanted, ambiguous, every, value, varying


class Abscissa(NamedTuple):
    label: str
    sweep: str = ""  # the key that must be swept for it
    of: Callable[[Chain], float] = lambda _: 0


def _bath(weights: tuple[int, int]) -> Callable[[Chain], float]:
    return lambda chain: float(np.dot(weights, chain.baths or (np.nan, np.nan)))


ABSCISSAE = {
    "time": Abscissa("time $t$"),
    "cell": Abscissa("cell"),
    "bond": Abscissa("bond"),
    "position": Abscissa("position along the chain"),
    "nu": Abscissa(r"half the degrees of freedom, $\nu$", "nu", lambda chain: chain.nu[0]),
    "cells": Abscissa("number of cells, $N + 1$", "cells", lambda chain: chain.cells),
    "rate": Abscissa(r"rate $1/\tau$", "rate", lambda chain: chain.rate),
    "left_bath": Abscissa("left bath's temperature", "baths", _bath((1, 0))),
    "right_bath": Abscissa("right bath's temperature", "baths", _bath((0, 1))),
    "bath_difference": Abscissa(r"baths' difference $\Delta T$", "baths", _bath((-1, 1))),
}
SERIES = (*SWEEPS, "time", "cell", "bond")
MOST_SERIES = 24
_MOMENTS = (0, 0.03, 0.1, 0.3, 1)  # fractions of the samples
_MOST_PLACES = 9


def ordinates() -> list[str]:
    return [q.name for q in QUANTITIES.values() if q.name == q.column and not q.approximations]


def moments(count: int) -> list[int]:
    """A few of so many sample times, closer together at first."""
    return sorted({int(np.ceil(share * (count - 1))) for share in _MOMENTS})


class Point(NamedTuple, Generic[Run]):
    x: float
    run: Run
    time: int  # the row of the quantity's values
    place: tuple[int, ...]  # its cell, bond or pair


class Series(NamedTuple, Generic[Run]):
    label: str
    points: list[Point[Run]]


@dataclass(frozen=True)
class Curve:
    """The options of `kmp.plots.curve` that say what is shown."""

    x: str
    y: str
    series: str | None = None
    time: float | str | None = None
    cell: int | None = None
    bond: int | None = None
    partner: int | str | None = None

    @property
    def place(self) -> str:
        """What the quantity belongs to: "cell", "bond", or "" for the whole chain."""
        return {"j": "cell", "rate": ""}.get(last := TABLES[QUANTITIES[self.y].table][-1], last)

    @property
    def is_along_chain(self) -> bool:
        return self.x in ("cell", "bond", "position")

    def quantity(self, runs: Sequence[Keyed]) -> str:
        """The average over time where there is one, unless time is asked for."""
        has_average = self.y + AVERAGED in QUANTITIES and all(
            run.grid.first_averaged is not None for run in runs
        )
        wants_average = self.time in (None, "average") and "time" not in (self.x, self.series)
        if (self.time == "average" or self.y == "current") and not (has_average and wants_average):
            option = "y" if self.y == "current" else "time"
            remedy = (
                "an average needs average_from, no axis or series of time, and a y that has one"
            )
            raise Unsuitable(option, getattr(self, option), remedy)
        return self.y + AVERAGED if has_average and wants_average else self.y

    def lay_out(self, runs: Sequence[Run], wanted: Wanted) -> list[Series[Run]]:
        chosen = every(runs, wanted)
        self._check(chosen)
        names, groups = self._apart(chosen, wanted), dict[Any, list[Point[Run]]]()
        is_averaged = self.quantity(chosen) != self.y
        for run in chosen:
            of_run = [in_words(name, value(run, name)) for name in names]
            for label, point in self._points(run, is_averaged):
                groups.setdefault((*of_run, *label), []).append(point)
        if len(groups) > MOST_SERIES:
            remedy = (
                f"that makes {len(groups)} series, and {MOST_SERIES} fit: pick some values of it"
            )
            raise Unsuitable(names[0], wanted.get(names[0]), remedy)
        by_x = attrgetter("x")
        return [
            Series(", ".join(label), sorted(found, key=by_x)) for label, found in groups.items()
        ]

    def whereabouts(self, runs: Sequence[Keyed]) -> list[str]:
        """The place and time that all the points share, in words."""
        grids, words = [run.grid for run in runs], []
        if self.place and not self.is_along_chain and self.series != self.place:
            places = {self._places(grid)[0] for grid in grids}
            words.append(
                f"{self.place} {min(places)}" if len(places) == 1 else f"centre {self.place}"
            )
        if self.partner is not None:
            words.append(
                "with its neighbour" if self.partner == "neighbour" else f"with cell {self.partner}"
            )
        if self.quantity(runs) != self.y:
            words.append("averaged over time")
        elif "time" not in (self.x, self.series):
            times = {grid.times[self._times(grid.times)[0]] for grid in grids}
            vague = "last time" if self.time in (None, "last") else f"t ≈ {self.time:.4g}"
            words.append(time_in_words(min(times)) if len(times) == 1 else vague)
        return words

    def _check(self, runs: Sequence[Keyed]) -> None:
        for option, known in (("x", ABSCISSAE), ("y", ordinates()), ("series", (None, *SERIES))):
            if (given := getattr(self, option)) not in known:
                raise Unsuitable(option, given, f"use one of {', '.join(filter(None, known))}")
        table, sweep = QUANTITIES[self.y].table, ABSCISSAE[self.x].sweep
        grids, in_time = [run.grid for run in runs], "time" in (self.x, self.series)
        along = self.is_along_chain or self.series in ("cell", "bond")
        shown = self.place and self.x in (self.place, "position")
        faults: dict[str, list[tuple[object, str]]] = {
            "x": [
                (self.is_along_chain and not shown, f"{self.y} is not given by {self.x}"),
                (sweep and any(value(run, sweep) is None for run in runs), "these runs have none"),
                (
                    sweep and len({ABSCISSAE[self.x].of(g.chain) for g in grids}) < 2,
                    f"it has one value here: give {sweep} a list",
                ),
            ],
            "y": [
                (table == "offers" and not all(g.histogram for g in grids), "set histogram: true"),
                (table == "offers" and in_time, "it is measured at the last time only"),
                (
                    table == "transport" and not all(is_driven(g.chain.baths) for g in grids),
                    "it needs baths at two different temperatures",
                ),
            ],
            "series": [
                (
                    self.series in (self.x, sweep) or (shown and self.series == self.place),
                    "that is the x axis: choose another",
                ),
                (
                    self.series in ("cell", "bond") and self.series != self.place,
                    f"{self.y} has none",
                ),
                (
                    self.series == "time" and len({tuple(g.times) for g in grids}) > 1,
                    "the runs have different times: choose another",
                ),
            ],
            "time": [(in_time or table == "offers", "remove it: there is no time to choose")],
            "cell": [(along or self.place != "cell", "remove it: there is no cell to choose")],
            "bond": [(along or self.place != "bond", "remove it: there is no bond to choose")],
            "partner": [
                (table != "pairs", "remove it: only a correlation has one"),
                (
                    not all(g.pairs and g.chain.cells > 1 for g in grids),
                    "it needs pairs: true and two cells or more",
                ),
            ],
        }
        for option, checks in faults.items():
            for is_wrong, remedy in checks if getattr(self, option) is not None else ():
                if is_wrong:
                    raise Unsuitable(option, getattr(self, option), remedy)

    def _apart(self, runs: Sequence[Keyed], wanted: Wanted) -> list[str]:
        """The parameters that tell the series apart."""
        sweep = ABSCISSAE[self.x].sweep
        names = [name for name in varying(runs) if name != sweep]
        if self.series is not None and (others := [n for n in names if n != self.series]):
            raise ambiguous(runs, others, wanted)
        # Two pairs of baths may have one difference, and would zigzag on one line.
        places = {(*(value(r, n) for n in names), ABSCISSAE[self.x].of(r.grid.chain)) for r in runs}
        if sweep == "baths" and len(places) < len(runs):
            remedy = f"two pairs have the same {self.x}: list those that you want"
            raise Unsuitable("baths", wanted.get("baths"), remedy)
        return [self.series] if self.series in SWEEPS else names

    def _points(self, run: Run, is_averaged: bool) -> Iterator[tuple[list[str], Point[Run]]]:
        grid, table = run.grid, QUANTITIES[self.y].table
        times = grid.times[grid.times > 0] if table == "transport" else grid.times
        for time in [-1] if is_averaged or table == "offers" else self._times(times):
            for at in self._places(grid):
                label = [time_in_words(times[time])] * (self.series == "time")
                label += [f"{self.place} {at}"] * (self.series == self.place)
                middle = at - 0.5 * (self.partner == "neighbour")
                along = (middle + (1 if self.place == "cell" else 0.5)) / (grid.chain.cells + 1)
                xs = {"time": times[time], "cell": middle, "bond": at, "position": along}
                x = xs[self.x] if self.x in xs else ABSCISSAE[self.x].of(grid.chain)
                yield (
                    label,
                    Point(float(x), run, time, self._pair(grid, at) if table == "pairs" else (at,)),
                )

    def _times(self, times: Any) -> Sequence[int]:
        if "time" in (self.x, self.series):
            return range(len(times)) if self.x == "time" else moments(len(times))
        if self.time in (None, "last"):
            return [len(times) - 1]
        if isinstance(self.time, str) or not times[0] <= self.time <= times[-1]:
            remedy = f"use last, average, or a time from {times[0]:g} to {times[-1]:g}"
            raise Unsuitable("time", self.time, remedy)
        return [int(np.abs(times - self.time).argmin())]

    def _places(self, grid: Grid) -> Sequence[int]:
        count = grid.chain.cells + (self.place == "bond")
        if self.is_along_chain or self.series == self.place:
            first = int(self.partner == "neighbour")  # cell 0 has the same pair as cell 1
            some = np.linspace(first, count - 1, _MOST_PLACES).round().astype(int).tolist()
            return range(first, count) if self.is_along_chain else sorted(set(some))
        given = getattr(self, self.place) if self.place else 0
        return [
            chosen_cell(grid.chain, None) if given is None else _within(self.place, given, count)
        ]

    def _pair(self, grid: Grid, cell: int) -> tuple[int, int]:
        if self.partner == "neighbour":
            return with_neighbour(cell)
        other = cell if self.partner is None else _within("partner", self.partner, grid.chain.cells)
        return min(cell, other), max(cell, other)


def _within(option: str, given: Any, count: int) -> int:
    if given not in range(count):
        other = "neighbour, or " * (option == "partner")
        raise Unsuitable(option, given, f"use {other}0 to {count - 1}")
    return int(given)
