"""What is measured and solved, each declared once. Private.

A result's attributes, the tables' columns, the verification and the axes' labels all follow from
the declarations here. Below them are the definitions that simulation and theory must share, such as
what an average over time is. docs/results.md says what each column means.

Boltzmann's constant is 1, so a temperature is an energy. In the labels, xi is a cell's energy.
epsilon, called its *offer* or pair energy, is the energy of one pair of its degrees of freedom.

A cell's energy is its *hidden temperature* times an independent Gamma(nu) variate (docs/model.md).
The *correlation* of two cells, gamma-tilde in Eq. 24, is the covariance of their hidden
temperatures. A cell's *own correlation* is the case i = j: the variance of its hidden temperature.
"""

import math
from functools import reduce
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from kmp.model import Chain, Floats

# Each table's name, and the columns that identify a row within one run.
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

# The suffix for an average over time: "spread_averaged" is held in the table "cells_averaged".
AVERAGED = "_averaged"

# The highest degree, and the most joint moments, that the exact solver takes.
MAX_DEGREE = 16
MAX_MOMENTS = 100_000

# A run's values, by the names of their quantities. An array's axes are the columns that `TABLES`
# lists for its table, except that i and j share one axis, in the order of `pair_indices`.
Arrays: TypeAlias = dict[str, Floats]


class Unit(NamedTuple):
    """A physical unit, as powers of energy and time. A current has energy=1 and time=-1."""

    energy: int = 0
    time: int = 0


class Quantity(NamedTuple):
    """Something that a run measures, and that theory predicts.

    Attributes:
        table: The table that holds it.
        label: Its label on a figure's axis.
        approximations: If theory has no exact value for it, the names of the approximations that
            it has instead. The best comes last.
    """

    name: str
    table: str
    unit: Unit
    label: str
    approximations: tuple[str, ...] = ()

    @property
    def column(self) -> str:
        """The column of its measured values: "spread" for both "spread" and "spread_averaged"."""
        return self.name.removesuffix(AVERAGED)

    @property
    def needs_heat(self) -> bool:
        """Whether it is made from the heat, which the method "hidden" does not measure."""
        return self.table.startswith(("bonds", "transport"))

    @property
    def theory_columns(self) -> dict[str, str]:
        """The columns that theory fills, each with the name of its array in theory's `Arrays`."""
        if not self.approximations:
            return {f"{self.column}_exact": self.name}
        names = [f"{self.name}_{approximation}" for approximation in self.approximations]
        return {name: name for name in names}


_DECLARED = (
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
        "probability",
        "histogram",
        Unit(),
        "probability",
        # Laguerre series, cut at degree 0 (an exponential), at degree 2, or as late as is useful.
        approximations=("degree0", "degree2", "series"),
    ),
)
QUANTITIES = {quantity.name: quantity for quantity in _DECLARED}

# The quantities of degrees 3 and 4, which describe the shape of a cell's law.
SHAPE_QUANTITIES = ("skewness", "kurtosis", "correlation3", "correlation4")

# The rates of growth, each with the quantity that it is made from. They exist only as averages.
GROWTH_RATES = {"current": "heat", "heat_variance_rate": "heat_spread"}

# The columns that exist only with the option `higher_moments`.
HIGHER_MOMENT_COLUMNS = {
    *SHAPE_QUANTITIES,
    "heat_spread",
    "heat_variance_rate",
    "probability_series",
}

# Each of these also has an average over time, such as "temperature_averaged".
_WITH_AVERAGES = ("temperature", "spread", *SHAPE_QUANTITIES, "correlation", *GROWTH_RATES)


def _averaged_twin(quantity: Quantity) -> Quantity:
    return quantity._replace(name=quantity.name + AVERAGED, table=quantity.table + AVERAGED)


QUANTITIES |= {name + AVERAGED: _averaged_twin(QUANTITIES[name]) for name in _WITH_AVERAGES}


def table_files(with_averages: bool = True) -> dict[str, str]:
    """The files in an experiment's folder: one for each table, and a description of the runs."""
    tables = [name for name in TABLES if with_averages or not name.endswith(AVERAGED)]
    files = {name: f"{name}.csv" for name in tables}
    files["description"] = "experiment.json"
    return files


def pair_indices(cells: int, pairs: bool) -> tuple[NDArray[np.intp], ...]:
    """The cells i and j of the correlations that a run keeps: all i <= j, or else only i = j."""
    return np.triu_indices(cells) if pairs else np.diag_indices(cells)


def of_each_cell(chain: Chain, steady: Arrays) -> Arrays:
    """A stationary state's values for single cells, [cell]. Of the pairs it keeps only i = j."""
    i, j = pair_indices(chain.cells, pairs=True)
    by_cell = {}
    for name, values in steady.items():
        table = QUANTITIES[name].table
        if table == "cells":
            by_cell[name] = values.copy()
        elif table == "pairs":
            by_cell[name] = values[i == j]
    return by_cell


def conductivity(chain: Chain, times: Floats, heat_of_all_bonds: Floats) -> Floats:
    """The heat through all bonds together, per unit time and unit temperature difference.

    By Eq. 7 a bond's mean current is proportional to the temperature drop across it. The drops add
    up to the baths' difference, so the result is the same in any state, and does not test the
    stationary current of Eq. 22. It is NaN at time 0, and if the baths are equal or absent.
    """
    left, right = (0, 0) if chain.baths is None else chain.baths
    drive = (left - right) * times
    return heat_of_all_bonds / np.where(drive == 0, np.nan, drive)


def exchange_variance(exchanged: int, temperature: Floats, own: Floats) -> Floats:
    """The variance of the energy that a cell brings to an exchange.

    That energy is the cell's hidden temperature times a Gamma variate of shape `exchanged`. The
    hidden temperature has the mean `temperature` and the variance `own`, the own correlation.
    """
    return exchanged * (temperature**2 + (exchanged + 1) * own)


def averaged(in_time: Arrays, times: Floats, first_averaged: int | None) -> Arrays:
    """The averages over the sample times from the index `first_averaged` to the last.

    Most are plain means. Two are slopes between the ends of that window: `current` is the slope of
    the heat, and `heat_variance_rate` is the slope of the heat's variance.
    """
    window = slice(first_averaged, None)
    averages = {}
    for name, values in in_time.items():
        if name + AVERAGED in QUANTITIES:
            averages[name + AVERAGED] = mean_in_order(values[window])

    def growth_rate(values: Floats) -> Floats:
        growth = values[window][-1] - values[window][0]
        return growth / (times[window][-1] - times[window][0])

    if "heat" in in_time:
        averages["current" + AVERAGED] = growth_rate(in_time["heat"])
    if "heat_spread" in in_time:
        averages["heat_variance_rate" + AVERAGED] = growth_rate(np.square(in_time["heat_spread"]))
    return averages


def sum_in_order(rows: Floats) -> Floats:
    """Add the rows from first to last. NumPy's sum may use another order on another processor."""
    return reduce(np.add, rows)


def mean_in_order(rows: Floats) -> Floats:
    return sum_in_order(rows) / len(rows)


def shape_of(nu: Floats, mean: Floats, m2: Floats, m3: Floats, m4: Floats) -> Arrays:
    """The `SHAPE_QUANTITIES`, from the mean and the central moments m2 to m4 of energy/nu.

    Let h_r be the mean of energy^r, divided by nu (nu + 1) ... (nu + r - 1). In equilibrium h_r is
    T^r. A cell's own correlations measure the departure from equilibrium:

        correlation3 = h_3 - 3 h_2 h_1 + 2 h_1^3
        correlation4 = h_4 - 4 h_3 h_1 + 6 h_2 h_1^2 - 3 h_1^4

    At large nu these terms nearly cancel. The code has them expanded in e = 1/nu, with the large
    parts cancelled by hand, so that no digits are lost.
    """
    e = 1 / nu
    mean_over_nu = mean / nu
    numerator3 = m3 - mean_over_nu * (6 * m2 - 4 * mean * mean_over_nu)
    m3_term = 12 * mean_over_nu * m3
    lower_terms = 3 * (1 - 6 * e) * mean * mean_over_nu * (2 * m2 - mean * mean_over_nu)
    numerator4 = m4 - m3_term - lower_terms
    return {
        "skewness": m3 / (m2 * np.sqrt(m2)),
        "kurtosis": m4 / (m2 * m2) - 3,
        "correlation3": numerator3 / ((1 + e) * (1 + 2 * e)),
        "correlation4": numerator4 / ((1 + e) * (1 + 2 * e) * (1 + 3 * e)),
    }


def shape_of_hidden(nu: Floats, mean: Floats, m2: Floats, m3: Floats, m4: Floats) -> Arrays:
    """The `SHAPE_QUANTITIES`, from the mean and central moments of a hidden temperature theta.

    Energy/nu is theta G, where G is an independent Gamma variate of mean 1. With d = theta - mean,

        energy/nu - mean = d + theta (G - 1)

    and with e = 1/nu the central moments of G are e, 2 e^2 and 3 e^2 + 6 e^3. The binomial theorem
    then gives the central moments of energy/nu. correlation3 and correlation4 are simply m3 and m4.
    """
    e = 1 / nu

    # h12 is the mean of d^1 theta^2, and so on.
    h02 = m2 + mean * mean
    h12 = m3 + 2 * mean * m2
    h22 = m4 + mean * (2 * m3 + mean * m2)
    h03 = h12 + mean * h02
    h13 = h22 + mean * h12
    h04 = h13 + mean * h03

    second = m2 + e * h02
    third = m3 + e * (3 * h12 + 2 * e * h03)
    fourth = m4 + e * (6 * h22 + e * (8 * h13 + (3 + 6 * e) * h04))
    return shape_of(nu, mean, second, third, fourth) | {"correlation3": m3, "correlation4": m4}


def moment_count(cells: int, degree: int) -> int:
    """How many joint moments of the cells' energies there are, of this degree or less."""
    return math.comb(cells + degree, degree)


def longest_chain(degree: int) -> int:
    """The most cells for which theory solves the moments of this degree."""
    cells = 0
    while moment_count(cells + 1, degree) <= MAX_MOMENTS:
        cells += 1
    return cells


def check_higher_moments(chain: Chain, is_wanted: bool) -> None:
    """Refuse the moments of degrees 3 and 4 for a chain that is too long to solve them."""
    if is_wanted and moment_count(chain.cells, degree=4) > MAX_MOMENTS:
        raise ValueError(
            f"higher moments are solved for up to {longest_chain(4)} cells, and this chain has "
            f"{chain.cells}: shorten it, or do without higher_moments"
        )
