"""Fig. 2."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from kmp.plots import style
from kmp.tables.experiment import Tables

_MOST_CELLS = 15


def profile(tables: Tables, *, nu: style.Nus = None, ax: Axes | None = None) -> Axes:
    """Each cell's temperature in time, as a band of one standard deviation each side.

    The run is that of the largest nu by default. A long chain shows 15 of its cells.
    """
    run = tables._select(nu=nu)[-1]
    cells = np.unique(np.linspace(0, run.chain.cells - 1, _MOST_CELLS).round().astype(int))
    (mean, _, exact), spread = run.values("temperature"), run.values("spread").measured
    limits = run.limit("temperature")
    # Wide bands overlap, and must then show through one another.
    overlap = np.any(np.abs(np.diff(mean[-1, cells])) < 2 * spread[-1, cells[1:]])
    # The hairline keeps a band in sight where it is narrower than its dashes.
    fill: style.Options = {
        "color": style.RED,
        "linewidth": 0 if overlap else 0.45,
        "alpha": 0.3 if overlap else 1,
    }
    dashes = style.EXACT_DASHES | {"linewidth": 0.7 if overlap else 0.35}

    with style.panels(ax, [run], (style.COLUMN, 3.3)) as (panel,):
        for cell in cells:
            panel.axhline(limits[cell], **style.BLACK_DASHES, zorder=0.5)
            band = mean[:, cell] - spread[:, cell], mean[:, cell] + spread[:, cell]
            panel.fill_between(run.times, *band, **fill)
            panel.plot(run.times, exact[:, cell], **dashes)
        panel.set(xlabel="time $t$", ylabel=r"energy per pair, $\xi_i/\nu$")
        panel.margins(x=0, y=0.03)
        _name_cells(panel, dict(zip(cells.tolist(), mean[-1, cells].tolist(), strict=True)))
        keys = [
            Patch(**fill, label=r"mean $\pm$ s.d."),
            style.exact_key(style.RED, "exact"),
            Line2D([], [], **style.BLACK_DASHES, label="stationary"),
        ]
        title = f"{style.nu_label(run)}, {run.chain.cells} cell{'s' * (run.chain.cells > 1)}"
        above = 1 if 1e-3 < panel.get_ylim()[1] < 1e4 else 1.05  # clear of the axis's power of ten
        place = {"loc": "lower center", "bbox_to_anchor": (0.5, above), "borderaxespad": 0}
        panel.legend(handles=keys, title=title, ncols=3, columnspacing=1.2, **place)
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
    right.set_ylabel("cell $i$")
