"""The heat's variance grows as macroscopic fluctuation theory says, whatever nu is."""

from typing import Unpack

import numpy as np
from matplotlib.axes import Axes

import kmp  # whose `theory`, and scipy with it, loads only if this figure is drawn
from kmp.keys import in_words
from kmp.plots import palette, style
from kmp.selection.runs import from_each, over_cells, value, varying, with_heat
from kmp.tables import scaling
from kmp.tables.gathering import Results, tabulate
from kmp.tables.runs import RunTables, Values


def heat_fluctuations(
    *experiments: Results, ax: Axes | None = None, **pick: Unpack[style.Pick]
) -> Axes:
    """The growth of the heat's variance against length, one set of points for each nu."""
    chosen = from_each(over_cells, (tabulate(each)._runs for each in experiments), pick)
    runs = with_heat([run for own in chosen for run in own])
    grids = [run.grid for run in runs]
    if not runs or not all(
        g.chain.baths and g.higher_moments and g.first_averaged is not None for g in grids
    ):
        raise ValueError(
            "give tables of chains between baths, with higher_moments and average_from"
        )
    sets: dict[str, list[RunTables]] = {}
    others = [name for name in varying(runs) if name not in ("nu", "cells", "rate")]
    for run in sorted(runs, key=lambda run: (run.nu or np.inf, run.chain.cells)):
        words = [style.typeset(in_words(name, value(run, name))) for name in others]
        sets.setdefault(", ".join([style.nu_label(run), *words]), []).append(run)

    with style.panels(ax, (style.COLUMN, 2.7)) as (panel,):
        for at, (label, own) in enumerate(sets.items()):
            cells = np.array([run.chain.cells for run in own])
            values = Values(*np.transpose([scaling.heat_variance_rate(run).of(run) for run in own]))
            colour, alone = palette.category(at), "_" * (len(own) == 1)
            panel.plot(cells, values.exact, color=colour, marker=alone, markersize=9)
            style.points(panel, cells, values, colour, marker=palette.marker(at), label=label)
        for run in {(run.chain.baths, run.chain.exchanged): run for run in runs}.values():
            limit = kmp.theory.long_chain_heat_variance_rate(run.chain)
            panel.axhline(limit * scaling.heat_variance_rate(run).factor, **style.dashes())

        style.log_ticks(panel, [run.chain.cells for run in runs])
        panel.set_xlabel("number of cells, $N + 1$")
        panel.set_ylabel(r"$(N + 2)\,\tau\;\mathrm{d}\,\mathrm{Var}(Q)/\mathrm{d}t$")
        style.legend(panel, [*panel.containers, *style.line_keys("long chain")], **style.above(3))
    return panel
