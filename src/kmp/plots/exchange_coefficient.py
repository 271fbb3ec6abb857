"""The paper's conclusion, about the energies that two cells bring to an exchange.

Their correlation coefficient is in proportion to k/nu, the share of the pairs that take part.
"""

from typing import Any, TypeAlias, Unpack

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import NDArray

import kmp  # whose `theory`, and scipy with it, loads only if this figure is drawn
from kmp._util.arguments import plain, reading
from kmp.figure_specs.cells import chosen_pair
from kmp.figure_specs.runs import sets_over_nu
from kmp.parameters import pair_in_words
from kmp.plots.common import exchange_sets, palette, style
from kmp.plots.common.runs import runs_to_draw
from kmp.tables import scaling
from kmp.tables.gathering import Results
from kmp.tables.runs import RunTables, Values

_Points: TypeAlias = dict[RunTables, Values]  # the value that a panel shows of each run
_Pairs: TypeAlias = dict[RunTables, tuple[int, int]]  # the two cells in each run
_LAW: style.Options = {"color": "0.6", "linewidth": 4, "alpha": 0.4, "zorder": 1}


@reading(partner=plain)
def exchange_coefficient(
    tables: Results,
    *,
    cell: int | None = None,
    partner: int | str | None = None,
    ax: style.Panels | None = None,
    **pick: Unpack[style.Pick],
) -> NDArray[Any]:
    """How the energies that two cells bring to an exchange are correlated, against nu.

    The first panel has their correlation coefficient, beside the law k/nu of a long chain. The
    second has the two cells' gamma-tilde. Each value of `exchanged`, k, has a set of points.

    Args:
        tables: Runs with pairs, for several nu.
        cell: One of the two cells, from 0 at the left. By default it is the centre one.
        partner: The other cell. By default it is the first one's neighbour.
        ax: Two Axes to draw on. By default a new figure is made.
        pick: Values of `nu`, `exchanged` and the other parameters, to choose among the runs.

    Returns:
        The two Axes.
    """
    runs = runs_to_draw("exchange_coefficient", tables, pick)

    pairs = {run: chosen_pair(run.chain, cell, partner) for run in runs}
    coefficients = {run: scaling.exchange_coefficient(run, *pairs[run]) for run in runs}
    covariances = {run: scaling.correlation(run, *pairs[run]).of(run) for run in runs}
    sets = sets_over_nu(runs)
    labels, shared_words = exchange_sets.labels_and_title(sets)

    with style.panels(ax, (style.PAGE, 3.0), ncols=2, width_ratios=(1.7, 1)) as axes:
        main, side = axes
        has_law = False
        for look, (members, label) in enumerate(zip(sets, labels, strict=True)):
            _draw_set(main, members, coefficients, look, label)
            _draw_set(side, members, covariances, look, label)
            if all(_law_applies(run, pairs[run]) for run in members):
                _draw_law(main, members, pairs)
                has_law = True

        _scale_axes(main, coefficients)
        _scale_axes(side, covariances)
        main.set_ylabel("correlation coefficient")
        side.set_ylabel(r"covariance $\tilde\gamma$")

        keys = [*main.containers, *style.line_keys()]
        if has_law:
            keys.append(Line2D([], [], label=r"law: $k/\nu\;\times$ a long KMP chain", **_LAW))
        style.legend(main, keys, _legend_title(shared_words, pairs), loc="lower left")
        style.letter(axes, "the energies that two cells exchange", "their energies per pair")
    return axes


def _draw_set(ax: Axes, runs: list[RunTables], points: _Points, look: int, label: str) -> None:
    """Draw the measured points and the exact line of runs that differ in nu alone."""
    nus = [run.chain.nu[0] for run in runs]
    values = Values(*np.transpose([points[run] for run in runs]))
    colour = palette.category(look)
    ax.plot(nus, values.exact, color=colour)
    style.points(ax, nus, values, colour, label=label, **exchange_sets.marks(look))


def _law_applies(run: RunTables, pair: tuple[int, int]) -> bool:
    return kmp.theory.closed_forms.exchange_law_applies(run.chain, *pair)


def _draw_law(ax: Axes, runs: list[RunTables], pairs: _Pairs) -> None:
    nus = [run.chain.nu[0] for run in runs]
    law = [float(kmp.theory.closed_forms.exchange_law(run.chain)[pairs[run]]) for run in runs]
    ax.plot(nus, law, **_LAW)


def _scale_axes(ax: Axes, points: _Points) -> None:
    """Mark each nu, and make the y axis logarithmic if every value is positive."""
    style.nu_axis(ax, (run.chain.nu[0] for run in points))
    if all(min(point.exact, point.shown) > 0 for point in points.values()):
        ax.set_yscale("log")


def _legend_title(shared_words: str, pairs: _Pairs) -> str:
    """What all the runs share, and below it the two cells if every run has the same."""
    lines = [shared_words] if shared_words else []
    names = {pair_in_words(i, j, run.chain.cells) for run, (i, j) in pairs.items()}
    if len(names) == 1:
        lines.append(names.pop())
    return "\n".join(lines)
