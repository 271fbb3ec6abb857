"""Fig. 1."""

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from kmp.model import chosen_cell
from kmp.plots import style
from kmp.tables.experiment import Tables


def correlation(
    tables: Tables, *, nu: style.Nus = None, cell: int | None = None, ax: Axes | None = None
) -> Axes:
    """nu x gamma-tilde of one cell in time, for each nu. `cell` is the centre one by default."""
    runs = tables._select(nu=nu)
    cell, colours = chosen_cell(runs[0].chain, cell), style.shades(len(runs))
    with style.panels(ax, runs, (style.COLUMN, 2.7)) as axes:
        (panel,) = axes
        for run, colour in zip(runs, colours, strict=True):
            scale = run.chain.nu[cell]
            measured, error, exact = run.correlation(cell, cell).times(scale)
            panel.axhline(scale * run.limit("correlation")[cell], color=colour, lw=0.5, zorder=1)
            band = measured - error, measured + error
            panel.fill_between(run.times, *band, color=colour, alpha=0.3, linewidth=0)
            panel.plot(run.times, measured, color=colour, linewidth=1.9)
            panel.plot(run.times, exact, **style.EXACT_DASHES)

        panel.set(xlabel="time $t$", ylabel=rf"correlation $\nu\,\tilde\gamma_{{{cell}:2}}$")
        panel.margins(x=0)
        keys = [
            Line2D([], [], color=colours[-1], linewidth=1.9, label="measured"),
            style.exact_key(colours[-1], "exact"),
            Line2D([], [], color=colours[-1], linewidth=0.5, label="stationary"),
        ]
        panel.legend(handles=keys, title=style.nu_label(runs[0]) if len(runs) == 1 else None)
        if len(runs) > 1:
            style.nu_bar(axes, runs)
    return panel
