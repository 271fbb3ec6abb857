"""The figure that gives a first look at any experiment."""

from __future__ import annotations

from typing import Any, Unpack

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from kmp.figure_specs.curves import ABSCISSAE
from kmp.figure_specs.points import snapshot_indices
from kmp.parameters import time_in_words
from kmp.plots.common import layout, legends, marks, palette, wording
from kmp.plots.common.runs import Pick, runs_to_draw
from kmp.quantities import QUANTITIES
from kmp.tables.gathering import Results
from kmp.tables.runs import RunTables, Values

_LONG_CHAIN = 30  # A chain of this many cells or more gets smaller markers.


def overview(
    tables: Results, *, ax: layout.Panels | None = None, **pick: Unpack[Pick]
) -> NDArray[Any]:
    """Plot one run's temperature, spread and heat along the chain, at up to five times.

    The spread is the standard deviation of energy/nu, and the heat is the energy that has crossed
    each bond. With `method="hidden"` or a stationary state there is no heat, so the last panel has
    each cell's own correlation: the paper's gamma-tilde (Eq. 28) at i = j. Points are measured,
    with one standard error, and lines are exact.

    Args:
        tables: Any runs. By default the one with the largest value of each parameter is shown. Give
            results, tables or a folder, as for `kmp.tabulate`.
        ax: Three Axes to draw on. By default a new figure is made.
        **pick: Which runs to show. Give one value or a list for any of `nu`, `cells`, `rate`,
            `exchanged`, `baths`, `bath_correlation` and `method`.

    Returns:
        An array of the three Axes.

    Raises:
        ValueError: If `pick` matches no run, or `ax` does not hold three Axes.
        TypeError: If `tables` or `ax` is of the wrong type, or a keyword is unknown.

    Examples:
        >>> import kmp
        >>> chain = kmp.Chain([4] * 5, baths=(0.5, 1.5))
        >>> solution = kmp.solve(chain, kmp.Start.fixed(0), times=[1, 10, 100])
        >>> axes = kmp.plots.overview(solution)
        >>> [ax.get_title() for ax in axes]
        ['(a) temperature', '(b) spread', '(c) heat']
    """
    (run,) = runs_to_draw("overview", tables, pick)
    has_heat = not (run.setup.is_hidden or run.setup.is_stationary)
    quantities = ["temperature", "spread", "heat" if has_heat else "correlation"]

    with layout.panels(ax, (layout.PAGE, 2.3), ncols=3) as axes:
        for panel, quantity in zip(axes, quantities, strict=True):
            _draw_panel(panel, run, quantity)
        entries = [*axes[-1].containers, legends.exact_key()]  # one for each time, then "exact"
        legends.add(axes[-1], entries, wording.heading([run], separator="\n"), **legends.beside())
        layout.title_panels(axes, quantities)
    return axes


def _draw_panel(ax: Axes, run: RunTables, quantity: str) -> None:
    """Draw one quantity along the chain, in a colour for each of a few times."""
    time_indices = snapshot_indices(len(run.times))
    marker_size = 3 if run.chain.cells < _LONG_CHAIN else 1.6
    for time_index, colour in zip(time_indices, palette.shades(len(time_indices)), strict=True):
        values = _along_chain(run, quantity, time_index)
        x = np.arange(len(values.exact))
        # One cell makes no line, so a short bar shows its exact value.
        ax.plot(x, values.exact, color=colour, marker="_" if len(x) == 1 else "", markersize=30)
        label = wording.typeset(time_in_words(run.times[time_index]))
        marks.points(ax, x, values, colour, markersize=marker_size, label=label)

    place = "bond" if quantity == "heat" else "cell"
    ax.set(xlabel=ABSCISSAE[place].label, ylabel=QUANTITIES[quantity].label)
    ax.xaxis.set_major_locator(MaxNLocator(nbins=5, integer=True, min_n_ticks=1))


def _along_chain(run: RunTables, quantity: str, row: int) -> Values:
    """A quantity at `run.times[row]`, for each cell or bond. Correlations are those with i = j."""
    values = run.values(quantity).at(row)
    if quantity == "correlation":
        return values.at([run.pair_index(cell, cell) for cell in range(run.chain.cells)])
    return values
