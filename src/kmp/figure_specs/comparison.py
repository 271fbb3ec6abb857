"""The curves of a user's own formula, `compare`, which `kmp.plots.curve` draws beside the data.

The formula is in the x that is drawn, and in a run's parameters. Series whose runs give it the same
parameters share one curve, so a data collapse gets a single one.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from kmp.figure_specs.curves import Curve, blaming
from kmp.figure_specs.formulas import Formula
from kmp.figure_specs.points import Point, Series
from kmp.model import Floats

_SMOOTH = 200  # points along a curve, besides those of the data


class Comparison(NamedTuple):
    """One curve of the formula."""

    series: list[int]  # the indices of the series that it belongs to
    x: Floats
    y: Floats  # NaN where the formula has no value


def comparisons(
    curve: Curve, all_series: Sequence[Series[Any]], *, is_log: bool
) -> list[Comparison]:
    """The curves of `curve.compare`, if any. Raises `Unsuitable` if it cannot be worked out."""
    formula = curve.formula("compare")
    if formula is None:
        return []

    with blaming("compare", curve.compare):
        # A series' key lists the different sets of parameters that its runs give the formula.
        groups: dict[tuple[tuple[float, ...], ...], list[int]] = {}
        for index, series in enumerate(all_series):
            runs = {id(point.run): point.run for point in series.points}.values()  # each once
            values = {tuple(formula.parameters_of(run.setup.chain).values()) for run in runs}
            groups.setdefault(tuple(sorted(values)), []).append(index)

        curves = []
        for distinct_values, indices in groups.items():
            if len(distinct_values) == 1:
                points = [point for index in indices for point in all_series[index].points]
                curves.append(Comparison(indices, *_smooth(formula, points, is_log=is_log)))
            else:  # A parameter changes along the x axis, so there are values only at the runs.
                for index in indices:
                    curves.append(Comparison([index], *_at_runs(formula, all_series[index].points)))

        if all(np.isnan(comparison.y).all() for comparison in curves):
            raise ValueError("it has no finite value at any x that is drawn: check its signs")
    return curves


def _smooth(formula: Formula, points: list[Point[Any]], *, is_log: bool) -> tuple[Floats, Floats]:
    """x and y across the range of these points, which all give the formula the same parameters."""
    x = np.unique([point.x for point in points])
    if is_log:
        x = x[x > 0]
    if len(x) > 1:
        spaced = np.geomspace if is_log else np.linspace
        x = np.union1d(x, spaced(x[0], x[-1], _SMOOTH))
    return x, formula.along(x, points[0].run.setup.chain)


def _at_runs(formula: Formula, points: list[Point[Any]]) -> tuple[Floats, Floats]:
    y = [formula.along(np.array([point.x]), point.run.setup.chain) for point in points]
    return np.array([point.x for point in points]), np.concatenate(y)
