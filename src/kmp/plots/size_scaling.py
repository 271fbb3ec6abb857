"""The figure that shows that correlations fall as one over the chain's length."""

from __future__ import annotations

from typing import Unpack

from matplotlib.axes import Axes

from kmp.plots.common import power_laws, wording
from kmp.plots.common.runs import Pick, runs_to_draw
from kmp.tables import trends
from kmp.tables.gathering import Results


def size_scaling(tables: Results, *, ax: Axes | None = None, **pick: Unpack[Pick]) -> Axes:
    """Plot the centre cell's correlations against the number of bonds, with fitted slopes.

    It shows |gamma-tilde| (Eq. 28) of that cell with itself and, for runs made with `pairs=True`,
    with the cell halfway to the left bath. The values are time averages if the runs have them, or
    else those at the last time.

    Args:
        tables: Runs that differ in their number of cells alone. Give results, tables or a folder,
            as for `kmp.tabulate`.
        ax: The Axes to draw on. By default a new figure is made.
        **pick: Which runs to show. Give one value or a list for any of `nu`, `cells`, `rate`,
            `exchanged`, `baths`, `bath_correlation` and `method`.

    Returns:
        The Axes.

    Raises:
        ValueError: If the runs differ in more than their number of cells, or `pick` matches none.
            The message says what to pick.
        TypeError: If `tables` or `ax` is of the wrong type, or a keyword is unknown.
    """
    runs = runs_to_draw("size_scaling", tables, pick)
    nu_text = f"{wording.nu_label(runs[0])} in every cell"
    return power_laws.centre_cell_figure(
        ax,
        trends.in_size(runs),
        xlabel="number of bonds, $N + 2$",  # the paper's chain has N + 1 cells
        partner_label="with the cell halfway to the left bath",
        title=", ".join([nu_text, *wording.parameters(runs, without=["cells"])]),
    )
