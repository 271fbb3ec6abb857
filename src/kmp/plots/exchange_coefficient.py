"""The paper's conclusion: the exchanged energies' correlation falls with the share that is idle."""

from typing import Any, Unpack

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import NDArray

import kmp  # whose `theory`, and scipy with it, loads only if this figure is drawn
from kmp.arguments import plain, reading
from kmp.keys import pair_in_words
from kmp.model import chosen_cell, is_driven
from kmp.plots import exchange_sets, palette, style
from kmp.selection.points import partnered
from kmp.selection.runs import few_sets, sets_over_nu
from kmp.tables import scaling
from kmp.tables.gathering import Results, tabulate
from kmp.tables.runs import RunTables, Values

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
    runs = few_sets(tabulate(tables)._runs, pick)
    if not all(run.has_pairs for run in runs):
        raise ValueError("these tables have no pairs: measure two cells or more with pairs=True")

    def pair(run: RunTables) -> tuple[int, int]:
        other = "neighbour" if partner is None else partner
        return partnered(run.chain, chosen_cell(run.chain, cell), other)

    sets = sets_over_nu(runs)
    labels, title = exchange_sets.labels_and_title(sets)
    with style.panels(ax, (style.PAGE, 3.0), ncols=2, width_ratios=(1.7, 1)) as axes:
        main, side = axes
        keys = style.line_keys()
        coefficients, correlations = [], []
        for look, (members, label) in enumerate(zip(sets, labels, strict=True)):
            nus = [run.chain.nu[0] for run in members]
            coefficients.append([scaling.exchange_coefficient(run, *pair(run)) for run in members])
            correlations.append([scaling.correlation(run, *pair(run)).of(run) for run in members])
            _draw(main, nus, coefficients[-1], look, label)
            _draw(side, nus, correlations[-1], look, label)
            if all(_obeys_the_law(run, pair(run)) for run in members):
                main.plot(nus, [_law(run, pair(run)) for run in members], **_LAW)
                keys[1:] = [Line2D([], [], label=r"law: $k/\nu\;\times$ a long KMP chain", **_LAW)]

        for panel, values in ((main, coefficients), (side, correlations)):
            style.nu_axis(panel, (run.chain.nu[0] for run in runs))
            if all(min(each.exact, each.shown) > 0 for own in values for each in own):
                panel.set_yscale("log")
        main.set_ylabel("correlation coefficient")
        side.set_ylabel(r"covariance $\tilde\gamma$")

        pairs = {pair_in_words(*pair(run), run.chain.cells) for run in runs}
        title = "\n".join(filter(None, [title, min(pairs) if len(pairs) == 1 else ""]))
        style.legend(main, [*main.containers, *keys], title, loc="lower left")
        style.letter(axes, "the energies that two cells exchange", "their energies per pair")
    return axes


def _draw(ax: Axes, nus: list[int], points: list[Values], look: int, label: str) -> None:
    values = Values(*np.transpose(points))
    colour = palette.category(look)
    ax.plot(nus, values.exact, color=colour)
    style.points(ax, nus, values, colour, label=label, **exchange_sets.marks(look))


def _obeys_the_law(run: RunTables, pair: tuple[int, int]) -> bool:
    """The law is for two different cells among equal ones, between ordinary baths that differ."""
    chain = run.chain
    has_ordinary_baths = is_driven(chain.baths) and not any(chain.bath_correlation)
    return run.nu is not None and has_ordinary_baths and pair[0] != pair[1]


def _law(run: RunTables, pair: tuple[int, int]) -> float:
    return float(kmp.theory.closed_forms.exchange_law(run.chain)[pair])
