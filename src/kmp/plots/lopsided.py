"""When one cell's nu grows alone, correlations fall faster than Eq. 28a says."""

from dataclasses import replace
from typing import NamedTuple, Unpack

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

import kmp  # whose solver, and scipy with it, loads only if this figure is drawn
from kmp.figure_specs.cells import chosen_cell, with_neighbour
from kmp.model import Floats, departures
from kmp.parameters import METHODS, pair_in_words
from kmp.plots.common import palette, power_laws, style
from kmp.plots.common.runs import runs_by_experiment
from kmp.tables import scaling
from kmp.tables.gathering import Results
from kmp.tables.runs import RunTables
from kmp.tables.scaling import Trend

_AS_PRINTED: style.Options = {"linestyle": ":", "linewidth": 1.2}


class _Curve(NamedTuple):
    name: str
    exact: Floats
    printed_exponent: float  # what Eq. 28a says of it


def lopsided(
    *experiments: Results,
    cell: int | None = None,
    ax: Axes | None = None,
    **pick: Unpack[style.Pick],
) -> Axes:
    """Two neighbours' correlation against the larger nu of the two, beside Eq. 28a.

    If the chains have two cells, and the smaller nu stays the same, a second curve comes from
    theory alone. It is the correlation of two such small cells with the large one between them.

    Args:
        experiments: Each gives one point. They need pairs.
        cell: One of the two neighbours, from 0 at the left. By default it is the centre one.
        ax: The Axes to draw on. By default a new figure is made.
        pick: Values of the parameters, to choose one run of each experiment.

    Returns:
        The Axes.
    """
    chosen = runs_by_experiment("lopsided", experiments, pick)
    runs = [run for own in chosen for run in own]

    trend = scaling.in_larger_nu(runs, cell)
    curves = _exact_curves(runs, trend, cell)

    with style.panels(ax, (style.COLUMN + 1.6, 3.0)) as (panel,):
        power_laws.draw(panel, trend, 0, "measured")
        for look, curve in enumerate(curves):
            colour = palette.category(look)
            if look > 0:
                panel.plot(trend.x, curve.exact, color=colour)
            printed = curve.exact[0] * (trend.x / trend.x[0]) ** curve.printed_exponent
            panel.plot(trend.x, printed, color=colour, **_AS_PRINTED)
        _name_at_their_ends(panel, curves)

        style.nu_axis(panel, trend.x.astype(int).tolist())
        power_laws.log_if_positive(panel, trend)
        panel.set(
            xlabel=r"$n$, the $\nu$ of the large cell", ylabel=r"correlation $|\tilde\gamma|$"
        )
        printed_key = Line2D([], [], color="0.4", label="Eq. 28a", **_AS_PRINTED)
        (exact_key,) = style.line_keys()
        if trend.law:  # the same fit through the exact values, which are not yet at their limit
            exact_key.set_label(f"exact, slope ${trend.law.slope.exact:.3f}$")
        keys = [*panel.containers, exact_key, printed_key]
        style.legend(panel, keys, _methods_in_words(runs), **style.above(3), handlelength=1.5)
    return panel


def _exact_curves(runs: list[RunTables], trend: Trend, cell: int | None) -> list[_Curve]:
    """The neighbours' curve, and if possible that of two small cells across the large one."""
    smaller_nus = {min(run.chain.nu[at] for at in _pair(run, cell)) for run in runs}
    if len(smaller_nus) > 1 or not _are_two_cells_of_one_chain(runs):
        pair = pair_in_words(*_pair(runs[-1], cell), runs[-1].chain.cells)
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


def _pair(run: RunTables, cell: int | None) -> tuple[int, int]:
    return with_neighbour(chosen_cell(run.chain, cell))


def _are_two_cells_of_one_chain(runs: list[RunTables]) -> bool:
    """Whether all are the paper's model, with two cells and the same baths."""
    have_two_cells = all(run.chain.cells == 2 and not departures(run.chain) for run in runs)
    baths = {run.chain.baths for run in runs}
    return have_two_cells and len(baths) == 1 and None not in baths


def _across_the_large_cell(runs: list[RunTables], small: int) -> Floats:
    chains = [replace(run.chain, nu=(small, max(run.chain.nu), small)) for run in runs]
    return np.array([kmp.stationary(chain).correlation[0, 2] for chain in chains])


def _name_at_their_ends(ax: Axes, curves: list[_Curve]) -> None:
    """The higher curve's name goes upwards from its end, which leaves room for the other."""
    highest = max(curve.exact[-1] for curve in curves)
    for look, curve in enumerate(curves):
        ax.annotate(
            curve.name,
            xy=(1.02, curve.exact[-1]),
            xycoords=ax.get_yaxis_transform(),
            va="bottom" if curve.exact[-1] == highest else "center",
            color=palette.category(look),
            size="small",
        )


def _methods_in_words(runs: list[RunTables]) -> str | None:
    methods = sorted({run.setup.method for run in runs})
    return None if methods == ["direct"] else " and ".join(METHODS[method] for method in methods)
