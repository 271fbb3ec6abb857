"""Points against nu, with their exact line and their fitted exponent. Private."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from kmp.plots import palette, style
from kmp.tables import scaling
from kmp.tables.runs import RunTables, Values


def against_nu(
    ax: Axes, runs: list[RunTables], point: Callable[[RunTables], Values], look: int, label: str
) -> None:
    nu, values = [run.chain.nu[0] for run in runs], Values(*np.transpose([point(r) for r in runs]))
    ax.plot(nu, values.exact, color=palette.category(look))
    fitted, law = scaling.in_nu(runs, point)
    if law:
        span = np.array([run.chain.nu[0] for run in fitted], float)
        ax.plot(span, law.prefactor * span**law.slope.measured, **style.dashes())
        slope, error, _ = law.slope
        digits = max(3, -int(np.floor(np.log10(error))))
        label += rf", slope ${slope:.{digits}f} \pm {error:.{digits}f}$"
    style.points(ax, nu, values, palette.category(look), marker=palette.marker(look), label=label)


def legend(ax: Axes, runs: list[RunTables], loc: Any) -> None:
    lines: list[Any] = [
        Line2D([], [], color="0.4", label="exact"),
        Line2D([], [], **style.dashes(), label="fit"),
    ]
    ax.legend(handles=[*ax.containers, *lines], loc=loc, title=", ".join(style.picked(runs)))
