"""Fig. 2."""

from typing import Unpack

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from kmp.parameters import COUNTING, in_words
from kmp.plots.common import palette, style
from kmp.plots.common.runs import runs_to_draw
from kmp.tables.gathering import Results

_MOST_CELLS = 15


def profile(tables: Results, *, ax: Axes | None = None, **pick: Unpack[style.Pick]) -> Axes:
    """Each cell's temperature in time, as a band of one standard deviation each side.

    The run is that of the largest nu by default. A long chain shows 15 of its cells.
    """
    (run,) = runs_to_draw("profile", tables, pick)
    cells = np.unique(np.linspace(0, run.chain.cells - 1, _MOST_CELLS).round().astype(int))
    temperature, spread = run.values("temperature"), run.values("spread").shown
    mean, exact, limits = temperature.shown, temperature.exact, run.limit("temperature")
    # Wide bands overlap, and must then show through one another.
    overlap = np.any(np.abs(np.diff(mean[-1, cells])) < 2 * spread[-1, cells[1:]])

    with style.panels(ax, (style.COLUMN, 3.3)) as (panel,):
        # The hairline keeps a band in sight where it is narrower than its dashes.
        fill: style.Options = {
            "color": palette.accent(),
            "linewidth": 0 if overlap else 0.45,
            "alpha": 0.3 if overlap else 1,
        }
        for cell in cells:
            panel.axhline(limits[cell], **style.dashes(), zorder=0.5)
            band = mean[:, cell] - spread[:, cell], mean[:, cell] + spread[:, cell]
            panel.fill_between(run.times, *band, **fill)
            style.exact(panel, run.times, exact[:, cell], 0.7 if overlap else 0.35)
        panel.set(xlabel="time $t$", ylabel=r"energy per pair, $\xi_i/\nu$")
        panel.margins(x=0, y=0.03)
        _name_cells(panel, dict(zip(cells.tolist(), mean[-1, cells].tolist(), strict=True)))
        keys = [
            Patch(**fill, label=r"mean $\pm$ s.d."),
            style.exact_key(palette.accent(), "exact"),
            Line2D([], [], **style.dashes(), label="stationary"),
        ]
        length = in_words("cells", run.chain.cells)
        title = ", ".join([style.nu_label(run), length, *style.picked([run], "cells")])
        style.legend(panel, keys, title, **style.above(3, style.clear_of_exponent(panel)))
    return panel


def _name_cells(ax: Axes, heights: dict[int, float]) -> None:
    """Number the curves where they end, as far as there is room."""
    room, named = np.ptp(ax.get_ylim()) / 28, dict[int, float]()
    for cell, height in heights.items():
        if all(abs(height - other) > room for other in named.values()):
            named[cell] = height
    right = ax.secondary_yaxis("right")
    right.set_ticks(list(named.values()), labels=[str(cell) for cell in named])
    right.tick_params(length=0)
    right.set_ylabel(f"cell $i$ {COUNTING}")
