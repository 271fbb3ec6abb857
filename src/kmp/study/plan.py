"""What a config asks for: runs, their realisations and their shards."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from kmp.files import FORMAT
from kmp.fingerprint import fingerprint, kernel_fingerprint
from kmp.model import Chain, Start
from kmp.simulation.work import HISTOGRAM_BINS, Run
from kmp.study import paths
from kmp.study.schema import Config, Figure, Mismatch

MAX_RUNS = 256  # in one experiment
MAX_ROWS = 5_000_000  # in one experiment's tables
MAX_JOBS = 50_000


class Shard(NamedTuple):
    name: str  # "<the run's identity>/<first realisation>-<one past the last>"
    run: Run
    realisations: range

    @property
    def path(self) -> str:
        return paths.SHARD.format(shard=self.name)


@dataclass(frozen=True)
class PlannedRun:
    nu: int | None  # the swept value
    run: Run
    realisations: int
    requested: int  # before max_events

    @cached_property
    def identity(self) -> str:
        """Everything that the bits of its shards depend on. No experiment's name is among it."""
        run = self.run
        return fingerprint([FORMAT, kernel_fingerprint(), run.key, run.pairs, run.histogram])

    def shard(self, part: range) -> Shard:
        return Shard(f"{self.identity}/{part.start}-{part.stop}", self.run, part)

    def shards(self) -> Iterator[Shard]:
        return map(self.shard, self.run.shards(self.realisations))

    @property
    def shard_count(self) -> int:
        return -(-self.realisations // self.run.shard_size)

    @property
    def rows(self) -> int:
        cells = self.run.chain.cells
        bins = cells * HISTOGRAM_BINS if self.run.histogram else 0
        return self.run.values + len(self.run.times) * cells + bins


@dataclass(frozen=True)
class Plan:
    config: Config

    @cached_property
    def figures(self) -> dict[str, Figure]:
        """Those in `build`."""
        return {name: self.config.figure(name) for name in self.config.build}

    @cached_property
    def experiments(self) -> dict[str, list[PlannedRun]]:
        """Those that `build` needs."""
        names = dict.fromkeys(name for each in self.figures.values() for name in each.experiment)
        return {name: self.runs(name, self.config.scale) for name in names}

    @cached_property
    def shards(self) -> dict[str, Shard]:
        """By name, so that one which two experiments share counts once."""
        runs = (each for runs in self.experiments.values() for each in runs)
        return {shard.name: shard for each in runs for shard in each.shards()}

    @property
    def outputs(self) -> list[str]:
        """The figures and tables."""
        figures = paths.figure_files(*self.figures, formats=self.config.formats)
        return figures + paths.experiment_files(*self.experiments)

    @property
    def targets(self) -> list[str]:
        """All that a build delivers."""
        return [*self.outputs, *paths.STUDY_FILES]

    def runs(self, name: str, scale: str) -> list[PlannedRun]:
        """The runs of any experiment in the config, whether or not it is to be built."""
        experiment, key = self.config.experiments[name], ("experiments", name)
        if scale not in experiment.realisations:
            raise Mismatch((*key, "realisations"), f"give a count for the {scale} scale too")
        if len(experiment.nu or ()) > MAX_RUNS:
            raise Mismatch((*key, "nu"), f"give at most {MAX_RUNS} values")
        requested, budget = experiment.realisations[scale], experiment.max_events.get(scale)
        start = Start(experiment.start.kind, experiment.start.temperature)
        times = tuple(np.linspace(0, experiment.duration, experiment.samples + 1).tolist())
        planned = []
        for nu in experiment.nu or [None]:
            cells = [nu] * experiment.length if nu else experiment.nu_per_cell or ()
            rate = cells[0] if experiment.rate == "nu" else experiment.rate
            chain, seed = Chain(cells, experiment.baths, rate), self.config.seed
            try:
                run = Run(chain, start, times, seed, experiment.pairs, experiment.histogram)
            except ValueError as error:
                raise Mismatch((*key, "duration"), str(error)) from None
            fitting = min(requested, budget / run.events) if budget and run.events else requested
            if fitting < 2:
                remedy = f"raise it to {2 * run.events:.3g}, which two realisations take"
                raise Mismatch((*key, "max_events"), remedy)
            planned.append(PlannedRun(nu, run, int(fitting), requested))
        return planned

    def check_limits(self) -> None:
        jobs = 0
        for name, runs in self.experiments.items():
            if (rows := sum(each.rows for each in runs)) > MAX_ROWS:
                raise Mismatch(
                    ("experiments", name, "samples"),
                    f"the tables would have {rows:,} rows, and the limit is {MAX_ROWS:,}: "
                    "use fewer samples, cells or values of nu, or no pairs",
                )
            if (jobs := jobs + sum(each.shard_count for each in runs)) > MAX_JOBS:
                raise Mismatch(
                    ("experiments", name, "realisations"),
                    f"the build would have {jobs:,} jobs or more, and the limit is {MAX_JOBS:,}: "
                    "lower it, or set max_events",
                )
