"""A *study* is a config and the folder for its results. Snakemake's rules ask it what to make.

The *plan* covers the figures in the config's `build` list, and the experiments behind them. The
study also covers the config's other figures and tables, which a user may ask for by file name.
An *experiment* is a named set of runs, and a *shard* is a file of sums over some realisations of
one run. A *stage* is one step of the workflow, such as simulate or plot.
"""

import fcntl
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from kmp._util.errors import WARNING, StudyError, one_line
from kmp.config.figure import Figure
from kmp.config.layers import Layers
from kmp.config.section import Mismatch
from kmp.run import PlannedRun
from kmp.simulation.work import shard_count
from kmp.study import costs, housekeeping, paths, upgrade
from kmp.study.figure_numbers import FigureNumbers
from kmp.study.plan import MAX_SHARDS, Plan, first_valid_plan
from kmp.study.receipts import Job, Receipts
from kmp.study.reuse import Reuse
from kmp.study.safe_copies import SafeCopies
from kmp.study.shards import Shard, name_at, shards_of


class _KnownShard(NamedTuple):
    shard: Shard
    experiment: str  # if several experiments share the shard, the first of them


class Study:
    """One config, and the folder `root` in which its results and figures are made.

    `readings` are one or two versions of the config: its files merged as kmp does now, and as its
    release 1 did. The first valid one is used. `remarks` are lines to print below the plan.
    """

    def __init__(self, readings: Iterable[Layers], root: Path, remarks: list[str]) -> None:
        self.layers, self.plan = first_valid_plan(readings)
        self.root = root
        self.remarks = remarks
        self.reuse = Reuse.of(self.layers, self.plan, root)  # shards that were simulated elsewhere
        self.receipts = Receipts(root)  # the records of what each job wrote
        self.numbers = FigureNumbers(root)  # each figure's lines of numbers.tex
        self.safe_copies = SafeCopies(self.receipts)  # saves a user's file before it is replaced
        self.refusal: StudyError | None = None  # see `_stopping_on_refusal`
        self._plans_outside_build: dict[str, Plan] = {}

    @property
    def experiment_names(self) -> list[str]:
        """The names of all the config's experiments, with the planned experiments first."""
        return list(dict.fromkeys([*self.plan.experiments, *self.plan.config.experiments]))

    def plan_with(self, stage: str, name: str) -> Plan:
        """A plan that includes `name`: a figure if the stage is "plot", and else an experiment.

        A name outside `build` gets a plan of its own, so it is checked only when it is asked for.
        A job that sums up the whole build, such as `verify`, has the name "".
        """
        in_build = self.plan.figures if stage == "plot" else self.plan.experiments
        if not name or name in in_build:
            return self.plan
        if name not in self._plans_outside_build:
            with self._stopping_on_refusal():
                self._plans_outside_build[name] = Plan.of(self.layers, build=name)
        return self._plans_outside_build[name]

    def figure(self, name: str) -> Figure:
        return self.plan_with("plot", name).figures[name]

    def runs(self, experiment: str) -> list[PlannedRun]:
        return self.plan_with("tabulate", experiment).experiments[experiment]

    def shards(self, experiment: str) -> list[Shard]:
        """An experiment's shards, run by run."""
        return [shard for planned in self.runs(experiment) for shard in shards_of(planned)]

    def shards_at(self, files: Sequence[str]) -> list[Shard]:
        """The shard that each of these paths names, whether or not its file exists yet.

        A path holds a hash of the run and of the version of the *kernel*, the simulation code.
        """
        shards = []
        with self._stopping_on_refusal():
            for path in files:
                known = self._known_shards.get(name_at(path))
                if known is None:
                    raise StudyError(
                        f"{path} does not belong to the present config and simulation code. "
                        "Build again."
                    )
                shards.append(known.shard)
        return shards

    def experiment_of(self, shard: Shard) -> str:
        return self._known_shards[shard.name].experiment

    def bundles(self) -> list[list[Shard]]:
        """Group the shards that are too quick to deserve a job each. One job makes each group.

        A job remakes all its shards, so a group never mixes missing shards with existing ones, and
        holds none that is reused.
        """
        groups: dict[tuple[str, bool], list[Shard]] = {}
        for shard, experiment in self._known_shards.values():
            if not costs.is_brief(shard) or self.reuse.taken([shard]):
                continue
            is_on_disk = (self.root / shard.path).exists()
            groups.setdefault((experiment, is_on_disk), []).append(shard)
        return [bundle for shards in groups.values() for bundle in costs.bundles(shards)]

    def cost(self, job: Job) -> costs.Cost:
        """A job's estimated time and memory."""
        if job.stage == "simulate":
            return costs.of_simulating(*self.shards_at(job.outputs))
        if job.is_users_variant:  # a user's variant of one of our rules, with outputs of its own
            return costs.SMALL
        return costs.of_job(job.stage, self.plan_with(job.stage, job.name), job.name)

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep other builds out of the study for the length of a `with` block.

        Snakemake's own lock covers only output files, and the `prune` command has none. Our lock
        covers the whole study, and is released even if the process is killed.
        """
        path = self.root / paths.LOCK
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a") as lock:  # NFS locks only a file that is open for writing
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)  # exclusive, and without waiting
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
        """Refuse to build if a file or a broken link stands where a folder is needed.

        An example is a link to a scratch disk that has since been purged.
        """
        folders = [paths.RESULTS, paths.FIGURES, paths.SHARDS, paths.BUILD, paths.LOGS]
        folders += [paths.SOURCE_DATA, paths.CAPTIONS]
        folders += [paths.RESULTS / name for name in self.plan.experiments]
        for folder in folders:
            path = self.root / folder
            if path.is_symlink() and not path.exists():
                raise StudyError(
                    f"{path} is a link to {path.readlink()}, which leads nowhere. Make that "
                    "folder again, or remove the link."
                )
            if path.exists() and not path.is_dir():
                raise StudyError(f"{path} is a file, and the build needs a folder there. Move it.")

    def tidy_up(self) -> None:
        """Upgrade an earlier release's records and delete half-written files. Call in `locked`."""
        upgrade.recover_records(self.root)
        housekeeping.drop_unfinished(self.root)

    @contextmanager
    def _stopping_on_refusal(self) -> Iterator[None]:
        """Make a `StudyError` stop the build, even in a rule's input or params function.

        Snakemake ignores an exception there if the job's output exists, however stale. It does
        not ignore `SystemExit`. The error is kept in `refusal`, for `Build` to raise afterwards.
        """
        try:
            yield
        except StudyError as error:
            self.refusal = error
            raise SystemExit(one_line(error)) from None

    @cached_property
    def _known_shards(self) -> dict[str, _KnownShard]:
        """The shards of every experiment that could be built, by their names."""
        known: dict[str, _KnownShard] = {}
        # A shard has its first experiment's priority, so the urgent ones (Figs. 1-3) come first.
        for experiment in sorted(self.experiment_names, key=self.plan.is_urgent, reverse=True):
            with suppress(Mismatch):  # skip an invalid experiment, until a user asks for it
                for shard in self._shards_within_limit(experiment):
                    known.setdefault(shard.name, _KnownShard(shard, experiment))
        return known

    def _shards_within_limit(self, experiment: str) -> Iterator[Shard]:
        """An experiment's shards, or none if it has more than MAX_SHARDS."""
        runs = self.plan.experiments.get(experiment)
        if not runs:
            runs = self.plan.config.runs(experiment)
        if sum(shard_count(planned) for planned in runs) <= MAX_SHARDS:
            for planned in runs:
                yield from shards_of(planned)
