"""What a person sees of a build: the plan, progress, the verdict, and where the outputs are.

This replaces Snakemake's messages about every job, which `log_filter` hides. The *verdict* says
whether simulation and theory agree. The verdict and the outputs' paths go to standard output, and
all else to standard error. `--quiet` hides all but the verdict, the paths and the warnings.
`--quiet all` hides those too.
"""

import sys
from pathlib import Path
from typing import Any

from snakemake.logging import is_quiet_about

from kmp._util.errors import WARNING
from kmp.run import PlannedRun
from kmp.snakemake_glue.local_jobs import cores_here
from kmp.snakemake_glue.our_jobs import as_kmp_job
from kmp.snakemake_glue.progress import Progress
from kmp.snakemake_glue.study import Study
from kmp.study import costs, paths, summary
from kmp.study.plan import PAPER_FIGURES
from kmp.study.receipts import Job
from kmp.study.remarks import remarks_on
from kmp.study.shards import Shard, shards_of


class Console:
    """Prints the messages of a build. Its methods take Snakemake's job objects, not our `Job`."""

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        self._progress: Progress | None = None
        self._pending: dict[Any, float] = {}  # the estimated seconds of each unfinished job
        self._paper_figures: dict[Any, str] = {}  # the first output of each job for Figs. 1-3

    def begin(self, jobs_by_study: dict[Study, list[Any]], *, runs_jobs: bool) -> None:
        """Print each study's plan, and start the progress bar. A dry run has `runs_jobs` False."""
        self.end_progress()
        cores = self._cores(runs_jobs=runs_jobs)
        all_costs = []
        for study, jobs in jobs_by_study.items():
            all_costs += self._begin_study(study, jobs, cores)
        if self._pending and runs_jobs and not self._is_quiet("progress"):
            self._progress = Progress(
                jobs=len(self._pending),
                work=sum(self._pending.values()),
                expected_seconds=costs.seconds_on(cores, all_costs),
            )

    def finished(self, job: Any) -> None:
        """Show the warnings of a job that has succeeded, and move the progress on."""
        self._show_warnings(Path(job.log[0]))
        if self._progress and job in self._pending:
            self._progress.advance(self._pending.pop(job))
            if job in self._paper_figures:
                self._announce_paper_figures()

    def end_progress(self) -> None:
        """Remove the progress bar, and forget the jobs that it counted."""
        if self._progress:
            self._progress.close()
        self._progress = None
        self._pending = {}
        self._paper_figures = {}

    def conclude(self, root: Path, stages: set[str]) -> None:
        """Print the verdict and the outputs' paths, each only if `stages` names its script."""
        if self._is_quiet("all"):
            return
        if "verdict" in stages:
            print((root / paths.VERDICT).read_text("utf-8").strip(), flush=True)
        place_by_stage = {
            "plot": f"Figures: {root / paths.FIGURES}/",
            "tabulate": f"Tables: {root / paths.RESULTS}/",
            "write_report": f"Report: {root / paths.REPORT}",
        }
        places = [place for stage, place in place_by_stage.items() if stage in stages]
        if places:
            print("   ".join(places), flush=True)

    def remark(self, *lines: str) -> None:
        """Say these lines, unless the user has asked for complete silence."""
        if lines and not self._is_quiet("all"):
            self.say(*lines)

    def say(self, *lines: str) -> None:
        """Print these lines, however quiet the build is meant to be."""
        self.make_room()
        for line in lines:
            print(line, file=sys.stderr, flush=True)

    def make_room(self) -> None:
        """Take the progress bar out of the way of a line that is about to be printed."""
        if self._progress:
            self._progress.make_room()

    def _cores(self, *, runs_jobs: bool) -> int:
        """The cores for the time estimate. A dry run may ask for more than this machine has."""
        if runs_jobs and self._workflow.local_exec:
            return cores_here(self._workflow)
        settings = self._workflow.resource_settings
        if settings.nodes:  # from --jobs
            return int(settings.nodes)
        return int(settings.cores or 1)

    def _begin_study(self, study: Study, jobs: list[Any], cores: int) -> list[costs.Cost]:
        """Note which of a study's jobs must run, print its plan, and return what they will cost."""
        due_jobs = [job for job in jobs if self._workflow.dag.needrun(job)]
        due_costs = []
        for job in due_jobs:
            description = as_kmp_job(job)
            cost = study.cost(description)
            due_costs.append(cost)
            self._pending[job] = cost.seconds
            if _draws_a_paper_figure(description):
                self._paper_figures[job] = job.output[0]
        if any(as_kmp_job(job).stage == "simulate" for job in due_jobs):
            due_costs.append(costs.COMPILATION)

        # Go by the jobs, and not by the config: a target, --until or --batch can change what runs.
        descriptions = [as_kmp_job(job) for job in jobs]
        figures = _figures_drawn(study, descriptions)
        shards = _shards_needed(study, descriptions)
        experiments = _runs_by_experiment(study, descriptions, shards)

        config = study.plan.config
        remarks = [
            *study.remarks,
            *study.reuse.remarks(shards),
            *remarks_on(study.layers, config, experiments),
            *self._remarks_on_altered_files(due_jobs),
        ]
        if self._is_quiet("progress"):
            warnings = [remark for remark in remarks if remark.startswith(WARNING)]
            self.remark(*warnings)
        else:
            plan = summary.describe(
                config,
                figures,
                experiments,
                study.root,
                each_run=False,
                reuse=study.reuse,
                shards=shards,
            )
            indented_remarks = [f"  {remark}" for remark in remarks]
            self.say(plan, summary.estimate(due_costs, cores), *indented_remarks)
        return due_costs

    def _remarks_on_altered_files(self, due_jobs: list[Any]) -> list[str]:
        remarks = []
        for job in due_jobs:
            our_reason = self._workflow.dag.reason(job).our_reason  # set in reruns.py
            if our_reason and our_reason.altered:  # Its output was changed outside the build.
                remarks.append(f"{our_reason.text}, so it will be made again.")
        return remarks

    def _show_warnings(self, log: Path) -> None:
        if not log.is_file() or self._is_quiet("all"):
            return
        lines = log.read_text("utf-8", errors="replace").splitlines()
        warnings = [line for line in lines if line.startswith(WARNING)]
        self.remark(*warnings)

    def _announce_paper_figures(self) -> None:
        """Announce that Figs. 1-3 are ready, if they are and other figures are still to come."""
        if any(job in self._pending for job in self._paper_figures):
            return
        if any(as_kmp_job(job).stage == "plot" for job in self._pending):
            files = ", ".join(sorted(self._paper_figures.values()))
            self.say(f"The paper's figures are ready: {files}. Other figures and checks follow.")

    def _is_quiet(self, about: str) -> bool:
        return bool(is_quiet_about(self._workflow.output_settings.quiet or (), about))


def _draws_a_paper_figure(job: Job) -> bool:
    """Whether it draws one of Figs. 1-3 by our rule, and not by a user's variant."""
    return job.stage == "plot" and job.name in PAPER_FIGURES and not job.is_users_variant


def _figures_drawn(study: Study, jobs: list[Job]) -> list[str]:
    """The names of the figures that these jobs are for, in the config's order."""
    config = study.plan.config
    drawn = {job.name for job in jobs if job.stage == "plot"}
    # A user can also ask for a figure by the name of an experiment.
    known_figures = dict.fromkeys([*config.build, *config.figures, *config.experiments])
    return [name for name in known_figures if name in drawn]


def _shards_needed(study: Study, jobs: list[Job]) -> set[Shard]:
    """The shards that these jobs make or read. A shard is a file of sums over some realisations."""
    shards = set()
    for job in jobs:
        if job.stage == "simulate":
            shards.update(study.shards_at(job.outputs))
        elif job.stage == "aggregate":
            shards.update(study.reuse.taken(study.shards(job.name)))
    return shards


def _runs_by_experiment(
    study: Study, jobs: list[Job], shards: set[Shard]
) -> dict[str, list[PlannedRun]]:
    """An experiment's runs: all if it is aggregated or solved, or else those with these shards."""
    needed_whole = {job.name for job in jobs if job.stage in ("aggregate", "solve")}
    simulated = {study.experiment_of(shard) for shard in shards}

    experiments = {}
    for name in study.experiment_names:
        if name in needed_whole:
            experiments[name] = study.runs(name)
        elif name in simulated:
            runs = study.runs(name)
            experiments[name] = [run for run in runs if not shards.isdisjoint(shards_of(run))]
    return experiments
