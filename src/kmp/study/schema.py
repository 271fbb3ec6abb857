"""The keys of config.yaml. docs/configuration.md describes each; a test keeps them in step."""

from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, model_validator

from kmp.model import MAX_CELLS, MAX_NU
from kmp.simulation.work import MAX_REALISATIONS, MAX_SEED
from kmp.study import values as v
from kmp.study.kinds import KINDS
from kmp.study.paths import FORMATS
from kmp.study.reading import Key

MAX_SAMPLES = 100_000

_nu = v.whole(1, MAX_NU)
_Names = Annotated[tuple[str, ...], v.parsed(v.several(v.name))]
_Nus = Annotated[tuple[int, ...] | None, v.parsed(v.optional(v.several(_nu)))]
_Flag = Annotated[bool, v.parsed(v.flag)]


class Mismatch(ValueError):
    """A key whose value does not go with the others. The message is the remedy."""

    def __init__(self, key: Key, remedy: str) -> None:
        super().__init__(remedy)
        self.key = key


class _Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class StartConfig(_Section):
    kind: Annotated[Literal["fixed", "equilibrium"], v.parsed(v.word("fixed", "equilibrium"))]
    temperature: Annotated[float | tuple[float, ...], v.parsed(v.one_or_per_cell(v.temperature))]


class Experiment(_Section):
    cells: Annotated[int | None, v.parsed(v.optional(v.whole(1, MAX_CELLS)))] = None
    nu: _Nus = None
    nu_per_cell: Annotated[
        tuple[int, ...] | None, v.parsed(v.optional(v.several(_nu, distinct=False)))
    ] = None
    baths: Annotated[tuple[float, float] | None, v.parsed(v.optional(v.baths))]
    rate: Annotated[float | Literal["nu"], v.parsed(v.rate)]
    start: StartConfig
    duration: Annotated[float, v.parsed(v.positive)]
    samples: Annotated[int, v.parsed(v.whole(1, MAX_SAMPLES))] = 100
    realisations: Annotated[dict[str, int], v.parsed(v.per_scale(v.whole(2, MAX_REALISATIONS)))]
    max_events: Annotated[
        dict[str, float | None], v.parsed(v.per_scale(v.optional(v.positive)))
    ] = dict.fromkeys(v.SCALES)
    pairs: _Flag = False
    histogram: _Flag = False

    @property
    def length(self) -> int:
        return self.cells or len(self.nu_per_cell or ())

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.nu_per_cell is None:
            if self.nu is None:
                raise Mismatch(("nu",), "give nu, or nu_per_cell for unequal cells")
            if self.cells is None:
                raise Mismatch(("cells",), "give the number of cells")
        elif self.nu is not None:
            raise Mismatch(("nu_per_cell",), "give nu or nu_per_cell, not both")
        elif len(self.nu_per_cell) != self.length or self.length > MAX_CELLS:
            count = self.cells or f"at most {MAX_CELLS:,}"
            raise Mismatch(("nu_per_cell",), f"give one value for each of {count} cells")
        elif self.rate == "nu":
            raise Mismatch(("rate",), "with nu_per_cell, use a number")
        if isinstance(self.start.temperature, tuple) and len(self.start.temperature) != self.length:
            raise Mismatch(
                ("start", "temperature"),
                f"give one number, or one for each of {self.length} cells, with no decimal commas",
            )
        return self


class Figure(_Section):
    kind: Annotated[str, v.parsed(v.word(*KINDS))]
    experiment: _Names
    nu: _Nus = None
    cell: Annotated[int | None, v.parsed(v.optional(v.whole(0, MAX_CELLS - 1)))] = None
    title: Annotated[str | None, v.parsed(v.optional(v.title))] = None


class Config(_Section):
    seed: Annotated[int, v.parsed(v.whole(0, MAX_SEED))]
    scale: Annotated[str, v.parsed(v.word(*v.SCALES))] = "draft"
    formats: Annotated[tuple[str, ...], v.parsed(v.several(v.word(*FORMATS)))] = ("pdf", "png")
    build: _Names
    experiments: dict[Annotated[str, v.parsed(v.name)], Experiment]
    figures: dict[Annotated[str, v.parsed(v.name)], Figure] = {}

    def figure(self, name: str) -> Figure:
        """The figure of this name, which for an experiment is its overview."""
        return self.figures.get(name) or Figure(kind="overview", experiment=(name,))

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        seen: dict[str, str] = {}
        for section in ("experiments", "figures"):
            for name in getattr(self, section):
                if seen.setdefault(name.lower(), name) != name:
                    remedy = f"rename it: some disks cannot tell it from {seen[name.lower()]}"
                    raise Mismatch((section, name), remedy)
        for name, figure in self.figures.items():
            if name in self.experiments and name not in figure.experiment:
                raise Mismatch(("figures", name), "rename it: another experiment has this name")
        for name in self.build:
            if name not in seen.values():
                remedy = f"{name} is no figure or experiment: {v.choose(name, seen.values())}"
                raise Mismatch(("build",), remedy)
            if name in self.figures:
                self._check_figure(("figures", name), self.figures[name])
        return self

    def _check_figure(self, key: Key, figure: Figure) -> None:
        kind = KINDS[figure.kind]
        for option in ("nu", "cell"):
            if getattr(figure, option) is not None and option not in kind.options:
                raise Mismatch((*key, option), f"remove it: a {figure.kind} figure has no {option}")
        if len(figure.experiment) > 1 and not kind.many_experiments:
            raise Mismatch((*key, "experiment"), f"a {figure.kind} figure takes one experiment")
        if len(figure.nu or ()) > 1 and kind.one_run:
            raise Mismatch((*key, "nu"), f"a {figure.kind} figure shows one nu: give one")
        for name in figure.experiment:
            if name not in self.experiments:
                remedy = f"{name} is no experiment: {v.choose(name, self.experiments)}"
                raise Mismatch((*key, "experiment"), remedy)
            experiment = self.experiments[name]
            if not set(figure.nu or ()) <= set(experiment.nu or ()):
                remedy = f"leave it out, or choose among {name}'s nu, {v.show(experiment.nu)}"
                raise Mismatch((*key, "nu"), remedy)
            if (figure.cell or 0) >= experiment.length:
                raise Mismatch((*key, "cell"), f"use 0 to {experiment.length - 1}")
            for need in kind.needs:
                if not need.met(experiment):
                    remedy = f"a {figure.kind} figure needs {need.text}: change experiments.{name}"
                    raise Mismatch((*key, "experiment"), f"{remedy}, or take {key[1]} out of build")
