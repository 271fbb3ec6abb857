"""The figure that gives a first look at any experiment."""

from __future__ import annotations

from typing import Any, Unpack

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from kmp.figure_specs.curves import ABSCISSAE
from kmp.figure_specs.points import snapshot_indices
from kmp.parameters import times_in_words
from kmp.plots.common import captions, layout, legends, marks, palette, record, wording
from kmp.plots.common.runs import Options, runs_to_draw
from kmp.quantities import QUANTITIES
from kmp.tables.gathering import Results
from kmp.tables.runs import RunTables, Values

_LONG_CHAIN = 30  # A chain of this many cells or more gets smaller markers.


def overview(
    tables: Results, *, ax: layout.Panels | None = None, **options: Unpack[Options]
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
        **options: Which runs to show, as in `nu=[4, 16]`, and the look, as in `font_size=12`.
            `help(kmp.plots)` lists these keywords.

    Returns:
        An array of the three Axes.

    Raises:
        ValueError: If the options match no run, or `ax` does not hold three Axes.
        TypeError: If `tables` or `ax` is of the wrong type, or a keyword is unknown.

    Examples:
        >>> import kmp
        >>> chain = kmp.Chain([4] * 5, baths=(0.5, 1.5))
        >>> solution = kmp.solve(chain, kmp.Start.fixed(0), times=[1, 10, 100])
        >>> axes = kmp.plots.overview(solution)
        >>> [ax.get_title() for ax in axes]
        ['(a) temperature', '(b) spread', '(c) heat']
    """
    (run,) = runs_to_draw("overview", tables, options)
    has_heat = not (run.setup.is_hidden or run.setup.is_stationary)
    quantities = ["temperature", "spread", "heat" if has_heat else "correlation"]

    with layout.panels(ax, (layout.PAGE, 2.3), options, ncols=3) as axes:
        for panel, quantity in zip(axes, quantities, strict=True):
            _draw_panel(panel, run, quantity)
        entries = [*legends.series_keys(axes[-1]), legends.exact_key()]
        legends.add(axes[-1], entries, wording.heading([run], separator="\n"), place="beside")
        layout.title_panels(axes, quantities)
        third = "the heat that has crossed each bond" if has_heat else "each cell's own correlation"
        record.say(
            axes[0],
            f"Along the chain: (a) the temperature, (b) the spread of energy/ν, and (c) {third}.",
            captions.points_and_lines([run]),
        )
    return axes


def _draw_panel(ax: Axes, run: RunTables, quantity: str) -> None:
    """Draw one quantity along the chain, in a colour for each of a few times."""
    time_indices = snapshot_indices(len(run.times))
    marker_size = 3 if run.chain.cells < _LONG_CHAIN else 1.6
    colours = palette.shades(len(time_indices))
    names = times_in_words([run.times[index] for index in time_indices])
    for time_index, colour, name in zip(time_indices, colours, names, strict=True):
        values = _along_chain(run, quantity, time_index)
        x = np.arange(len(values.exact))
        label = wording.typeset(name)
        marks.line_and_points(ax, x, values, colour, name, markersize=marker_size, label=label)

    place = "bond" if quantity == "heat" else "cell"
    ax.set(xlabel=ABSCISSAE[place].label, ylabel=QUANTITIES[quantity].label)
    ax.xaxis.set_major_locator(MaxNLocator(nbins=5, integer=True, min_n_ticks=1))


def _along_chain(run: RunTables, quantity: str, row: int) -> Values:
    """A quantity at `run.times[row]`, for each cell or bond. Correlations are those with i = j."""
    values = run.values(quantity).at(row)
    if quantity == "correlation":
        return values.at([run.pair_index(cell, cell) for cell in range(run.chain.cells)])
    return values
