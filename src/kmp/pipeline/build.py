"""One execution of the workflow, from taking the lock to the last check."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from kmp.errors import StudyError
from kmp.pipeline import borrowed, cluster, decisions, forking, frozen, processes
from kmp.pipeline.chatter import Chatter
from kmp.pipeline.console import Console
from kmp.pipeline.decisions import described, home_of, study_of
from kmp.pipeline.refusals import refusing
from kmp.pipeline.study import Study
from kmp.study import housekeeping


class Build:
    """Stands in for Snakemake's `Workflow.execute`.

    `onstart` and `onsuccess` would not do: they come after the jobs are chosen, are skipped in a
    module and when nothing is to be done, and belong to the user.
    """

    def __init__(self, workflow: Any, is_guest: bool) -> None:
        self.workflow, self.studies = workflow, dict[Path, Study]()
        self._execute, self._build_dag = workflow.execute, workflow._build_dag
        self._console, settings = Console(workflow), workflow.output_settings
        # The console of a workflow that has us as a module is not ours to tidy.
        hide = workflow.is_main_process and not (is_guest or settings.verbose or settings.dryrun)
        self._chatter = Chatter(workflow, self._console.say, hide, self._meet_new_jobs)
        self._held: ExitStack | None = None  # until the execution ends
        self._claimed, self._met, self._has_new_jobs = list[Study](), set[Any](), False
        if workflow.is_main_process:
            workflow._build_dag = self._choose_jobs

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        try:
            with refusing(), self._refusals_kept(), ExitStack() as self._held:
                self._held.enter_context(processes.python_without_spaces())
                self._held.enter_context(processes.prompt_exit())
                if not self.workflow.is_main_process:
                    return self._execute(*arguments, **options)
                self._held.enter_context(processes.interrupts_passed_on())
                self._held.enter_context(self._chatter.followed())
                self._held.callback(self._console.end)
                if plugin := options.get("executor_plugin"):
                    options["executor_plugin"] = cluster.patient(plugin)
                if all(rule.norun or home_of(rule) for rule in self.workflow.rules):
                    options |= processes.greedy(options["greedy_scheduler_settings"])
                result = self._execute(*arguments, **options)
                if self._is_real:
                    self._conclude()
                return result
        finally:
            self._held, self._claimed, self._met = None, [], set()

    @contextmanager
    def _refusals_kept(self) -> Iterator[None]:
        """Whatever Snakemake made of a study's refusal, that is the cause."""
        try:
            yield
        finally:
            for study in self.studies.values():
                if refusal := study.refusal:
                    study.refusal = None
                    raise refusal from None

    @property
    def _is_real(self) -> bool:
        """Whether jobs are run, and not listed, touched or drawn as a graph."""
        return self._held is not None and not self.workflow.dryrun and not self.workflow.touch

    def _jobs(self) -> dict[Study, list[Any]]:
        """Ours, but for chores, whether or not they have to run."""
        found: dict[Study, list[Any]] = {}
        for job in self.workflow.dag.jobs:
            if (study := study_of(job)) and job.output:
                found.setdefault(study, []).append(job)
        return found

    def _choose_jobs(self) -> None:
        decisions.attach(self.workflow.dag, self._claim, self._finished)
        with ExitStack() as stack:
            if self._held is None:  # as for --summary
                stack.enter_context(refusing())
                stack.enter_context(self._refusals_kept())
            self._build_dag()
        if self._held and self._is_real:
            self._held.enter_context(frozen.configs(self.workflow, self.studies))
        self._has_new_jobs = True
        self._meet_new_jobs()

    def _meet_new_jobs(self) -> None:
        """Before the first job starts, and again when a user's checkpoint has brought more."""
        if self._held is None or not self._has_new_jobs:
            return
        dag, jobs = self.workflow.dag, self._jobs()
        new = {job for own in jobs.values() for job in own} - self._met
        if any(dag.reason(job).doubt and not dag.needrun(job) for job in new):
            raise borrowed.unsuitable("would leave an output that is out of date")
        if self._is_real:
            is_local, due = self.workflow.local_exec, filter(dag.needrun, new)
            stages = {described(job).stage for job in due if is_local or job.is_local}
            self._held.enter_context(forking.served(stages))
        if new:
            self._console.begin(jobs, self._is_real)
        self._met, self._has_new_jobs = self._met | new, False

    def _claim(self, study: Study) -> None:
        self._has_new_jobs = True
        if self._held is None or self.workflow.dryrun or study in self._claimed:
            return
        self._claimed.append(study)
        study.check_folders()
        if self.workflow.execution_settings.lock:
            self._held.enter_context(study.locked())
        study.begin()

    def _finished(self, study: Study, job: Any) -> None:
        done = described(job)
        if self._is_real and done.stage != "simulate":
            subject = housekeeping.subject(study.plan.config, done.stage, done.name)
            study.receipts.finished(done, subject)
        self._console.finished(job)

    def _conclude(self) -> None:
        """Nothing may have changed under the build's feet. Shards were checked when read."""
        self._console.end()
        for study, own in self._jobs().items():
            jobs = [job for job in map(described, own) if job.stage != "simulate"]
            for job in jobs if len(self.workflow.dag) else ():
                if doubt := study.receipts.doubt(job):
                    raise StudyError(f"{job} went stale during the build: {doubt.text}. Run again.")
            remarks = list(housekeeping.drop_outdated(study.plan, study.root))
            stages = {job.stage for job in jobs if not job.is_derived}
            self._console.conclude(study.root, stages, remarks)
