"""The kinds of figure: which runs each shows, and what it needs of them.

Each entry of `KINDS`, below, is drawn by the function of the same name in `kmp.plots`. A figure
in a config file must meet its kind's `needs`. A direct call of the function is less strict, and
checks the kind's `refusals` instead. `conditions.py` defines both.

A *set* is some runs that differ in nu alone. A run "with pairs" has measured the correlations
between different cells. A *hidden* run simulates temperatures in place of energies, and has no
heat.
"""

from collections.abc import Callable, Mapping
from dataclasses import fields
from typing import Any, NamedTuple, TypeAlias

from kmp.figure_specs import conditions, picking
from kmp.figure_specs.comparison import comparisons
from kmp.figure_specs.conditions import Need, Refusal, Runs
from kmp.figure_specs.curves import Curve
from kmp.figure_specs.points import lay_out
from kmp.figure_specs.runs import Unsuitable, Wanted

Options: TypeAlias = Mapping[str, Any]  # the keywords of a kind's function

PANEL_LETTERS = "abc"  # No kind has more panels than this.


class Kind(NamedTuple):
    """All that is known of a kind of figure, apart from how to draw it.

    Attributes:
        picks: Chooses the runs to show from an experiment, given a request such as `{"nu": 2}`.
        needs: The conditions that a config must meet, checked in this order.
        refusals: The cases in which a call from Python is refused, checked in this order.
        options: The config's keys for this kind, besides the keys that every figure takes.
        required: The options that have no default.
        check_options: Raises `Unsuitable` unless the options suit an experiment's runs.
        panels: The number of panels, or a function of the number of cells and the options.
        many_experiments: Whether it may show several experiments.
        many_cells: Whether the option `cell` may be a list.
    """

    picks: picking.Picker[Any]
    needs: tuple[Need, ...] = ()
    refusals: tuple[Refusal, ...] = ()
    options: tuple[str, ...] = ()
    required: tuple[str, ...] = ()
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
    if options.get("fit_from") is not None and not options.get("fit"):
        raise Unsuitable("fit_from", options["fit_from"], "add fit: true, or remove it")
    curve = Curve.from_options(options)
    comparisons(curve, lay_out(curve, runs, wanted), is_log=False)


KINDS = {
    "correlation": Kind(
        picks=picking.one_per_nu,
        needs=(conditions.DURATION,),
        refusals=(conditions.IF_STATIONARY,),
        options=("cell",),
    ),
    "profile": Kind(
        picks=picking.with_largest_nu,
        needs=(conditions.DURATION,),
        refusals=(conditions.IF_STATIONARY,),
    ),
    "spread": Kind(
        picks=picking.one_per_nu,
        needs=(conditions.DURATION,),
        refusals=(conditions.IF_STATIONARY,),
        panels=_spread_panels,
    ),
    "conductivity": Kind(
        picks=picking.up_to_six_sets,
        needs=(conditions.HEAT, conditions.DRIVEN),
        refusals=(conditions.IF_HIDDEN, conditions.UNLESS_DRIVEN),
        many_experiments=True,
    ),
    "pair_correlations": Kind(
        picks=picking.with_largest_nu,
        needs=(conditions.BATHS, conditions.PAIRS),
        refusals=(conditions.UNLESS_PAIRS,),
        panels=3,
    ),
    "correlation_decay": Kind(
        picks=picking.one_per_nu,
        needs=(conditions.DRIVEN, conditions.PAIRS, conditions.TWO_NUS),
        refusals=(conditions.UNLESS_PAIRS,),
        options=("cell",),
        panels=2,
    ),
    "contrast": Kind(
        picks=picking.up_to_six_sets,
        needs=(conditions.DRIVEN, conditions.PAIRS, conditions.TWO_NUS),
        refusals=(conditions.UNLESS_PAIRS,),
        options=("cell", "partner"),
        panels=2,
    ),
    "exchange_coefficient": Kind(
        picks=picking.up_to_six_sets,
        needs=(conditions.DRIVEN, conditions.PAIRS, conditions.TWO_NUS),
        refusals=(conditions.UNLESS_PAIRS,),
        options=("cell", "partner"),
        panels=2,
    ),
    "size_scaling": Kind(
        picks=picking.differing_only_in("cells"),
        needs=(conditions.DRIVEN, conditions.TWO_LENGTHS),
    ),
    "gradient_scaling": Kind(
        picks=picking.differing_only_in("baths"),
        needs=(conditions.DRIVEN, conditions.TWO_BATH_DIFFERENCES),
        refusals=(conditions.UNLESS_DRIVEN,),
    ),
    "modified_baths": Kind(
        picks=picking.up_to_six_runs,
        needs=(conditions.DRIVEN, conditions.PAIRS),
        refusals=(conditions.UNLESS_DRIVEN_WITH_PAIRS,),
    ),
    "lopsided": Kind(
        picks=picking.last_in_order,
        needs=(conditions.DRIVEN, conditions.PAIRS),
        refusals=(conditions.UNLESS_PAIRS,),
        options=("cell",),
        many_experiments=True,
    ),
    "exchange_energies": Kind(
        picks=picking.up_to_four_nus,
        needs=(conditions.HISTOGRAM,),
        refusals=(conditions.UNLESS_HISTOGRAM,),
        options=("cell",),
        panels=2,
    ),
    "higher_correlations": Kind(
        picks=picking.one_per_nu,
        needs=(conditions.DRIVEN, conditions.HIGHER_MOMENTS, conditions.TWO_NUS),
        refusals=(conditions.UNLESS_HIGHER_MOMENTS,),
        options=("cell",),
    ),
    "heat_fluctuations": Kind(
        picks=picking.one_per_nu_and_length,
        needs=(conditions.HEAT, conditions.BATHS, conditions.HIGHER_MOMENTS, conditions.AVERAGES),
        refusals=(conditions.IF_HIDDEN, conditions.UNLESS_HEAT_VARIANCE),
        many_experiments=True,
    ),
    "overview": Kind(
        picks=picking.last_in_order,
        panels=3,
    ),
    "curve": Kind(
        picks=picking.matching,
        options=(*(field.name for field in fields(Curve)), "fit", "fit_from", "residuals"),
        required=("x", "y"),
        check_options=_check_curve,
        panels=_curve_panels,
        many_cells=True,
    ),
}
