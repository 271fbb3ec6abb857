"""The paper's chain, which exchanges one pair, beside those that exchange more."""

from functools import partial
from typing import Any, Unpack

from numpy.typing import NDArray

from kmp.arguments import plain, reading
from kmp.keys import cell_in_words, in_words, pair_in_words
from kmp.model import chosen_cell
from kmp.plots import palette, power_laws, style
from kmp.quantities import QUANTITIES
from kmp.selection.points import partnered
from kmp.selection.runs import few_sets, is_nu, sets_over_nu
from kmp.tables import scaling
from kmp.tables.gathering import Results, tabulate
from kmp.tables.runs import RunTables


@reading(partner=plain)
def contrast(
    tables: Results,
    *,
    cell: int | None = None,
    partner: int | str | None = None,
    ax: style.Panels | None = None,
    **pick: Unpack[style.Pick],
) -> NDArray[Any]:
    """Against nu, in two panels: a cell's own correlation, and that with another cell.

    Each value of `exchanged` has a set of points. `cell` is the centre one by default, and
    `partner` its neighbour.
    """
    runs = few_sets(tabulate(tables)._runs, pick)
    if not all(run.has_pairs for run in runs):
        raise ValueError("these tables have no pairs: measure two cells or more with pairs=True")

    sets = sets_over_nu(runs)
    with style.panels(ax, (style.PAGE, 2.7), ncols=2) as axes:
        (left, right), own, shared, places = axes, [], [], set()
        labels = [_label(members) for members in sets]
        common = [each for each in labels[0][1:] if all(each in words for words in labels)]
        for look, (members, words) in enumerate(zip(sets, labels, strict=True)):
            chain, label = members[0].chain, ", ".join(w for w in words if w not in common)
            at = chosen_cell(chain, cell)
            i, j = partnered(chain, at, "neighbour" if partner is None else partner)
            own.append(scaling.in_nu(members, partial(scaling.correlation, i=at, j=at)))
            shared.append(scaling.in_nu(members, partial(scaling.correlation, i=i, j=j)))
            ring = {} if look else {"mfc": "none", "mew": 0.8, "ms": 7}  # others may coincide
            power_laws.draw(left, own[-1], look, label, fit_from=None, **ring)
            power_laws.draw(right, shared[-1], look, label, fit_from=None, **ring)
            places.add(
                (cell_in_words(at, chain.cells) + " with itself", pair_in_words(i, j, chain.cells))
            )

        power_laws.log_if_positive(left, *own)
        power_laws.log_if_positive(right, *shared)
        if right.get_yscale() == "linear":
            right.axhline(0, color=palette.ink(), linewidth=0.4, zorder=1)
        for panel in axes:
            style.nu_axis(panel, (run.chain.nu[0] for run in runs))
            panel.set_ylabel(QUANTITIES["correlation"].label)
        lengths = {in_words("cells", run.chain.cells) for run in runs}
        title = ", ".join(dict.fromkeys([*lengths] * (len(lengths) == 1) + common))
        style.legend(right, [*right.containers, *style.line_keys()], title, loc="upper right")
        style.letter(axes, *(min(places) if len(places) == 1 else ("one cell", "two cells")))
    return axes


def _label(runs: list[RunTables]) -> list[str]:
    k = "nu" if len(runs) > 1 and is_nu(runs, "exchanged") else runs[0].chain.exchanged
    meaning = {1: ": one pair, as in the paper", "nu": ": every pair"}.get(k, "")
    return [style.typeset(in_words("exchanged", k)) + meaning, *style.picked(runs, "exchanged")]
