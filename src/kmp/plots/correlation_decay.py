"""Correlations vanish between the exchange energies and grow between the cells' (Eq. 28)."""

from typing import Any, Unpack

from numpy.typing import NDArray

from kmp.figure_specs.cells import chosen_cell, with_neighbour
from kmp.parameters import cell_in_words, pair_in_words
from kmp.plots.common import power_laws, style
from kmp.plots.common.runs import runs_to_draw
from kmp.quantities import QUANTITIES
from kmp.tables import scaling
from kmp.tables.gathering import Results


def correlation_decay(
    tables: Results,
    *,
    cell: int | None = None,
    ax: style.Panels | None = None,
    **pick: Unpack[style.Pick],
) -> NDArray[Any]:
    """Against nu, in two panels: gamma-tilde, and the covariance of two cells' energies.

    They are those of `cell`, the centre one by default, and of its neighbour: averaged over time
    if the runs are, and otherwise at the last time.
    """
    runs = runs_to_draw("correlation_decay", tables, pick)
    cell = chosen_cell(runs[0].chain, cell)
    (i, j), cells = with_neighbour(cell), runs[0].chain.cells
    own = scaling.in_nu(runs, lambda run: scaling.correlation(run, cell, cell))
    shared = scaling.in_nu(runs, lambda run: scaling.correlation(run, i, j))
    covariance = scaling.in_nu(
        runs, lambda run: shared.source(run)._replace(factor=run.chain.nu[i] * run.chain.nu[j])
    )

    with style.panels(ax, (style.PAGE, 3.1), ncols=2) as axes:
        left, right = axes
        power_laws.draw(left, own, 1, cell_in_words(cell, cells), scaling.FIT_FROM_NU)
        power_laws.draw(left, shared, 0, "with its neighbour", scaling.FIT_FROM_NU)
        power_laws.draw(right, covariance, 0, pair_in_words(i, j, cells), fit_from=None)
        left.set_ylabel(QUANTITIES["correlation"].label)
        right.set_ylabel(
            r"covariance $\langle\xi_i\xi_j\rangle - \langle\xi_i\rangle\langle\xi_j\rangle$"
        )
        for panel in axes:
            style.nu_axis(panel, (run.chain.nu[0] for run in runs))
            power_laws.log_if_positive(panel, own, shared)
        title = ", ".join(style.picked(runs))
        style.legend(left, [*left.containers, *style.line_keys()], title, **style.above(2, 1.1))
        style.legend(right, [*right.containers, *style.line_keys()], title, **style.above(2, 1.1))
        style.letter(axes, "exchange energies", "cell energies")
    return axes
