"""A study as the rules see it: its folder, its plan, and anything else that its config defines."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from filelock import FileLock, Timeout

from kmp.config.layers import Layers
from kmp.config.runs import PlannedRun
from kmp.config.schema import Figure
from kmp.errors import StudyError, plain_errors
from kmp.files import as_json, write_text
from kmp.study import costs, paths, upgrade
from kmp.study.plan import Plan
from kmp.study.receipts import Receipts
from kmp.study.shards import Shard


class Study:
    def __init__(self, layers: Layers, root: Path, remarks: list[str]) -> None:
        self.layers, self.root, self.remarks = layers, root, remarks
        self.plan, self.receipts = Plan.of(layers), Receipts(root)
        self._plan_of_only = cache(lambda name: Plan.of(layers, build=name))

    def plan_with(self, stage: str, name: str) -> Plan:
        """A plan that has this job. One outside `build` is checked only when it is asked for."""
        # Snakemake would pass over an exception if the job's output exists, however stale.
        with plain_errors():
            if stage == "simulate":
                return self._plan_with_shard(name)
            in_build = self.plan.figures if stage == "plot" else self.plan.experiments
            return self._plan_of_only(name) if name and name not in in_build else self.plan

    def figure(self, name: str) -> Figure:
        return self.plan_with("plot", name).figures[name]

    def runs(self, experiment: str) -> list[PlannedRun]:
        return self.plan_with("tabulate", experiment).experiments[experiment]

    def shard(self, name: str) -> Shard:
        return self.plan_with("simulate", name).shards[name]

    def cost(self, stage: str, name: str = "") -> costs.Cost:
        return costs.of(stage, self.plan_with(stage, name), name)

    def _plan_with_shard(self, name: str) -> Plan:
        if name in self.plan.shards:
            return self.plan
        for experiment in self.plan.config.experiments:
            with suppress(StudyError):
                if name in (plan := self._plan_of_only(experiment)).shards:
                    return plan
        raise StudyError(f"no run of this config and kernel has the shard {name}. Build again.")

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Snakemake's own lock covers only the files that a build will write, and not for `prune`.

        This one covers the study, and ends with the process however that ends.
        """
        lock = FileLock(self.root / paths.LOCK)
        try:
            lock.acquire(blocking=False)
        except Timeout:
            raise StudyError(
                f"another build is at work on {self.root / paths.RESULTS}, and holds its lock. "
                "Nothing was changed. Wait for it to end, or stop it."
            ) from None
        try:
            yield
        finally:
            lock.release()

    def begin(self) -> None:
        """The first things that the lock's holder does."""
        upgrade.take_over(self.root)
        write_text(self.root / paths.FROZEN_CONFIG, as_json(self.layers.values))
