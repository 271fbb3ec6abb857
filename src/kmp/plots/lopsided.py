"""The figure of correlations as the nu of one cell, the *large* cell, grows alone.

They fall faster than Eq. 28a says, which is (nu_i nu_j)^(-1/2) for cells i and j.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple, Unpack

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

import kmp  # `kmp.stationary` loads scipy on first use, so only if this figure needs it.
from kmp.figure_specs.cells import chosen_cell, with_neighbour
from kmp.model import Floats, differences_from_paper
from kmp.parameters import METHODS, pair_in_words
from kmp.plots.common import captions, layout, legends, marks, palette, power_laws, record, ticks
from kmp.plots.common.runs import Options, flattened, runs_by_experiment
from kmp.tables import trends
from kmp.tables.gathering import Results
from kmp.tables.runs import RunTables
from kmp.tables.trends import Trend

_AS_PRINTED: marks.Style = {"linestyle": ":", "linewidth": 1.2}  # the lines of Eq. 28a


class _Curve(NamedTuple):
    """The exact correlation of two cells, against the nu of the large cell."""

    name: str
    exact: Floats
    printed_exponent: float  # the power of that nu, according to Eq. 28a


def lopsided(
    *experiments: Results,
    cell: int | None = None,
    ax: Axes | None = None,
    **options: Unpack[Options],
) -> Axes:
    """Plot two neighbours' correlation against the larger nu of the two, beside Eq. 28a.

    The points are abs(gamma-tilde): its time average if the runs have one, else its last value. If
    the chains are nu = (small, large), all with the same small nu and baths, theory adds a second
    curve. It is the correlation of the two ends of the chain (small, large, small).

    Args:
        *experiments: Runs with `pairs=True`. Each experiment gives one point, by default from its
            run with the largest value of each parameter. Give results, tables or a folder, as for
            `kmp.tabulate`.
        cell: One of the two neighbours, from 0 at the left. By default it is the centre one.
        ax: The Axes to draw on. By default a new figure is made.
        **options: Which runs to show, as in `nu=[4, 16]`, and the look, as in `font_size=12`.
            `help(kmp.plots)` lists these keywords.

    Returns:
        The Axes.

    Raises:
        ValueError: If the runs lack `pairs=True`, or an option does not suit them. The message says
            what to change.
        TypeError: If an experiment or `ax` is of the wrong type, or a keyword is unknown.
    """
    runs = flattened(runs_by_experiment("lopsided", experiments, options))
    trend = trends.in_larger_nu(runs, cell)
    curves = _exact_curves(runs, trend, cell)

    with layout.panels(ax, (layout.COLUMN + 1.6, 3.0), options) as (panel,):
        _describe(panel, runs, has_second_curve=len(curves) > 1)
        power_laws.draw(panel, trend, style_index=0, series="neighbours")
        for index, curve in enumerate(curves):
            colour = palette.category(index)
            if index > 0:  # `power_laws.draw` has drawn the first curve.
                marks.line(panel, trend.x, curve.exact, curve.name, "exact", color=colour)
            printed = curve.exact[0] * (trend.x / trend.x[0]) ** curve.printed_exponent
            name = f"Eq. 28a for {curve.name}"
            marks.line(panel, trend.x, printed, name, "compare", color=colour, **_AS_PRINTED)
        _name_at_their_ends(panel, curves)

        ticks.nu_axis(panel, trend.x.astype(int).tolist())
        power_laws.log_y_if_positive(panel, trend)
        panel.set_xlabel(r"$n$, the $\nu$ of the large cell")
        panel.set_ylabel(r"correlation $|\tilde\gamma|$")
        _add_legend(panel, trend)
    return panel


def _describe(ax: Axes, runs: list[RunTables], *, has_second_curve: bool) -> None:
    record.say(
        ax,
        "The size of two neighbours' correlation as one cell's ν grows alone, "
        f"{captions.when(runs)}.",
        captions.points_and_lines(runs),
        "The dotted line is Eq. 28a: a slope of −1/2, from the first exact value.",
    )
    if has_second_curve:
        record.say(
            ax,
            "The second curve is for a chain of three cells: small, large, small. It is the exact "
            "stationary correlation of the two ends, which by Eq. 28a would not change.",
        )


def _exact_curves(runs: list[RunTables], trend: Trend, cell: int | None) -> list[_Curve]:
    """The neighbours' curve and, if possible, a curve for two small cells around the large one."""
    smaller_nus = {_smaller_nu(run, cell) for run in runs}
    if len(smaller_nus) > 1 or not _are_matching_two_cell_chains(runs):
        pair = pair_in_words(*_neighbours(runs[-1], cell), runs[-1].chain.cells)
        on_two_lines = pair.replace(" (", "\n(")
        return [_Curve(on_two_lines, trend.values.exact, printed_exponent=-1 / 2)]

    (small,) = smaller_nus
    neighbours = _Curve(
        name=f"neighbours in\n$\\nu = ({small}, n)$",
        exact=trend.values.exact,
        printed_exponent=-1 / 2,
    )
    ends = _Curve(
        name=f"the two ends of\n$\\nu = ({small}, n, {small})$",
        exact=_across_the_large_cell(trend.runs, small),
        printed_exponent=0,
    )
    return [neighbours, ends]


def _neighbours(run: RunTables, cell: int | None) -> tuple[int, int]:
    return with_neighbour(chosen_cell(run.chain, cell))


def _smaller_nu(run: RunTables, cell: int | None) -> int:
    i, j = _neighbours(run, cell)
    return min(run.chain.nu[i], run.chain.nu[j])


def _are_matching_two_cell_chains(runs: list[RunTables]) -> bool:
    """Whether all are the paper's model, with two cells and the same baths."""
    have_two_cells = all(
        run.chain.cells == 2 and not differences_from_paper(run.chain) for run in runs
    )
    baths = {run.chain.baths for run in runs}
    return have_two_cells and len(baths) == 1 and None not in baths


def _across_the_large_cell(runs: list[RunTables], small: int) -> Floats:
    """For each run, the stationary correlation of the ends of a chain (small, large, small)."""
    chains = [replace(run.chain, nu=(small, max(run.chain.nu), small)) for run in runs]
    return np.array([kmp.stationary(chain).correlation[0, 2] for chain in chains])


def _name_at_their_ends(ax: Axes, curves: list[_Curve]) -> None:
    """Write each curve's name at its right end. The upper name is raised to clear the lower."""
    highest = max(curve.exact[-1] for curve in curves)
    for index, curve in enumerate(curves):
        ax.annotate(
            curve.name,
            xy=(1.02, curve.exact[-1]),
            xycoords=ax.get_yaxis_transform(),
            va="bottom" if curve.exact[-1] == highest else "center",
            color=palette.category(index),
            size="small",
        )


def _add_legend(ax: Axes, trend: Trend) -> None:
    exact_label = "exact"
    if trend.law is not None:
        # The slope fitted to the exact values at these nu, and not its limit at infinite nu.
        exact_label += f", slope ${trend.law.slope.exact:.3f}$"
    keys = [
        *legends.series_keys(ax),
        legends.exact_key(exact_label),
        Line2D([], [], color=legends.GREY, label="Eq. 28a", **_AS_PRINTED),
    ]
    title = _methods_in_words(trend.runs)
    legends.add(ax, keys, title, place="above", columns=3)


def _methods_in_words(runs: list[RunTables]) -> str:
    """The runs' methods, or nothing if all are direct simulations."""
    methods = sorted({run.setup.method for run in runs})
    if methods == ["direct"]:
        return ""
    return " and ".join(METHODS[method] for method in methods)
