"""The plan of a build: the figures that a config asks for, the runs behind them, and their shards.

The config's key `build` lists the figures. A figure draws one or more *experiments*, and an
experiment is a named set of runs. A run's realisations are simulated in *shards*, one file each.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from kmp._util.arguments import expand_tilde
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
PAPER_FIGURES = ("fig1", "fig2", "fig3")  # the paper's own figures, which are made first


@dataclass(frozen=True)
class Plan:
    """All that a build of one config makes. `Plan.of` and `read_plan` give a checked one.

    Attributes:
        config: The config, merged with its *overlays*: further files that override some keys.
        home: The folder that paths of matplotlib style files start from. If None, they are ignored.
    """

    config: Config
    home: Path | None = None

    @classmethod
    def of(cls, layers: Layers, **overrides: Any) -> Self:
        """Plan a config and its overlays, with `overrides` in place of their top-level keys.

        A mistake in them raises a StudyError that names the file and the line.
        """
        with layers.explained():
            config = Config.model_validate(layers.values | overrides)
            plan = cls(config, layers.home)
            plan._check_size()
            plan._check_figures()
            plan._check_styles()
        return plan

    @cached_property
    def figures(self) -> dict[str, Figure]:
        """The figures that `build` lists, by name."""
        return {name: self.config.figure(name) for name in self.config.build}

    @cached_property
    def experiments(self) -> dict[str, list[PlannedRun]]:
        """The runs of each experiment that the figures draw, by its name."""
        # Each run has at least one shard, so a huge build can be refused before its runs are made.
        # Counts are capped at MAX_RUNS, since `config.runs` refuses more with a clearer message.
        run_counts = {}
        for figure in self.figures.values():
            for name in figure.experiment:
                run_counts[name] = min(self.config.experiments[name].run_count, MAX_RUNS)
        _check_shard_counts(run_counts)
        return {name: self.config.runs(name) for name in run_counts}

    @cached_property
    def shards(self) -> dict[str, Shard]:
        """The shards of all the runs, by name. A shard in two experiments counts once."""
        shards = {}
        for runs in self.experiments.values():
            for planned in runs:
                for shard in shards_of(planned):
                    shards[shard.name] = shard
        return shards

    @cached_property
    def styles(self) -> dict[str, Path]:
        """The matplotlib style file of each figure that has one, by the figure's name."""
        if self.home is None:
            return {}
        styles = {}
        for name in self.figures:
            if style := self.config.style_of(name):
                styles[name] = self.home / expand_tilde(style)  # `expand_tilde` expands ~
        return styles

    def is_urgent(self, name: str) -> bool:
        """Whether to make this figure or experiment first, as part of the paper's own figures."""
        return any(
            name == figure_name or name in self.figures[figure_name].experiment
            for figure_name in PAPER_FIGURES
            if figure_name in self.figures
        )

    def _check_size(self) -> None:
        shard_counts = {
            name: sum(shard_count(planned) for planned in runs)
            for name, runs in self.experiments.items()
        }
        _check_shard_counts(shard_counts)

    def _check_figures(self) -> None:
        for name, figure in self.figures.items():
            with within("figures", name):
                for experiment in figure.experiment:
                    figure.check(experiment, self.experiments[experiment])

    def _check_styles(self) -> None:
        # A file that several figures share is checked once, under the name of the last.
        figure_by_style = {path: name for name, path in self.styles.items()}
        for path, name in figure_by_style.items():
            key = ("figures", name, "style") if self.figures[name].style else ("style",)
            with within(*key):
                check_style(path)


def _check_shard_counts(count_by_experiment: dict[str, int]) -> None:
    """Refuse too many shards, and blame the experiment that takes the total over the limit."""
    total = 0
    for name, count in count_by_experiment.items():
        total += count
        if total > MAX_SHARDS:
            raise Mismatch(
                ("experiments", name, "realisations"),
                f"the build would have {total:,} shards (batches of realisations) or more, and the "
                f"limit is {MAX_SHARDS:,}: lower it, set max_events, or build fewer runs",
            )


def first_valid_plan(readings: Iterable[Layers]) -> tuple[Layers, Plan]:
    """Try each way of reading a config, and return the first valid reading with its plan.

    A *reading* is the config merged with its overlays. `Layers.read` gives one by today's rules,
    and may give a second by those of kmp's release 1. If none is valid, the first error is raised.
    """
    errors = []
    for layers in readings:
        try:
            plan = Plan.of(layers)
        except StudyError as error:
            errors.append(error)
        else:
            remarks = [
                "Your config files are merged by the rules of kmp's release 1, because the present "
                f"rules give this error: {refusal}"
                for refusal in errors
            ]
            return layers._replace(remarks=[*remarks, *layers.remarks]), plan
    raise errors[0]


def read_plan(files: Sequence[Path], options: dict[str, Any] | None = None) -> Plan:
    """Read a config and its overlays, and plan them.

    Later files override earlier ones, and `options` override them all, as `--config` does. A
    mistake in any of them raises a StudyError.
    """
    _, plan = first_valid_plan(Layers.read(files, options or {}))
    return plan
