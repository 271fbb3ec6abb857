"""Correlations vanish between the exchange energies and grow between the cells' (Eq. 28)."""

from typing import Any, Unpack

from numpy.typing import NDArray

from kmp.model import chosen_cell, with_neighbour
from kmp.plots import style
from kmp.plots.power_laws import against_nu, legend
from kmp.quantities import QUANTITIES
from kmp.selection.runs import over_nu
from kmp.tables.gathering import Results, tabulate
from kmp.tables.runs import RunTables, Values


def correlation_decay(
    tables: Results,
    *,
    cell: int | None = None,
    ax: style.Panels | None = None,
    **pick: Unpack[style.Pick],
) -> NDArray[Any]:
    """Against nu, in two panels: gamma-tilde, and the covariance of two cells' energies.

    They are those of `cell`, the centre one by default, and of its neighbour, at the last time.
    """
    runs = over_nu(tabulate(tables)._runs, pick)
    if not all(run.has_pairs for run in runs):
        raise ValueError("these tables have no pairs: measure two cells or more with pairs=True")
    cell = chosen_cell(runs[0].chain, cell)
    i, j = with_neighbour(cell)

    def own(run: RunTables) -> Values:
        return run.correlation(cell, cell).at(-1)

    def shared(run: RunTables) -> Values:
        return run.correlation(i, j).at(-1)

    def covariance(run: RunTables) -> Values:
        return shared(run).times(run.chain.nu[i] * run.chain.nu[j])

    with style.panels(ax, runs, (style.PAGE, 2.7), ncols=2) as axes:
        against_nu(axes[0], runs, own, 1, rf"$\tilde\gamma_{{{cell}:2}}$")
        against_nu(axes[0], runs, shared, 0, rf"$\tilde\gamma_{{{i}:1,\,{j}:1}}$")
        against_nu(axes[1], runs, covariance, 0, rf"cells {i} and {j}")
        axes[0].set_ylabel(QUANTITIES["correlation"].label)
        axes[1].set_ylabel(
            r"covariance $\langle\xi_i\xi_j\rangle - \langle\xi_i\rangle\langle\xi_j\rangle$"
        )
        for panel, corner in zip(axes, ("lower left", "upper left"), strict=True):
            style.nu_axis(panel, (run.chain.nu[0] for run in runs))
            if all(min(own(run).exact, shared(run).exact, shared(run).shown) > 0 for run in runs):
                panel.set_yscale("log")
            legend(panel, runs, loc=corner)
        style.letter(axes, "exchange energies", "cell energies")
    return axes
