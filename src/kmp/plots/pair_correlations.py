"""Long-range correlations, and their bilinear form (Eq. 27)."""

from itertools import cycle
from typing import Any, Unpack

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

import kmp  # whose `theory`, and scipy with it, loads only if this figure is drawn
from kmp.figure_specs import points
from kmp.figure_specs.cells import chosen_cell
from kmp.model import departures
from kmp.parameters import COUNTING, time_in_words
from kmp.plots.common import palette, style
from kmp.plots.common.runs import runs_to_draw
from kmp.tables.gathering import Results
from kmp.tables.runs import RunTables, Values

_LABEL = r"$\nu\,\tilde\gamma_{ij}$"


def pair_correlations(
    tables: Results, *, ax: style.Panels | None = None, **pick: Unpack[style.Pick]
) -> NDArray[Any]:
    """nu x gamma-tilde in three panels: measured, exact, and rows of both.

    It is averaged over time if the run is, and otherwise at the last time. The run is that of the
    largest nu by default. For unequal cells nu is sqrt(nu_i nu_j).
    """
    (run,) = runs_to_draw("pair_correlations", tables, pick)
    cells, matrices = run.chain.cells, _matrices(run)
    both = np.array([matrices.shown, matrices.exact])
    reach, signed = np.abs(both).max() or 1, matrices.exact.min() < -0.01 * both.max()
    scale = {"cmap": "RdBu_r", "vmin": -reach} if signed else {"cmap": "magma_r", "vmin": 0}

    has_limit = run.nu and any(run.chain.baths or ()) and not departures(run.chain)
    layout = {"ncols": 3, "width_ratios": (1, 1, 1.6)}
    with style.panels(ax, (style.PAGE, 2.0), **layout) as axes:
        for panel, matrix in zip(axes[:2], both, strict=True):
            image = panel.imshow(matrix, origin="lower", vmax=reach, interpolation="none", **scale)
            panel.set(xlabel="cell $j$", ylabel="cell $i$")
            panel.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        bar = axes[0].figure.colorbar(image, ax=list(axes[:2]), pad=0.03, aspect=16, shrink=0.8)
        bar.ax.set_title(_LABEL)

        cuts, x = axes[2], np.arange(cells)
        rows = sorted({cells // 8, chosen_cell(run.chain, None), cells - 1})
        for row, colour, marker in zip(
            rows, cycle(palette.categories()), palette.MARKERS, strict=False
        ):
            style.points(cuts, x, matrices.at(row), colour, marker=marker, label=f"$i = {row}$")
            cuts.plot(x, matrices.exact[row], color=colour, linewidth=0.7)
        keys = [*cuts.containers, *style.line_keys()]
        if has_limit:
            keys += _draw_eq_27(cuts, run, rows)
        style.legend(cuts, keys, "\n".join(style.picked([run])), **style.beside())
        cuts.set(xlabel=f"cell $j$ {COUNTING}", ylabel=_LABEL)
        for panel in axes:
            panel.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        first = "measured" if run.realisations else "exact"
        is_averaged = run.setup.first_averaged is not None
        when = points.when(run.setup) if is_averaged else f"${time_in_words(run.times[-1])}$"
        style.letter(axes, first, "exact", f"{style.nu_label(run)}, {when}")
    return axes


def _matrices(run: RunTables) -> Values:
    nu, (i, j) = np.array(run.chain.nu, float), np.triu_indices(run.chain.cells)
    matrices = np.empty((3, len(nu), len(nu)))
    matrices[:, i, j] = matrices[:, j, i] = run.values(run.settled("correlation")).at(-1)
    return Values(*matrices * np.sqrt(np.outer(nu, nu)))


def _draw_eq_27(ax: Axes, run: RunTables, rows: list[int]) -> list[Line2D]:
    """Draw it corrected for each row, and as printed for the centre one. Returns legend entries."""
    limit = kmp.theory.closed_forms.large_nu_correlation
    corrected = ax.plot(limit(run.chain)[rows].T, **style.dashes(), label="Eq. 27, corrected")

    centre = chosen_cell(run.chain, None)
    printed = ax.plot(
        limit(run.chain, as_printed=True)[centre],
        color=palette.ink(),
        linestyle=":",
        linewidth=1.2,
        label=f"Eq. 27 as printed,\nfor $i = {centre}$",
    )
    return [corrected[0], *printed]
