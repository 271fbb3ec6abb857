"""The keys of config.yaml. docs/configuration.md describes each; a test keeps them in step."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from kmp.config import look
from kmp.config import values as v
from kmp.config.experiment import Experiment
from kmp.config.figure import Figure, Names
from kmp.config.section import Mismatch, Section, within
from kmp.config.sweeps import plan_runs
from kmp.run import MAX_SEED, PlannedRun


class Config(Section):
    seed: Annotated[int, v.parsed(v.whole(0, MAX_SEED))]
    scale: Annotated[str, v.parsed(v.word(*v.SCALES))] = "draft"
    formats: Annotated[tuple[str, ...], v.parsed(v.several(v.word(*v.FORMATS)))] = ("pdf", "png")
    style: look.Text = None
    build: Names
    experiments: dict[Annotated[str, v.parsed(v.name)], Experiment]
    figures: dict[Annotated[str, v.parsed(v.name)], Figure] = Field(default_factory=dict)

    def figure(self, name: str) -> Figure:
        """The figure of this name, which for an experiment is its overview."""
        return self.figures.get(name) or Figure(kind="overview", experiment=(name,))

    def style_of(self, name: str) -> str | None:
        return self.figure(name).style or self.style

    def runs(self, name: str, scale: str | None = None) -> list[PlannedRun]:
        """Of any experiment, whether or not it is to be built."""
        with within("experiments", name):
            return plan_runs(self.experiments[name], self.seed, scale or self.scale)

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
            for experiment in self.figure(name).experiment:
                if experiment not in self.experiments:
                    remedy = (
                        f"{experiment} is no experiment: {v.choose(experiment, self.experiments)}"
                    )
                    raise Mismatch(("figures", name, "experiment"), remedy)
        return self
