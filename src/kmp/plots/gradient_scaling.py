"""The figure of how correlations grow as the square of the baths' temperature difference."""

from __future__ import annotations

from typing import Unpack

from matplotlib.axes import Axes

from kmp.plots.common import power_laws, wording
from kmp.plots.common.runs import Options, runs_to_draw
from kmp.tables import trends
from kmp.tables.gathering import Results


def gradient_scaling(
    tables: Results, *, ax: Axes | None = None, **options: Unpack[Options]
) -> Axes:
    """Plot the size of the centre cell's correlations against the baths' difference, with slopes.

    It shows the cell's gamma-tilde with itself and, if the runs have `pairs=True`, with its
    neighbour. The values are time averages if the runs have them, or else the last values.

    Args:
        tables: Runs that differ in their baths alone. The two baths of each must be at different
            temperatures. Give results, tables or a folder, as for `kmp.tabulate`.
        ax: The Axes to draw on. By default a new figure is made.
        **options: Which runs to show, as in `nu=[4, 16]`, and the look, as in `font_size=12`.
            `help(kmp.plots)` lists these keywords.

    Returns:
        The Axes.

    Raises:
        ValueError: If the runs are not as described, or the options match none. The message
            says what to change.
        TypeError: If `tables` or `ax` is of the wrong type, or a keyword is unknown.
    """
    runs = runs_to_draw("gradient_scaling", tables, options)
    phrases = [wording.nu_label(runs[0]), *wording.parameters(runs, without=["baths"])]
    return power_laws.centre_cell_figure(
        ax,
        trends.in_gradient(runs),
        options,
        x_in_words="the difference between the baths' temperatures",
        xlabel=r"baths' difference $|\Delta T|$",
        partner="its neighbour",
        title=", ".join(phrases),
    )
