"""Correlations vanish between the exchange energies and grow between the cells' (Eq. 28)."""

from collections.abc import Callable
from typing import Any, Unpack

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from kmp.model import chosen_cell, with_neighbour
from kmp.plots import palette, style
from kmp.quantities import QUANTITIES
from kmp.selection.runs import over_nu
from kmp.tables import scaling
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
        _series(axes[0], runs, own, 1, rf"$\tilde\gamma_{{{cell}:2}}$")
        _series(axes[0], runs, shared, 0, rf"$\tilde\gamma_{{{i}:1,\,{j}:1}}$")
        _series(axes[1], runs, covariance, 0, rf"cells {i} and {j}")
        axes[0].set_ylabel(QUANTITIES["correlation"].label)
        axes[1].set_ylabel(
            r"covariance $\langle\xi_i\xi_j\rangle - \langle\xi_i\rangle\langle\xi_j\rangle$"
        )
        for panel, corner in zip(axes, ("lower left", "upper left"), strict=True):
            style.nu_axis(panel, (run.chain.nu[0] for run in runs))
            if all(min(own(run).exact, shared(run).exact, shared(run).shown) > 0 for run in runs):
                panel.set_yscale("log")
            lines = [
                Line2D([], [], color="0.4", label="exact"),
                Line2D([], [], **style.dashes(), label="fit"),
            ]
            panel.legend(
                handles=[*panel.containers, *lines], loc=corner, title=", ".join(style.picked(runs))
            )
        style.letter(axes, "exchange energies", "cell energies")
    return axes


def _series(
    ax: Axes, runs: list[RunTables], point: Callable[[RunTables], Values], look: int, label: str
) -> None:
    nu, values = [run.chain.nu[0] for run in runs], Values(*np.transpose([point(r) for r in runs]))
    ax.plot(nu, values.exact, color=palette.category(look))
    fitted, law = scaling.in_nu(runs, point)
    if law:
        span = np.array([run.chain.nu[0] for run in fitted], float)
        ax.plot(span, law.prefactor * span**law.slope.measured, **style.dashes())
        label += rf", slope ${law.slope.measured:.3f} \pm {law.slope.error:.3f}$"
    style.points(ax, nu, values, palette.category(look), marker=palette.marker(look), label=label)
