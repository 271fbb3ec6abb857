"""The keys of a figure, and whether they suit its runs."""

from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import Field

from kmp._util.model_arguments import MAX_CELLS
from kmp.config import look
from kmp.config import values as v
from kmp.config.experiment import Baths, Cells, Nus
from kmp.config.section import Mismatch
from kmp.figure_specs import curves
from kmp.figure_specs.kinds import KINDS
from kmp.figure_specs.runs import AnyRun, Unsuitable, every
from kmp.parameters import METHODS, SWEEPS
from kmp.run import PlannedRun

Names = Annotated[tuple[str, ...], v.parsed(v.several(v.name))]
_place = v.whole(0, MAX_CELLS)
_OF_SOME_KINDS = {option for kind in KINDS.values() for option in kind.options}


def _maybe(parse: v.Parser) -> Any:
    return v.parsed(v.optional(parse))


def _abscissa(value: Any) -> Any:
    return v.word(*curves.ABSCISSAE)(curves.spelt_out(value))


class Figure(look.Axes):
    kind: Annotated[str, v.parsed(v.word(*KINDS))]
    experiment: Names
    nu: Nus = None
    cells: Cells = None
    rate: Annotated[Any, _maybe(v.one_or_more(v.rate))] = None
    exchanged: Annotated[Any, _maybe(v.one_or_more(v.exchanged))] = None
    baths: Baths = None
    bath_correlation: Annotated[Any, _maybe(v.bath_correlations)] = None
    method: Annotated[Any, _maybe(v.one_or_more(v.word(*METHODS)))] = None
    cell: Annotated[Any, _maybe(v.one_or_more(_place))] = None

    x: Annotated[str | None, _maybe(_abscissa)] = None
    y: Annotated[str | None, _maybe(v.word(*curves.ordinates()))] = None
    series: Annotated[str | None, _maybe(v.word(*curves.SERIES))] = None
    time: Annotated[Any, _maybe(v.word_or(["last", "average"], v.zero_or_positive))] = None
    bond: Annotated[Any, _maybe(v.one_or_more(_place))] = None
    partner: Annotated[Any, _maybe(v.word_or(["neighbour"], _place))] = None
    fit: Annotated[bool | None, _maybe(v.flag)] = None
    residuals: Annotated[bool | None, _maybe(v.flag)] = None

    title: look.Text = None
    size: Annotated[Any, _maybe(v.pair(look.inches, "a width and a height in inches"))] = None
    colours: Annotated[Any, _maybe(v.several(look.colour, distinct=False))] = None
    style: look.Text = None
    panels: dict[Annotated[str, v.parsed(v.word(*"abc"))], look.Axes] = Field(default_factory=dict)

    @property
    def selection(self) -> dict[str, Any]:
        """The values that its runs may have, for each parameter that it names."""
        return self.model_dump(include=set(SWEEPS), exclude_none=True)

    @property
    def options(self) -> dict[str, Any]:
        """The keywords of its function in `kmp.plots`."""
        kind = KINDS[self.kind]
        include = {*SWEEPS, *kind.options, *kind.look_options}
        return self.model_dump(include=include, exclude_none=True)

    @property
    def curve(self) -> curves.Curve:
        return curves.Curve.from_options(self.options)

    @property
    def for_claims(self) -> "Figure":
        """Without what only its drawing depends on."""
        used = {"kind", "experiment", "cell", "partner", *SWEEPS}
        return Figure.model_construct(**{name: getattr(self, name) for name in used})

    @property
    def takes_many(self) -> bool:
        """Whether it may have several experiments."""
        return KINDS[self.kind].many_experiments

    def chosen(self, runs: Sequence[AnyRun]) -> list[AnyRun]:
        """Those that its claims may rest on."""
        return every(runs, self.selection)

    def shown(self, runs: Sequence[PlannedRun]) -> list[PlannedRun]:
        return KINDS[self.kind].picks(runs, self.selection)

    def check(self, experiment: str, runs: Sequence[PlannedRun]) -> None:
        """Raise a Mismatch, with a key of the figure, unless it can be drawn from these runs."""
        kind = KINDS[self.kind]
        for option in sorted(_OF_SOME_KINDS - set(kind.options)):
            if getattr(self, option) is not None:
                raise Mismatch((option,), f"remove it: a {self.kind} figure has no {option}")
        for option in kind.required:
            if getattr(self, option) is None:
                required = " and ".join(kind.required)
                raise Mismatch((option,), f"add it: a {self.kind} needs {required}")
        if len(self.experiment) > 1 and not self.takes_many:
            raise Mismatch(("experiment",), f"a {self.kind} figure takes one experiment")
        if isinstance(self.cell, tuple) and not kind.many_cells:
            raise Mismatch(("cell",), f"a {self.kind} figure shows one cell: give one")
        if len(self.nu or ()) > 1 and kind.shows_one_run:
            raise Mismatch(("nu",), f"a {self.kind} figure shows one nu: give one")
        try:
            shown = self.shown(runs)
            if kind.check_options:
                kind.check_options(runs, self.selection, self.options)
        except Unsuitable as error:
            raise Mismatch((error.option,), f"for {experiment}, {error.remedy}") from None

        shortest = min(each.setup.chain.cells for each in shown)
        for option in ("cell", "partner"):
            if isinstance(place := getattr(self, option), int) and place >= shortest:
                raise Mismatch((option,), f"use 0 to {shortest - 1}")
        letters = "abc"[: kind.panel_count(shortest, self.options)]
        if extra := sorted(set(self.panels) - set(letters)):
            raise Mismatch(("panels", extra[0]), f"this figure's panels are {', '.join(letters)}")
        for need in kind.needs:
            if not need.is_met(shown, runs):
                remedy = f"a {self.kind} figure needs {need.text}: change experiments.{experiment}"
                raise Mismatch(
                    ("experiment",), f"{remedy}, pick other runs, or leave it out of build"
                )
