"""An experiment's keys, spelt out into its runs."""

from dataclasses import dataclass

import numpy as np

from kmp.config.experiment import Experiment
from kmp.config.schema import Config
from kmp.config.section import Mismatch
from kmp.keys import Key
from kmp.model import HISTOGRAM_BINS, Chain, Start
from kmp.simulation.work import Run

MAX_RUNS = 256  # in one experiment


@dataclass(frozen=True)
class PlannedRun:
    key: Key
    run: Run
    realisations: int
    requested: int  # before max_events

    @property
    def shard_count(self) -> int:
        return -(-self.realisations // self.run.shard_size)

    @property
    def rows(self) -> int:
        cells = self.run.chain.cells
        bins = cells * HISTOGRAM_BINS if self.run.histogram else 0
        return self.run.values + len(self.run.times) * cells + bins


def runs_of(config: Config, name: str, scale: str) -> list[PlannedRun]:
    try:
        return _runs(config.experiments[name], config.seed, scale)
    except Mismatch as error:
        raise Mismatch(("experiments", name, *error.key), str(error)) from None


def _runs(experiment: Experiment, seed: int, scale: str) -> list[PlannedRun]:
    if scale not in experiment.realisations:
        raise Mismatch(("realisations",), f"give a count for the {scale} scale too")
    if len(experiment.nu or ()) > MAX_RUNS:
        raise Mismatch(("nu",), f"give at most {MAX_RUNS} values")
    requested, budget = experiment.realisations[scale], experiment.max_events.get(scale)
    start = Start(experiment.start.kind, experiment.start.temperature)
    times = tuple(np.linspace(0, experiment.duration, experiment.samples + 1).tolist())
    planned = []
    for nu in experiment.nu or [None]:
        cells = [nu] * experiment.length if nu else experiment.nu_per_cell or ()
        rate = cells[0] if experiment.rate == "nu" else experiment.rate
        chain = Chain(cells, experiment.baths, rate)
        try:
            run = Run(chain, start, times, seed, experiment.pairs, experiment.histogram)
        except ValueError as error:
            raise Mismatch(("duration",), str(error)) from None
        fitting = min(requested, budget / run.events) if budget and run.events else requested
        if fitting < 2:
            remedy = f"raise it to {2 * run.events:.3g}, which two realisations take"
            raise Mismatch(("max_events",), remedy)
        planned.append(PlannedRun({"nu": nu}, run, int(fitting), requested))
    return planned
