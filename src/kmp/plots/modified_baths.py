"""Baths with a correlation of their own can make the chain's correlations exactly bilinear.

Along one row of the matrix of correlations, a bilinear form is a tent. It rises in a straight line
from zero at each bath, to a peak at the row's own cell.
"""

from itertools import combinations_with_replacement
from typing import Any, Unpack

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from kmp.figure_specs.runs import varying
from kmp.model import Floats, bilinear_form
from kmp.parameters import COUNTING
from kmp.plots.common import palette, style
from kmp.plots.common.runs import runs_to_draw
from kmp.tables import scaling
from kmp.tables.gathering import Results
from kmp.tables.runs import RunTables, Values

_MOST_CELLS = 5  # that are marked on the axis, and tested for the word "bilinear"
_LEVEL = 2e-3  # the range of the exact amplitudes over their size, within which they are one
_TENT: style.Options = {"facecolor": "0.5", "alpha": 0.25, "linewidth": 0}


def modified_baths(tables: Results, *, ax: Axes | None = None, **pick: Unpack[style.Pick]) -> Axes:
    """One cell's correlations with every cell, over the tent that a bilinear form would make.

    Args:
        tables: Up to six runs of one length, with pairs. They stand side by side.
        ax: The Axes to draw on. By default a new figure is made.
        pick: Values of `nu`, `bath_correlation` and the other parameters, to choose among the runs.

    Returns:
        The Axes.
    """
    runs = runs_to_draw("modified_baths", tables, pick)
    cells = runs[0].chain.cells
    row = (cells - 1) // 2
    some_cells = np.unique(np.linspace(0, cells - 1, _MOST_CELLS).round().astype(int))
    origins = 1.1 * (cells + 1) * np.arange(len(runs))  # where each run has its cell 0

    with style.panels(ax, (_width(len(runs)), 2.9)) as (panel,):
        headings = []
        for run, origin in zip(runs, origins, strict=True):
            is_bilinear = _is_bilinear(run, some_cells.tolist())
            words = _in_words(run, runs)
            label = ", ".join(words) + (": bilinear" if is_bilinear else "")
            _draw(panel, run, row, origin, palette.category(1 if is_bilinear else 0), label)
            verdict = r"$\bf{bilinear}$" if is_bilinear else "not bilinear"
            headings.append("\n".join([", ".join(words[:2]), *words[2:], verdict]))

        panel.axhline(0, color=palette.ink(), linewidth=0.4)
        panel.set_xticks(np.add.outer(origins, some_cells).ravel(), [*some_cells] * len(runs))
        panel.set_xlabel(f"cell $j$ {COUNTING}")
        panel.set_ylabel(
            rf"correlation with cell {row}, $\tilde\gamma_{{{row}j}} - g\,\delta_{{{row}j}}$"
        )
        panel.margins(x=0.02)
        _explain(panel, runs, headings, middles=origins + (cells - 1) / 2)
    return panel


def _width(run_count: int) -> float:
    """The figure's width in inches. Several runs need room for a legend of one row."""
    if run_count == 1:
        return style.COLUMN
    return min(max(1 + 1.4 * run_count, 4.6), style.PAGE)


def _draw(ax: Axes, run: RunTables, row: int, origin: float, colour: Any, label: str) -> None:
    cells = np.arange(run.chain.cells)
    form = bilinear_form(run.chain)[row]
    amplitudes = Values(
        *np.transpose([scaling.bilinear_amplitude(run, row, j) for j in cells.tolist()])
    )
    values = Values(*(each * form for each in amplitudes))

    # The tent is fitted to the exact correlations with the other cells, and so foretells its peak.
    amplitude = np.average(amplitudes.exact[cells != row], weights=form[cells != row] ** 2)
    corners = origin + np.array([-1, row, len(cells)])
    ax.fill(corners, [0, amplitude * form[row], 0], **_TENT)

    ax.plot(origin + cells, values.exact, color=colour)
    style.points(ax, origin + cells, values, colour, label=label)


def _is_bilinear(run: RunTables, cells: list[int]) -> bool:
    """Whether one amplitude fits the exact correlations of all these cells' pairs."""
    pairs = combinations_with_replacement(cells, 2)
    amplitudes = [scaling.bilinear_amplitude(run, i, j).exact for i, j in pairs]
    return bool(np.ptp(amplitudes) < _LEVEL * np.abs(amplitudes).max())


def _in_words(run: RunTables, runs: list[RunTables]) -> list[str]:
    """A run's nu, its baths' variance, and whatever else sets it apart from the other runs."""
    variances = " and ".join(dict.fromkeys(f"{g:.3g}" for g in run.chain.bath_correlation))
    shared = _shared(runs)
    others = [words for words in style.picked([run], "bath_correlation") if words not in shared]
    return [style.nu_label(run), f"$g$ = {variances}", *others]


def _shared(runs: list[RunTables]) -> list[str]:
    return style.picked(runs, "bath_correlation", *varying(runs))


def _explain(ax: Axes, runs: list[RunTables], headings: list[str], middles: Floats) -> None:
    """Several runs each get a heading. One run is named in the legend."""
    keys = [*style.line_keys(), Patch(label="bilinear: straight to each bath", **_TENT)]
    title = ", ".join(["baths of variance $g$", *_shared(runs)])
    if len(runs) == 1:
        style.legend(ax, [*ax.containers, *keys], title, **style.above(1))
        return

    top = ax.secondary_xaxis("top")
    top.set_xticks(middles, headings)
    top.tick_params(length=0)
    if any(run.realisations for run in runs):
        keys.insert(0, Line2D([], [], color="0.4", marker="o", linestyle="none", label="measured"))
    low, high = ax.get_ylim()
    ax.set_ylim(low, high + 0.3 * (high - low))  # which leaves the legend a strip of its own
    style.legend(ax, keys, title, loc="upper right", ncols=len(keys))
