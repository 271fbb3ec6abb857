"""The kinds of figure: what each asks of its experiment, and what its caption says.

Each is drawn by the function of the same name in `kmp.plots`.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from kmp.figure_specs import runs as pick
from kmp.model import is_driven
from kmp.run import Setup


class Need(NamedTuple):
    text: str
    met: Callable[
        [Sequence[pick.RunLike], Sequence[pick.RunLike]], bool
    ]  # by those shown, and by all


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


def _of_each(text: str, has: Callable[[Setup], object]) -> Need:
    return Need(text, lambda shown, _: all(has(run.setup) for run in shown))


_BATHS = _of_each("baths", lambda setup: setup.chain.baths)
_DRIVEN = _of_each(
    "baths at two different temperatures", lambda setup: is_driven(setup.chain.baths)
)
_PAIRS = _of_each("pairs: true and two cells or more", lambda g: g.pairs and g.chain.cells > 1)
_HISTOGRAM = _of_each("histogram: true", lambda setup: setup.histogram)
_HIGHER = _of_each("higher_moments: true", lambda setup: setup.higher_moments)
_AVERAGES = _of_each("average_from", lambda setup: setup.first_averaged is not None)
_HEAT = _of_each("the heat, which a hidden run lacks", lambda setup: not setup.is_hidden)
_TIMES = _of_each("a duration", lambda setup: not setup.is_stationary)
_SWEEP = Need("two values of nu or more", lambda _, runs: "nu" in pick.varying(runs))
_LENGTHS = Need("two lengths or more", lambda shown, _: "cells" in pick.varying(shown))
_GRADIENTS = Need(
    "baths with two differences or more",
    lambda shown, _: len({np.ptp(run.setup.chain.baths or 0) for run in shown}) > 1,
)
WHEN = "<when>"  # in a caption: "averaged over time", say
_POINTS = "Points are measured, with one standard error. Lines are exact"
_FITTED = f"{_POINTS}, and each slope is that of a power law fitted to the points."
_FROM_4 = "It leaves out ν below 4, if two points remain."

KINDS = {
    "correlation": Kind(
        "A cell's own correlation (Eq. 28b) times ν, in time. Colours are measured, with a pale "
        "band of one standard error each side. White dashes are exact, and the thin horizontal "
        "lines are the stationary values. Any black dashes mark their limit at large ν. "
        "Any inset has the last values of the curves that overlap, against ν, with one standard "
        "error and the exact line.",
        options=("cell",),
        needs=(_TIMES,),
    ),
    "profile": Kind(
        "The cells' temperatures in time. Each red band reaches one measured standard deviation of "
        "energy/ν each side of the measured mean. Fine dashes solve the heat equation (Eq. 20), "
        "and the horizontal ones are the stationary temperatures.",
        picks=pick.largest_nu,
        needs=(_TIMES,),
    ),
    "spread": Kind(
        "How energy/ν scatters in the left, centre and right cells. Each band reaches one measured "
        "standard deviation each side of the measured mean, for one value of ν. Dashes solve "
        "the heat equation (Eq. 20).",
        needs=(_TIMES,),
    ),
    "conductivity": Kind(
        "Conductivity over rate, with one standard error. Each run has one point, and those of one "
        "ν stand side by side. If it is averaged over time, that is the centre bond's current, "
        "over the linear profile's drop and the rate. Otherwise it is the heat through all bonds, "
        "over the time, the baths' difference and the rate, which is the same in any state. The "
        "line is Eq. 22.",
        picks=pick.few_sets,
        needs=(_HEAT, _DRIVEN),
        many_experiments=True,
    ),
    "pair_correlations": Kind(
        f"The correlations of Eq. 28, times ν, {WHEN}. (a) Measured and (b) exact, "
        "on one colour scale. (c) Rows of that matrix: points are measured, with one standard "
        "error, and lines are exact. The dots are Eq. 27 as printed, for the centre row. The "
        "dashes are Eq. 27 with the prefactor corrected to 1/(N+2). Both are for large ν.",
        needs=(_BATHS, _PAIRS),
        picks=pick.largest_nu,
        panels=3,
    ),
    "correlation_decay": Kind(
        f"Correlations against ν, {WHEN}. (a) Those of the exchange energies (Eq. 28). (b) The "
        "covariance of the two neighbours' whole energies, which is their correlation in (a) times "
        f"ν². {_FITTED} {_FROM_4}",
        panels=2,
        options=("cell",),
        needs=(_DRIVEN, _PAIRS, _SWEEP),
    ),
    "contrast": Kind(
        f"Correlations against ν, {WHEN}, when each side brings k pairs to an exchange. (a) A "
        f"cell's own. (b) That between it and another cell. {_POINTS}.",
        picks=pick.few_sets,
        panels=2,
        options=("cell", "partner"),
        needs=(_DRIVEN, _PAIRS, _SWEEP),
    ),
    "exchange_coefficient": Kind(
        f"Two cells' correlations against ν, {WHEN}, when each side brings k of its ν pairs to an "
        "exchange. (a) The correlation coefficient of the energies that they bring, worked out "
        "from their measured temperatures and correlations. Any grey band is the law for a long "
        "chain: the coefficient of the plain KMP chain, times k/ν. (b) The covariance γ̃ of their "
        f"energies per pair, which is that of the exchanged energies only if k = 1. {_POINTS}.",
        picks=pick.few_sets,
        panels=2,
        options=("cell", "partner"),
        needs=(_DRIVEN, _PAIRS, _SWEEP),
    ),
    "size_scaling": Kind(
        "The size of the correlations against N + 2: the centre cell's own and, with pairs, that "
        f"between it and the cell halfway to the left bath, {WHEN}. {_FITTED}",
        picks=pick.over("cells"),
        needs=(_DRIVEN, _LENGTHS),
    ),
    "gradient_scaling": Kind(
        "The size of the correlations against the baths' difference: the centre cell's own and, "
        f"with pairs, that between it and its neighbour, {WHEN}. {_FITTED}",
        picks=pick.over("baths"),
        needs=(_DRIVEN, _GRADIENTS),
    ),
    "modified_baths": Kind(
        f"One cell's correlation with each cell of the chain, {WHEN}. The runs stand side by "
        "side. The baths' variance g is subtracted from the cell's correlation with itself. A "
        "bilinear solution is then a tent with straight sides, which reach zero at the baths. Each "
        "grey tent is fitted to the exact correlations with the other cells, so a run is bilinear "
        f"only if it meets the tent's peak too. {_POINTS}.",
        picks=pick.few,
        needs=(_DRIVEN, _PAIRS),
    ),
    "lopsided": Kind(
        f"Correlations as one cell's ν grows alone, {WHEN}. The points are the size of two "
        "neighbours' correlation, measured with one standard error, and the slope is fitted to "
        "them. Any second curve is stationary theory alone, for two small cells with the large one "
        "between them. Solid lines are exact. Dots are what Eq. 28a says: a slope of −1/2 for the "
        "neighbours, and no change for two cells whose own ν stay the same. They start from the "
        "first exact value.",
        picks=pick.last,
        options=("cell",),
        needs=(_DRIVEN, _PAIRS),
        many_experiments=True,
    ),
    "exchange_energies": Kind(
        "The energy of one pair in a cell. It comes from the cell's state at the last sample "
        "time, and is not a record of exchanges that took place. (a) Its density, "
        "beside the exponential of Eq. 30. (b) The ratio of the two. Points are measured, with one "
        "standard error. Lines are the Laguerre series: in full with higher_moments, or else to "
        "degree 2.",
        picks=pick.four_nu,
        panels=2,
        options=("cell",),
        needs=(_HISTOGRAM,),
    ),
    "higher_correlations": Kind(
        "Beyond the paper: the size of a cell's own correlations of degrees 2, 3 and 4, against ν, "
        f"{WHEN}. {_FITTED} {_FROM_4}",
        options=("cell",),
        needs=(_DRIVEN, _HIGHER, _SWEEP),
    ),
    "heat_fluctuations": Kind(
        "Beyond the paper: how fast the variance of the heat through the centre bond grows, times "
        "the number of bonds and over the rate. Points are measured over the times of the average, "
        "with one standard error. Lines join the exact values, and stationary theory continues "
        "them to longer chains. The dashes are the limit of macroscopic fluctuation theory. A "
        "point is pale if its error exceeds the exact distance from that limit.",
        picks=pick.over_cells,
        needs=(_HEAT, _BATHS, _HIGHER, _AVERAGES),
        many_experiments=True,
    ),
    "overview": Kind(
        "(a) Temperature and (b) its spread along the chain, and (c) the heat that has crossed "
        "each bond or, in a run without heat, each cell's own correlation. "
        f"{_POINTS}.",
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
