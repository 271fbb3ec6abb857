"""Fig. 1."""

from fractions import Fraction
from typing import Any, Unpack

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

import kmp  # whose `theory`, and scipy with it, loads only if the limit is drawn
from kmp.figure_specs.cells import chosen_cell
from kmp.model import departures, is_driven
from kmp.parameters import cell_in_words, time_in_words
from kmp.plots.common import palette, style
from kmp.plots.common.runs import runs_to_draw
from kmp.tables.gathering import Results
from kmp.tables.runs import RunTables, Values

_CROWDED = 0.012  # the width of a curve, as a share of the axis


def correlation(
    tables: Results, *, cell: int | None = None, ax: Axes | None = None, **pick: Unpack[style.Pick]
) -> Axes:
    """nu x gamma-tilde of one cell in time, for each nu. `cell` is the centre one by default."""
    runs = runs_to_draw("correlation", tables, pick)
    cell = chosen_cell(runs[0].chain, cell)
    curves = {run: run.correlation(cell, cell).times(run.chain.nu[cell]) for run in runs}
    with style.panels(ax, (style.COLUMN, 3.0)) as axes:
        (panel,), colours = axes, dict(zip(runs, palette.shades(len(runs)), strict=True))
        for run, values in curves.items():
            panel.axhline(_limit(run, cell), color=colours[run], linewidth=0.5, zorder=0.5)
            _draw(panel, run.times, values, colours[run])

        where = cell_in_words(cell, runs[0].chain.cells)
        panel.set(xlabel="time $t$", ylabel=rf"correlation $\nu\,\tilde\gamma$, {where}")
        panel.margins(x=0)
        _set_apart(panel, curves, colours, cell)
        if (limit := _large_nu_limit(runs, cell)) is not None:
            _mark(panel, limit)
        keys = [
            Line2D([], [], color="0.45", linewidth=1.9, label="measured"),
            style.exact_key("0.45", "exact"),
            Line2D([], [], color="0.45", linewidth=0.5, label="stationary"),
        ]
        is_measured = any(run.realisations for run in runs)
        place = style.above(3, style.clear_of_exponent(panel))
        style.legend(panel, keys if is_measured else keys[1:], style.heading(runs), **place)
        if len(runs) > 1:
            style.nu_bar(axes, runs)
    return panel


def _limit(run: RunTables, cell: int) -> float:
    return float(run.chain.nu[cell] * run.limit("correlation")[cell])


def _large_nu_limit(runs: list[RunTables], cell: int) -> float | None:
    """What the stationary values tend to as nu grows, if these are a sweep of the paper's chain."""
    chains = [run.chain for run in runs]
    baths = {chain.baths for chain in chains}
    if len(runs) < 2 or len(baths) > 1 or not is_driven(*baths) or any(map(departures, chains)):
        return None
    return float(kmp.theory.closed_forms.large_nu_correlation(chains[-1])[cell, cell])


def _mark(ax: Axes, limit: float) -> None:
    """Draw the limit in the panel and in its inset, and name it, as a fraction if it is one."""
    fraction = Fraction(limit).limit_denominator(100)
    name = str(fraction) if np.isclose(float(fraction), limit, atol=0) else f"{limit:.3g}"
    for panel in style.flat([ax, ax.child_axes]):
        panel.axhline(limit, color=palette.ink(), linewidth=0.8, dashes=(5, 2), zorder=2.8)

    low, high = ax.get_ylim()
    ax.set_ylim(low, max(high, limit + 0.12 * (high - low)))
    ax.annotate(
        rf"{name}, the limit as $\nu \to \infty$",
        xy=(0.06, limit),
        xycoords=ax.get_yaxis_transform(),
        xytext=(14, 9),
        textcoords="offset points",
        arrowprops={"arrowstyle": "->", "linewidth": 0.6, "relpos": (0, 0.5), "shrinkB": 0},
    )


def _draw(ax: Axes, times: Any, values: Values, colour: Any) -> None:
    band = values.measured - values.error, values.measured + values.error
    ax.fill_between(times, *band, color=colour, alpha=0.3, linewidth=0)
    ax.plot(times, values.shown, color=colour, linewidth=1.9)
    style.exact(ax, times, values.exact, zorder=2)  # a curve covers the dashes of those before it


def _set_apart(
    ax: Axes, curves: dict[RunTables, Values], colours: dict[RunTables, Any], cell: int
) -> None:
    """The last values of the curves that overlap, if the lower right has room for them."""
    (low, high), end = ax.get_ylim(), ax.get_xlim()[1]
    ends = np.array([values.exact[-1] for values in curves.values()])
    is_crowded = (np.abs(ends - ends[:, None]) < _CROWDED * (high - low)).sum(axis=1) > 1
    crowded = [run for run, each in zip(curves, is_crowded, strict=True) if each]
    later = [values.shown[run.times > 0.3 * end] for run, values in curves.items()]
    has_room = all(len(each) > 1 and each.min() > low + 0.6 * (high - low) for each in later)
    if not has_room or len(last := {run.times[-1] for run in crowded}) != 1:
        return

    inset, nus = ax.inset_axes((0.47, 0.15, 0.49, 0.38)), [run.chain.nu[cell] for run in crowded]
    inset.plot(nus, ends[is_crowded], color=palette.ink(), linewidth=0.6)
    for nu, run in zip(nus, crowded, strict=True):
        style.points(inset, [nu], curves[run].at(slice(-1, None)), colours[run])
    style.nu_axis(inset, nus[:: -(-len(nus) // 6)])
    inset.set_xlabel(r"$\nu$", size="small", labelpad=0)
    inset.set_title(style.typeset(f"the same at {time_in_words(*last)}"), size="small", pad=2)
    inset.tick_params(labelsize="x-small")
