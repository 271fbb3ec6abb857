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


def modified_baths(tables: Results, *, ax: Axes | None = None, **pick: Unpack[style.Pick]) -> Axes:
    """Each pair's correlation over the bilinear form, less the baths' own, for each run.

    A long chain shows the pairs among five of its cells.
    """
    runs = few(tabulate(tables)._runs, pick)
    if not all(run.has_pairs and is_driven(run.chain.baths) for run in runs):
        raise ValueError("give tables with pairs, of chains whose baths have two temperatures")
    cells = np.unique(np.linspace(0, runs[0].chain.cells - 1, _MOST_CELLS).round().astype(int))
    pairs = sorted(((i, j) for i in cells for j in cells if i <= j), key=lambda pair: np.ptp(pair))

    with style.panels(ax, (style.COLUMN + 1.6, 2.7)) as (panel,):
        for at, run in enumerate(runs):
            values = Values(*np.transpose([scaling.bilinear_amplitude(run, *p) for p in pairs]))
            marks = {"marker": palette.marker(at), "label": _label(run)}
            panel.plot(values.exact, color=palette.category(at))
            style.points(panel, range(len(pairs)), values, palette.category(at), **marks)
        panel.set_xticks(range(len(pairs)), [f"{i}\n{j}" for i, j in pairs])
        panel.set_xlabel(f"cells $i$ and $j$ {COUNTING}")
        panel.set_ylabel(r"$(\tilde\gamma_{ij} - g\,\delta_{ij})$ over the bilinear form")
        style.legend(panel, [*panel.containers, *style.line_keys()], **style.beside())
    return panel


def _label(run: RunTables) -> str:
    variances = " and ".join(dict.fromkeys(f"{g:.3g}" for g in run.chain.bath_correlation))
    others = style.picked([run], "bath_correlation")
    return ", ".join([style.nu_label(run), f"$g$ = {variances}", *others])
