"""A first look at any experiment."""

from typing import Any, Unpack

import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from kmp.figure_specs import points
from kmp.figure_specs.curves import ABSCISSAE
from kmp.parameters import time_in_words
from kmp.plots.common import palette, style
from kmp.plots.common.runs import runs_to_draw
from kmp.quantities import QUANTITIES
from kmp.tables.gathering import Results


def overview(
    tables: Results, *, ax: style.Panels | None = None, **pick: Unpack[style.Pick]
) -> NDArray[Any]:
    """Temperature, spread and heat along the chain at several times, in three panels.

    By default the run is that of the largest value of each parameter. Without heat, as in a hidden
    run or a stationary state, the last panel has each cell's own correlation.
    """
    (run,) = runs_to_draw("overview", tables, pick)
    moments = points.moments(len(run.times))
    size = 3 if run.chain.cells < 30 else 1.6
    has_heat = not (run.setup.is_hidden or run.setup.is_stationary)
    names = "temperature", "spread", "heat" if has_heat else "correlation"
    own = [run.pair(cell, cell) for cell in range(run.chain.cells)]
    with style.panels(ax, (style.PAGE, 2.3), ncols=3) as axes:
        for panel, name in zip(axes, names, strict=True):
            for moment, colour in zip(moments, palette.shades(len(moments)), strict=True):
                values = run.values(name).at(moment, own if name == "correlation" else slice(None))
                x = np.arange(len(values.exact))
                time = style.typeset(time_in_words(run.times[moment]))
                panel.plot(x, values.exact, color=colour, marker="_" if len(x) == 1 else "", ms=30)
                style.points(panel, x, values, colour, markersize=size, label=time)
            place = "bond" if name == "heat" else "cell"
            panel.set(xlabel=ABSCISSAE[place].label, ylabel=QUANTITIES[name].label)
            panel.xaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
        keys = [*axes[-1].containers, *style.line_keys()]
        style.legend(axes[-1], keys, style.heading([run], "\n"), **style.beside())
        style.letter(axes, *names)
    return axes
