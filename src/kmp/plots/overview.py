"""A first look at any experiment."""

from typing import Any, Unpack

import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from kmp.keys import time_in_words
from kmp.plots import palette, style
from kmp.quantities import QUANTITIES, TABLES
from kmp.selection import points
from kmp.selection.curves import ABSCISSAE
from kmp.selection.runs import last
from kmp.tables.gathering import Results, tabulate

_PANELS = ("temperature", "spread", "heat")


def overview(
    tables: Results, *, ax: style.Panels | None = None, **pick: Unpack[style.Pick]
) -> NDArray[Any]:
    """Temperature, spread and heat along the chain at several times, in three panels.

    By default the run is that of the largest value of each parameter.
    """
    (run,) = last(tabulate(tables)._runs, pick)
    moments = points.moments(len(run.times))
    size = 3 if run.chain.cells < 30 else 1.6
    with style.panels(ax, (style.PAGE, 2.3), ncols=3) as axes:
        for panel, quantity in zip(axes, map(QUANTITIES.__getitem__, _PANELS), strict=True):
            for moment, colour in zip(moments, palette.shades(len(moments)), strict=True):
                values = run.values(quantity.name).at(moment)
                x, time = np.arange(len(values.exact)), f"${time_in_words(run.times[moment])}$"
                panel.plot(x, values.exact, color=colour, marker="_" if len(x) == 1 else "", ms=30)
                style.points(panel, x, values, colour, markersize=size, label=time)
            panel.set(xlabel=ABSCISSAE[TABLES[quantity.table][-1]].label, ylabel=quantity.label)
            panel.xaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
        keys = [*axes[-1].containers, *style.line_keys()]
        style.legend(axes[-1], keys, style.heading([run], "\n"), **style.beside())
        style.letter(axes, *_PANELS)
    return axes
