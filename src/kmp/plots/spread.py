"""The paper's Fig. 3: how energy/nu scatters about the temperature, for each nu."""

from __future__ import annotations

from typing import Any, Unpack

from matplotlib.axes import Axes
from matplotlib.patches import Patch
from numpy.typing import NDArray

from kmp.figure_specs.cells import chosen_cell
from kmp.parameters import cell_in_words
from kmp.plots.common import captions, layout, legends, marks, palette, record, wording
from kmp.plots.common.runs import Options, runs_to_draw
from kmp.tables.gathering import Results
from kmp.tables.runs import RunTables


def spread(
    tables: Results, *, ax: layout.Panels | None = None, **options: Unpack[Options]
) -> NDArray[Any]:
    """Plot how energy/nu scatters in the left, centre and right cells, in time: the paper's Fig. 3.

    Each nu has a band that reaches one standard deviation each side of the mean, so the bands nest.
    Dashes show the exact mean, which solves the heat equation (Eq. 20). There are three panels, or
    one for each cell of a shorter chain.

    Args:
        tables: One run for each nu, all of one length. They need sample times, which a stationary
            state lacks. Give results, tables or a folder, as for `kmp.tabulate`.
        ax: One Axes for each panel. By default a new figure is made.
        **options: Which runs to show, as in `nu=[4, 16]`, and the look, as in `font_size=12`.
            `help(kmp.plots)` lists these keywords.

    Returns:
        An array of the Axes, from the left cell to the right one.

    Raises:
        ValueError: If the runs are not as described, the options match none, or `ax` holds the
            wrong number of Axes. The message says what to change.
        TypeError: If `tables` or `ax` is of the wrong type, or a keyword is unknown.
    """
    runs = runs_to_draw("spread", tables, options)
    chain = runs[0].chain
    centre = chosen_cell(chain, None)
    cells = sorted({0, centre, chain.cells - 1})
    height = 0.8 + 1.65 * len(cells)

    with layout.panels(ax, (layout.COLUMN, height), options, nrows=len(cells), sharex=True) as axes:
        colours = palette.shades(len(runs))
        for panel, cell in zip(axes, cells, strict=True):
            _draw_cell(panel, runs, cell, colours)
        layout.title_panels(axes, [cell_in_words(cell, chain.cells) for cell in cells])
        titles = ", ".join(panel.get_title() for panel in axes)
        origin = captions.origin(runs)
        record.say(
            axes[0],
            f"How energy/ν scatters, against time: {titles}. For "
            f"each ν, a band reaches one {origin} standard deviation on each side of the {origin} "
            "mean. Dashes solve the heat equation (Eq. 20).",
        )
        axes[-1].set_xlabel("time $t$")

        _add_legend(axes[0], runs, colours)
        if len(runs) > 1:
            legends.add_nu_bar(axes, runs, aspect=14 * len(cells))
    return axes


def _draw_cell(ax: Axes, runs: list[RunTables], cell: int, colours: list[Any]) -> None:
    for run, colour in zip(runs, colours, strict=True):
        temperature = run.values("temperature").at(slice(None), cell)
        deviation = run.values("spread").at(slice(None), cell)
        name = wording.nu_label(run)
        marks.band(ax, run.times, temperature, deviation, name, color=colour, linewidth=0)

        # Runs with rate = nu share one exact curve. Repeats would blur it, so the last draws it.
        if run is runs[-1] or run.chain.rate != run.nu:
            marks.exact_over_band(ax, run.times, temperature.exact, f"{name}, mean", width=0.45)
    ax.set_ylabel(r"energy per pair, $\xi/\nu$")
    ax.margins(x=0)


def _add_legend(ax: Axes, runs: list[RunTables], colours: list[Any]) -> None:
    band_label = r"mean $\pm$ s.d."
    if len(runs) == 1:  # There is no colour bar to give its nu.
        band_label += f", {wording.nu_label(runs[0])}"
    keys = [
        Patch(color=colours[len(runs) // 4], label=band_label),
        legends.light_dashes_key("exact mean", background=colours[-1]),
    ]
    title = ", ".join(wording.parameters(runs))
    legends.add(ax, keys, title, place="above", columns=2)
