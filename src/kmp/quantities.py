"""What is measured and solved, each declared once. Private.

A result's attributes, the tables' columns, the verification and the axes' labels follow from here.
Boltzmann's constant is 1, so a temperature is an energy.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from kmp.model import Chain, Floats

# The columns that tell the rows of one run apart.
TABLES = {
    "cells": ("time", "cell"),
    "pairs": ("time", "i", "j"),
    "bonds": ("time", "bond"),
    "transport": ("time", "rate"),
    "stationary": ("cell",),
    "offers": ("time", "cell"),
    "histogram": ("time", "cell", "lower", "upper"),
}
TABLE_FILES = {name: f"{name}.csv" for name in TABLES} | {"description": "experiment.json"}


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
    def theory(self) -> dict[str, str]:
        """Theory's columns, and the name under which it gives each."""
        approximate = [f"{self.name}_{each}" for each in self.approximations]
        return {name: name for name in approximate} or {f"{self.name}_exact": self.name}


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


def of_each_cell(chain: Chain, steady: Arrays) -> Arrays:
    """The part of a stationary state that has one value a cell, own correlations included."""
    own = np.flatnonzero(np.equal(*pair_indices(chain.cells, pairs=True)))
    index = {"cells": np.arange(chain.cells), "pairs": own}
    tables = {name: QUANTITIES[name].table for name in steady}
    return {name: steady[name][index[table]] for name, table in tables.items() if table in index}
