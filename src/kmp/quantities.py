"""What is measured and solved, each declared once. Private.

A result's attributes, the tables' columns, the verification and the axes' labels follow from here.
Boltzmann's constant is 1, so a temperature is an energy.
"""

import math
from functools import reduce
from itertools import count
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
    "cells_averaged": ("cell",),
    "pairs_averaged": ("i", "j"),
    "bonds_averaged": ("bond",),
}
AVERAGED = "_averaged"  # ends the names of the averages over time, and of their tables
MAX_DEGREE, MAX_MOMENTS = 16, 100_000  # of the theory of any degree


def table_files(with_averages: bool = True) -> dict[str, str]:
    names = (name for name in TABLES if with_averages or not name.endswith(AVERAGED))
    return {name: f"{name}.csv" for name in names} | {"description": "experiment.json"}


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
    def needs_heat(self) -> bool:
        return self.table.startswith(("bonds", "transport"))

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
        Quantity("skewness", "cells", Unit(), r"skewness of $\xi$"),
        Quantity("kurtosis", "cells", Unit(), r"excess kurtosis of $\xi$"),
        Quantity("correlation3", "cells", Unit(energy=3), r"own correlation of degree 3"),
        Quantity("correlation4", "cells", Unit(energy=4), r"own correlation of degree 4"),
        Quantity("correlation", "pairs", Unit(energy=2), r"correlation $\tilde\gamma$"),
        Quantity("heat", "bonds", Unit(energy=1), "energy moved rightwards"),
        Quantity("current", "bonds", Unit(energy=1, time=-1), "rightward current"),
        Quantity("heat_spread", "bonds", Unit(energy=1), "standard deviation of the heat"),
        Quantity(
            "heat_variance_rate", "bonds", Unit(energy=2, time=-1), "growth of the heat's variance"
        ),
        Quantity("conductivity", "transport", Unit(time=-1), r"conductivity $\kappa$"),
        Quantity("offer", "offers", Unit(energy=1), r"mean pair energy $\langle\epsilon\rangle$"),
        Quantity(
            "offer_correlation",
            "offers",
            Unit(energy=2),
            r"$\langle\epsilon^2\rangle/2 - \langle\epsilon\rangle^2$",
        ),
        Quantity(
            "probability", "histogram", Unit(), "probability", ("degree0", "degree2", "series")
        ),
    )
}
SHAPE = ("skewness", "kurtosis", "correlation3", "correlation4")
PACES = {"current": "heat", "heat_variance_rate": "heat_spread"}  # what grows at that pace
QUANTITIES |= {
    each.name + AVERAGED: each._replace(name=each.name + AVERAGED, table=each.table + AVERAGED)
    for each in map(
        QUANTITIES.__getitem__, ("temperature", "spread", *SHAPE, "correlation", *PACES)
    )
}
# The columns that only `higher_moments` brings.
HIGHER = {*SHAPE, "heat_spread", "heat_variance_rate", "probability_series"}

# Values by the names of their quantities. The axes are the keys of the quantity's table, but i
# and j share one, in the order of `pair_indices`.
Arrays: TypeAlias = dict[str, Floats]


def pair_indices(cells: int, pairs: bool) -> tuple[NDArray[np.intp], ...]:
    """The i and j of the correlations that are kept: i <= j, or only i = j."""
    return np.triu_indices(cells) if pairs else np.diag_indices(cells)


def conductivity(chain: Chain, times: Floats, heat_of_all_bonds: Floats) -> Floats:
    """The heat through all bonds together, per unit time and unit temperature difference.

    The local differences in Eq. 7 add up to the baths' at every instant, so this is the same in any
    state. It tests Eq. 7 at the baths, and not the stationary current of Eq. 22.
    """
    left, right = chain.baths or (0, 0)
    drive = (left - right) * times
    return heat_of_all_bonds / np.where(drive == 0, np.nan, drive)


def exchange_variance(exchanged: int, temperature: Floats, own: Floats) -> Floats:
    """The variance of the energy that a cell brings to an exchange, given its own gamma-tilde.

    That energy is the cell's hidden temperature times a Gamma variate of shape `exchanged`, and
    gamma-tilde is the variance of the hidden temperature.
    """
    return exchanged * (temperature**2 + (exchanged + 1) * own)


def averaged(in_time: Arrays, times: Floats, first_averaged: int | None) -> Arrays:
    """Means over the sample times from `first_averaged` on, and the paces between them."""
    window = slice(first_averaged, None)
    times = times[window]
    names = (name for name in in_time if name + AVERAGED in QUANTITIES)
    found = {name + AVERAGED: mean_in_order(in_time[name][window]) for name in names}
    for pace, name in ((pace, name) for pace, name in PACES.items() if name in in_time):
        grown = in_time[name][window] if name == "heat" else np.square(in_time[name][window])
        found[pace + AVERAGED] = (grown[-1] - grown[0]) / (times[-1] - times[0])
    return found


def shape_of(nu: Floats, mean: Floats, m2: Floats, m3: Floats, m4: Floats) -> Arrays:
    """`SHAPE` from the mean and central moments of energy/nu.

    With h_r the mean of energy^r over nu (nu + 1) ... (nu + r - 1), the own correlations are the
    central moments formed from the h. Their large terms have been cancelled here by hand.
    """
    e, step = 1 / nu, mean / nu
    fourth = m4 - 12 * step * m3 - 3 * (1 - 6 * e) * mean * step * (2 * m2 - mean * step)
    return {
        "skewness": m3 / (m2 * np.sqrt(m2)),
        "kurtosis": m4 / (m2 * m2) - 3,
        "correlation3": (m3 - step * (6 * m2 - 4 * mean * step)) / ((1 + e) * (1 + 2 * e)),
        "correlation4": fourth / ((1 + e) * (1 + 2 * e) * (1 + 3 * e)),
    }


def shape_of_hidden(nu: Floats, mean: Floats, m2: Floats, m3: Floats, m4: Floats) -> Arrays:
    """Likewise from those of the hidden temperature, which a Gamma variate of mean 1 multiplies."""
    e = 1 / nu
    # h_rs is the mean of the deviation to the power r, times the hidden temperature to the power s.
    h02, h12, h22 = m2 + mean * mean, m3 + 2 * mean * m2, m4 + mean * (2 * m3 + mean * m2)
    h03, h13 = h12 + mean * h02, h22 + mean * h12
    second, third = m2 + e * h02, m3 + e * (3 * h12 + 2 * e * h03)
    fourth = m4 + e * (6 * h22 + e * (8 * h13 + (3 + 6 * e) * (h13 + mean * h03)))
    return shape_of(nu, mean, second, third, fourth) | {"correlation3": m3, "correlation4": m4}


def sum_in_order(rows: Floats) -> Floats:
    """NumPy's sum may add in another order on another processor."""
    return reduce(np.add, rows)


def mean_in_order(rows: Floats) -> Floats:
    return sum_in_order(rows) / len(rows)


def of_each_cell(chain: Chain, steady: Arrays) -> Arrays:
    """The part of a stationary state that has one value a cell, own correlations included."""
    own = np.flatnonzero(np.equal(*pair_indices(chain.cells, pairs=True)))
    index = {"cells": np.arange(chain.cells), "pairs": own}
    tables = {name: QUANTITIES[name].table for name in steady}
    return {name: steady[name][index[table]] for name, table in tables.items() if table in index}


def moment_count(cells: int, degree: int) -> int:
    """How many joint moments there are of this degree or less."""
    return math.comb(cells + degree, degree)


def longest_chain(degree: int) -> int:
    return next(cells for cells in count() if moment_count(cells + 1, degree) > MAX_MOMENTS)


def check_higher_moments(chain: Chain, is_wanted: bool) -> None:
    if is_wanted and moment_count(chain.cells, 4) > MAX_MOMENTS:
        raise ValueError(
            f"higher moments are solved for up to {longest_chain(4)} cells, and this chain has "
            f"{chain.cells}: shorten it, or do without higher_moments"
        )
