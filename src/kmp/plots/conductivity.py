"""The conductivity is half the rate (Eq. 22)."""

from typing import Unpack

import numpy as np
from matplotlib.axes import Axes

from kmp.figure_specs.runs import sets_over_nu
from kmp.parameters import in_words
from kmp.plots.common import palette, style
from kmp.plots.common.runs import runs_by_experiment
from kmp.tables import scaling
from kmp.tables.gathering import Results
from kmp.tables.runs import RunTables, Values


def conductivity(*experiments: Results, ax: Axes | None = None, **pick: Unpack[style.Pick]) -> Axes:
    """Conductivity over rate against nu, one set of points for each experiment and other parameter.

    Each run has one point. Unequal chains stand on the right.
    """
    chosen = runs_by_experiment("conductivity", experiments, pick)
    sets = [own for runs in chosen for own in sets_over_nu(runs)]
    runs = [run for own in sets for run in own]
    picked = [style.picked(own, "cells") for own in sets]
    shared = [each for each in picked[0] if all(each in words for words in picked)]
    nus = sorted({run.nu for run in runs if run.nu})
    room = min(np.diff(np.log(nus)), default=1)
    unequal = max(nus, default=1) * np.exp(room)

    with style.panels(ax, (style.COLUMN + 1.6, 2.5)) as (panel,):
        for at, own in enumerate(sets):
            xs = []
            for run in own:
                rivals = [each for each in runs if each.nu == run.nu]
                slot = rivals.index(run) - (len(rivals) - 1) / 2
                xs.append((run.nu or unequal) * np.exp(room * min(0.12, 0.7 / len(rivals)) * slot))
            length = in_words("cells", own[0].chain.cells).replace(" ", " unequal ", not own[0].nu)
            label = ", ".join([length, *(each for each in picked[at] if each not in shared)])
            values, marks = Values(*np.transpose(list(map(_over_rate, own)))), palette.marker(at)
            style.points(panel, xs, values, palette.category(at), label=label, marker=marks)
            if not own[0].realisations:
                panel.plot(xs, values.exact, "_", color=palette.category(at), markersize=8, mew=2)
        line = panel.axhline(0.5, color=palette.ink(), linewidth=0.7, label="Eq. 22")

        style.nu_axis(panel, nus)
        if not all(run.nu for run in runs):
            ticks = {
                tick.get_position()[0]: tick.get_text() for tick in panel.get_xticklabels() if nus
            }
            panel.set_xticks([*ticks, unequal], [*ticks.values(), "unequal"])
        panel.margins(x=0.08)
        reach = np.abs(np.subtract(panel.get_ylim(), 0.5)).max()
        per_pair = "/k" * any(run.chain.exchanged > 1 for run in runs)
        label = rf"conductivity over rate, $\kappa\tau{per_pair}$"
        panel.set(ylim=(0.5 - reach, 0.5 + reach), ylabel=label)
        style.legend(panel, [*panel.containers, line], "\n".join(shared), **style.beside())
    return panel


def _over_rate(run: RunTables) -> Values:
    """For each pair exchanged. The bonds of a run share their noise, so one stands for all."""
    source = scaling.Source("conductivity", 0, 1 / run.chain.rate)
    if run.setup.first_averaged is not None:
        source = scaling.bond_conductivity(run, run.chain.cells // 2)
    return source.of(run).times(1 / run.chain.exchanged)
