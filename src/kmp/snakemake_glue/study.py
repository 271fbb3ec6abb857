"""A study as the rules see it: its folder, its plan, and anything else that its config defines."""

import fcntl
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, cached_property
from pathlib import Path

from kmp._util.errors import WARNING, StudyError, one_line
from kmp.config.figure import Figure
from kmp.config.layers import Layers
from kmp.config.section import Mismatch
from kmp.run import PlannedRun
from kmp.simulation.work import shard_count
from kmp.study import costs, housekeeping, paths, upgrade
from kmp.study.figure_numbers import FigureNumbers
from kmp.study.plan import MAX_SHARDS, Plan, first_plan
from kmp.study.receipts import Job, Receipts
from kmp.study.safe_copies import SafeCopies
from kmp.study.shards import Shard, name_at, shards_of


class Study:
    def __init__(self, readings: Iterable[Layers], root: Path, remarks: list[str]) -> None:
        self.layers, self.plan = first_plan(readings)
        self.root, self.remarks, self.receipts = root, remarks, Receipts(root)
        self.numbers = FigureNumbers(root)
        self.safe_copies = SafeCopies(self.receipts)
        self.refusal: StudyError | None = None
        self._plan_of_only = cache(lambda name: Plan.of(self.layers, build=name))

    @contextmanager
    def _insisting(self) -> Iterator[None]:
        """Snakemake passes over a rule's exception if the job's output exists, however stale."""
        try:
            yield
        except StudyError as error:
            self.refusal = error
            raise SystemExit(one_line(error)) from None

    def plan_with(self, stage: str, name: str) -> Plan:
        """A plan that has this job. One outside `build` is checked only when it is asked for."""
        in_build = self.plan.figures if stage == "plot" else self.plan.experiments
        with self._insisting():
            return self._plan_of_only(name) if name and name not in in_build else self.plan

    def figure(self, name: str) -> Figure:
        return self.plan_with("plot", name).figures[name]

    def runs(self, experiment: str) -> list[PlannedRun]:
        return self.plan_with("tabulate", experiment).experiments[experiment]

    def shards_at(self, files: Iterable[str]) -> list[Shard]:
        with self._insisting():
            if unknown := [path for path in files if name_at(path) not in self._shards]:
                raise StudyError(
                    f"no run of this config and kernel makes {unknown[0]}. Build again."
                )
        return [self._shards[name_at(path)][1] for path in files]

    def experiment_of(self, shard: Shard) -> str:
        return self._shards[shard.name][0]

    def bundles(self) -> list[list[Shard]]:
        """Brief shards share a job. It remakes all of its own, so new ones never join old ones."""
        groups: dict[tuple[str, bool], list[Shard]] = {}
        for experiment, shard in self._shards.values():
            groups.setdefault((experiment, (self.root / shard.path).exists()), []).append(shard)
        return [bundle for shards in groups.values() for bundle in costs.bundles(shards)]

    def cost(self, job: Job) -> costs.Cost:
        if job.stage == "simulate":
            return costs.simulate(*self.shards_at(job.outputs))
        if job.is_derived:
            return costs.SMALL
        return costs.of(job.stage, self.plan_with(job.stage, job.name), job.name)

    @cached_property
    def _shards(self) -> dict[str, tuple[str, Shard]]:
        """Those of every experiment that could be built, each under the first that has it."""
        found: dict[str, tuple[str, Shard]] = {}
        names = dict.fromkeys([*self.plan.experiments, *self.plan.config.experiments])
        for name in sorted(names, key=self.plan.is_urgent, reverse=True):
            with suppress(Mismatch):
                runs = self.plan.experiments.get(name) or self.plan.config.runs(name)
                if sum(shard_count(each) for each in runs) <= MAX_SHARDS:
                    for shard in (shard for each in runs for shard in shards_of(each)):
                        found.setdefault(shard.name, (name, shard))
        return found

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Snakemake's own lock covers only the files that a build will write, and not for `prune`.

        This one covers the study, and ends with the process however that ends.
        """
        path = self.root / paths.LOCK
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise StudyError(
                    f"another build is at work on {self.root / paths.RESULTS}, and holds its lock. "
                    "Nothing was changed. Wait for it to end, or stop it."
                ) from None
            except OSError as error:  # as on Lustre without flock, or NFS without its lock daemon
                self.remarks.append(
                    f"{WARNING}this file system cannot lock {path} ({error.strerror}), so run one "
                    "build of this study at a time."
                )
            yield

    def check_folders(self) -> None:
        """Such as a link to a scratch disk that has since been purged."""
        own = paths.RESULTS, paths.FIGURES, paths.SHARDS, paths.BUILD, paths.LOGS
        for folder in (*own, *(paths.RESULTS / name for name in self.plan.experiments)):
            if (path := self.root / folder).is_symlink() and not path.exists():
                raise StudyError(
                    f"{path} is a link to {path.readlink()}, which leads nowhere. Make that "
                    "folder again, or remove the link."
                )
            if path.exists() and not path.is_dir():
                raise StudyError(f"{path} is a file, and the build needs a folder there. Move it.")

    def begin(self) -> None:
        """The first things that the lock's holder does."""
        upgrade.take_over(self.root)
        housekeeping.drop_unfinished(self.root)
