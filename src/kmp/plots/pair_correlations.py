"""The figure of the long-range correlations between cells, and of their bilinear form (Eq. 27)."""

from __future__ import annotations

from typing import Any, Unpack

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

import kmp  # `kmp.theory` loads on first use, so importing this file does not load it or scipy.
from kmp.figure_specs.cells import chosen_cell
from kmp.figure_specs.points import latest_time_in_words
from kmp.model import differences_from_paper
from kmp.parameters import COUNTED_FROM_LEFT, time_in_words
from kmp.plots.common import captions, layout, legends, marks, palette, record, wording
from kmp.plots.common.runs import Options, runs_to_draw
from kmp.tables.gathering import Results
from kmp.tables.runs import RunTables, Values

_LABEL = r"$\nu\,\tilde\gamma_{ij}$"
_NEGLIGIBLE = 0.01  # The colour scale ignores negative values below this fraction of the maximum.


def pair_correlations(
    tables: Results, *, ax: layout.Panels | None = None, **options: Unpack[Options]
) -> NDArray[Any]:
    """Plot nu times the correlation, gamma-tilde, of every two cells of one run.

    Panel (a) has the measured matrix, and panel (b) the exact one. Panel (c) has some of its rows
    and, for the paper's chain, Eq. 27 both as printed and as corrected. The values are time
    averages if the run has them, or else the last values. For unequal cells, the factor nu is
    sqrt(nu_i nu_j).

    Args:
        tables: Runs with `pairs=True`. The one with the largest nu is shown, and must be unique.
            Give results, tables or a folder, as for `kmp.tabulate`.
        ax: Three Axes to draw on. By default a new figure is made.
        **options: Which runs to show, as in `nu=[4, 16]`, and the look, as in `font_size=12`.
            `help(kmp.plots)` lists these keywords.

    Returns:
        An array of the three Axes.

    Raises:
        ValueError: If the runs are not as described, or the options match none. The message
            says what to change.
        TypeError: If `tables` or `ax` is of the wrong type, or a keyword is unknown.
    """
    (run,) = runs_to_draw("pair_correlations", tables, options)
    matrices = _matrices(run)

    with layout.panels(ax, (layout.PAGE, 2.0), options, ncols=3, width_ratios=(1, 1, 1.6)) as axes:
        _draw_matrices(list(axes[:2]), matrices)
        _draw_rows(axes[2], run, matrices)
        for panel in axes:
            panel.xaxis.set_major_locator(MaxNLocator(nbins=5, integer=True))
        layout.title_panels(axes, _panel_titles(run))
        _describe(axes[0], run)
    return axes


def _matrices(run: RunTables) -> Values:
    """sqrt(nu_i nu_j) * gamma-tilde, averaged or at the last time. Each array is [i, j]."""
    cells = run.chain.cells
    quantity = run.late_name("correlation")  # "correlation_averaged", if the run has averages
    upper_triangles = run.values(quantity).at(-1)
    i, j = np.triu_indices(cells)  # the order in which the tables hold the pairs of cells
    matrices = np.empty((3, cells, cells))  # measured, error and exact
    matrices[:, i, j] = upper_triangles
    matrices[:, j, i] = upper_triangles

    nu = np.array(run.chain.nu, float)
    return Values(*(matrices * np.sqrt(np.outer(nu, nu))))


def _draw_matrices(panels: list[Axes], matrices: Values) -> None:
    """Draw the measured and the exact matrix on one colour scale, with its bar."""
    both = np.array([matrices.measured_or_exact, matrices.exact])
    reach = np.abs(both).max()
    if reach == 0:
        reach = 1  # A scale needs two different ends.

    has_negative_values = matrices.exact.min() < -_NEGLIGIBLE * both.max()
    scale: marks.Style = {"cmap": "magma_r", "vmin": 0, "vmax": reach}
    if has_negative_values:
        scale = {"cmap": "RdBu_r", "vmin": -reach, "vmax": reach}
    if users_map := palette.users_map():
        scale["cmap"] = users_map

    roles: list[record.Role] = [marks.role_of(matrices), "exact"]
    for panel, matrix, role in zip(panels, both, roles, strict=True):
        image = marks.matrix(panel, matrix, "matrix", role, **scale)
        panel.set(xlabel="cell $j$", ylabel="cell $i$")
        panel.yaxis.set_major_locator(MaxNLocator(nbins=5, integer=True))
    bar = panels[0].figure.colorbar(image, ax=panels, pad=0.03, aspect=16, shrink=0.8)
    bar.ax.set_title(_LABEL)


def _draw_rows(ax: Axes, run: RunTables, matrices: Values) -> None:
    """Draw the rows of a cell near the left end, of the centre cell, and of the last."""
    cells = run.chain.cells
    centre = chosen_cell(run.chain, None)
    rows = sorted({cells // 8, centre, cells - 1})
    x = np.arange(cells)
    for index, row in enumerate(rows):
        colour = palette.category(index)
        marker = palette.marker(index)
        name = f"$i = {row}$"
        values = matrices.at(row)
        marks.line_and_points(ax, x, values, colour, name, marker=marker, label=name, linewidth=0.7)

    keys = [*legends.series_keys(ax), legends.exact_key()]
    if _eq_27_applies(run):
        keys += _draw_eq_27(ax, run, rows)
    legends.add(ax, keys, "\n".join(wording.parameters([run])), place="beside")
    ax.set(xlabel=f"cell $j$ {COUNTED_FROM_LEFT}", ylabel=_LABEL)


def _eq_27_applies(run: RunTables) -> bool:
    """Eq. 27 is for the paper's chain of equal cells, between baths that are not both at zero."""
    has_warm_bath = run.chain.baths is not None and max(run.chain.baths) > 0
    return run.nu is not None and has_warm_bath and not differences_from_paper(run.chain)


def _draw_eq_27(ax: Axes, run: RunTables, rows: list[int]) -> list[Line2D]:
    """Draw Eq. 27 corrected for each row, and as printed for the centre. Return legend entries."""
    limit = kmp.theory.closed_forms.large_nu_correlation
    x = np.arange(run.chain.cells)
    for row in rows:
        name = f"Eq. 27, corrected, i = {row}"
        marks.line(ax, x, limit(run.chain)[row], name, "compare", **marks.dark_dashes())

    centre = chosen_cell(run.chain, None)
    printed = marks.line(
        ax,
        x,
        limit(run.chain, as_printed=True)[centre],
        f"Eq. 27 as printed, i = {centre}",
        "compare",
        color=palette.ink(),
        linestyle=":",
        linewidth=1.2,
        label=f"Eq. 27 as printed,\nfor $i = {centre}$",
    )
    record.say(
        ax,
        "The dotted line is Eq. 27 as printed, for the centre row. The dashes are Eq. 27 with its "
        "prefactor corrected to 1/(N+2). Both are for large ν.",
    )
    return [legends.dark_dashes_key("Eq. 27, corrected"), printed]


def _describe(ax: Axes, run: RunTables) -> None:
    factor = "ν" if run.nu else "the root of the product of their ν"
    matrices = "(a) Measured and (b) exact, on one colour scale."
    if not run.realisations:
        matrices = "(a, b) The exact matrix."
    record.say(
        ax,
        f"The correlation (Eq. 28) of every two cells, times {factor}, {captions.when([run])}.",
        matrices,
        "(c) Rows of that matrix.",
        captions.points_and_lines([run]),
    )


def _panel_titles(run: RunTables) -> list[str]:
    is_averaged = run.setup.first_averaged is not None
    time = latest_time_in_words(run.setup) if is_averaged else f"${time_in_words(run.times[-1])}$"
    first_title = "measured" if run.realisations else "exact"
    return [first_title, "exact", f"{wording.nu_label(run)}, {time}"]
