"""The figure of the paper's conclusion, about the energies that two cells bring to an exchange.

Each side brings k of its nu pairs of degrees of freedom. The correlation coefficient of the two
energies is in proportion to k/nu, the fraction of the pairs that take part.
"""

from __future__ import annotations

from typing import Any, TypeAlias, Unpack

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import NDArray

import kmp  # `kmp.theory` imports scipy, so it is loaded on first use and not here.
from kmp._util.arguments import plain, reading
from kmp.figure_specs.cells import chosen_pair
from kmp.figure_specs.runs import sets_over_nu
from kmp.parameters import pair_in_words
from kmp.plots.common import captions, exchange_sets, layout, legends, marks, palette, record, ticks
from kmp.plots.common.runs import Options, runs_to_draw
from kmp.tables import derived
from kmp.tables.gathering import Results
from kmp.tables.runs import RunTables, Values

_Points: TypeAlias = dict[RunTables, Values]  # the value that a panel shows of each run
_CellPairs: TypeAlias = dict[RunTables, tuple[int, int]]  # the two cells in each run


@reading(partner=plain)
def exchange_coefficient(
    tables: Results,
    *,
    cell: int | None = None,
    partner: int | str | None = None,
    ax: layout.Panels | None = None,
    **options: Unpack[Options],
) -> NDArray[Any]:
    """Plot how the energies that two cells bring to an exchange are correlated, against nu.

    Panel (a) has their correlation coefficient, beside its limit in a long chain: k/nu times the
    coefficient at nu = 1, where k is `exchanged`. Panel (b) has the two cells' covariance,
    gamma-tilde. The values are time averages if the runs have them, or else those at the last time.

    Args:
        tables: Runs with `pairs=True`. Those that differ in nu alone make one curve, and there may
            be up to six curves. Give results, tables or a folder, as for `kmp.tabulate`.
        cell: One of the two cells, from 0 at the left. By default it is the centre one.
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
    runs = runs_to_draw("exchange_coefficient", tables, options)
    pairs = {run: chosen_pair(run.chain, cell, partner) for run in runs}
    coefficients = {run: derived.exchange_coefficient(run, *pairs[run]) for run in runs}
    covariances = {run: derived.correlation(run, *pairs[run]).read(run) for run in runs}
    sets = sets_over_nu(runs)
    labels, shared_words = exchange_sets.labels_and_title(sets)

    with layout.panels(ax, (layout.PAGE, 3.0), options, ncols=2, width_ratios=(1.7, 1)) as axes:
        main, side = axes
        has_law = False
        for index, (members, label) in enumerate(zip(sets, labels, strict=True)):
            _draw_set(main, members, coefficients, index, label)
            _draw_set(side, members, covariances, index, label)
            if all(_law_applies(run, pairs[run]) for run in members):
                _draw_law(main, members, pairs, label)
                has_law = True

        _scale_axes(main, coefficients)
        _scale_axes(side, covariances)
        main.set_ylabel("correlation coefficient")
        side.set_ylabel(r"covariance $\tilde\gamma$")

        legend_entries = [*legends.series_keys(main), legends.exact_key()]
        if has_law:
            law_entry = Line2D(
                [], [], label=r"law: $k/\nu\;\times$ a long KMP chain", **marks.BROAD
            )
            legend_entries.append(law_entry)
        legends.add(
            main,
            legend_entries,
            _legend_title(shared_words, pairs),
            place="inside",
            corner="lower left",
        )
        titles = ["the energies that two cells exchange", "their energies per pair"]
        layout.title_panels(axes, titles)
        _describe(main, runs, has_law=has_law)
    return axes


def _describe(ax: Axes, runs: list[RunTables], *, has_law: bool) -> None:
    record.say(
        ax,
        f"Two cells' correlations against ν, {captions.when(runs)}, when each side brings k of its "
        "ν pairs to an exchange. (a) The correlation coefficient of the energies that they bring, "
        f"worked out from their {captions.origin(runs)} temperatures and correlations.",
    )
    if has_law:
        record.say(
            ax,
            "The broad grey line is the law for a long chain: the coefficient of the plain KMP "
            "chain, times k/ν.",
        )
    record.say(
        ax,
        "(b) The covariance γ̃ of the energies of one pair from each cell.",
        captions.points_and_lines(runs),
    )


def _draw_set(ax: Axes, runs: list[RunTables], points: _Points, index: int, label: str) -> None:
    """Draw the measured points and the exact line of runs that differ in nu alone."""
    nus = [run.chain.nu[0] for run in runs]
    values = Values.stacked([points[run] for run in runs])
    markers = exchange_sets.marker_style(index)
    marks.line_and_points(ax, nus, values, palette.category(index), label, label=label, **markers)


def _law_applies(run: RunTables, pair: tuple[int, int]) -> bool:
    return kmp.theory.closed_forms.exchange_law_applies(run.chain, *pair)


def _draw_law(ax: Axes, runs: list[RunTables], pairs: _CellPairs, label: str) -> None:
    nus = [run.chain.nu[0] for run in runs]
    law = [float(kmp.theory.closed_forms.exchange_law(run.chain)[pairs[run]]) for run in runs]
    marks.line(ax, nus, law, f"law for {label}", "compare", **marks.BROAD)


def _scale_axes(ax: Axes, points: _Points) -> None:
    """Mark each nu, and make the y axis logarithmic if all the values drawn are positive."""
    ticks.nu_axis(ax, [run.chain.nu[0] for run in points])
    if all(min(point.exact, point.measured_or_exact) > 0 for point in points.values()):
        ax.set_yscale("log")


def _legend_title(shared_words: str, pairs: _CellPairs) -> str:
    """The parameters that all the runs share, then the two cells' names if those are shared too."""
    lines = [shared_words] if shared_words else []
    names = {pair_in_words(i, j, run.chain.cells) for run, (i, j) in pairs.items()}
    if len(names) == 1:
        lines.append(names.pop())
    return "\n".join(lines)
