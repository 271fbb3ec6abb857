"""Which points `kmp.plots.curve` shows: their runs, times and places, and the series of each.

A place is a cell, a bond, or a pair of cells. A point says where its value is to be found, and
does not hold it, so a curve can be laid out before anything is simulated.
"""

from collections.abc import Iterator, Sequence
from typing import Generic, NamedTuple

import numpy as np

from kmp._util.arguments import as_float
from kmp.figure_specs.cells import checked_index, chosen_cell, evenly_spaced, with_partner
from kmp.figure_specs.curves import Curve
from kmp.figure_specs.picking import ambiguity, matching
from kmp.figure_specs.runs import (
    AnyRun,
    RunLike,
    Unsuitable,
    Wanted,
    grouped_by,
    parameter_value,
    varying_besides,
)
from kmp.model import Chain, Floats
from kmp.parameters import (
    COUNTED_FROM_LEFT,
    SWEEPS,
    cell_in_words,
    in_words,
    profile_in_words,
    time_in_words,
    times_in_words,
)
from kmp.run import Setup

_MOST_SERIES = 24  # No more fit in a legend.
_USUAL_PLACES = 5  # If each series is a cell or a bond, this many are shown by default.
_SNAPSHOTS = (0, 0.03, 0.1, 0.3, 1)  # fractions of the way through the sample times


class Point(NamedTuple, Generic[AnyRun]):
    """Where a point lies on the x axis, and where in a run its value is."""

    x: float  # after any x_factor
    run: AnyRun
    row: int  # the index on the time axis of the quantity's values
    place: tuple[int, ...]  # one cell or bond, or the two cells of a pair
    y_factor: float  # by which the value is multiplied


class Series(NamedTuple, Generic[AnyRun]):
    """The points that share a colour and an entry in the legend, in increasing order of x."""

    label: str
    points: list[Point[AnyRun]]


def lay_out(curve: Curve, runs: Sequence[AnyRun], wanted: Wanted) -> list[Series[AnyRun]]:
    """The series of a curve, from the runs that match `wanted`, such as {"nu": [1, 2]}.

    Raises `Unsuitable` if one of the curve's options does not suit those runs.
    """
    chosen = matching(runs, wanted)
    curve.check(chosen)
    names = _series_parameters(curve, chosen, wanted)
    is_averaged = curve.is_averaged(chosen)

    points_by_label: dict[str, list[Point[AnyRun]]] = {}
    for settings, group in grouped_by(chosen, names).items():
        run_words = []
        for name, setting in zip(names, settings, strict=True):
            if name == "profile":
                run_words.append(profile_in_words(setting, group[0].setup.chain))
            else:
                run_words.append(in_words(name, setting))
        for run in group:
            for point_words, point in _points(curve, run, is_averaged=is_averaged):
                label = ", ".join(run_words + point_words)
                points_by_label.setdefault(label, []).append(point)

    count = len(points_by_label)
    if count > _MOST_SERIES:
        remedy = f"that makes {count} series, and only {_MOST_SERIES} fit: pick some of its values"
        option = curve.series or names[0]
        is_parameter = option in SWEEPS  # such as nu, and not a cell, a bond or a time
        setting = wanted.get(option) if is_parameter else getattr(curve, option)
        raise Unsuitable(option, setting, remedy)

    if curve.labels is not None and len(curve.labels) != count:
        ours = "; ".join(points_by_label)[:150] or "the only one"
        raise Unsuitable("labels", curve.labels, f"give {count}, one for each series: {ours}")

    return [
        Series(label, sorted(points, key=lambda point: point.x))
        for label, points in points_by_label.items()
    ]


def shared_place_and_time(curve: Curve, runs: Sequence[RunLike]) -> list[str]:
    """The place and time that all the points of a curve share, as phrases for a legend."""
    setups = [run.setup for run in runs]
    phrases = []

    # `curve.place` is the word "cell" or "bond", or is empty for a quantity of the whole chain.
    place_varies = curve.is_along_chain or curve.series == curve.place
    if curve.place and not place_varies:
        phrases.append(_shared_place(curve, setups))
    if curve.series == "cell":
        phrases.append("cell 0 is leftmost")

    if curve.partner == "neighbour":
        phrases.append("with its neighbour")
    elif curve.partner == "centre":
        phrases.append("with the centre cell")
    elif curve.partner is not None:
        phrases.append(f"with cell {curve.partner} {COUNTED_FROM_LEFT}")

    if curve.is_averaged(runs):
        phrases.append(" or ".join(sorted({latest_time_in_words(setup) for setup in setups})))
    elif not curve.is_in_time:
        phrases.append(_shared_time(curve, setups))
    return phrases


def latest_time_in_words(setup: Setup) -> str:
    """The time at which a run's latest values hold, in words: "averaged over time", say."""
    if setup.first_averaged is None:
        return "at the last sample time"
    return "in the stationary state" if setup.is_stationary else "averaged over time"


def snapshot_indices(time_count: int) -> list[int]:
    """The indices of up to five of the sample times, closer together at early times."""
    return sorted({int(np.ceil(fraction * (time_count - 1))) for fraction in _SNAPSHOTS})


def _shared_place(curve: Curve, setups: list[Setup]) -> str:
    """The one cell or bond that is shown, in words that hold for the chains of all the runs."""
    names = set()
    for setup in setups:
        index = _place_indices(curve, setup.chain)[0]
        if curve.place == "cell":
            names.add(cell_in_words(index, setup.chain.cells))
        else:
            names.add(f"bond {index}")
    if len(names) == 1:
        return names.pop()

    requested = getattr(curve, curve.place)
    if requested is None:
        return f"centre {curve.place}"
    return f"{curve.place} {requested} {COUNTED_FROM_LEFT}"


def _shared_time(curve: Curve, setups: list[Setup]) -> str:
    """The one time that is shown, in words. The nearest sample time may differ between runs."""
    times = {setup.times[_rows(curve, setup.times)[0]] for setup in setups}
    if len(times) == 1:
        return time_in_words(times.pop())
    if curve.time in (None, "last"):
        return "last time"
    return f"t ≈ {curve.time:.4g}"


def _series_parameters(curve: Curve, runs: Sequence[RunLike], wanted: Wanted) -> list[str]:
    """The parameters in the series' labels. Raises `Unsuitable` if two runs would share a point."""
    abscissa = curve.abscissa
    names = varying_besides(runs, abscissa.sweep)  # all that differ, but for the one on the x axis

    if curve.series is not None:
        unexplained = [name for name in names if name != curve.series]
        if unexplained:
            raise ambiguity(runs, unexplained, wanted)

    if abscissa.sweep == "baths":
        # Different baths can have the same x: (1, 2) and (2, 3) have the same difference.
        x_and_series = set()
        for run in runs:
            settings = tuple(parameter_value(run, name) for name in names)
            x_and_series.add((abscissa.of_chain(run.setup.chain), settings))
        if len(x_and_series) < len(runs):
            remedy = f"two pairs of baths have the same {curve.x}: list those that you want"
            raise Unsuitable("baths", wanted.get("baths"), remedy)

    # A parameter that the user named is in the labels even if it has one value.
    return [curve.series] if curve.series in SWEEPS else names


def _points(
    curve: Curve, run: AnyRun, *, is_averaged: bool
) -> Iterator[tuple[list[str], Point[AnyRun]]]:
    """Yield (words, point) for each point of a run. The words go into the label of its series."""
    chain = run.setup.chain
    times = run.setup.times
    if curve.table == "transport":
        # The conductivity is a heat over a time, so it has no row at time 0.
        times = times[times > 0]

    # The exchanged energy is measured at the last time only.
    has_one_row = is_averaged or curve.is_of_exchanged_energy
    rows = [-1] if has_one_row else _rows(curve, times)
    time_words = times_in_words([times[row] for row in rows]) if curve.series == "time" else []
    x_factor = curve.factor("x_factor", chain)
    y_factor = curve.factor("y_factor", chain)
    for row_number, row in enumerate(rows):
        for index in _place_indices(curve, chain):
            words = []
            if curve.series == "time":
                words.append(time_words[row_number])
            if curve.series == curve.place:
                words.append(f"{curve.place} {index}")

            x = _x_of_point(curve, chain, times[row], index)
            place: tuple[int, ...] = (index,)
            if curve.table == "pairs":
                place = with_partner(chain, index, curve.partner)
            yield words, Point(float(x * x_factor), run, row, place, y_factor)


def _x_of_point(curve: Curve, chain: Chain, time: float, index: int) -> float:
    """Where the value at this time, and at this cell or bond, lies on the x axis."""
    if curve.x == "time":
        return time
    if not curve.is_along_chain:
        return curve.abscissa.of_chain(chain)

    # A correlation with the neighbour on the left lies midway between the two cells.
    middle = index - 0.5 if curve.partner == "neighbour" else index
    if curve.x != "position":
        return middle

    # Counted in bonds from the left bath, cell i lies at i + 1, and bond i at i + 1/2.
    offset = 1 if curve.place == "cell" else 0.5
    return (middle + offset) / (chain.cells + 1)


def _rows(curve: Curve, times: Floats) -> Sequence[int]:
    """The indices of the sample times that are shown."""
    if curve.x == "time":
        return range(len(times))
    if curve.series == "time":
        return snapshot_indices(len(times))
    if curve.time is None or curve.time == "last":
        return [len(times) - 1]

    time = as_float(curve.time)
    if not times[0] <= time <= times[-1]:
        remedy = f"use last, average, or a time from {times[0]:g} to {times[-1]:g}"
        raise Unsuitable("time", curve.time, remedy)
    nearest = int(np.abs(times - time).argmin())
    return [nearest]


def _place_indices(curve: Curve, chain: Chain) -> Sequence[int]:
    """The numbers of the cells or bonds that are shown."""
    if not curve.place:
        return [0]  # A quantity of the whole chain has one value at each time.

    count = chain.cells + 1 if curve.place == "bond" else chain.cells
    # Cells 0 and 1 are each other's neighbour, so skip cell 0 to show that pair only once.
    first = 1 if curve.partner == "neighbour" else 0
    if curve.is_along_chain:
        return range(first, count)

    requested = getattr(curve, curve.place)
    if requested is None and curve.series == curve.place:
        return evenly_spaced(first, count - 1, at_most=_USUAL_PLACES)
    if requested is None:
        return [chosen_cell(chain, None)]  # the centre cell, or the bond on its left

    # An empty list counts as one value, so that it is refused.
    is_list = isinstance(requested, list | tuple) and len(requested) > 0
    indices = requested if is_list else [requested]
    return sorted({checked_index(curve.place, index, count) for index in indices})
