"""The points of a `curve`: in which runs, at which times and places, and in which series."""

from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import Generic, NamedTuple

import numpy as np

from kmp._util.arguments import as_float
from kmp.figure_specs.cells import chosen_cell, index_within, partnered
from kmp.figure_specs.curves import ABSCISSAE, Curve
from kmp.figure_specs.runs import (
    AnyRun,
    RunLike,
    Unsuitable,
    Wanted,
    ambiguous,
    every,
    grouped,
    value,
    varying,
)
from kmp.model import Floats
from kmp.parameters import COUNTING, SWEEPS, cell_in_words, in_words, time_in_words
from kmp.quantities import QUANTITIES
from kmp.run import Setup

_MOST_SERIES, _USUAL_PLACES = 24, 5
_MOMENTS = (0, 0.03, 0.1, 0.3, 1)  # fractions of the samples


class Point(NamedTuple, Generic[AnyRun]):
    x: float
    run: AnyRun
    time: int  # the row of the quantity's values
    place: tuple[int, ...]  # its cell, bond or pair


class Series(NamedTuple, Generic[AnyRun]):
    label: str
    points: list[Point[AnyRun]]


def lay_out(curve: Curve, runs: Sequence[AnyRun], wanted: Wanted) -> list[Series[AnyRun]]:
    chosen = every(runs, wanted)
    curve.check(chosen)
    names, is_averaged = _telling_apart(curve, chosen, wanted), curve.quantity(chosen) != curve.y
    groups: dict[str, list[Point[AnyRun]]] = {}
    for values, own in grouped(chosen, names).items():
        of_runs = list(map(in_words, names, values))
        for words, point in (each for run in own for each in _points(curve, run, is_averaged)):
            groups.setdefault(", ".join(of_runs + words), []).append(point)
    if len(groups) > _MOST_SERIES:
        remedy = f"that makes {len(groups)} series, and {_MOST_SERIES} fit: pick some of its values"
        option = str(curve.series or names[0])
        raise Unsuitable(option, getattr(curve, option, wanted.get(option)), remedy)
    return [Series(label, sorted(each, key=attrgetter("x"))) for label, each in groups.items()]


def whereabouts(curve: Curve, runs: Sequence[RunLike]) -> list[str]:
    """The place and time that all the points share, in words."""
    setups, place, words = [run.setup for run in runs], curve.place, []
    if place and not curve.is_along_chain and curve.series != place:
        places = {(_places(curve, setup)[0], setup.chain.cells) for setup in setups}
        texts = {cell_in_words(*each) if place == "cell" else f"bond {each[0]}" for each in places}
        given = getattr(curve, place)
        vague = f"centre {place}" if given is None else f"{place} {given} {COUNTING}"
        words.append(min(texts) if len(texts) == 1 else vague)
    if curve.series == "cell":
        words.append("cell 0 is leftmost")
    if curve.partner is not None:
        is_next = curve.partner == "neighbour"
        words.append("with its neighbour" if is_next else f"with cell {curve.partner} {COUNTING}")
    if curve.quantity(runs) != curve.y:
        words.append(" or ".join(sorted(set(map(when, setups)))))
    elif not curve.is_in_time:
        times = {setup.times[_times(curve, setup.times)[0]] for setup in setups}
        vague = "last time" if curve.time in (None, "last") else f"t ≈ {curve.time:.4g}"
        words.append(time_in_words(min(times)) if len(times) == 1 else vague)
    return words


def when(setup: Setup) -> str:
    """What a run's latest values are, in words."""
    if setup.first_averaged is None:
        return "at the last sample time"
    return "in the stationary state" if setup.is_stationary else "averaged over time"


def moments(count: int) -> list[int]:
    """A few of so many sample times, closer together at first."""
    return sorted({int(np.ceil(share * (count - 1))) for share in _MOMENTS})


def _telling_apart(curve: Curve, runs: Sequence[RunLike], wanted: Wanted) -> list[str]:
    """The parameters that name the series."""
    x = ABSCISSAE[curve.x]
    names = [name for name in varying(runs) if name != x.sweep]
    if curve.series is not None and (others := [name for name in names if name != curve.series]):
        raise ambiguous(runs, others, wanted)
    places = {(x.of(run.setup.chain), *(value(run, name) for name in names)) for run in runs}
    if x.sweep == "baths" and len(places) < len(runs):
        remedy = f"two pairs have the same {curve.x}: list those that you want"
        raise Unsuitable("baths", wanted.get("baths"), remedy)
    return [curve.series] if curve.series in SWEEPS else names


def _points(
    curve: Curve, run: AnyRun, is_averaged: bool
) -> Iterator[tuple[list[str], Point[AnyRun]]]:
    setup, table = run.setup, QUANTITIES[curve.y].table
    times = setup.times[setup.times > 0] if table == "transport" else setup.times
    for time in [-1] if is_averaged or table == "offers" else _times(curve, times):
        for at in _places(curve, setup):
            words = [time_in_words(times[time])] * (curve.series == "time")
            words += [f"{curve.place} {at}"] * (curve.series == curve.place)
            middle = at - 0.5 * (curve.partner == "neighbour")
            along = (middle + (1 if curve.place == "cell" else 0.5)) / (setup.chain.cells + 1)
            xs = {"time": times[time], "cell": middle, "bond": at, "position": along}
            x = xs[curve.x] if curve.x in xs else ABSCISSAE[curve.x].of(setup.chain)
            place = partnered(setup.chain, at, curve.partner) if table == "pairs" else (at,)
            yield words, Point(float(x), run, time, place)


def _times(curve: Curve, times: Floats) -> Sequence[int]:
    if curve.is_in_time:
        return range(len(times)) if curve.x == "time" else moments(len(times))
    if curve.time is None or curve.time == "last":
        return [len(times) - 1]
    if not times[0] <= (time := as_float(curve.time)) <= times[-1]:
        remedy = f"use last, average, or a time from {times[0]:g} to {times[-1]:g}"
        raise Unsuitable("time", curve.time, remedy)
    return [int(np.abs(times - time).argmin())]


def _places(curve: Curve, setup: Setup) -> Sequence[int]:
    count = setup.chain.cells + (curve.place == "bond")
    first = int(curve.partner == "neighbour")  # cell 0 has the same pair as cell 1
    if curve.is_along_chain:
        return range(first, count)
    given = getattr(curve, curve.place) if curve.place else 0
    if given is None and curve.series == curve.place:
        return np.unique(np.linspace(first, count - 1, _USUAL_PLACES).round().astype(int)).tolist()
    if given is None:
        return [chosen_cell(setup.chain, None)]
    listed = given if isinstance(given, list | tuple) and given else [given]
    return sorted({index_within(curve.place, each, count) for each in listed})
