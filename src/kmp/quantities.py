"""What is measured and solved, each declared once. Private.

A result's attributes, the tables' columns, the verification and the axes' labels follow from here.
Boltzmann's constant is 1, so a temperature is an energy.
"""

from functools import reduce
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from kmp.model import Chain, Floats, Start

# The columns that tell the rows of one run apart.
TABLES = {
    "cells": ("time", "cell"),
    "pairs": ("time", "i", "j"),
    "bonds": ("time", "bond"),
    "transport": ("time", "rate"),
    "stationary": ("cell",),
    "offers": ("time", "cell"),
    "histogram": ("time", "cell", "lower", "upper"),
    "cells_averaged": ("cell",),
    "pairs_averaged": ("i", "j"),
    "bonds_averaged": ("bond",),
}
AVERAGED = "_averaged"  # ends the names of the averages over time, and of their tables


def table_files(with_averages: bool = True) -> dict[str, str]:
    names = (name for name in TABLES if with_averages or not name.endswith(AVERAGED))
    return {name: f"{name}.csv" for name in names} | {"description": "experiment.json"}


class Grid(NamedTuple):
    """What decides which rows a run has."""

    chain: Chain
    start: Start
    times: Floats
    pairs: bool
    histogram: bool = False
    first_averaged: int | None = None  # among the times


class Unit(NamedTuple):
    """As powers of these two."""

    energy: int = 0
    time: int = 0


class Quantity(NamedTuple):
    name: str
    table: str
    unit: Unit
    label: str  # of an axis
    approximations: tuple[str, ...] = ()  # what theory gives if it has no exact value, best last

    @property
    def column(self) -> str:
        return self.name.removesuffix(AVERAGED)

    @property
    def theory(self) -> dict[str, str]:
        """Theory's columns, and the name under which it gives each."""
        approximate = [f"{self.name}_{each}" for each in self.approximations]
        return {name: name for name in approximate} or {f"{self.column}_exact": self.name}


QUANTITIES = {
    each.name: each
    for each in (
        Quantity("temperature", "cells", Unit(energy=1), r"mean of $\xi/\nu$"),
        Quantity("spread", "cells", Unit(energy=1), r"standard deviation of $\xi/\nu$"),
        Quantity("correlation", "pairs", Unit(energy=2), r"correlation $\tilde\gamma$"),
        Quantity("heat", "bonds", Unit(energy=1), "energy moved rightwards"),
        Quantity("current", "bonds", Unit(energy=1, time=-1), "rightward current"),
        Quantity("conductivity", "transport", Unit(time=-1), r"conductivity $\kappa$"),
        Quantity("offer", "offers", Unit(energy=1), r"mean pair energy $\langle\epsilon\rangle$"),
        Quantity(
            "offer_correlation",
            "offers",
            Unit(energy=2),
            r"$\langle\epsilon^2\rangle/2 - \langle\epsilon\rangle^2$",
        ),
        Quantity("probability", "histogram", Unit(), "probability", ("degree0", "degree2")),
    )
}
QUANTITIES |= {
    each.name + AVERAGED: each._replace(name=each.name + AVERAGED, table=each.table + AVERAGED)
    for each in map(QUANTITIES.__getitem__, ("temperature", "spread", "correlation", "current"))
}

# Values by the names of their quantities. The axes are the keys of the quantity's table, but i
# and j share one, in the order of `pair_indices`.
Arrays: TypeAlias = dict[str, Floats]


def pair_indices(cells: int, pairs: bool) -> tuple[NDArray[np.intp], ...]:
    """The i and j of the correlations that are kept: i <= j, or only i = j."""
    return np.triu_indices(cells) if pairs else np.diag_indices(cells)


def conductivity(chain: Chain, times: Floats, heat_of_all_bonds: Floats) -> Floats:
    """The heat through all bonds together, per unit time and unit temperature difference.

    Under Fourier's law the local differences add up to the baths' at every instant, so this is
    the conductivity whatever the start, with no wait for the stationary state.
    """
    left, right = chain.baths or (0, 0)
    drive = (left - right) * times
    return heat_of_all_bonds / np.where(drive == 0, np.nan, drive)


def averaged(grid: Grid, in_time: Arrays) -> Arrays:
    """Means over the sample times from `first_averaged` on, and the heat's pace between them."""
    window = slice(grid.first_averaged, None)
    times, heat = grid.times[window], in_time["heat"][window]
    names = (name for name in in_time if name + AVERAGED in QUANTITIES)
    means = {name + AVERAGED: mean_in_order(in_time[name][window]) for name in names}
    return means | {"current_averaged": (heat[-1] - heat[0]) / (times[-1] - times[0])}


def mean_in_order(rows: Floats) -> Floats:
    """NumPy's mean may add in another order on another processor."""
    total: Floats = reduce(np.add, rows)
    return total / len(rows)


def of_each_cell(chain: Chain, steady: Arrays) -> Arrays:
    """The part of a stationary state that has one value a cell, own correlations included."""
    own = np.flatnonzero(np.equal(*pair_indices(chain.cells, pairs=True)))
    index = {"cells": np.arange(chain.cells), "pairs": own}
    tables = {name: QUANTITIES[name].table for name in steady}
    return {name: steady[name][index[table]] for name, table in tables.items() if table in index}
