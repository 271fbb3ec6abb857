"""Fig. 1."""

from typing import Unpack

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from kmp.model import chosen_cell
from kmp.plots import palette, style
from kmp.selection.runs import over_nu
from kmp.tables.gathering import Results, tabulate


def correlation(
    tables: Results, *, cell: int | None = None, ax: Axes | None = None, **pick: Unpack[style.Pick]
) -> Axes:
    """nu x gamma-tilde of one cell in time, for each nu. `cell` is the centre one by default."""
    runs = over_nu(tabulate(tables)._runs, pick)
    cell = chosen_cell(runs[0].chain, cell)
    with style.panels(ax, runs, (style.COLUMN, 2.7)) as axes:
        (panel,), colours = axes, palette.shades(len(runs))
        for run, colour in zip(runs, colours, strict=True):
            scale = run.chain.nu[cell]
            measured, error, exact = values = run.correlation(cell, cell).times(scale)
            panel.axhline(scale * run.limit("correlation")[cell], color=colour, lw=0.5, zorder=1)
            band = measured - error, measured + error
            panel.fill_between(run.times, *band, color=colour, alpha=0.3, linewidth=0)
            panel.plot(run.times, values.shown, color=colour, linewidth=1.9)
            panel.plot(run.times, exact, **style.exact_dashes())

        panel.set(xlabel="time $t$", ylabel=rf"correlation $\nu\,\tilde\gamma_{{{cell}:2}}$")
        panel.margins(x=0)
        keys = [
            Line2D([], [], color=colours[-1], linewidth=1.9, label="measured"),
            style.exact_key(colours[-1], "exact"),
            Line2D([], [], color=colours[-1], linewidth=0.5, label="stationary"),
        ]
        is_measured = any(run.realisations for run in runs)
        panel.legend(handles=keys if is_measured else keys[1:], title=style.heading(runs))
        if len(runs) > 1:
            style.nu_bar(axes, runs)
    return panel
