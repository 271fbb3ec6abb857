"""The paper's Fig. 1: nu * gamma-tilde of a cell with itself, against time, for each nu."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, NamedTuple, Unpack

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

import kmp  # kmp.theory imports scipy, so it is loaded only to draw the limit of large nu.
from kmp.figure_specs.cells import chosen_cell
from kmp.model import Floats, differences_from_paper, is_driven
from kmp.parameters import cell_in_words, time_in_words
from kmp.plots.common import layout, legends, marks, palette, ticks, wording
from kmp.plots.common.runs import Pick, runs_to_draw
from kmp.tables.gathering import Results
from kmp.tables.runs import RunTables, Values

_CURVE_WIDTH = 1.9  # points
_STATIONARY_WIDTH = 0.5
_KEY_GREY = "0.45"

# These are fractions of the panel's width or height.
_OVERLAP = 0.012  # a curve's thickness: curves that end closer than this overlap
_INSET_BOX = (0.47, 0.15, 0.49, 0.38)  # left, bottom, width and height
# There is room for the inset if, from this far along the time axis, every curve is this high.
_INSET_CLEAR_FROM = 0.3
_INSET_CLEAR_ABOVE = 0.6


class _Curve(NamedTuple):
    """What is drawn of one run."""

    nu: int  # of the cell that is shown
    times: Floats
    values: Values  # nu times the cell's own correlation, [time]
    stationary: float  # the exact value at infinite time
    colour: Any


def correlation(
    tables: Results, *, cell: int | None = None, ax: Axes | None = None, **pick: Unpack[Pick]
) -> Axes:
    """Plot nu * gamma-tilde of a cell with itself (Eq. 28b) against time: the paper's Fig. 1.

    Each nu has a thick measured curve with a band of one standard error, light dashes for the exact
    curve, and a thin line at the stationary value. For several nu of the paper's model, between
    baths of unequal temperature, the limit of large nu is drawn too. If curves overlap, and there
    is room, an inset has their last values against nu.

    Args:
        tables: One run for each nu, with the same number of cells. They need sample times, which a
            stationary state lacks. Give results, tables or a folder, as for `kmp.tabulate`.
        cell: The cell, from 0 at the left. By default it is the centre one.
        ax: The Axes to draw on. By default a new figure is made.
        **pick: Which runs to show. Give one value or a list for any of `nu`, `cells`, `rate`,
            `exchanged`, `baths`, `bath_correlation` and `method`.

    Returns:
        The Axes.

    Raises:
        ValueError: If the runs are not as described, or an option does not suit them. The message
            says what to change.
        TypeError: If `tables` or `ax` is of the wrong type, or a keyword is unknown.

    Examples:
        >>> import kmp
        >>> chains = [kmp.Chain([nu], baths=(0.5, 1.5), rate="nu") for nu in (1, 4, 16)]
        >>> start = kmp.Start.equilibrium(1)
        >>> solutions = [kmp.solve(chain, start, times=[0, 0.5, 1, 2, 4]) for chain in chains]
        >>> ax = kmp.plots.correlation(solutions)
        >>> print(ax.get_xlabel())
        time $t$
    """
    runs = runs_to_draw("correlation", tables, pick)
    cell = chosen_cell(runs[0].chain, cell)

    with layout.panels(ax, (layout.COLUMN, 3.0)) as axes:
        (panel,) = axes
        colours = palette.shades(len(runs))
        curves = [_curve(run, cell, colour) for run, colour in zip(runs, colours, strict=True)]
        for curve in curves:
            _draw_curve(panel, curve)

        where = cell_in_words(cell, runs[0].chain.cells)
        panel.set(xlabel="time $t$", ylabel=rf"correlation $\nu\,\tilde\gamma$, {where}")
        panel.margins(x=0)

        if _has_room_for_inset(panel, curves):
            _add_inset(panel, _overlapping(panel, curves))
        limit = _large_nu_limit(runs, cell)
        if limit is not None:
            _mark_limit(panel, limit)

        _add_legend(panel, runs)
        if len(runs) > 1:
            legends.add_nu_bar(axes, runs)
    return panel


def _curve(run: RunTables, cell: int, colour: Any) -> _Curve:
    nu = run.chain.nu[cell]
    return _Curve(
        nu=nu,
        times=run.times,
        values=run.correlation(cell, cell).scaled(nu),
        stationary=float(nu * run.stationary_values("correlation")[cell]),
        colour=colour,
    )


def _draw_curve(ax: Axes, curve: _Curve) -> None:
    ax.axhline(curve.stationary, color=curve.colour, linewidth=_STATIONARY_WIDTH, zorder=0.5)

    lower = curve.values.measured - curve.values.error
    upper = curve.values.measured + curve.values.error
    ax.fill_between(curve.times, lower, upper, color=curve.colour, alpha=0.3, linewidth=0)
    ax.plot(curve.times, curve.values.measured_or_exact, color=curve.colour, linewidth=_CURVE_WIDTH)

    # The curves have zorder 2 as well, so a later curve hides both this curve and its dashes.
    marks.exact_over_band(ax, curve.times, curve.values.exact, zorder=2)


def _has_room_for_inset(ax: Axes, curves: list[_Curve]) -> bool:
    """Whether every curve keeps clear of the lower right of the panel."""
    bottom, top = ax.get_ylim()
    floor = bottom + _INSET_CLEAR_ABOVE * (top - bottom)
    from_time = _INSET_CLEAR_FROM * ax.get_xlim()[1]
    late_parts = [curve.values.measured_or_exact[curve.times > from_time] for curve in curves]
    return all(len(part) > 1 and part.min() > floor for part in late_parts)


def _overlapping(ax: Axes, curves: list[_Curve]) -> list[_Curve]:
    """The curves whose last exact value lies under another curve."""
    bottom, top = ax.get_ylim()
    ends = np.array([curve.values.exact[-1] for curve in curves])
    are_close = np.abs(ends - ends[:, None]) < _OVERLAP * (top - bottom)
    # Every curve is close to itself, so an overlap needs a count of two.
    return [curve for curve, row in zip(curves, are_close, strict=True) if row.sum() > 1]


def _add_inset(ax: Axes, curves: list[_Curve]) -> None:
    """Show the curves' last values against nu, if there are curves and all end at one time."""
    last_times = {curve.times[-1] for curve in curves}
    if len(last_times) != 1:
        return

    inset = ax.inset_axes(_INSET_BOX)
    nus = [curve.nu for curve in curves]
    exact = [curve.values.exact[-1] for curve in curves]
    inset.plot(nus, exact, color=palette.ink(), linewidth=0.6)
    for curve in curves:
        last_point = curve.values.at([-1])
        marks.points(inset, [curve.nu], last_point, curve.colour)

    ticks.nu_axis(inset, ticks.thinned(nus, at_most=6))
    inset.set_xlabel(r"$\nu$", size="small", labelpad=0)
    title = wording.typeset(f"the same at {time_in_words(last_times.pop())}")
    inset.set_title(title, size="small", pad=2)
    inset.tick_params(labelsize="x-small")


def _large_nu_limit(runs: list[RunTables], cell: int) -> float | None:
    """What the stationary values tend to as nu grows, or None unless the paper's limit applies."""
    chains = [run.chain for run in runs]
    is_sweep = len(chains) > 1 and len({chain.baths for chain in chains}) == 1
    follow_paper = not any(differences_from_paper(chain) for chain in chains)
    if not (is_sweep and follow_paper and is_driven(chains[0].baths)):
        return None
    return float(kmp.theory.closed_forms.large_nu_correlation(chains[-1])[cell, cell])


def _mark_limit(ax: Axes, limit: float) -> None:
    """Draw the limit in the panel and in any inset, and label it, as a fraction if it is one."""
    for panel in layout.flat([ax, ax.child_axes]):
        panel.axhline(limit, color=palette.ink(), linewidth=0.8, dashes=(5, 2), zorder=2.8)

    # The label needs room above the line.
    bottom, top = ax.get_ylim()
    ax.set_ylim(bottom, max(top, limit + 0.12 * (top - bottom)))

    fraction = Fraction(limit).limit_denominator(100)
    as_text = str(fraction) if np.isclose(float(fraction), limit, atol=0) else f"{limit:.3g}"
    ax.annotate(
        rf"{as_text}, the limit as $\nu \to \infty$",
        xy=(0.06, limit),
        xycoords=ax.get_yaxis_transform(),
        xytext=(14, 9),
        textcoords="offset points",
        arrowprops={"arrowstyle": "->", "linewidth": 0.6, "relpos": (0, 0.5), "shrinkB": 0},
    )


def _add_legend(ax: Axes, runs: list[RunTables]) -> None:
    keys = [
        legends.light_dashes_key("exact", background=_KEY_GREY),
        Line2D([], [], color=_KEY_GREY, linewidth=_STATIONARY_WIDTH, label="stationary"),
    ]
    if any(run.realisations for run in runs):
        keys.insert(0, Line2D([], [], color=_KEY_GREY, linewidth=_CURVE_WIDTH, label="measured"))
    place = legends.above(columns=3, height=legends.height_clear_of_exponent(ax))
    legends.add(ax, keys, wording.heading(runs), **place)
