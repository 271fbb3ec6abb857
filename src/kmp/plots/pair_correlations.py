"""Long-range correlations, and their bilinear form (Eq. 27)."""

from itertools import cycle
from typing import Any, Unpack

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from kmp import theory
from kmp.keys import time_in_words
from kmp.model import Floats, chosen_cell
from kmp.plots import palette, style
from kmp.selection.runs import largest_nu
from kmp.tables.gathering import Results, tabulate
from kmp.tables.runs import RunTables, Values

_LABEL = r"$\nu\,\tilde\gamma_{ij}$"


def pair_correlations(
    tables: Results, *, ax: style.Panels | None = None, **pick: Unpack[style.Pick]
) -> NDArray[Any]:
    """nu x gamma-tilde at the last time, in three panels: measured, exact, and rows of both.

    The run is that of the largest nu by default. For unequal cells nu is sqrt(nu_i nu_j).
    """
    (run,) = largest_nu(tabulate(tables)._runs, pick)
    if not run.has_pairs:
        raise ValueError("these tables have no pairs: measure two cells or more with pairs=True")
    cells, matrices = run.chain.cells, _matrices(run)
    both = np.array([matrices.shown, matrices.exact])
    reach, signed = np.abs(both).max() or 1, matrices.exact.min() < -0.01 * both.max()
    scale = {"cmap": "RdBu_r", "vmin": -reach} if signed else {"cmap": "magma_r", "vmin": 0}

    has_limit = run.nu and any(run.chain.baths or ())
    grid = {"ncols": 3, "width_ratios": (1, 1, 1.45)}
    with style.panels(ax, [run], (style.PAGE, 1.95), **grid) as axes:
        for panel, matrix in zip(axes[:2], both, strict=True):
            image = panel.imshow(matrix, origin="lower", vmax=reach, interpolation="none", **scale)
            panel.set(xlabel="cell $j$", ylabel="cell $i$")
            panel.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        bar = axes[0].figure.colorbar(image, ax=list(axes[:2]), pad=0.03, aspect=16)
        bar.ax.set_title(_LABEL)

        cuts, x = axes[2], np.arange(cells)
        rows = sorted({cells // 8, chosen_cell(run.chain, None), cells - 1})
        for row, colour, marker in zip(
            rows, cycle(palette.categories()), palette.MARKERS, strict=False
        ):
            style.points(cuts, x, matrices.at(row), colour, marker=marker, label=f"$i = {row}$")
            cuts.plot(x, matrices.exact[row], color=colour, linewidth=0.7)
            if has_limit:
                cuts.plot(x, _bilinear(run)[row], **style.dashes())
        keys = [*cuts.containers, Line2D([], [], color="0.4", linewidth=0.7, label="exact")]
        if has_limit:
            keys.append(Line2D([], [], **style.dashes(), label="bilinear"))
        beside = {"loc": "center left", "bbox_to_anchor": (1, 0.5), "borderaxespad": 0.2}
        cuts.legend(handles=keys, title="\n".join(style.picked([run])), **beside)
        cuts.set(xlabel="cell $j$", ylabel=_LABEL)
        for panel in axes:
            panel.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        first = "measured" if run.realisations else "exact"
        style.letter(
            axes, first, "exact", f"{style.nu_label(run)}, ${time_in_words(run.times[-1])}$"
        )
    return axes


def _matrices(run: RunTables) -> Values:
    nu, (i, j) = np.array(run.chain.nu, float), np.triu_indices(run.chain.cells)
    matrices = np.empty((3, len(nu), len(nu)))
    matrices[:, i, j] = matrices[:, j, i] = run.values("correlation").at(-1)
    return Values(*matrices * np.sqrt(np.outer(nu, nu)))


def _bilinear(run: RunTables) -> Floats:
    """The limit of nu x gamma-tilde at large nu."""
    gamma, temperature = theory.large_nu_gamma(run.chain), run.limit("temperature")
    np.fill_diagonal(gamma, np.sqrt(2) * np.diag(gamma))
    return gamma * np.outer(temperature, temperature)
