"""The kinds of figure: which runs each shows, what it needs of them, and what its caption says.

Each entry of `KINDS`, below, is drawn by the function of the same name in `kmp.plots`. A figure
in a config file must meet its kind's `needs`. A direct call of the function is less strict, and
checks the kind's `refusals` instead. `conditions.py` defines both.

A *set* is some runs that differ in nu alone. A run "with pairs" has measured the correlations
between different cells. A *hidden* run simulates temperatures in place of energies, and has no
heat.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeAlias

from kmp.figure_specs import conditions, picking
from kmp.figure_specs.conditions import Need, Refusal, Runs
from kmp.figure_specs.curves import Curve
from kmp.figure_specs.points import lay_out
from kmp.figure_specs.runs import Wanted

Options: TypeAlias = Mapping[str, Any]  # the keywords of a kind's function

PANEL_LETTERS = "abc"  # No kind has more panels than this.


class Kind(NamedTuple):
    """All that is known of a kind of figure, apart from how to draw it.

    Attributes:
        caption: What the figure shows. The report replaces `WHEN` with the time that is shown.
        picks: Chooses the runs to show from an experiment, given a request such as `{"nu": 2}`.
        needs: The conditions that a config must meet, checked in this order.
        refusals: The cases in which a call from Python is refused, checked in this order.
        options: The config's keys for this kind, besides the keys that every figure takes.
        required: The options that have no default.
        common_options: Keys that every figure has, such as xscale, which go to its function too.
        check_options: Raises `Unsuitable` unless the options suit an experiment's runs.
        panels: The number of panels, or a function of the number of cells and the options.
        many_experiments: Whether it may show several experiments.
        many_cells: Whether the option `cell` may be a list.
    """

    caption: str
    picks: picking.Picker[Any]
    needs: tuple[Need, ...] = ()
    refusals: tuple[Refusal, ...] = ()
    options: tuple[str, ...] = ()
    required: tuple[str, ...] = ()
    common_options: tuple[str, ...] = ()
    check_options: Callable[[Runs, Wanted, Options], None] | None = None
    panels: int | Callable[[int, Options], int] = 1
    many_experiments: bool = False
    many_cells: bool = False

    @property
    def shows_one_run(self) -> bool:
        """Whether the figure shows a single run of each experiment."""
        return self.picks in (picking.with_largest_nu, picking.last_in_order)

    def panel_count(self, cells: int, options: Options) -> int:
        """The number of panels, for a chain of this many cells and with these options."""
        return self.panels(cells, options) if callable(self.panels) else self.panels

    def check_drawable(self, shown: Runs) -> None:
        """Raise a ValueError if the kind's function refuses to draw these runs."""
        for refusal in self.refusals:
            if refusal.applies(shown):
                raise ValueError(refusal.message)


def _spread_panels(cells: int, _: Options) -> int:
    """The left, centre and right cells have a panel each. A chain of under 3 cells has fewer."""
    return min(cells, 3)


def _curve_panels(_: int, options: Options) -> int:
    """A `curve` figure has a second panel if it shows the points' distances from theory."""
    return 2 if options.get("residuals", True) else 1


def _check_curve(runs: Runs, wanted: Wanted, options: Options) -> None:
    """Try working out the curve's points, which raises `Unsuitable` if an option is wrong."""
    lay_out(Curve.from_options(options), runs, wanted)


WHEN = "<when>"  # The report replaces this with a phrase such as "averaged over time".
_POINTS = "Points are measured, with one standard error. Lines are exact"
_FITTED = f"{_POINTS}, and each slope is that of a power law fitted to the points."
_FIT_FROM_NU_4 = "It leaves out ν below 4, if two points remain."

KINDS = {
    "correlation": Kind(
        "A cell's own correlation (Eq. 28b) times ν, in time. Colours are measured, with a pale "
        "band of one standard error each side. White dashes are exact, and the thin horizontal "
        "lines are the stationary values. Any black dashes mark their limit at large ν. "
        "Any inset has the last values of the curves that overlap, against ν, with one standard "
        "error and the exact line.",
        picks=picking.one_per_nu,
        needs=(conditions.DURATION,),
        refusals=(conditions.IF_STATIONARY,),
        options=("cell",),
    ),
    "profile": Kind(
        "The cells' temperatures in time. Each red band reaches one measured standard deviation of "
        "energy/ν each side of the measured mean. Fine dashes solve the heat equation (Eq. 20), "
        "and the horizontal ones are the stationary temperatures.",
        picks=picking.with_largest_nu,
        needs=(conditions.DURATION,),
        refusals=(conditions.IF_STATIONARY,),
    ),
    "spread": Kind(
        "How energy/ν scatters in the left, centre and right cells. Each band reaches one measured "
        "standard deviation each side of the measured mean, for one value of ν. Dashes solve "
        "the heat equation (Eq. 20).",
        picks=picking.one_per_nu,
        needs=(conditions.DURATION,),
        refusals=(conditions.IF_STATIONARY,),
        panels=_spread_panels,
    ),
    "conductivity": Kind(
        "Conductivity over rate, with one standard error. Each run has one point, and those of one "
        "ν stand side by side. If it is averaged over time, that is the centre bond's current, "
        "over the linear profile's drop and the rate. Otherwise it is the heat through all bonds, "
        "over the time, the baths' difference and the rate, which is the same in any state. The "
        "line is Eq. 22.",
        picks=picking.up_to_six_sets,
        needs=(conditions.HEAT, conditions.DRIVEN),
        refusals=(conditions.IF_HIDDEN, conditions.UNLESS_DRIVEN),
        many_experiments=True,
    ),
    "pair_correlations": Kind(
        f"The correlations of Eq. 28, times ν, {WHEN}. (a) Measured and (b) exact, "
        "on one colour scale. (c) Rows of that matrix: points are measured, with one standard "
        "error, and lines are exact. The dots are Eq. 27 as printed, for the centre row. The "
        "dashes are Eq. 27 with the prefactor corrected to 1/(N+2). Both are for large ν.",
        picks=picking.with_largest_nu,
        needs=(conditions.BATHS, conditions.PAIRS),
        refusals=(conditions.UNLESS_PAIRS,),
        panels=3,
    ),
    "correlation_decay": Kind(
        f"Correlations against ν, {WHEN}. (a) Those of the exchange energies (Eq. 28). (b) The "
        "covariance of the two neighbours' whole energies, which is their correlation in (a) times "
        f"ν². {_FITTED} {_FIT_FROM_NU_4}",
        picks=picking.one_per_nu,
        needs=(conditions.DRIVEN, conditions.PAIRS, conditions.TWO_NUS),
        refusals=(conditions.UNLESS_PAIRS,),
        options=("cell",),
        panels=2,
    ),
    "contrast": Kind(
        f"Correlations against ν, {WHEN}, when each side brings k pairs to an exchange. (a) A "
        f"cell's own. (b) That between it and another cell. {_POINTS}.",
        picks=picking.up_to_six_sets,
        needs=(conditions.DRIVEN, conditions.PAIRS, conditions.TWO_NUS),
        refusals=(conditions.UNLESS_PAIRS,),
        options=("cell", "partner"),
        panels=2,
    ),
    "exchange_coefficient": Kind(
        f"Two cells' correlations against ν, {WHEN}, when each side brings k of its ν pairs to an "
        "exchange. (a) The correlation coefficient of the energies that they bring, worked out "
        "from their measured temperatures and correlations. Any grey band is the law for a long "
        "chain: the coefficient of the plain KMP chain, times k/ν. (b) The covariance γ̃ of their "
        f"energies per pair, which is that of the exchanged energies only if k = 1. {_POINTS}.",
        picks=picking.up_to_six_sets,
        needs=(conditions.DRIVEN, conditions.PAIRS, conditions.TWO_NUS),
        refusals=(conditions.UNLESS_PAIRS,),
        options=("cell", "partner"),
        panels=2,
    ),
    "size_scaling": Kind(
        "The size of the correlations against N + 2: the centre cell's own and, with pairs, that "
        f"between it and the cell halfway to the left bath, {WHEN}. {_FITTED}",
        picks=picking.differing_only_in("cells"),
        needs=(conditions.DRIVEN, conditions.TWO_LENGTHS),
    ),
    "gradient_scaling": Kind(
        "The size of the correlations against the baths' difference: the centre cell's own and, "
        f"with pairs, that between it and its neighbour, {WHEN}. {_FITTED}",
        picks=picking.differing_only_in("baths"),
        needs=(conditions.DRIVEN, conditions.TWO_BATH_DIFFERENCES),
        refusals=(conditions.UNLESS_DRIVEN,),
    ),
    "modified_baths": Kind(
        f"One cell's correlation with each cell of the chain, {WHEN}. The runs stand side by "
        "side. The baths' variance g is subtracted from the cell's correlation with itself. A "
        "bilinear solution is then a tent with straight sides, which reach zero at the baths. Each "
        "grey tent is fitted to the exact correlations with the other cells, so a run is bilinear "
        f"only if it meets the tent's peak too. {_POINTS}.",
        picks=picking.up_to_six_runs,
        needs=(conditions.DRIVEN, conditions.PAIRS),
        refusals=(conditions.UNLESS_DRIVEN_WITH_PAIRS,),
    ),
    "lopsided": Kind(
        f"Correlations as one cell's ν grows alone, {WHEN}. The points are the size of two "
        "neighbours' correlation, measured with one standard error, and the slope is fitted to "
        "them. Any second curve is stationary theory alone, for two small cells with the large one "
        "between them. Solid lines are exact. Dots are what Eq. 28a says: a slope of −1/2 for the "
        "neighbours, and no change for two cells whose own ν stay the same. They start from the "
        "first exact value.",
        picks=picking.last_in_order,
        needs=(conditions.DRIVEN, conditions.PAIRS),
        refusals=(conditions.UNLESS_PAIRS,),
        options=("cell",),
        many_experiments=True,
    ),
    "exchange_energies": Kind(
        "The energy of one pair in a cell. It comes from the cell's state at the last sample "
        "time, and is not a record of exchanges that took place. (a) Its density, "
        "beside the exponential of Eq. 30. (b) The ratio of the two. Points are measured, with one "
        "standard error. Lines are the Laguerre series: in full with higher_moments, or else to "
        "degree 2.",
        picks=picking.up_to_four_nus,
        needs=(conditions.HISTOGRAM,),
        refusals=(conditions.UNLESS_HISTOGRAM,),
        options=("cell",),
        panels=2,
    ),
    "higher_correlations": Kind(
        "Beyond the paper: the size of a cell's own correlations of degrees 2, 3 and 4, against ν, "
        f"{WHEN}. {_FITTED} {_FIT_FROM_NU_4}",
        picks=picking.one_per_nu,
        needs=(conditions.DRIVEN, conditions.HIGHER_MOMENTS, conditions.TWO_NUS),
        refusals=(conditions.UNLESS_HIGHER_MOMENTS,),
        options=("cell",),
    ),
    "heat_fluctuations": Kind(
        "Beyond the paper: how fast the variance of the heat through the centre bond grows, times "
        "the number of bonds and over the rate. Points are measured over the times of the average, "
        "with one standard error. Lines join the exact values, and stationary theory continues "
        "them to longer chains. The dashes are the limit of macroscopic fluctuation theory. A "
        "point is pale if its error exceeds the exact distance from that limit.",
        picks=picking.one_per_nu_and_length,
        needs=(conditions.HEAT, conditions.BATHS, conditions.HIGHER_MOMENTS, conditions.AVERAGES),
        refusals=(conditions.IF_HIDDEN, conditions.UNLESS_HEAT_VARIANCE),
        many_experiments=True,
    ),
    "overview": Kind(
        "(a) Temperature and (b) its spread along the chain, and (c) the heat that has crossed "
        "each bond or, in a run without heat, each cell's own correlation. "
        f"{_POINTS}.",
        picks=picking.last_in_order,
        panels=3,
    ),
    "curve": Kind(
        "Points are measured, with one standard error, and solid lines join the exact values. Any "
        "dashes are power laws fitted to the points, and any strip below has the points' distances "
        "from the exact values, in standard errors.",
        picks=picking.matching,
        options=("x", "y", "series", "time", "cell", "bond", "partner", "fit", "residuals"),
        required=("x", "y"),
        common_options=("xscale", "yscale"),
        check_options=_check_curve,
        panels=_curve_panels,
        many_cells=True,
    ),
}
