"""The figure of how the pair energy's distribution becomes exponential as nu grows (Eqs. 2, 30).

A pair energy, the paper's epsilon, is the energy of one of a cell's nu pairs of degrees of freedom.
Theory gives its distribution as a series in Laguerre polynomials, whose degree 0 is exponential.
"""

from __future__ import annotations

from typing import Any, NamedTuple, Unpack

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from kmp.figure_specs.cells import chosen_cell
from kmp.model import Floats
from kmp.parameters import cell_in_words
from kmp.plots.common import captions, layout, legends, marks, palette, record, wording
from kmp.plots.common.runs import Options, runs_to_draw
from kmp.tables.gathering import Results
from kmp.tables.runs import RunTables, Values

_HIGHEST_ENERGY = 7  # Bins are shown up to this, in units of the cell's temperature
_LINE_WIDTH = 0.7


class _Histogram(NamedTuple):
    """The histogram of one cell in one run, cut to the bins shown. Each array is [bin]."""

    middles: Floats
    widths: Floats
    probability: Values  # measured, its standard error, and (as `exact`) the Laguerre series
    exponential: Floats  # the probability by the exponential law


def exchange_energies(
    tables: Results,
    *,
    cell: int | None = None,
    ax: layout.Panels | None = None,
    **options: Unpack[Options],
) -> NDArray[Any]:
    """Plot the distribution of the energy of one pair in a cell, at the last time.

    Panel (a) has its density, beside the exponential of Eq. 30, and panel (b) the ratio of the two.
    The lines are the Laguerre series: in full if the runs have higher moments, or else to degree 2.

    Args:
        tables: One run for each nu, all of one length, with a histogram. Unless `nu` is given, up
            to four are shown, spread over its range. Give results, tables or a folder, as for
            `kmp.tabulate`.
        cell: The cell, from 0 at the left. By default it is the centre one.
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
    runs = runs_to_draw("exchange_energies", tables, options)
    cell = chosen_cell(runs[0].chain, cell)
    has_full_series = all(run.setup.higher_moments for run in runs)
    series_column = "probability_series" if has_full_series else "probability_degree2"

    with layout.panels(ax, (layout.PAGE, 2.7), options, ncols=2) as axes:
        density, ratio = axes
        histograms = [_histogram(run, cell, series_column) for run in runs]
        for index, (run, histogram) in enumerate(zip(runs, histograms, strict=True)):
            label = wording.nu_label(run)
            _draw(density, histogram, divisor=histogram.widths, index=index, label=label)
            _draw(ratio, histogram, divisor=histogram.exponential, index=index, label=label)

        # Only one exponential is drawn, at the cell's temperature in the run with the largest nu.
        last = histograms[-1]
        dashes: marks.Style = {**marks.dark_dashes(), "zorder": 4}
        exponential = last.exponential / last.widths
        marks.line(density, last.middles, exponential, "exponential", "compare", **dashes)
        marks.level(ratio, 1, "exponential", "compare", **dashes)

        if len(last.middles) > 0:  # A cell at zero temperature has no bins to show.
            density.set_yscale("log")
        density.set_ylabel("probability density")
        ratio.set_ylabel("density over the exponential")
        for panel in axes:
            panel.set_xlabel(rf"pair energy $\epsilon$, {cell_in_words(cell, runs[0].chain.cells)}")
            panel.set_xlim(left=0)

        series_label = "series" if has_full_series else "to degree 2"
        legend_entries = [
            *legends.series_keys(density),
            Line2D([], [], color=legends.GREY, linewidth=_LINE_WIDTH, label=series_label),
            legends.dark_dashes_key("exponential"),
        ]
        legends.add(density, legend_entries, ", ".join(wording.parameters(runs)), place="inside")
        layout.title_panels(axes, ["distribution", "departure from the limit"])
        record.say(
            density,
            "The energy of one pair in a cell, sampled at the end of each realisation and not "
            "during an exchange. (a) Its density, beside the exponential of Eq. 30. (b) The ratio "
            "of the two.",
        )
        extent = "as a Laguerre series" if has_full_series else "expanded to degree 2"
        record.say(
            density, captions.points(runs), f"Solid lines are the exact distribution, {extent}."
        )
    return axes


def _histogram(run: RunTables, cell: int, series_column: str) -> _Histogram:
    # "offer" is the mean pair energy, which is the temperature. Row 0 is its only time, the last.
    temperature = run.values("offer").exact[0, cell]
    rows = run.rows["histogram"]
    rows = rows[(rows["cell"] == cell) & (rows["lower"] < _HIGHEST_ENERGY * temperature)]
    rows = rows[rows["probability_degree0"] > 0]  # Panel (b) divides by this, the exponential.

    lower = rows["lower"].to_numpy()
    upper = rows["upper"].to_numpy()
    return _Histogram(
        middles=(lower + upper) / 2,
        widths=upper - lower,
        probability=Values(*rows[["probability", "probability_error", series_column]].to_numpy().T),
        exponential=rows["probability_degree0"].to_numpy(),
    )


def _draw(ax: Axes, histogram: _Histogram, *, divisor: Floats, index: int, label: str) -> None:
    """Draw each bin's probability over `divisor` [bin], in the colour and marker of run `index`."""
    values = Values(*(column / divisor for column in histogram.probability))
    colour = palette.category(index)
    marker = palette.marker(index)
    style: marks.Style = {"marker": marker, "markersize": 2.2, "linewidth": _LINE_WIDTH}
    marks.line_and_points(ax, histogram.middles, values, colour, label, label=label, **style)
