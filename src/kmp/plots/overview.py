"""A first look at any experiment."""

from typing import Any

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from kmp.plots import style
from kmp.quantities import QUANTITIES, TABLES
from kmp.tables.experiment import Tables

_PANELS = ("temperature", "spread", "heat")
_MOMENTS = (0, 0.03, 0.1, 0.3, 1)  # fractions of the duration


def overview(
    tables: Tables, *, nu: style.Nus = None, ax: style.Panels | None = None
) -> NDArray[Any]:
    """Temperature, spread and heat along the chain at several times, in three panels.

    The run is that of the largest nu by default.
    """
    run = tables._select(nu=nu)[-1]
    moments = np.unique(np.ceil(np.multiply(_MOMENTS, len(run.times) - 1)).astype(int))
    size = 3 if run.chain.cells < 30 else 1.6
    with style.panels(ax, [run], (style.PAGE, 2.3), ncols=3) as axes:
        for panel, quantity in zip(axes, map(QUANTITIES.__getitem__, _PANELS), strict=True):
            for moment, colour in zip(moments, style.shades(len(moments)), strict=True):
                values = run.values(quantity.name).at(moment)
                x, time = np.arange(len(values.exact)), f"$t = {run.times[moment]:g}$"
                panel.plot(x, values.exact, color=colour, marker="_" if len(x) == 1 else "", ms=30)
                style.points(panel, x, values, colour, markersize=size, label=time)
            panel.set(xlabel=TABLES[quantity.table][-1], ylabel=quantity.label)
            panel.xaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
        keys = [*axes[-1].containers, Line2D([], [], color="0.4", label="exact")]
        beside = {"loc": "center left", "bbox_to_anchor": (1, 0.5), "borderaxespad": 0.2}
        axes[-1].legend(handles=keys, title=style.nu_label(run), **beside)
        style.letter(axes, *_PANELS)
    return axes
