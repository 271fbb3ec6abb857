"""Baths with a correlation of their own can make the chain's exactly bilinear."""

from typing import Unpack

import numpy as np
from matplotlib.axes import Axes

from kmp.keys import COUNTING
from kmp.model import is_driven
from kmp.plots import palette, style
from kmp.selection.runs import few
from kmp.tables import scaling
from kmp.tables.gathering import Results, tabulate
from kmp.tables.runs import RunTables, Values

_MOST_CELLS = 5
_LEVEL = 2e-3  # the range of the exact values over their size, within which they are bilinear


def modified_baths(tables: Results, *, ax: Axes | None = None, **pick: Unpack[style.Pick]) -> Axes:
    """Each pair's correlation over the bilinear form, less the baths' own, for each run.

    A long chain shows the pairs among five of its cells.
    """
    runs = few(tabulate(tables)._runs, pick)
    if not all(run.has_pairs and is_driven(run.chain.baths) for run in runs):
        raise ValueError("give tables with pairs, of chains whose baths have two temperatures")
    cells = np.unique(np.linspace(0, runs[0].chain.cells - 1, _MOST_CELLS).round().astype(int))
    pairs = sorted(((i, j) for i in cells for j in cells if i <= j), key=lambda pair: np.ptp(pair))
    x = np.arange(len(pairs))

    with style.panels(ax, (style.COLUMN + 2, 2.7)) as (panel,):
        for at, run in enumerate(runs):
            values = Values(*np.transpose([scaling.bilinear_amplitude(run, *p) for p in pairs]))
            is_level = np.ptp(values.exact) < _LEVEL * np.abs(values.exact).max()
            marks = {
                "marker": palette.marker(at),
                "label": _label(run) + ": bilinear" * bool(is_level),
            }
            panel.hlines(values.exact, x - 0.35, x + 0.35, palette.category(at))
            style.points(
                panel, x + 0.12 * (at - (len(runs) - 1) / 2), values, palette.category(at), **marks
            )
        panel.axvline(len(cells) - 0.5, color="0.6", linewidth=0.5)
        groups = panel.secondary_xaxis("top")
        middles = (len(cells) - 1) / 2, (len(cells) + len(pairs) - 1) / 2
        groups.set_xticks(middles, ["a cell with itself", "two cells"])
        groups.tick_params(length=0)
        panel.set_xticks(x, [f"{i},{j}" for i, j in pairs], rotation=90 * (cells.max() > 9))
        panel.set_xlabel(f"pair of cells $i,j$ {COUNTING}")
        panel.set_ylabel(r"$(\tilde\gamma_{ij} - g\,\delta_{ij})$ over the bilinear form")
        keys = [*panel.containers, *style.line_keys()]
        style.legend(panel, keys, "baths of variance $g$", **style.beside())
    return panel


def _label(run: RunTables) -> str:
    variances = " and ".join(dict.fromkeys(f"{g:.3g}" for g in run.chain.bath_correlation))
    others = style.picked([run], "bath_correlation")
    return ", ".join([style.nu_label(run), f"$g$ = {variances}", *others])
