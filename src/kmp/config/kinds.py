"""The kinds of figure: what each asks of its experiment, and what its caption says.

Each is drawn by the function of the same name in `kmp.plots`.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from kmp.model import is_driven
from kmp.quantities import Grid
from kmp.selection import runs as pick


class Need(NamedTuple):
    text: str
    met: Callable[[Sequence[pick.Keyed], Sequence[pick.Keyed]], bool]  # by those shown, and by all


class Kind(NamedTuple):
    caption: str
    picks: Callable[[Any, pick.Wanted], list[Any]] = pick.over_nu
    options: tuple[str, ...] = ()
    needs: tuple[Need, ...] = ()
    panels: int = 1
    many_experiments: bool = False

    @property
    def one_run(self) -> bool:
        return self.picks in (pick.largest_nu, pick.last)


def _of_each(text: str, has: Callable[[Grid], object]) -> Need:
    return Need(text, lambda shown, _: all(has(run.grid) for run in shown))


_BATHS = _of_each("baths", lambda grid: grid.chain.baths)
_DRIVEN = _of_each("baths at two different temperatures", lambda grid: is_driven(grid.chain.baths))
_PAIRS = _of_each("pairs: true and two cells or more", lambda g: g.pairs and g.chain.cells > 1)
_HISTOGRAM = _of_each("histogram: true", lambda grid: grid.histogram)
_HIGHER = _of_each("higher_moments: true", lambda grid: grid.higher_moments)
_AVERAGES = _of_each("average_from", lambda grid: grid.first_averaged is not None)
_SWEEP = Need("two values of nu or more", lambda _, runs: "nu" in pick.varying(runs))

KINDS = {
    "correlation": Kind(
        "A cell's own correlation (Eq. 28b) times ν, in time. Colours are measured, with a pale "
        "band of one standard error each side. White dashes are exact, and the thin horizontal "
        "lines are the stationary values.",
        options=("cell",),
    ),
    "profile": Kind(
        "The cells' temperatures in time. Each red band reaches one measured standard deviation of "
        "energy/ν each side of the measured mean. White dashes solve the heat equation (Eq. 20), "
        "and black dashes are the stationary temperatures.",
        picks=pick.largest_nu,
    ),
    "spread": Kind(
        "How energy/ν scatters in the left, centre and right cells. Each band reaches one measured "
        "standard deviation each side of the measured mean, for one value of ν. White dashes solve "
        "the heat equation (Eq. 20)."
    ),
    "conductivity": Kind(
        "Conductivity over rate, with one standard error: the energy that crossed all the bonds, "
        "divided by the time, the baths' temperature difference and the rate. The line is Eq. 22. "
        "Points are shifted sideways a little, and unequal cells count as their geometric mean.",
        picks=pick.few_sets,
        needs=(_DRIVEN,),
        many_experiments=True,
    ),
    "pair_correlations": Kind(
        "The correlations of Eq. 28, times ν, at the last sample time. (a) Measured and (b) exact, "
        "on one colour scale. (c) Rows of that matrix: points are measured, with one standard "
        "error, lines are exact, and dashes are the stationary bilinear form that holds at large ν "
        "(Eq. 27 with the prefactor 1/(N+2)).",
        needs=(_BATHS, _PAIRS),
        picks=pick.largest_nu,
        panels=3,
    ),
    "correlation_decay": Kind(
        "Correlations at the last sample time, against ν. (a) Those of the exchange energies "
        "(Eq. 28). (b) The covariance of the two neighbours' whole energies. Points are measured, "
        "with one standard error, lines are exact, and dashes are power laws fitted to the points.",
        panels=2,
        options=("cell",),
        needs=(_DRIVEN, _PAIRS, _SWEEP),
    ),
    "exchange_energies": Kind(
        "The energy that a cell would bring to an exchange. It is drawn from the cell's state at "
        "the last sample time, and is not a record of exchanges that took place. (a) Its density, "
        "beside the exponential of Eq. 30. (b) The ratio of the two. Points are measured, with one "
        "standard error. Lines are the Laguerre series: in full with higher_moments, or else to "
        "degree 2.",
        picks=pick.four_nu,
        panels=2,
        options=("cell",),
        needs=(_HISTOGRAM,),
    ),
    "higher_correlations": Kind(
        "Beyond the paper: the size of a cell's own correlations of degrees 2, 3 and 4, against ν. "
        "They are averaged over time if the runs are, and otherwise at the last sample time. "
        "Points are measured, with one standard error, lines are exact, and dashes are power laws "
        "fitted to the points.",
        options=("cell",),
        needs=(_DRIVEN, _HIGHER, _SWEEP),
    ),
    "heat_fluctuations": Kind(
        "Beyond the paper: how fast the variance of the heat through the centre bond grows, times "
        "the number of bonds and over the rate. Points are measured over the times of the average, "
        "with one standard error, and are shifted sideways a little. Lines join the exact values, "
        "and the dashes are the limit of macroscopic fluctuation theory for a long chain.",
        picks=pick.over_cells,
        needs=(_BATHS, _HIGHER, _AVERAGES),
        many_experiments=True,
    ),
    "overview": Kind(
        "(a) Temperature and (b) its spread along the chain, and (c) the heat that has crossed "
        "each bond, at several times. Points are measured, with one standard error, and lines are "
        "exact.",
        picks=pick.last,
        panels=3,
    ),
    "curve": Kind(
        "Points are measured, with one standard error, and solid lines join the exact values. Any "
        "dashes are power laws fitted to the points, and any strip below has the points' distances "
        "from the exact values, in standard errors.",
        picks=pick.every,
        options=("x", "y", "series", "time", "cell", "bond", "partner", "fit", "residuals"),
    ),
}
