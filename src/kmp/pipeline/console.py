"""What a person sees of a build: the plan, progress, the verdict, and where the outputs are."""

import sys
from pathlib import Path
from typing import Any

from snakemake.logging import is_quiet_about

from kmp.errors import WARNING
from kmp.pipeline.decisions import described
from kmp.pipeline.progress import Progress
from kmp.pipeline.study import Study
from kmp.study import costs, paths, summary
from kmp.study.machine import usable_cores
from kmp.study.plan import THE_PAPERS
from kmp.study.receipts import Job
from kmp.study.remarks import remarks_on


class Console:
    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        self._progress: Progress | None = None
        self._work: dict[Any, float] = {}
        self._papers: dict[Any, str] = {}  # the jobs that draw the paper's figures, and their files

    def begin(self, jobs: dict[Study, list[Any]], is_real: bool) -> None:
        self.end()
        if self._is_quiet("progress"):
            return
        dag, settings = self._workflow.dag, self._workflow.resource_settings
        # A dry run may be asking about another machine.
        here = min(settings.cores or 1, usable_cores()) if is_real else settings.cores
        is_cluster = self._workflow.non_local_exec or not is_real
        cores, all_costs = (is_cluster and settings.nodes) or here or 1, list[costs.Cost]()
        for study, own in jobs.items():
            due = {job: study.cost(described(job)) for job in own if dag.needrun(job)}
            simulates = any(described(job).stage == "simulate" for job in due)
            due_costs = [*due.values(), *[costs.COMPILATION] * simulates]
            doubts = filter(None, (dag.reason(job).doubt for job in due))
            remarks = [f"{each.text}, and is made again." for each in doubts if each.altered]
            figures, experiments = _subjects(study, {described(job)[:2] for job in own})
            config = study.plan.config
            self.say(
                summary.describe(config, figures, experiments, study.root, each_run=False),
                summary.estimate(due_costs, cores),
            )
            remarks = [*study.remarks, *remarks_on(study.layers, config, experiments), *remarks]
            self.say(*(f"  {remark}" for remark in remarks))
            self._work |= {job: cost.seconds for job, cost in due.items()}
            self._papers |= {job: job.output[0] for job in due if _draws_the_papers(described(job))}
            all_costs += due_costs
        if self._work and is_real:
            expected = costs.seconds_on(cores, all_costs)
            self._progress = Progress(len(self._work), sum(self._work.values()), expected)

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

    def conclude(self, root: Path, stages: set[str], remarks: list[str]) -> None:
        if self._is_quiet("all"):
            return
        self.say(*remarks)
        if "verdict" in stages:
            print((root / paths.VERDICT).read_text("utf-8").strip(), flush=True)
        places = {
            "plot": f"Figures: {root / paths.FIGURES}/",
            "tabulate": f"Tables: {root / paths.RESULTS}/",
            "write_report": f"Report: {root / paths.REPORT}",
        }
        if line := "   ".join(text for stage, text in places.items() if stage in stages):
            print(line, flush=True)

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


def _subjects(study: Study, jobs: set[tuple[str, str]]) -> tuple[list[str], dict[str, Any]]:
    """The figures and experiments that this build is for, which its targets may change."""
    config = study.plan.config
    names = dict.fromkeys([*config.build, *config.figures, *config.experiments])
    figures = [name for name in names if ("plot", name) in jobs]
    names = dict.fromkeys([*study.plan.experiments, *config.experiments])
    return figures, {name: study.runs(name) for name in names if ("aggregate", name) in jobs}
