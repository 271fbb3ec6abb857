"""Correlations of degrees 3 and 4 vanish too, and faster than those of degree 2."""

from typing import Unpack

from matplotlib.axes import Axes

from kmp.model import outer_cell
from kmp.plots import style
from kmp.plots.power_laws import against_nu, legend
from kmp.selection.runs import over_nu
from kmp.tables import scaling
from kmp.tables.gathering import Results, tabulate
from kmp.tables.runs import RunTables, Values


def higher_correlations(
    tables: Results, *, cell: int | None = None, ax: Axes | None = None, **pick: Unpack[style.Pick]
) -> Axes:
    """The size of a cell's own correlations of degrees 2 to 4, against nu.

    `cell` is the first one by default, because degree 3 vanishes at the centre.
    """
    runs = over_nu(tabulate(tables)._runs, pick)
    if not all(run.grid.higher_moments for run in runs):
        raise ValueError("these tables have no higher moments: set higher_moments to true")
    chosen, exact = outer_cell(runs[0].chain, cell), []

    with style.panels(ax, runs, (style.COLUMN, 3.0)) as (panel,):
        for degree in (2, 3, 4):

            def size(run: RunTables, degree: int = degree) -> Values:
                return scaling.own_correlation(run, degree, chosen).of(run)

            exact.append([size(run).exact for run in runs])
            if degree != 3 or not _is_symmetric(runs[0], chosen):
                against_nu(panel, runs, size, degree - 2, f"degree {degree}")
        style.nu_axis(panel, (run.chain.nu[0] for run in runs))
        if min(exact[0]) > 0:
            panel.set_yscale("log")
            low, high = panel.get_ylim()
            panel.set_ylim(bottom=low * (low / high) ** 0.25)  # room for the legend
        panel.set_ylabel(rf"own correlation $|\tilde\gamma_{{{chosen}:n}}|$ of degree $n$")
        legend(panel, runs, loc="lower left")
    return panel


def _is_symmetric(run: RunTables, cell: int) -> bool:
    """Whether degree 3 is zero but for rounding, which no logarithmic axis can show."""
    second, third = (scaling.own_correlation(run, degree, cell).of(run).exact for degree in (2, 3))
    return bool(third <= 1e-9 * second**1.5)
