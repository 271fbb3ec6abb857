"""The top-level keys of config.yaml, and the checks on the names of experiments and figures.

docs/configuration.md describes each key, and a test checks that it agrees with the code. A key is
declared as `Annotated[type, parsed(parser)]`, with a parser from `kmp.config.values`.
"""

from typing import Annotated, Self

from pydantic import Field, model_validator

from kmp.config import look
from kmp.config import values as v
from kmp.config.experiment import Experiment
from kmp.config.figure import Figure, Names
from kmp.config.hints import by_spelling
from kmp.config.section import Mismatch, Section, within
from kmp.config.sweeps import plan_runs
from kmp.run import MAX_SEED, PlannedRun

_Name = Annotated[str, v.parsed(v.name)]


class Config(Section):
    """A whole study. `build` names which of its experiments and figures are to be made."""

    title: look.OptionalText = None
    seed: Annotated[int, v.parsed(v.whole(0, MAX_SEED))]
    scale: Annotated[str, v.parsed(v.word(*v.SCALES))] = "draft"
    formats: Annotated[tuple[str, ...], v.parsed(v.several(v.word(*v.FORMATS)))] = ("pdf", "png")
    style: look.OptionalText = None
    reuse: Annotated[tuple[str, ...], v.parsed(v.folders)] = ()
    build: Names
    experiments: dict[_Name, Experiment]
    figures: dict[_Name, Figure] = Field(default_factory=dict)

    keys_after_release_3 = ("title", "reuse")

    def figure(self, name: str) -> Figure:
        """The figure of this name. An experiment's name gives its default figure, an overview."""
        if name in self.figures:
            return self.figures[name]
        return Figure(kind="overview", experiment=(name,))

    def style_of(self, name: str) -> str | None:
        """The path of a figure's style file: its own, or else the top level's, if there is one."""
        figure = self.figure(name)
        return figure.style if figure.style else self.style

    def runs(self, name: str, scale: str | None = None) -> list[PlannedRun]:
        """The runs of this experiment. `scale` is "draft" or "paper", by default `self.scale`."""
        if scale is None:
            scale = self.scale
        with within("experiments", name):
            return plan_runs(self.experiments[name], self.seed, scale)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self._check_names_differ()
        self._check_build()
        return self

    def _check_names_differ(self) -> None:
        """Refuse two names whose files would overwrite each other."""
        spellings: dict[str, str] = {}
        for section in ("experiments", "figures"):
            for name in getattr(self, section):
                first_spelling = spellings.setdefault(name.lower(), name)
                if name != first_spelling:
                    remedy = f"rename it: some disks cannot tell it from {first_spelling}"
                    raise Mismatch((section, name), remedy)

        # A figure may take the name of an experiment that it shows, to replace the default figure.
        for name, figure in self.figures.items():
            if name in self.experiments and name not in figure.experiment:
                raise Mismatch(("figures", name), "rename it: another experiment has this name")

    def _check_build(self) -> None:
        """Refuse a name in `build` that is unknown, or whose figure has an unknown experiment."""
        known_names = self.experiments | self.figures
        for name in self.build:
            if name not in known_names:
                remedy = f"{name} is no figure or experiment: {by_spelling(name, known_names)}"
                raise Mismatch(("build",), remedy)
            for experiment in self.figure(name).experiment:
                if experiment not in self.experiments:
                    suggestion = by_spelling(experiment, self.experiments)
                    remedy = f"{experiment} is no experiment: {suggestion}"
                    raise Mismatch(("figures", name, "experiment"), remedy)
