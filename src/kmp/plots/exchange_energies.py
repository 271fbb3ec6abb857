"""The pair energies tend to the exponential law (Eqs. 2 and 30)."""

from typing import Any

import numpy as np
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from kmp.model import chosen_cell
from kmp.plots import style
from kmp.tables.experiment import Tables
from kmp.tables.runs import Values

_MOST_RUNS = 4
_RANGE = 7  # in temperatures


def exchange_energies(
    tables: Tables, *, nu: style.Nus = None, cell: int | None = None, ax: style.Panels | None = None
) -> NDArray[Any]:
    """The density of a cell's pair energy, and its ratio to the exponential, in two panels.

    By default `cell` is the centre one, and up to four runs spread over the range of nu are shown.
    """
    runs = tables._select(nu=nu)
    if runs[0].rows["histogram"].empty:
        raise ValueError("these tables have no histogram: set histogram: true in the config")
    if nu is None:
        runs = [runs[at] for at in np.unique(np.linspace(0, len(runs) - 1, _MOST_RUNS).astype(int))]
    cell = chosen_cell(runs[0].chain, cell)

    with style.panels(ax, runs, (style.PAGE, 2.7), ncols=2) as axes:
        density, ratio = axes
        for at, run in enumerate(runs):
            rows, temperature = run.rows["histogram"], run.values("offer").exact[0, cell]
            rows = rows[(rows["cell"] == cell) & (rows["lower"] < _RANGE * temperature)]
            rows = rows[rows["probability_degree0"] > 0]
            x, width = (rows["lower"] + rows["upper"]) / 2, rows["upper"] - rows["lower"]
            columns = rows[["probability", "probability_error", "probability_degree2"]].to_numpy().T
            exponential = rows["probability_degree0"].to_numpy()
            colour = style.CATEGORIES[at % len(style.CATEGORIES)]
            look = {"marker": style.MARKERS[at % len(style.MARKERS)], "markersize": 2.2}
            for panel, unit in ((density, width.to_numpy()), (ratio, exponential)):
                values = Values(*columns / unit)
                panel.plot(x, values.exact, color=colour, linewidth=0.7)
                style.points(panel, x, values, colour, label=style.nu_label(run), **look)
        density.plot(x, exponential / width, **style.BLACK_DASHES, zorder=4)
        ratio.axhline(1, **style.BLACK_DASHES, zorder=4)

        if len(x):
            density.set_yscale("log")
        density.set_ylabel("probability density")
        ratio.set_ylabel("density over the exponential")
        for panel in axes:
            panel.set_xlabel(rf"pair energy $\epsilon$ of cell {cell}")
            panel.set_xlim(left=0)
        lines = [
            Line2D([], [], color="0.4", linewidth=0.7, label="to degree 2"),
            Line2D([], [], **style.BLACK_DASHES, label="exponential"),
        ]
        density.legend(handles=[*density.containers, *lines])
        style.letter(axes, "distribution", "departure from the limit")
    return axes
