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
from kmp.plots.common import captions, layout, legends, marks, palette, record, ticks, wording
from kmp.plots.common.runs import Options, runs_to_draw
from kmp.tables.gathering import Results
from kmp.tables.runs import RunTables, Values, simulated

_CURVE_WIDTH = 1.9  # points
_STATIONARY_WIDTH = 0.5
_KEY_GREY = "0.45"

# These are fractions of the panel's width or height.
_OVERLAP = 0.012  # a curve's thickness: curves that end closer than this overlap
_INSET_BOX = (0.47, 0.15, 0.49, 0.38)  # left, bottom, width and height


class _Curve(NamedTuple):
    """What is drawn of one run."""

    nu: int  # of the cell that is shown
    times: Floats
    values: Values  # nu times the cell's own correlation, [time]
    stationary: float  # the exact value at infinite time
    colour: Any

    @property
    def name(self) -> str:
        return f"ν = {self.nu}"


def correlation(
    tables: Results, *, cell: int | None = None, ax: Axes | None = None, **options: Unpack[Options]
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
        **options: Which runs to show, as in `nu=[4, 16]`, and the look, as in `font_size=12`.
            `help(kmp.plots)` lists these keywords.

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
    runs = runs_to_draw("correlation", tables, options)
    cell = chosen_cell(runs[0].chain, cell)

    with layout.panels(ax, (layout.COLUMN, 3.0), options) as axes:
        (panel,) = axes
        colours = palette.shades(len(runs))
        curves = [_curve(run, cell, colour) for run, colour in zip(runs, colours, strict=True)]
        for curve in curves:
            _draw_curve(panel, curve)

        where = cell_in_words(cell, runs[0].chain.cells)
        panel.set(xlabel="time $t$", ylabel=rf"correlation $\nu\,\tilde\gamma$, {where}")
        panel.margins(x=0)
        _describe(panel, runs, where)

        _add_inset(panel, runs, _overlapping(panel, curves))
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
    thin: marks.Style = {"color": curve.colour, "linewidth": _STATIONARY_WIDTH, "zorder": 0.5}
    marks.level(ax, curve.stationary, f"{curve.name}, stationary", "exact", **thin)
    marks.line_with_errors(
        ax, curve.times, curve.values, curve.colour, curve.name, width=_CURVE_WIDTH
    )
    if marks.role_of(curve.values) == "measured":
        # The curves have zorder 2 as well, so a later curve hides both this curve and its dashes.
        marks.exact_over_band(ax, curve.times, curve.values.exact, curve.name, zorder=2)


def _describe(ax: Axes, runs: list[RunTables], where: str) -> None:
    record.say(ax, f"The own correlation (Eq. 28b) times ν, against time: {where}.")
    if simulated(runs):
        record.say(
            ax,
            "Thick curves are measured, with a pale band of one standard error on each side. "
            "The light dashes are exact.",
        )
    if len(simulated(runs)) < len(runs):
        record.say(ax, "Thick curves without a band are exact.")
    record.say(ax, "Thin horizontal lines are the exact stationary values.")


def _overlapping(ax: Axes, curves: list[_Curve]) -> list[_Curve]:
    """The curves whose last exact value lies under another curve."""
    bottom, top = ax.get_ylim()
    ends = np.array([curve.values.exact[-1] for curve in curves])
    are_close = np.abs(ends - ends[:, None]) < _OVERLAP * (top - bottom)
    # Every curve is close to itself, so an overlap needs a count of two.
    return [curve for curve, row in zip(curves, are_close, strict=True) if row.sum() > 1]


def _add_inset(ax: Axes, runs: list[RunTables], curves: list[_Curve]) -> None:
    """Show the curves' last values against nu, if there are curves and all end at one time.

    If the inset turns out to cover data, it is dropped when the figure is finished.
    """
    last_times = {curve.times[-1] for curve in curves}
    if len(last_times) != 1:
        return

    inset = ax.inset_axes(_INSET_BOX)
    nus = [curve.nu for curve in curves]
    exact = [curve.values.exact[-1] for curve in curves]
    marks.line(inset, nus, exact, "last values", "exact", color=palette.ink(), linewidth=0.6)
    for curve in curves:
        last_point = curve.values.at([-1])
        marks.points(inset, [curve.nu], last_point, curve.colour, curve.name)
    record.say(
        inset,
        "Some curves overlap, so the inset shows their final values against ν.",
        captions.points_and_lines(runs),
    )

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
        dashes: marks.Style = {"color": palette.ink(), "linewidth": 0.8, "dashes": (5, 2)}
        marks.level(panel, limit, "limit of large ν", "exact", zorder=2.8, **dashes)
    record.say(ax, "The dark dashes mark their limit at large ν.")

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
    thick: marks.Style = {"color": _KEY_GREY, "linewidth": _CURVE_WIDTH}
    keys = [Line2D([], [], label="exact", **thick)]
    if simulated(runs):
        keys = [
            Line2D([], [], label="measured", **thick),
            legends.light_dashes_key("exact", background=_KEY_GREY),
        ]
    keys.append(Line2D([], [], color=_KEY_GREY, linewidth=_STATIONARY_WIDTH, label="stationary"))
    legends.add(ax, keys, wording.heading(runs), place="above", columns=3)
