"""Fig. 3."""

from typing import Any, Unpack

from matplotlib.patches import Patch
from numpy.typing import NDArray

from kmp.figure_specs.cells import chosen_cell
from kmp.parameters import cell_in_words
from kmp.plots.common import palette, style
from kmp.plots.common.runs import runs_to_draw
from kmp.tables.gathering import Results


def spread(
    tables: Results, *, ax: style.Panels | None = None, **pick: Unpack[style.Pick]
) -> NDArray[Any]:
    """Nested bands of one standard deviation, one for each nu, in the left, centre and right cells.

    There are three panels, or one a cell in a chain shorter than that.
    """
    runs = runs_to_draw("spread", tables, pick)
    count = runs[0].chain.cells
    centre = chosen_cell(runs[0].chain, None)
    cells = {0, centre, count - 1}
    size = style.COLUMN, 0.8 + 1.65 * len(cells)
    with style.panels(ax, size, nrows=len(cells), sharex=True) as axes:
        colours = palette.shades(len(runs))
        for panel, cell in zip(axes, sorted(cells), strict=True):
            for run, colour in zip(runs, colours, strict=True):
                values = run.values("temperature").at(slice(None), cell)
                mean, width = values.shown, run.values("spread").shown[:, cell]
                panel.fill_between(run.times, mean - width, mean + width, color=colour, linewidth=0)
                # When rate = nu all runs share one exact curve, and drawing it again would blur it.
                if run is runs[-1] or run.chain.rate != run.nu:
                    style.exact(panel, run.times, values.exact, 0.45)
            panel.set_ylabel(r"energy per pair, $\xi/\nu$")
            panel.margins(x=0)
        style.letter(axes, *(cell_in_words(cell, count) for cell in sorted(cells)))
        axes[-1].set_xlabel("time $t$")
        label = "" if len(runs) > 1 else f", {style.nu_label(runs[0])}"
        keys = [
            Patch(color=colours[len(runs) // 4], label=rf"mean $\pm$ s.d.{label}"),
            style.exact_key(colours[-1], "exact mean"),
        ]
        style.legend(axes[0], keys, ", ".join(style.picked(runs)), **style.above(2, 1.12))
        if len(runs) > 1:
            style.nu_bar(axes, runs, aspect=14 * len(cells))
    return axes
