"""The paper's Fig. 2: the temperature of each cell in time."""

from __future__ import annotations

from typing import Unpack

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from kmp.figure_specs.cells import evenly_spaced
from kmp.parameters import COUNTED_FROM_LEFT, in_words
from kmp.plots.common import captions, layout, legends, marks, palette, record, wording
from kmp.plots.common.runs import Options, runs_to_draw
from kmp.tables.gathering import Results
from kmp.tables.runs import RunTables

_MOST_CELLS = 15
_LINES_OF_TEXT = 28  # how many cell numbers fit one above another, beside the panel


def profile(tables: Results, *, ax: Axes | None = None, **options: Unpack[Options]) -> Axes:
    """Plot the temperature of each cell of one run in time: the paper's Fig. 2.

    Each cell's band is the mean of its energy/nu, plus or minus one standard deviation. Fine dashes
    show the solution of the heat equation (Eq. 20), and horizontal dashes show the stationary
    temperatures. A long chain shows 15 of its cells.

    Args:
        tables: One or more runs that have sample times. Of those that the options leave, the one
            with the largest nu is shown, and there must be no tie. Give results, tables or a
            folder, as for `kmp.tabulate`.
        ax: The Axes to draw on. By default a new figure is made.
        **options: Which runs to show, as in `nu=[4, 16]`, and the look, as in `font_size=12`.
            `help(kmp.plots)` lists these keywords.

    Returns:
        The Axes.

    Raises:
        ValueError: If the runs are not as described, or the options match none. The message
            says what to change.
        TypeError: If `tables` or `ax` is of the wrong type, or a keyword is unknown.

    Examples:
        >>> import kmp
        >>> chains = [kmp.Chain([nu] * 3, baths=(0.5, 1.5), rate="nu") for nu in (64, 1024)]
        >>> solutions = [kmp.solve(chain, kmp.Start.fixed(0), times=range(20)) for chain in chains]
        >>> ax = kmp.plots.profile(solutions, nu=64)
        >>> [text.get_text() for text in ax.get_legend().get_texts()[1:]]
        ['exact', 'stationary']
    """
    (run,) = runs_to_draw("profile", tables, options)
    cells = evenly_spaced(0, run.chain.cells - 1, at_most=_MOST_CELLS)

    # These are [time, cell].
    mean = run.values("temperature").measured_or_exact
    spread = run.values("spread").measured_or_exact

    # Neighbouring bands are compared at the last time.
    gaps_between_means = np.abs(np.diff(mean[-1, cells]))
    band_widths = 2 * spread[-1, cells[1:]]
    bands_overlap = np.any(gaps_between_means < band_widths)

    with layout.panels(ax, (layout.COLUMN, 3.3), options) as (panel,):
        band_style: marks.Style = {"color": palette.accent()}
        if bands_overlap:
            # The bands must show through one another.
            band_style |= {"linewidth": 0, "alpha": 0.3}
            dash_width = 0.7
        else:
            # A thin outline keeps a band in sight where it is narrower than its dashes.
            band_style |= {"linewidth": 0.45, "alpha": 1}
            dash_width = 0.35

        for cell in cells:
            _draw_cell(panel, run, cell, band_style, dash_width)
        _describe(panel, run, cell_count=len(cells))

        panel.set(xlabel="time $t$", ylabel=r"energy per pair, $\xi_i/\nu$")
        panel.margins(x=0, y=0.03)
        _number_cells(panel, heights={cell: float(mean[-1, cell]) for cell in cells})
        _add_legend(panel, run, band_style)
    return panel


def _draw_cell(
    ax: Axes, run: RunTables, cell: int, band_style: marks.Style, dash_width: float
) -> None:
    name = f"cell {cell}"
    stationary = run.stationary_values("temperature")[cell]
    marks.level(ax, stationary, f"{name}, stationary", "exact", **marks.dark_dashes(), zorder=0.5)

    temperature = run.values("temperature").at(slice(None), cell)
    spread = run.values("spread").at(slice(None), cell)
    marks.band(ax, run.times, temperature, spread, name, **band_style)
    marks.exact_over_band(ax, run.times, temperature.exact, f"{name}, mean", width=dash_width)


def _describe(ax: Axes, run: RunTables, *, cell_count: int) -> None:
    origin = captions.origin([run])
    shown = "the cells" if cell_count == run.chain.cells else f"{cell_count} of the cells"
    record.say(
        ax,
        f"The temperatures of {shown} against time. Each band reaches one {origin} standard "
        f"deviation of energy/ν on each side of the {origin} mean. Fine dashes solve the heat "
        "equation (Eq. 20), and the horizontal ones are the stationary temperatures.",
    )


def _number_cells(ax: Axes, heights: dict[int, float]) -> None:
    """Number the cells' curves at the heights where they end, skipping any that would overlap."""
    line_height = np.ptp(ax.get_ylim()) / _LINES_OF_TEXT
    numbered: dict[int, float] = {}
    for cell, height in heights.items():
        if all(abs(height - other) > line_height for other in numbered.values()):
            numbered[cell] = height

    right_axis = ax.secondary_yaxis("right")
    right_axis.set_ticks(list(numbered.values()), labels=[str(cell) for cell in numbered])
    right_axis.tick_params(length=0)
    right_axis.set_ylabel(f"cell $i$ {COUNTED_FROM_LEFT}")


def _add_legend(ax: Axes, run: RunTables, band_style: marks.Style) -> None:
    keys = [
        Patch(**band_style, label=r"mean $\pm$ s.d."),
        legends.light_dashes_key("exact", background=palette.accent()),
        legends.dark_dashes_key("stationary"),
    ]
    phrases = [
        wording.nu_label(run),
        in_words("cells", run.chain.cells),
        *wording.parameters([run], without=["cells"]),
    ]
    legends.add(ax, keys, ", ".join(phrases), place="above", columns=3)
