"""The heat's variance grows as macroscopic fluctuation theory says, whatever nu is."""

from dataclasses import replace
from typing import Unpack

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

import kmp  # whose `theory`, and scipy with it, loads only if this figure is drawn
from kmp.figure_specs.runs import value, varying
from kmp.parameters import in_words
from kmp.plots.common import palette, style
from kmp.plots.common.runs import runs_by_experiment
from kmp.tables import scaling
from kmp.tables.gathering import Results
from kmp.tables.runs import RunTables, Values

_LONG_CHAINS = 31, 63, 127  # cells, to which theory alone continues the lines
_PALE = 0.3


def heat_fluctuations(
    *experiments: Results, ax: Axes | None = None, **pick: Unpack[style.Pick]
) -> Axes:
    """The growth of the heat's variance against length, one set of points for each nu."""
    chosen = runs_by_experiment("heat_fluctuations", experiments, pick)
    runs = [run for own in chosen for run in own]
    sets: dict[str, list[RunTables]] = {}
    others = [name for name in varying(runs) if name not in ("nu", "cells", "rate")]
    for run in sorted(runs, key=lambda run: (run.nu or np.inf, run.chain.cells)):
        words = [style.typeset(in_words(name, value(run, name))) for name in others]
        sets.setdefault(", ".join([style.nu_label(run), *words]), []).append(run)

    with style.panels(ax, (style.COLUMN + 1.3, 2.7)) as (panel,):
        has_pale = False
        for look, (label, own) in enumerate(sets.items()):
            has_pale |= _draw_points(panel, own, look, label)
        longest = max(run.chain.cells for run in runs)
        beyond = [cells for cells in _LONG_CHAINS if cells > longest]
        for look, own in enumerate(sets.values()):
            _continue_to(panel, own, beyond, look)
        one_for_each_limit = {(run.chain.baths, run.chain.exchanged): run for run in runs}
        for run in one_for_each_limit.values():
            panel.axhline(_limit(run), **style.dashes())

        style.log_ticks(panel, [*(run.chain.cells for run in runs), *beyond])
        panel.set_xlabel("number of cells, $N + 1$")
        panel.set_ylabel(
            "growth of the heat's variance,\n"
            r"$(N + 2)\,\tau\;\mathrm{d}\,\mathrm{Var}(Q)/\mathrm{d}t$"
        )
        named = [each for each in panel.containers if not str(each.get_label()).startswith("_")]
        keys = [*named, *style.line_keys("long-chain limit")]
        if has_pale:
            mark: style.Options = {
                "color": "0.4",
                "marker": "o",
                "linestyle": "none",
                "alpha": _PALE,
            }
            keys.append(Line2D([], [], label="error exceeds the\ndistance to the limit", **mark))
        style.legend(panel, keys, **style.beside())
    return panel


def _limit(run: RunTables) -> float:
    limit = kmp.theory.long_chain_heat_variance_rate(run.chain)
    return limit * scaling.heat_variance_rate(run).factor


def _draw_points(ax: Axes, runs: list[RunTables], look: int, label: str) -> bool:
    """Draw one set, and say whether any of its points is pale.

    A point is pale if its error exceeds the exact distance from the limit. Its measured value
    plays no part in that choice.
    """
    cells = np.array([run.chain.cells for run in runs])
    values = Values(*np.transpose([scaling.heat_variance_rate(run).of(run) for run in runs]))
    colour, marker = palette.category(look), palette.marker(look)
    ax.plot(cells, values.exact, color=colour, marker="_" if len(runs) == 1 else "", markersize=9)

    is_pale = values.error > np.abs(values.exact - [_limit(run) for run in runs])
    # The legend shows the clear points, or the pale ones if there are no others.
    pale_options: style.Options = {"marker": marker, "alpha": _PALE}
    if is_pale.all():
        pale_options["label"] = label
    else:
        clear = values._replace(measured=np.where(is_pale, np.nan, values.measured))
        style.points(ax, cells, clear, colour, marker=marker, label=label)

    if is_pale.any():
        pale = np.flatnonzero(is_pale).tolist()
        style.points(ax, cells[pale], values.at(pale), colour, **pale_options)
    return bool(is_pale.any())


def _continue_to(ax: Axes, runs: list[RunTables], beyond: list[int], look: int) -> None:
    """Continue a set's exact line to longer chains, by the stationary theory."""
    last = runs[-1]
    if last.nu is None or len(runs) == 1 or not beyond:
        return
    values = [float(scaling.heat_variance_rate(last).of(last).exact)]
    for cells in beyond:
        chain = replace(last.chain, nu=(last.nu,) * cells)
        values.append(kmp.theory.heat_variance_rate(chain) * (cells + 1) / chain.rate)
    ax.plot([last.chain.cells, *beyond], values, color=palette.category(look))
