"""Plots how correlations of degrees 3 and 4 vanish as nu grows, faster than those of degree 2."""

from __future__ import annotations

from functools import partial
from typing import Unpack

from matplotlib.axes import Axes

from kmp.figure_specs.cells import chosen_or_first_cell
from kmp.parameters import cell_in_words
from kmp.plots.common import layout, legends, power_laws, ticks, wording
from kmp.plots.common.runs import Pick, runs_to_draw
from kmp.tables import derived, trends
from kmp.tables.gathering import Results
from kmp.tables.runs import RunTables

_ROUNDING = 1e-9  # A ratio |degree 3| / |degree 2|^1.5 below this is only rounding error.


def higher_correlations(
    tables: Results, *, cell: int | None = None, ax: Axes | None = None, **pick: Unpack[Pick]
) -> Axes:
    """Plot the size of a cell's correlations with itself, of degrees 2, 3 and 4, against nu.

    The values are time averages if the runs have them, or else the last values. Slopes are fitted
    to nu >= 4, unless that leaves under two points. Degree 3 is omitted if it vanishes by symmetry.

    Args:
        tables: One run for each nu, all of one length, with `higher_moments`. Give results, tables
            or a folder, as for `kmp.tabulate`.
        cell: The cell, from 0 at the left. The default is cell 0, because degree 3 vanishes at the
            centre.
        ax: The Axes to draw on. By default a new figure is made.
        **pick: Which runs to show. Give one value or a list for any of `nu`, `cells`, `rate`,
            `exchanged`, `baths`, `bath_correlation` and `method`.

    Returns:
        The Axes.

    Raises:
        ValueError: If the runs are not as described, or an option does not suit them. The message
            says what to change.
        TypeError: If `tables` or `ax` is of the wrong type, or a keyword is unknown.
    """
    runs = runs_to_draw("higher_correlations", tables, pick)
    cell = chosen_or_first_cell(runs[0].chain, cell)
    degrees = (2, 4) if _is_symmetric(runs[0], cell) else (2, 3, 4)
    by_degree = {
        degree: trends.in_nu(runs, partial(derived.own_correlation, degree=degree, cell=cell))
        for degree in degrees
    }

    with layout.panels(ax, (layout.COLUMN, 3.4)) as (panel,):
        for degree, trend in by_degree.items():
            label = f"degree {degree}"
            power_laws.draw(
                panel, trend, style_index=degree - 2, label=label, fit_from=trends.FIT_FROM_NU
            )

        ticks.nu_axis(panel, [run.chain.nu[0] for run in runs])
        if by_degree[2].values.exact.min() > 0:
            panel.set_yscale("log")
        panel.set_ylabel(r"own correlation $|\tilde\gamma_n|$ of degree $n$")

        title = ", ".join([cell_in_words(cell, runs[0].chain.cells), *wording.parameters(runs)])
        keys = [*panel.containers, legends.exact_key()]
        legends.add(panel, keys, title, **legends.above(columns=1))
    return panel


def _is_symmetric(run: RunTables, cell: int) -> bool:
    """Whether degree 3 is zero, to rounding error. A logarithmic axis could not show it."""
    second = derived.own_correlation(run, degree=2, cell=cell).read(run).exact
    third = derived.own_correlation(run, degree=3, cell=cell).read(run).exact
    return bool(third <= _ROUNDING * second**1.5)
