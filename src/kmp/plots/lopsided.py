"""When one cell's nu grows alone, a correlation falls faster than Eq. 28a says."""

from typing import Unpack

from matplotlib.axes import Axes

from kmp.keys import METHODS, pair_in_words
from kmp.model import chosen_cell, with_neighbour
from kmp.plots import palette, power_laws, style
from kmp.selection.runs import from_each, last
from kmp.tables import scaling
from kmp.tables.gathering import Results, tabulate
from kmp.tables.runs import RunTables


def lopsided(
    *experiments: Results,
    cell: int | None = None,
    ax: Axes | None = None,
    **pick: Unpack[style.Pick],
) -> Axes:
    """Two neighbours' correlation against the larger nu of the two, one point an experiment.

    They are `cell`, the centre one by default, and its neighbour.
    """
    chosen = from_each(last, (tabulate(each)._runs for each in experiments), pick)
    runs = [run for own in chosen for run in own]
    if not runs or not all(run.has_pairs for run in runs):
        raise ValueError("these tables have no pairs: measure two cells or more with pairs=True")
    trend = scaling.in_larger_nu(runs, cell)
    with style.panels(ax, (style.COLUMN, 3.2)) as (panel,):
        power_laws.draw(panel, trend, 0, "measured")
        printed = trend.values.exact[0] * (trend.x / trend.x[0]) ** -0.5
        dots = panel.plot(trend.x, printed, ":", color=palette.ink(), label="Eq. 28a, slope $-1/2$")
        style.nu_axis(panel, trend.x.astype(int).tolist())
        power_laws.log_if_positive(panel, trend)
        panel.set(
            xlabel=r"the larger $\nu$ of the two cells", ylabel=r"correlation $|\tilde\gamma|$"
        )
        title = pair_in_words(*_pair(runs[-1], cell), runs[-1].chain.cells)
        smaller = {min(run.chain.nu[at] for at in _pair(run, cell)) for run in runs}
        title += rf"; the smaller $\nu$ stays {min(smaller)}" * (len(smaller) == 1)
        methods = {run.grid.method for run in runs}
        title += f"\n{' and '.join(METHODS[m] for m in sorted(methods))}" * (methods != {"direct"})
        keys = [*panel.containers, *dots, *style.line_keys()]
        style.legend(panel, keys, title, **style.above(1))
    return panel


def _pair(run: RunTables, cell: int | None) -> tuple[int, int]:
    return with_neighbour(chosen_cell(run.chain, cell))
