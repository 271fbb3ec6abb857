"""What a config asks for: figures, the runs behind them, and their shards."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from kmp.config.layers import Layers
from kmp.config.runs import PlannedRun, runs_of
from kmp.config.schema import Config, Figure
from kmp.config.section import Mismatch
from kmp.study.shards import Shard, shards_of

MAX_ROWS = 5_000_000  # in one experiment's tables
MAX_SHARDS = 50_000


@dataclass(frozen=True)
class Plan:
    config: Config

    @classmethod
    def of(cls, layers: Layers, **overrides: Any) -> Self:
        """A checked plan, or a StudyError."""
        with layers.explained():
            plan = cls(Config.model_validate(layers.values | overrides))
            plan._check_limits()
        return plan

    @cached_property
    def figures(self) -> dict[str, Figure]:
        """Those in `build`."""
        return {name: self.config.figure(name) for name in self.config.build}

    @cached_property
    def experiments(self) -> dict[str, list[PlannedRun]]:
        """Those that `build` needs."""
        names = dict.fromkeys(name for each in self.figures.values() for name in each.experiment)
        return {name: runs_of(self.config, name, self.config.scale) for name in names}

    @cached_property
    def shards(self) -> dict[str, Shard]:
        """By name, so that one which two experiments share counts once."""
        runs = (each for runs in self.experiments.values() for each in runs)
        return {shard.name: shard for each in runs for shard in shards_of(each)}

    def _check_limits(self) -> None:
        jobs = 0
        for name, runs in self.experiments.items():
            if (rows := sum(each.rows for each in runs)) > MAX_ROWS:
                raise Mismatch(
                    ("experiments", name, "samples"),
                    f"the tables would have {rows:,} rows, and the limit is {MAX_ROWS:,}: "
                    "use fewer samples, cells or values of nu, or no pairs",
                )
            if (jobs := jobs + sum(each.shard_count for each in runs)) > MAX_SHARDS:
                raise Mismatch(
                    ("experiments", name, "realisations"),
                    f"the build would have {jobs:,} jobs or more, and the limit is {MAX_SHARDS:,}: "
                    "lower it, or set max_events",
                )


def read_plan(files: Sequence[Path], options: dict[str, Any] | None = None) -> Plan:
    return Plan.of(Layers.read(files, options or {}))
