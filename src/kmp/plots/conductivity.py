"""The conductivity is half the rate (Eq. 22)."""

from statistics import geometric_mean
from typing import Unpack

import numpy as np
from matplotlib.axes import Axes

from kmp.plots import palette, style
from kmp.selection.runs import few_sets, sets_over_nu
from kmp.tables.gathering import Results, tabulate
from kmp.tables.runs import Values


def conductivity(*experiments: Results, ax: Axes | None = None, **pick: Unpack[style.Pick]) -> Axes:
    """Conductivity over rate against nu, one set of points for each experiment and other parameter.

    An unequal chain is placed at the geometric mean of its nu.
    """
    sets = [
        own for each in experiments for own in sets_over_nu(few_sets(tabulate(each)._runs, pick))
    ]
    runs = [run for own in sets for run in own]
    if not runs or any(run.rows["transport"].empty for run in runs):
        raise ValueError("give tables of chains whose baths have two different temperatures")
    picked = [style.picked(own, "cells") for own in sets]
    shared = [each for each in picked[0] if all(each in words for words in picked)]
    is_wordy = any(words != shared for words in picked)
    width = style.COLUMN + 2 * is_wordy
    with style.panels(ax, runs, (width, 2.7)) as (panel,):
        panel.axhline(0.5, color=palette.ink(), linewidth=0.7, label="Eq. 22")
        for at, own in enumerate(sets):
            shift = 2 ** (min(0.3, 1.2 / len(sets)) * (at - (len(sets) - 1) / 2))
            x = [shift * geometric_mean(run.chain.nu) for run in own]
            last = [run.values("conductivity").at(-1, 0).times(1 / run.chain.rate) for run in own]
            cells = own[0].chain.cells
            length = f"{cells} {'' if own[0].nu else 'unequal '}cell{'s' * (cells > 1)}"
            look = {
                "marker": palette.marker(at),
                "label": ", ".join([length, *(each for each in picked[at] if each not in shared)]),
            }
            style.points(panel, x, Values(*np.transpose(last)), palette.category(at), **look)

        style.nu_axis(panel, (run.nu for run in runs if run.nu))
        reach = np.abs(np.subtract(panel.get_ylim(), 0.5)).max()
        panel.set(
            ylim=(0.5 - 1.2 * reach, 0.5 + 2.2 * reach),
            ylabel=r"conductivity over rate, $\kappa\tau$",
        )
        beside: style.Options = {"loc": "upper left", "bbox_to_anchor": (1, 1)}
        panel.legend(
            title=", ".join(shared), **beside if is_wordy else {"loc": "upper center", "ncols": 2}
        )
    return panel
