"""The keys of a figure in a config, and the checks that the figure can be drawn from its runs.

`figure_specs/kinds.py` declares which options each kind of figure takes, and which runs it needs.
"""

from collections.abc import Sequence
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from kmp._util.model_arguments import MAX_CELLS
from kmp.config import look
from kmp.config import values as v
from kmp.config.experiment import Baths, Cells, Nus
from kmp.config.section import Mismatch, within
from kmp.config.sweeps import MAX_RUNS
from kmp.figure_specs import curves, look_checks
from kmp.figure_specs.cells import PARTNER_WORDS
from kmp.figure_specs.formulas import Formula
from kmp.figure_specs.kinds import KINDS, PANEL_LETTERS
from kmp.figure_specs.picking import matching
from kmp.figure_specs.runs import AnyRun, Unsuitable
from kmp.parameters import METHODS, SWEEPS
from kmp.run import PlannedRun

Names = Annotated[tuple[str, ...], v.parsed(v.several(v.name))]
_PanelLetter = Annotated[str, v.parsed(v.word(*PANEL_LETTERS))]

_cell_or_bond = v.whole(0, MAX_CELLS)
_OPTIONS_OF_SOME_KINDS = {option for kind in KINDS.values() for option in kind.options}


def _optional(parse: v.Parser) -> Any:
    """The validator of a key that may be null."""
    return v.parsed(v.optional(parse))


def _abscissa(value: Any) -> Any:
    """Parse the key `x`, where "baths" is short for "bath_difference"."""
    parse = v.word(*curves.ABSCISSAE)
    return parse(curves.spelt_out(value))


def _partner(value: Any) -> Any:
    """Parse a cell's number, or a word for a cell, in British or American spelling."""
    british = {"center": "centre", "neighbor": "neighbour"}.get(str(value).lower(), value)
    return v.word_or(PARTNER_WORDS, _cell_or_bond)(british)


def _formula(*, takes_x: bool) -> v.Parser:
    """Make a parser that checks a formula, and returns its text."""

    def parse(value: Any) -> str:
        if not isinstance(value, str):
            raise ValueError("give one formula, in quotes if it has a comma")
        return Formula(value, takes_x=takes_x).text

    return parse


class Figure(look.Axes):
    """One entry under `figures`. The manual, docs/configuration.md, describes each key."""

    # Keep the fields' names, order and defaults, or stored results may look stale (see `Section`).
    kind: Annotated[str, v.parsed(v.word(*KINDS))]
    experiment: Names

    # Which runs are shown.
    nu: Nus = None
    cells: Cells = None
    rate: Annotated[Any, _optional(v.one_or_several(v.rate))] = None
    exchanged: Annotated[Any, _optional(v.one_or_several(v.exchanged))] = None
    baths: Baths = None
    bath_correlation: Annotated[Any, _optional(v.bath_correlations)] = None
    profile: Annotated[Any, _optional(v.one_or_several(v.whole(0, MAX_RUNS)))] = None
    method: Annotated[Any, _optional(v.one_or_several(v.word(*METHODS)))] = None

    # The options that only some kinds take.
    cell: Annotated[Any, _optional(v.one_or_several(_cell_or_bond))] = None
    x: Annotated[str | None, _optional(_abscissa)] = None
    y: Annotated[str | None, _optional(v.word(*curves.ordinates()))] = None
    series: Annotated[str | None, _optional(v.word(*curves.SERIES))] = None
    time: Annotated[Any, _optional(v.word_or(["last", "average"], v.zero_or_positive))] = None
    bond: Annotated[Any, _optional(v.one_or_several(_cell_or_bond))] = None
    partner: Annotated[Any, _optional(_partner)] = None
    fit: Annotated[bool | None, _optional(v.flag)] = None
    residuals: Annotated[bool | None, _optional(v.flag)] = None
    x_factor: Annotated[str | None, _optional(_formula(takes_x=False))] = None
    y_factor: Annotated[str | None, _optional(_formula(takes_x=False))] = None
    compare: Annotated[str | None, _optional(_formula(takes_x=True))] = None
    labels: Annotated[Any, _optional(v.several(v.text))] = None
    fit_from: Annotated[float | None, _optional(v.signed)] = None

    # The appearance. The axes' limits, scales and labels are inherited from `look.Axes`.
    title: look.OptionalText = None
    size: Annotated[Any, _optional(v.pair(look.inches, "a width and a height in inches"))] = None
    colours: Annotated[Any, _optional(look.colours)] = None
    style: look.OptionalText = None
    panels: dict[_PanelLetter, look.Axes] = Field(default_factory=dict)
    legend_title: look.OptionalText = None
    font_size: Annotated[float | None, _optional(look.font_size)] = None
    mathtext: Annotated[bool | None, _optional(v.flag)] = None
    inset: Annotated[bool | None, _optional(v.flag)] = None
    dpi: Annotated[float | None, _optional(look.dpi)] = None

    keys_after_release_3 = (
        "profile",
        "x_factor",
        "y_factor",
        "compare",
        "labels",
        "fit_from",
        "legend_title",
        "font_size",
        "mathtext",
        "inset",
        "dpi",
    )

    @model_validator(mode="after")
    def _typesets(self) -> Self:
        if self.mathtext:
            self.check_mathtext()
            for label in self.labels or ():
                with within("labels"):
                    look_checks.check_mathtext(label)
            for letter, panel in self.panels.items():
                with within("panels", letter):
                    panel.check_mathtext()
        return self

    @property
    def selection(self) -> dict[str, Any]:
        """The keys that were given to choose which runs are shown, such as {"nu": (1, 4)}."""
        return self.model_dump(include=set(SWEEPS), exclude_none=True)

    @property
    def options(self) -> dict[str, Any]:
        """The keywords to pass to the figure's function in `kmp.plots`.

        They lack `style`, whose path depends on where the config is.
        """
        return self.model_dump(exclude={"kind", "experiment", "style"}, exclude_none=True)

    @property
    def curve(self) -> curves.Curve:
        """What a figure of the kind `curve` shows."""
        return curves.Curve.from_options(self.options)

    @property
    def for_claims(self) -> "Figure":
        """A copy with only the keys that the figure's claims depend on.

        A claim is a physical result, usually the paper's, that is tested on the figure's runs.
        """
        keys = {"kind", "experiment", "cell", "partner", *SWEEPS}
        return Figure.model_construct(**{key: getattr(self, key) for key in keys})

    @property
    def takes_many_experiments(self) -> bool:
        """Whether the figure may show several experiments."""
        return KINDS[self.kind].many_experiments

    def matching_runs(self, runs: Sequence[AnyRun]) -> list[AnyRun]:
        """All the runs that match the figure's selection, whether they are drawn or not."""
        return matching(runs, self.selection)

    def shown_runs(self, runs: Sequence[PlannedRun]) -> list[PlannedRun]:
        """The matching runs that are drawn. A profile, for example, draws only the largest nu."""
        return KINDS[self.kind].picks(runs, self.selection)

    def check(self, experiment: str, runs: Sequence[PlannedRun]) -> None:
        """Check that the figure can show one experiment's runs, or raise a Mismatch for a key."""
        kind = KINDS[self.kind]
        self._check_keys_suit_kind()
        try:
            shown = self.shown_runs(runs)
            if kind.check_options:
                kind.check_options(runs, self.selection, self.options)
        except Unsuitable as error:
            raise Mismatch((error.option,), f"for {experiment}, {error.remedy}") from None

        fewest_cells = min(run.setup.chain.cells for run in shown)
        self._check_cells_exist(fewest_cells)
        self._check_panels_exist(fewest_cells)

        for need in kind.needs:
            if not need.is_met(shown, runs):
                raise Mismatch(
                    ("experiment",),
                    f"a {self.kind} figure needs {need.text}: change experiments.{experiment}, "
                    "pick other runs, or leave it out of build",
                )

    def _check_keys_suit_kind(self) -> None:
        kind = KINDS[self.kind]
        for option in sorted(_OPTIONS_OF_SOME_KINDS - set(kind.options)):
            if getattr(self, option) is not None:
                raise Mismatch((option,), f"remove it: a {self.kind} figure has no {option}")
        for option in kind.required:
            if getattr(self, option) is None:
                required = " and ".join(kind.required)
                raise Mismatch((option,), f"add it: a {self.kind} figure needs {required}")

        if len(self.experiment) > 1 and not kind.many_experiments:
            raise Mismatch(("experiment",), f"a {self.kind} figure takes one experiment")
        if isinstance(self.cell, tuple) and not kind.many_cells:
            raise Mismatch(("cell",), f"a {self.kind} figure shows one cell: give one")
        if self.nu is not None and len(self.nu) > 1 and kind.shows_one_run:
            raise Mismatch(("nu",), f"a {self.kind} figure shows one nu: give one")

    def _check_cells_exist(self, cells: int) -> None:
        for option in ("cell", "partner"):
            index = getattr(self, option)
            if isinstance(index, int) and index >= cells:
                raise Mismatch((option,), f"use 0 to {cells - 1}")

    def _check_panels_exist(self, cells: int) -> None:
        letters = PANEL_LETTERS[: KINDS[self.kind].panel_count(cells, self.options)]
        unknown = sorted(set(self.panels) - set(letters))
        if unknown:
            raise Mismatch(("panels", unknown[0]), f"this figure's panels are {', '.join(letters)}")
