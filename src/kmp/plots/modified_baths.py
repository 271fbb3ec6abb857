"""The figure that shows whether baths of fluctuating temperature make the correlations bilinear.

A run is *bilinear* if one *amplitude* A gives every correlation as A (T_left - T_right)^2 x (1 - y)
where x <= y are the two cells' positions, from 0 to 1. On the diagonal we first subtract g, the
variance of a bath's temperature (`bath_correlation`). One row of such a matrix is a *tent*: it
rises in a straight line from zero at each bath, to a peak at the row's own cell.
"""

from __future__ import annotations

from itertools import combinations_with_replacement
from typing import Any, Unpack

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from kmp.figure_specs.cells import evenly_spaced
from kmp.figure_specs.runs import varying_parameters
from kmp.model import Floats, bilinear_form
from kmp.parameters import COUNTED_FROM_LEFT
from kmp.plots.common import captions, layout, legends, marks, palette, record, wording
from kmp.plots.common.runs import Options, runs_to_draw
from kmp.tables import derived
from kmp.tables.gathering import Results
from kmp.tables.runs import RunTables, Values

_MOST_CELLS = 5  # At most this many cells get a tick, and only they are tested for bilinearity.
_SAME_AMPLITUDE = 2e-3  # Amplitudes count as the same if their range over their size is below this.
_TENT: marks.Style = {"facecolor": "0.5", "alpha": 0.25, "linewidth": 0}


def modified_baths(tables: Results, *, ax: Axes | None = None, **options: Unpack[Options]) -> Axes:
    """Plot the centre cell's correlation with each cell, over the tent of a bilinear form.

    The runs stand side by side, and each is marked as bilinear or not. The baths' variance g is
    subtracted from the cell's correlation with itself. The values are time averages if the runs
    have them, and otherwise are taken at the last time.

    Args:
        tables: Up to six runs of one length, with `pairs=True`, between baths at two different
            temperatures. Give results, tables or a folder, as for `kmp.tabulate`.
        ax: The Axes to draw on. By default a new figure is made.
        **options: Which runs to show, as in `nu=[4, 16]`, and the look, as in `font_size=12`.
            `help(kmp.plots)` lists these keywords.

    Returns:
        The Axes.

    Raises:
        ValueError: If the runs are not as described, or the options match none. The message
            says what to change.
        TypeError: If `tables` or `ax` is of the wrong type, or a keyword is unknown.
    """
    runs = runs_to_draw("modified_baths", tables, options)
    cells = runs[0].chain.cells
    row = (cells - 1) // 2  # the centre cell, or the left of the two middle ones
    some_cells = evenly_spaced(0, cells - 1, at_most=_MOST_CELLS)
    # The x of each run's cell 0. A tent is cells + 1 wide, with a gap of 10% before the next.
    origins = 1.1 * (cells + 1) * np.arange(len(runs))

    with layout.panels(ax, (_width(len(runs)), 2.9), options) as (panel,):
        headings = []
        names = [", ".join(_description(run, runs)) for run in runs]
        names = wording.told_apart(names, [[run] for run in runs])
        for run, origin, name in zip(runs, origins, names, strict=True):
            is_bilinear = _is_bilinear(run, some_cells)
            phrases = _description(run, runs)
            label = f"{name}: bilinear" if is_bilinear else name
            colour = palette.category(1 if is_bilinear else 0)
            _draw_row(panel, run, row=row, origin=origin, colour=colour, label=label)
            headings.append(_heading(phrases, is_bilinear=is_bilinear))

        _describe(panel, runs, row)
        marks.zero_line(panel)
        tick_positions = np.add.outer(origins, some_cells).ravel()
        panel.set_xticks(tick_positions, some_cells * len(runs))
        panel.set_xlabel(f"cell $j$ {COUNTED_FROM_LEFT}")
        panel.set_ylabel(
            rf"correlation with cell {row}, $\tilde\gamma_{{{row}j}} - g\,\delta_{{{row}j}}$"
        )
        panel.margins(x=0.02)
        _explain(panel, runs, headings, middles=origins + (cells - 1) / 2)
    return panel


def _width(run_count: int) -> float:
    """The figure's width in inches. Several runs need room for a legend of one row."""
    if run_count == 1:
        return layout.COLUMN
    return min(max(1 + 1.4 * run_count, 4.6), layout.PAGE)


def _draw_row(
    ax: Axes, run: RunTables, *, row: int, origin: float, colour: Any, label: str
) -> None:
    """Draw one row of a run's correlations over its tent, with cell 0 at `origin`."""
    cells = np.arange(run.chain.cells)
    form = bilinear_form(run.chain)[row]
    amplitudes = Values.stacked([derived.bilinear_amplitude(run, row, j) for j in cells.tolist()])

    # The tent is fitted to the exact correlations with other cells, so its peak is a prediction.
    # A least-squares fit of correlation = A × form is the mean amplitude, weighted by form^2.
    others = cells != row
    amplitude = np.average(amplitudes.exact[others], weights=form[others] ** 2)
    corners = origin + np.array([-1, row, len(cells)])  # the left bath, the peak and the right bath
    marks.polygon(ax, corners, [0, amplitude * form[row], 0], label, "fit", **_TENT)

    measured, error, exact = amplitudes
    correlations = Values(measured * form, error * form, exact * form)
    marks.line_and_points(ax, origin + cells, correlations, colour, label, label=label)
    record.annotate(ax, cell=cells)  # The runs stand side by side, so x is not the cell.


def _describe(ax: Axes, runs: list[RunTables], row: int) -> None:
    record.say(ax, f"The correlation of cell {row} with each cell, {captions.when(runs)}.")
    if len(runs) > 1:
        record.say(ax, "The runs stand side by side.")
    record.say(
        ax,
        "The baths' variance g is subtracted from the cell's correlation with itself. A bilinear "
        "solution is then a tent with straight sides, which reach zero at the baths. Each grey "
        "tent is fitted to the exact correlations with the other cells, so a run is bilinear only "
        "if it meets the tent's peak too.",
        captions.points_and_lines(runs),
    )


def _is_bilinear(run: RunTables, cells: list[int]) -> bool:
    """Whether one amplitude fits all the exact correlations among these cells."""
    pairs = combinations_with_replacement(cells, 2)
    amplitudes = [derived.bilinear_amplitude(run, i, j).exact for i, j in pairs]
    return bool(np.ptp(amplitudes) < _SAME_AMPLITUDE * np.abs(amplitudes).max())


def _description(run: RunTables, runs: list[RunTables]) -> list[str]:
    """A run's nu, its baths' variance, and whatever else sets it apart from the other runs."""
    left, right = (f"{variance:.3g}" for variance in run.chain.bath_correlation)
    variances = left if left == right else f"{left} and {right}"

    shared = _shared_phrases(runs)
    phrases = wording.parameters([run], without=["bath_correlation"])
    particular = [phrase for phrase in phrases if phrase not in shared]
    return [wording.nu_label(run), f"$g$ = {variances}", *particular]


def _shared_phrases(runs: list[RunTables]) -> list[str]:
    """Phrases such as "9 cells" for the swept parameters common to all runs, except nu and g."""
    return wording.parameters(runs, without=["bath_correlation", *varying_parameters(runs)])


def _heading(description: list[str], *, is_bilinear: bool) -> str:
    nu, variance, *others = description
    verdict = r"$\bf{bilinear}$" if is_bilinear else "not bilinear"
    return "\n".join([f"{nu}, {variance}", *others, verdict])


def _explain(ax: Axes, runs: list[RunTables], headings: list[str], middles: Floats) -> None:
    """Add the legend. A lone run is named in it, and several are named above their tents."""
    keys = [legends.exact_key(), Patch(label="bilinear: straight to each bath", **_TENT)]
    title = ", ".join(["baths of variance $g$", *_shared_phrases(runs)])
    if len(runs) == 1:
        legends.add(ax, [*legends.series_keys(ax), *keys], title, place="above")
        return

    top_axis = ax.secondary_xaxis("top")
    top_axis.set_xticks(middles, headings)
    top_axis.tick_params(length=0)

    if any(run.realisations for run in runs):
        keys.insert(0, legends.dot_key("measured"))
    # The legend gets a strip of its own, above the tents.
    bottom, top = ax.get_ylim()
    ax.set_ylim(bottom, top + 0.3 * (top - bottom))
    legends.add(ax, keys, title, place="inside", columns=len(keys))
