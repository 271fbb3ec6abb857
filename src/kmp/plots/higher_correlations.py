"""Correlations of degrees 3 and 4 vanish too, and faster than those of degree 2."""

from functools import partial
from typing import Unpack

from matplotlib.axes import Axes

from kmp.figure_specs.cells import outer_cell
from kmp.parameters import cell_in_words
from kmp.plots.common import power_laws, style
from kmp.plots.common.runs import runs_to_draw
from kmp.tables import scaling
from kmp.tables.gathering import Results
from kmp.tables.runs import RunTables


def higher_correlations(
    tables: Results, *, cell: int | None = None, ax: Axes | None = None, **pick: Unpack[style.Pick]
) -> Axes:
    """The size of a cell's own correlations of degrees 2 to 4, against nu.

    `cell` is the first one by default, because degree 3 vanishes at the centre.
    """
    runs = runs_to_draw("higher_correlations", tables, pick)
    cell = outer_cell(runs[0].chain, cell)
    trends = {
        degree: scaling.in_nu(runs, partial(scaling.own_correlation, degree=degree, cell=cell))
        for degree in ((2, 4) if _is_symmetric(runs[0], cell) else (2, 3, 4))
    }

    with style.panels(ax, (style.COLUMN, 3.4)) as (panel,):
        for degree, trend in trends.items():
            power_laws.draw(panel, trend, degree - 2, f"degree {degree}", scaling.FIT_FROM_NU)
        style.nu_axis(panel, (run.chain.nu[0] for run in runs))
        if trends[2].values.exact.min() > 0:
            panel.set_yscale("log")
        panel.set_ylabel(r"own correlation $|\tilde\gamma_n|$ of degree $n$")
        title = ", ".join([cell_in_words(cell, runs[0].chain.cells), *style.picked(runs)])
        style.legend(panel, [*panel.containers, *style.line_keys()], title, **style.above(1))
    return panel


def _is_symmetric(run: RunTables, cell: int) -> bool:
    """Whether degree 3 is zero but for rounding, which no logarithmic axis can show."""
    second, third = (scaling.own_correlation(run, degree, cell).of(run).exact for degree in (2, 3))
    return bool(third <= 1e-9 * second**1.5)
