"""The conductivity is half the rate (Eq. 22)."""

from itertools import cycle
from statistics import geometric_mean

import numpy as np
from matplotlib.axes import Axes

from kmp.plots import style
from kmp.tables.experiment import Tables
from kmp.tables.runs import Values


def conductivity(*experiments: Tables, ax: Axes | None = None) -> Axes:
    """Conductivity over rate against nu, one set of points for each experiment.

    An unequal chain is placed at the geometric mean of its nu.
    """
    runs = [run for tables in experiments for run in tables._runs]
    if not runs or any(run.rows["transport"].empty for run in runs):
        raise ValueError("give tables of chains whose baths have two different temperatures")
    with style.panels(ax, runs, (style.COLUMN, 2.7)) as (panel,):
        panel.axhline(0.5, color="black", linewidth=0.7, label="Eq. 22")
        looks = zip(experiments, cycle(style.CATEGORIES), cycle(style.MARKERS))
        for at, (tables, colour, marker) in enumerate(looks):
            own = tables._select()
            shift = 2 ** (0.3 * (at - (len(experiments) - 1) / 2))
            x = [shift * geometric_mean(run.chain.nu) for run in own]
            last = [run.values("conductivity").at(-1, 0).times(1 / run.chain.rate) for run in own]
            cells = own[0].chain.cells
            label = f"{cells} {'' if own[0].nu else 'unequal '}cell{'s' * (cells > 1)}"
            style.points(panel, x, Values(*np.transpose(last)), colour, marker=marker, label=label)

        style.nu_axis(panel, (run.nu for run in runs if run.nu))
        reach = np.abs(np.subtract(panel.get_ylim(), 0.5)).max()
        panel.set(
            ylim=(0.5 - 1.2 * reach, 0.5 + 2.2 * reach),
            ylabel=r"conductivity over rate, $\kappa\tau$",
        )
        panel.legend(loc="upper center", ncols=2)
    return panel
