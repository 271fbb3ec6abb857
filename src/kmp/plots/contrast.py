"""The paper's thesis: correlations persist when all pairs are exchanged, and not when one is."""

from functools import partial
from typing import Any, Unpack

from numpy.typing import NDArray

from kmp.keys import cell_in_words, in_words, pair_in_words
from kmp.model import chosen_cell, with_neighbour
from kmp.plots import palette, power_laws, style
from kmp.quantities import QUANTITIES
from kmp.selection.runs import few_sets, is_nu, sets_over_nu
from kmp.tables import scaling
from kmp.tables.gathering import Results, tabulate
from kmp.tables.runs import RunTables


def contrast(
    tables: Results,
    *,
    cell: int | None = None,
    ax: style.Panels | None = None,
    **pick: Unpack[style.Pick],
) -> NDArray[Any]:
    """Against nu, in two panels: a cell's own correlation, and that with its neighbour.

    Each value of `exchanged` has a set of points. `cell` is the centre one by default.
    """
    runs = few_sets(tabulate(tables)._runs, pick)
    if not all(run.has_pairs for run in runs):
        raise ValueError("these tables have no pairs: measure two cells or more with pairs=True")

    with style.panels(ax, (style.PAGE, 2.7), ncols=2) as axes:
        (left, right), own, places = axes, [], set()
        for look, members in enumerate(sets_over_nu(runs)):
            chain, label = members[0].chain, ", ".join(_label(members))
            at = chosen_cell(chain, cell)
            i, j = with_neighbour(at)
            own.append(scaling.in_nu(members, partial(scaling.correlation, i=at, j=at)))
            shared = scaling.in_nu(members, partial(scaling.correlation, i=i, j=j))
            power_laws.draw(left, own[-1], look, label, fit_from=None)
            power_laws.draw(right, shared, look, label, fit_from=None)
            places.add((cell_in_words(at, chain.cells), pair_in_words(i, j, chain.cells)))

        power_laws.log_if_positive(left, *own)
        right.axhline(0, color=palette.ink(), linewidth=0.4, zorder=1)
        for panel in axes:
            style.nu_axis(panel, (run.chain.nu[0] for run in runs))
            panel.set_ylabel(QUANTITIES["correlation"].label)
        style.legend(right, [*right.containers, *style.line_keys()], loc="upper right")
        style.letter(axes, *(min(places) if len(places) == 1 else ("one cell", "two neighbours")))
    return axes


def _label(runs: list[RunTables]) -> list[str]:
    k = "nu" if len(runs) > 1 and is_nu(runs, "exchanged") else runs[0].chain.exchanged
    meaning = {1: ": one pair, as in the paper", "nu": ": every pair"}.get(k, "")
    return [style.typeset(in_words("exchanged", k)) + meaning, *style.picked(runs, "exchanged")]
