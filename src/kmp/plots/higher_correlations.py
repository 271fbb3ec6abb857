"""Plots how correlations of degrees 3 and 4 vanish as nu grows, faster than those of degree 2."""

from __future__ import annotations

from functools import partial
from typing import Unpack

from matplotlib.axes import Axes

from kmp.figure_specs.cells import chosen_or_first_cell
from kmp.parameters import cell_in_words
from kmp.plots.common import captions, layout, legends, power_laws, record, ticks, wording
from kmp.plots.common.runs import Options, runs_to_draw
from kmp.tables import derived, trends
from kmp.tables.gathering import Results
from kmp.tables.runs import RunTables

_ROUNDING = 1e-9  # A ratio |degree 3| / |degree 2|^1.5 below this is only rounding error.


def higher_correlations(
    tables: Results, *, cell: int | None = None, ax: Axes | None = None, **options: Unpack[Options]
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
        **options: Which runs to show, as in `nu=[4, 16]`, and the look, as in `font_size=12`.
            `help(kmp.plots)` lists these keywords.

    Returns:
        The Axes.

    Raises:
        ValueError: If the runs are not as described, or an option does not suit them. The message
            says what to change.
        TypeError: If `tables` or `ax` is of the wrong type, or a keyword is unknown.
    """
    runs = runs_to_draw("higher_correlations", tables, options)
    cell = chosen_or_first_cell(runs[0].chain, cell)
    degrees = (2, 4) if _is_symmetric(runs[0], cell) else (2, 3, 4)
    by_degree = {
        degree: trends.in_nu(runs, partial(derived.own_correlation, degree=degree, cell=cell))
        for degree in degrees
    }

    with layout.panels(ax, (layout.COLUMN, 3.4), options) as (panel,):
        listed = "2, 3 and 4" if 3 in degrees else "2 and 4"
        record.say(
            panel,
            f"The size of a cell's own correlations of degrees {listed}, against ν, "
            f"{captions.when(runs)}.",
            captions.points_and_lines(runs),
            *power_laws.fitted_range(by_degree[2], trends.FIT_FROM_NU),
        )
        for degree, trend in by_degree.items():
            label = f"degree {degree}"
            power_laws.draw(
                panel, trend, style_index=degree - 2, series=label, fit_from=trends.FIT_FROM_NU
            )

        ticks.nu_axis(panel, [run.chain.nu[0] for run in runs])
        if by_degree[2].values.exact.min() > 0:
            panel.set_yscale("log")
        panel.set_ylabel(r"own correlation $|\tilde\gamma_n|$ of degree $n$")

        title = ", ".join([cell_in_words(cell, runs[0].chain.cells), *wording.parameters(runs)])
        keys = [*legends.series_keys(panel), legends.exact_key()]
        legends.add(panel, keys, title, place="above")
    return panel


def _is_symmetric(run: RunTables, cell: int) -> bool:
    """Whether degree 3 is zero, to rounding error. A logarithmic axis could not show it."""
    second = derived.own_correlation(run, degree=2, cell=cell).read(run).exact
    third = derived.own_correlation(run, degree=3, cell=cell).read(run).exact
    return bool(third <= _ROUNDING * second**1.5)
