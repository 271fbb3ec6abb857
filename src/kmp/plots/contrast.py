"""The figure that compares correlations at different values of a chain's parameter `exchanged`.

That is how many of its nu pairs of degrees of freedom a cell exchanges. It is 1 in the paper.
"""

from __future__ import annotations

from functools import partial
from typing import Any, Unpack

from matplotlib.axes import Axes
from numpy.typing import NDArray

from kmp._util.arguments import plain, reading
from kmp.figure_specs.cells import chosen_cell, chosen_pair
from kmp.figure_specs.runs import sets_over_nu
from kmp.parameters import cell_in_words, pair_in_words
from kmp.plots.common import (
    captions,
    exchange_sets,
    layout,
    legends,
    marks,
    power_laws,
    record,
    ticks,
)
from kmp.plots.common.runs import Options, runs_to_draw
from kmp.quantities import QUANTITIES
from kmp.tables import derived, trends
from kmp.tables.gathering import Results
from kmp.tables.runs import RunTables


@reading(partner=plain)
def contrast(
    tables: Results,
    *,
    cell: int | None = None,
    partner: int | str | None = None,
    ax: layout.Panels | None = None,
    **options: Unpack[Options],
) -> NDArray[Any]:
    """Plot correlations against nu, with one curve for each value of `exchanged`.

    Panel (a) has a cell's gamma-tilde (Eq. 28) with itself, and panel (b) with another cell. The
    values are time averages if the runs have them, and otherwise are taken at the last time.

    Args:
        tables: Runs with `pairs=True`, which records correlations between cells. Runs that differ
            in nu alone form one curve, and there may be up to six curves. Give results, tables or a
            folder, as for `kmp.tabulate`.
        cell: The cell, from 0 at the left. By default it is the centre one.
        partner: The other cell, "centre", or "neighbour", which is the default.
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
    runs = runs_to_draw("contrast", tables, options)
    sets = sets_over_nu(runs)
    labels, title = exchange_sets.labels_and_title(sets)

    with layout.panels(ax, (layout.PAGE, 2.7), options, ncols=2) as axes:
        left, right = axes
        cells = [chosen_cell(members[0].chain, cell) for members in sets]
        cell_pairs = [chosen_pair(members[0].chain, cell, partner) for members in sets]
        _draw_panel(left, sets, labels, pairs=[(i, i) for i in cells])
        _draw_panel(right, sets, labels, pairs=cell_pairs)

        if right.get_yscale() == "linear":
            marks.zero_line(right, zorder=1)
        for panel in axes:
            ticks.nu_axis(panel, [run.chain.nu[0] for run in runs])
            panel.set_ylabel(QUANTITIES["correlation"].label)
        legends.add(
            right, [*legends.series_keys(right), legends.exact_key()], title, place="inside"
        )
        layout.title_panels(axes, _panel_titles(sets, cells, cell_pairs))
        record.say(
            left,
            f"Correlations against ν, {captions.when(runs)}, when each side brings k pairs to an "
            f"exchange: {left.get_title()}, and {right.get_title()}.",
            captions.points_and_lines(runs),
        )
    return axes


def _draw_panel(
    ax: Axes, sets: list[list[RunTables]], labels: list[str], pairs: list[tuple[int, int]]
) -> None:
    """Draw, for each set of runs, the correlation of its pair of cells."""
    drawn = []
    for index, (runs, label, (i, j)) in enumerate(zip(sets, labels, pairs, strict=True)):
        trend = trends.in_nu(runs, partial(derived.correlation, i=i, j=j))
        markers = exchange_sets.marker_style(index)
        power_laws.draw(ax, trend, style_index=index, series=label, fit_from=None, **markers)
        drawn.append(trend)
    power_laws.log_y_if_positive(ax, *drawn)


def _panel_titles(
    sets: list[list[RunTables]], cells: list[int], pairs: list[tuple[int, int]]
) -> tuple[str, str]:
    """Titles that name the cells shown, or general titles if the sets would need different ones."""
    titles = set()
    for runs, cell, (i, j) in zip(sets, cells, pairs, strict=True):
        length = runs[0].chain.cells
        titles.add((f"{cell_in_words(cell, length)} with itself", pair_in_words(i, j, length)))
    return titles.pop() if len(titles) == 1 else ("one cell", "two cells")
