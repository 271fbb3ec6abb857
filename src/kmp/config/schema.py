"""The keys of config.yaml. docs/configuration.md describes each; a test keeps them in step."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from kmp.config import values as v
from kmp.config.experiment import Experiment, Nus
from kmp.config.kinds import KINDS
from kmp.config.reading import KeyPath
from kmp.config.section import Mismatch, Section
from kmp.model import MAX_CELLS
from kmp.simulation.work import MAX_SEED

_Names = Annotated[tuple[str, ...], v.parsed(v.several(v.name))]


class Figure(Section):
    kind: Annotated[str, v.parsed(v.word(*KINDS))]
    experiment: _Names
    nu: Nus = None
    cell: Annotated[int | None, v.parsed(v.optional(v.whole(0, MAX_CELLS - 1)))] = None
    # Snakemake's report puts the repr of a rule's params on its page unescaped.
    title: Annotated[str | None, v.parsed(v.optional(v.title))] = Field(default=None, repr=False)

    @property
    def selection(self) -> dict[str, Any]:
        """The values that its runs may have, for each parameter that it names."""
        return self.model_dump(include={"nu"}, exclude_none=True)

    @property
    def options(self) -> dict[str, Any]:
        """The keywords of its function in `kmp.plots`."""
        return self.model_dump(include=set(KINDS[self.kind].options), exclude_none=True)


class Config(Section):
    seed: Annotated[int, v.parsed(v.whole(0, MAX_SEED))]
    scale: Annotated[str, v.parsed(v.word(*v.SCALES))] = "draft"
    formats: Annotated[tuple[str, ...], v.parsed(v.several(v.word(*v.FORMATS)))] = ("pdf", "png")
    build: _Names
    experiments: dict[Annotated[str, v.parsed(v.name)], Experiment]
    figures: dict[Annotated[str, v.parsed(v.name)], Figure] = Field(default_factory=dict)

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

    def _check_figure(self, key: KeyPath, figure: Figure) -> None:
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
