"""What a person sees of a build: the plan, progress, the verdict, and where the outputs are."""

import sys
from pathlib import Path
from typing import Any

from snakemake.logging import is_quiet_about

from kmp._util.errors import WARNING
from kmp.run import PlannedRun
from kmp.snakemake_glue.local_jobs import cores_here
from kmp.snakemake_glue.progress import Progress
from kmp.snakemake_glue.reruns import described
from kmp.snakemake_glue.study import Study
from kmp.study import costs, paths, summary
from kmp.study.plan import THE_PAPERS
from kmp.study.receipts import Job
from kmp.study.remarks import remarks_on
from kmp.study.shards import Shard, shards_of


class Console:
    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        self._progress: Progress | None = None
        self._work: dict[Any, float] = {}
        self._papers: dict[Any, str] = {}  # the jobs that draw the paper's figures, and their files

    def begin(self, jobs: dict[Study, list[Any]], is_real: bool) -> None:
        """Print each study's plan, and start the progress bar."""
        self.end()
        cores = self._cores(is_real)
        all_costs = []
        for study, own in jobs.items():
            all_costs += self._print_plan(study, own, cores)
        if self._work and is_real and not self._is_quiet("progress"):
            expected = costs.seconds_on(cores, all_costs)
            self._progress = Progress(len(self._work), sum(self._work.values()), expected)

    def _cores(self, is_real: bool) -> int:
        """The cores that the estimate counts on. A dry run may be asking about another machine."""
        settings = self._workflow.resource_settings
        if is_real and self._workflow.local_exec:
            return cores_here(self._workflow)
        return int(settings.nodes or settings.cores or 1)

    def _print_plan(self, study: Study, jobs: list[Any], cores: int) -> list[costs.Cost]:
        """Print what one study's jobs are for, and return the costs of those that must run."""
        dag = self._workflow.dag
        due = {job: study.cost(described(job)) for job in jobs if dag.needrun(job)}
        due_costs = list(due.values())
        if any(described(job).stage == "simulate" for job in due):
            due_costs.append(costs.COMPILATION)
        self._work |= {job: cost.seconds for job, cost in due.items()}
        self._papers |= {job: job.output[0] for job in due if _draws_the_papers(described(job))}

        config = study.plan.config
        figures, experiments, shards = _subjects(study, list(map(described, jobs)))
        remarks = [*study.remarks, *remarks_on(study.layers, config, experiments)]
        for job in due:
            doubt = dag.reason(job).doubt
            if doubt and doubt.altered:
                remarks.append(f"{doubt.text}, and is made again.")

        if self._is_quiet("progress"):
            self.remark(*(remark for remark in remarks if remark.startswith(WARNING)))
        else:
            self.say(
                summary.describe(
                    config, figures, experiments, study.root, each_run=False, shards=shards
                ),
                summary.estimate(due_costs, cores),
                *(f"  {remark}" for remark in remarks),
            )
        return due_costs

    def finished(self, job: Any) -> None:
        log = Path(job.log[0])
        if log.is_file() and not self._is_quiet("all"):
            lines = log.read_text("utf-8", errors="replace").splitlines()
            if found := [line for line in lines if line.startswith(WARNING)]:
                self.say(*found)
        if self._progress and job in self._work:
            self._progress.advance(self._work.pop(job))
            is_last = job in self._papers and not self._papers.keys() & self._work.keys()
            if is_last and any(described(each).stage == "plot" for each in self._work):
                files = ", ".join(sorted(self._papers.values()))
                self.say(
                    f"The paper's figures are there: {files}. The others and the checks follow."
                )

    def end(self) -> None:
        if self._progress:
            self._progress.close()
        self._progress, self._work, self._papers = None, {}, {}

    def conclude(self, root: Path, stages: set[str]) -> None:
        if self._is_quiet("all"):
            return
        if "verdict" in stages:
            print((root / paths.VERDICT).read_text("utf-8").strip(), flush=True)
        places = {
            "plot": f"Figures: {root / paths.FIGURES}/",
            "tabulate": f"Tables: {root / paths.RESULTS}/",
            "write_report": f"Report: {root / paths.REPORT}",
        }
        if line := "   ".join(text for stage, text in places.items() if stage in stages):
            print(line, flush=True)

    def remark(self, *lines: str) -> None:
        """Say these lines, unless the user has asked for complete silence."""
        if lines and not self._is_quiet("all"):
            self.say(*lines)

    def say(self, *lines: str) -> None:
        """Without lines, this makes room for somebody else's."""
        if self._progress:
            self._progress.make_room()
        for line in lines:
            print(line, file=sys.stderr, flush=True)

    def _is_quiet(self, about: str) -> bool:
        return bool(is_quiet_about(self._workflow.output_settings.quiet or (), about))


def _draws_the_papers(job: Job) -> bool:
    return job.stage == "plot" and job.name in THE_PAPERS and not job.is_derived


def _subjects(
    study: Study, jobs: list[Job]
) -> tuple[list[str], dict[str, list[PlannedRun]], set[Shard]]:
    """The figures, runs and shards that these jobs are for.

    A target, --until or --batch can make them fewer or more than those of the config's `build`.
    """
    config = study.plan.config
    drawn = {job.name for job in jobs if job.stage == "plot"}
    known_figures = dict.fromkeys([*config.build, *config.figures, *config.experiments])
    figures = [name for name in known_figures if name in drawn]

    files = [path for job in jobs if job.stage == "simulate" for path in job.outputs]
    shards = set(study.shards_at(files))
    whole = {job.name for job in jobs if job.stage in ("aggregate", "solve")}
    simulated = set(map(study.experiment_of, shards))

    experiments = {}
    for name in dict.fromkeys([*study.plan.experiments, *config.experiments]):
        if name in whole:
            experiments[name] = study.runs(name)
        elif name in simulated:
            runs = study.runs(name)
            experiments[name] = [run for run in runs if not shards.isdisjoint(shards_of(run))]
    return figures, experiments, shards
