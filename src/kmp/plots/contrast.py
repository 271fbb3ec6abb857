"""The paper's chain, which exchanges one pair, beside those that exchange more."""

from functools import partial
from typing import Any, Unpack

from numpy.typing import NDArray

from kmp._util.arguments import plain, reading
from kmp.figure_specs.cells import chosen_cell, chosen_pair
from kmp.figure_specs.runs import sets_over_nu
from kmp.parameters import cell_in_words, pair_in_words
from kmp.plots.common import exchange_sets, palette, power_laws, style
from kmp.plots.common.runs import runs_to_draw
from kmp.quantities import QUANTITIES
from kmp.tables import scaling
from kmp.tables.gathering import Results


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
    runs = runs_to_draw("contrast", tables, pick)

    sets = sets_over_nu(runs)
    with style.panels(ax, (style.PAGE, 2.7), ncols=2) as axes:
        (left, right), own, shared, places = axes, [], [], set()
        labels, title = exchange_sets.labels_and_title(sets)
        for look, (members, label) in enumerate(zip(sets, labels, strict=True)):
            chain = members[0].chain
            at = chosen_cell(chain, cell)
            i, j = chosen_pair(chain, cell, partner)
            own.append(scaling.in_nu(members, partial(scaling.correlation, i=at, j=at)))
            shared.append(scaling.in_nu(members, partial(scaling.correlation, i=i, j=j)))
            marks = exchange_sets.marks(look)
            power_laws.draw(left, own[-1], look, label, fit_from=None, **marks)
            power_laws.draw(right, shared[-1], look, label, fit_from=None, **marks)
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
        style.legend(right, [*right.containers, *style.line_keys()], title, loc="upper right")
        style.letter(axes, *(min(places) if len(places) == 1 else ("one cell", "two cells")))
    return axes
