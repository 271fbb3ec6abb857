"""The figure of how correlations change as nu grows (Eq. 28).

For two different cells, the paper's gamma-tilde is the covariance of the energies that they bring
to an exchange, one pair of degrees of freedom each. It falls to 0 as nu grows. The covariance of
the cells' whole energies is nu^2 times as large, and grows.
"""

from __future__ import annotations

from typing import Any, Unpack

from numpy.typing import NDArray

from kmp.figure_specs.cells import chosen_cell, with_neighbour
from kmp.parameters import cell_in_words, pair_in_words
from kmp.plots.common import captions, layout, legends, power_laws, record, ticks, wording
from kmp.plots.common.runs import Options, runs_to_draw
from kmp.quantities import QUANTITIES
from kmp.tables import derived, trends
from kmp.tables.gathering import Results
from kmp.tables.runs import RunTables


def correlation_decay(
    tables: Results,
    *,
    cell: int | None = None,
    ax: layout.Panels | None = None,
    **options: Unpack[Options],
) -> NDArray[Any]:
    """Plot the correlations of a cell and its neighbour against nu, with fitted slopes.

    Panel (a) has the cell's gamma-tilde with itself and with its neighbour. The fits use only
    nu >= 4, unless that leaves under two points. Panel (b) has the covariance of the two cells'
    whole energies. The values are time averages if the runs have them, or else the last values.

    Args:
        tables: One run for each nu, all of one length, with `pairs=True`. Give results, tables or a
            folder, as for `kmp.tabulate`.
        cell: The cell, from 0 at the left. By default it is the centre one.
        ax: Two Axes to draw on. By default a new figure is made.
        **options: Which runs to show, as in `nu=[4, 16]`, and the look, as in `font_size=12`.
            `help(kmp.plots)` lists these keywords.

    Returns:
        An array of the two Axes.

    Raises:
        ValueError: If the runs are not as described, or an option does not suit them. The message
            says what to change.
        TypeError: If `tables` or `ax` is of the wrong type, or a keyword is unknown.
    """
    runs = runs_to_draw("correlation_decay", tables, options)
    cell = chosen_cell(runs[0].chain, cell)
    i, j = with_neighbour(cell)
    own_label = cell_in_words(cell, runs[0].chain.cells)
    pair_label = pair_in_words(i, j, runs[0].chain.cells)

    own = trends.in_nu(runs, lambda run: derived.correlation(run, cell, cell))
    shared = trends.in_nu(runs, lambda run: derived.correlation(run, i, j))
    covariance = trends.in_nu(runs, lambda run: _energy_covariance(run, i, j))

    with layout.panels(ax, (layout.PAGE, 3.1), options, ncols=2) as axes:
        left, right = axes
        fit_from = trends.FIT_FROM_NU
        record.say(
            left,
            f"Correlations against ν, {captions.when(runs)}. (a) Those of the exchanged energies "
            "(Eq. 28). (b) The covariance of the two neighbours' whole energies, which is their "
            "correlation in (a) times ν².",
            captions.points_and_lines(runs),
            *power_laws.fitted_range(own, fit_from),
        )
        power_laws.draw(left, own, style_index=1, series=own_label, fit_from=fit_from)
        power_laws.draw(left, shared, style_index=0, series="with its neighbour", fit_from=fit_from)
        left.set_ylabel(QUANTITIES["correlation"].label)

        power_laws.draw(right, covariance, style_index=0, series=pair_label, fit_from=None)
        right.set_ylabel(
            r"covariance $\langle\xi_i\xi_j\rangle - \langle\xi_i\rangle\langle\xi_j\rangle$"
        )

        title = ", ".join(wording.parameters(runs))
        for panel in axes:
            ticks.nu_axis(panel, [run.chain.nu[0] for run in runs])
            # Testing `shared` serves for panel (b) too, because `covariance` has the same sign.
            power_laws.log_y_if_positive(panel, own, shared)
            keys = [*legends.series_keys(panel), legends.exact_key()]
            legends.add(panel, keys, title, place="above", columns=2)
        layout.title_panels(axes, ["exchange energies", "cell energies"])
    return axes


def _energy_covariance(run: RunTables, i: int, j: int) -> derived.Source:
    """The covariance of two different cells' energies is nu_i nu_j times their correlation."""
    return derived.correlation(run, i, j)._replace(factor=run.chain.nu[i] * run.chain.nu[j])
