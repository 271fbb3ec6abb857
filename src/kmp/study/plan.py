"""What a config asks for: figures, the runs behind them, and their shards."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from pathlib import Path
from typing import Any, Self

from kmp._util.arguments import at_home
from kmp._util.errors import StudyError
from kmp.config.figure import Figure
from kmp.config.layers import Layers
from kmp.config.look import check_style
from kmp.config.schema import Config
from kmp.config.section import Mismatch, within
from kmp.config.sweeps import MAX_RUNS
from kmp.run import PlannedRun
from kmp.simulation.work import shard_count
from kmp.study.shards import Shard, shards_of

MAX_SHARDS = 50_000
THE_PAPERS = "fig1", "fig2", "fig3"  # figures, which are made first


@dataclass(frozen=True)
class Plan:
    config: Config
    home: Path | None = None  # of the style files

    @classmethod
    def of(cls, layers: Layers, **overrides: Any) -> Self:
        """A checked plan, or a StudyError."""
        with layers.explained():
            plan = cls(Config.model_validate(layers.values | overrides), layers.home)
            plan._check()
        return plan

    @cached_property
    def figures(self) -> dict[str, Figure]:
        """Those in `build`."""
        return {name: self.config.figure(name) for name in self.config.build}

    @cached_property
    def experiments(self) -> dict[str, list[PlannedRun]]:
        """Those that `build` needs."""
        names = dict.fromkeys(name for each in self.figures.values() for name in each.experiment)
        self._check_shards(
            {name: min(self.config.experiments[name].run_count, MAX_RUNS) for name in names}
        )
        return {name: self.config.runs(name) for name in names}

    @cached_property
    def shards(self) -> dict[str, Shard]:
        """By name, so that one which two experiments share counts once."""
        runs = (each for runs in self.experiments.values() for each in runs)
        return {shard.name: shard for each in runs for shard in shards_of(each)}

    @cached_property
    def styles(self) -> dict[str, Path]:
        """The style file of each figure that has one."""
        given = {name: self.config.style_of(name) for name in self.figures}
        return {n: self.home / at_home(path) for n, path in given.items() if path and self.home}

    def is_urgent(self, name: str) -> bool:
        """Whether this is one of the paper's figures, or an experiment behind one."""
        papers = (each for each in THE_PAPERS if each in self.figures)
        return any(name in (each, *self.figures[each].experiment) for each in papers)

    def _check_shards(self, counts: dict[str, int]) -> None:
        for name, shards in zip(counts, accumulate(counts.values()), strict=True):
            if shards > MAX_SHARDS:
                raise Mismatch(
                    ("experiments", name, "realisations"),
                    f"the build would have {shards:,} shards or more, and the limit is "
                    f"{MAX_SHARDS:,}: lower it, set max_events, or build fewer runs",
                )

    def _check(self) -> None:
        runs = self.experiments
        self._check_shards({name: sum(shard_count(each) for each in runs[name]) for name in runs})
        for name, figure in self.figures.items():
            with within("figures", name):
                for experiment in figure.experiment:
                    figure.check(experiment, self.experiments[experiment])
        for path, name in {path: name for name, path in self.styles.items()}.items():
            with within(*(("figures", name) if self.figures[name].style else ()), "style"):
                check_style(path)


def first_plan(readings: Iterable[Layers]) -> tuple[Layers, Plan]:
    """The first reading that can be planned, or what is wrong with the first of all."""
    errors = []
    for layers in readings:
        try:
            plan = Plan.of(layers)
        except StudyError as error:
            errors.append(error)
        else:
            said = [f"The overlay is read as by release 1. Otherwise: {each}" for each in errors]
            return layers._replace(remarks=[*said, *layers.remarks]), plan
    raise errors[0]


def read_plan(files: Sequence[Path], options: dict[str, Any] | None = None) -> Plan:
    return first_plan(Layers.read(files, options or {}))[1]
