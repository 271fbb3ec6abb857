"""The figure that shows that correlations fall as one over the chain's length."""

from __future__ import annotations

from typing import Unpack

from matplotlib.axes import Axes

from kmp.plots.common import power_laws, wording
from kmp.plots.common.runs import Options, runs_to_draw
from kmp.tables import trends
from kmp.tables.gathering import Results


def size_scaling(tables: Results, *, ax: Axes | None = None, **options: Unpack[Options]) -> Axes:
    """Plot the centre cell's correlations against the number of bonds, with fitted slopes.

    It shows abs(gamma-tilde) (Eq. 28) of that cell with itself and, for runs made with
    `pairs=True`, with the cell halfway to the left bath. The values are time averages if the runs
    have them, or else those at the last time.

    Args:
        tables: Runs that differ in their number of cells alone. Give results, tables or a folder,
            as for `kmp.tabulate`.
        ax: The Axes to draw on. By default a new figure is made.
        **options: Which runs to show, as in `nu=[4, 16]`, and the look, as in `font_size=12`.
            `help(kmp.plots)` lists these keywords.

    Returns:
        The Axes.

    Raises:
        ValueError: If the runs differ in more than their number of cells, or the options match
            none. The message says what to pick.
        TypeError: If `tables` or `ax` is of the wrong type, or a keyword is unknown.
    """
    runs = runs_to_draw("size_scaling", tables, options)
    nu_text = f"{wording.nu_label(runs[0])} in every cell"
    return power_laws.centre_cell_figure(
        ax,
        trends.in_size(runs),
        options,
        x_in_words="the number of bonds, N + 2",
        xlabel="number of bonds, $N + 2$",  # the paper's chain has N + 1 cells
        partner="the cell halfway to the left bath",
        title=", ".join([nu_text, *wording.parameters(runs, without=["cells"])]),
    )
