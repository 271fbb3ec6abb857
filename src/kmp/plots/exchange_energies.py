"""The pair energies tend to the exponential law (Eqs. 2 and 30)."""

from typing import Any, Unpack

from matplotlib.lines import Line2D
from numpy.typing import NDArray

from kmp.figure_specs.cells import chosen_cell
from kmp.parameters import cell_in_words
from kmp.plots.common import palette, style
from kmp.plots.common.runs import runs_to_draw
from kmp.tables.gathering import Results
from kmp.tables.runs import Values

_RANGE = 7  # in temperatures


def exchange_energies(
    tables: Results,
    *,
    cell: int | None = None,
    ax: style.Panels | None = None,
    **pick: Unpack[style.Pick],
) -> NDArray[Any]:
    """The density of a cell's pair energy, and its ratio to the exponential, in two panels.

    By default `cell` is the centre one, and up to four runs spread over the range of nu are shown.
    """
    runs = runs_to_draw("exchange_energies", tables, pick)
    cell, is_summed = chosen_cell(runs[0].chain, cell), all(r.setup.higher_moments for r in runs)
    series = "probability_series" if is_summed else "probability_degree2"

    with style.panels(ax, (style.PAGE, 2.7), ncols=2) as axes:
        density, ratio = axes
        for at, run in enumerate(runs):
            rows, temperature = run.rows["histogram"], run.values("offer").exact[0, cell]
            rows = rows[(rows["cell"] == cell) & (rows["lower"] < _RANGE * temperature)]
            rows = rows[rows["probability_degree0"] > 0]
            x, width = (rows["lower"] + rows["upper"]) / 2, rows["upper"] - rows["lower"]
            columns = rows[["probability", "probability_error", series]].to_numpy().T
            exponential = rows["probability_degree0"].to_numpy()
            colour, look = palette.category(at), {"marker": palette.marker(at), "markersize": 2.2}
            for panel, unit in ((density, width.to_numpy()), (ratio, exponential)):
                values = Values(*columns / unit)
                panel.plot(x, values.exact, color=colour, linewidth=0.7)
                style.points(panel, x, values, colour, label=style.nu_label(run), **look)
        density.plot(x, exponential / width, **style.dashes(), zorder=4)
        ratio.axhline(1, **style.dashes(), zorder=4)

        if len(x):
            density.set_yscale("log")
        density.set_ylabel("probability density")
        ratio.set_ylabel("density over the exponential")
        for panel in axes:
            panel.set_xlabel(rf"pair energy $\epsilon$, {cell_in_words(cell, runs[0].chain.cells)}")
            panel.set_xlim(left=0)
        lines = [
            Line2D(
                [], [], color="0.4", linewidth=0.7, label="series" if is_summed else "to degree 2"
            ),
            Line2D([], [], **style.dashes(), label="exponential"),
        ]
        style.legend(density, [*density.containers, *lines], ", ".join(style.picked(runs)))
        style.letter(axes, "distribution", "departure from the limit")
    return axes
