"""One command of Snakemake's on a study, from taking the lock to the last check."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from inspect import currentframe
from pathlib import Path
from types import FrameType
from typing import Any, cast

from kmp._util.errors import StudyError
from kmp.snakemake_glue import (
    bookkeeping,
    cluster,
    config_snapshot,
    forking,
    local_jobs,
    options,
    private_api,
    processes,
    reruns,
)
from kmp.snakemake_glue.console import Console
from kmp.snakemake_glue.log_filter import LogFilter
from kmp.snakemake_glue.refusals import refusing
from kmp.snakemake_glue.reruns import described, home_of, study_of
from kmp.snakemake_glue.study import Study

# The methods of Snakemake's workflow that package its outputs, and the options that call them.
_PACKAGING = {"create_report": "--report", "generate_unit_tests": "--generate-unit-tests"}


class Build:
    """Stands in for Snakemake's `Workflow.execute`, and for its `_build_dag`.

    `onstart` and `onsuccess` would not do: they come after the jobs are chosen, are skipped in a
    module and when nothing is to be done, and belong to the user.
    """

    def __init__(self, workflow: Any, is_guest: bool) -> None:
        self.workflow = workflow
        self.studies: dict[Path, Study] = {}
        self._execute = workflow.execute
        self._build_dag = workflow._build_dag

        # The console of a workflow that has us as a module is not ours to tidy.
        settings = workflow.output_settings
        hide = workflow.is_main_process and not (is_guest or settings.verbose or settings.dryrun)
        self._console = Console(workflow)
        self._log_filter = LogFilter(workflow, self._console.say, hide, self._meet_new_jobs)

        # These last for one execution. Outside of one, `_held` is None.
        self._held: ExitStack | None = None
        self._allowed: options.AllowedRules | None = None
        self._claimed: list[Study] = []
        self._met: set[Any] = set()
        self._has_new_jobs = False

        if workflow.is_main_process:
            workflow._build_dag = self._choose_jobs

    def __call__(self, *arguments: Any, **settings: Any) -> Any:
        try:
            with refusing(), self._refusals_kept(), ExitStack() as self._held:
                self._held.enter_context(processes.python_without_spaces())
                self._held.enter_context(processes.prompt_exit())
                if not self.workflow.is_main_process:
                    return self._execute(*arguments, **settings)

                self._held.enter_context(processes.interrupts_passed_on())
                self._held.enter_context(self._log_filter.followed())
                self._held.callback(self._console.end)
                self._held.callback(self._name_safe_copies)
                options.finish_with_the_last_batch(self.workflow)
                self._allowed = options.AllowedRules(self.workflow)

                result = self._execute(*arguments, **self._with_our_plugins(settings))
                if result is False:  # Snakemake has said why, and would exit 0
                    raise StudyError("Snakemake stopped before it chose any job.")
                if self.workflow.touch:
                    self._console.remark(options.TOUCH)
                if self._is_real:
                    self._conclude()
                return result
        finally:
            self._held = None
            self._allowed = None
            self._claimed = []
            self._met = set()

    def _with_our_plugins(self, given: dict[str, Any]) -> dict[str, Any]:
        """The arguments of `execute`, with our additions to its executor and its scheduler."""
        settings = dict(given)
        if plugin := settings.get("executor_plugin"):
            settings["executor_plugin"] = cluster.patient(plugin)
        if all(rule.norun or home_of(rule) for rule in self.workflow.rules):
            settings |= processes.greedy(settings["greedy_scheduler_settings"])
        scheduler = settings["scheduler_plugin"]
        settings["scheduler_plugin"] = local_jobs.limited(scheduler, self.workflow)
        return settings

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
        """Our jobs in each study, whether or not they have to run. Chores are not among them."""
        found: dict[Study, list[Any]] = {}
        for job in self.workflow.dag.jobs:
            if (study := study_of(job)) and job.output:
                found.setdefault(study, []).append(job)
        return found

    def _choose_jobs(self) -> None:
        """Snakemake calls this for every command that needs to know the jobs."""
        dag = self.workflow.dag
        reruns.attach(dag, self._claim, self._finished)
        if self._held is None:
            caller = cast(FrameType, cast(FrameType, currentframe()).f_back)
            with refusing(), self._refusals_kept():
                self._serve_other_command(caller)
            return

        assert self._allowed is not None
        options.refuse_unsafe(self.workflow)
        self._allowed.limit_forcing(dag)
        self._build_dag()
        dag.cleanup()  # Snakemake would drop the jobs beyond --until only after we had planned them
        if self._is_real:
            self._held.enter_context(config_snapshot.configs(self.workflow, self.studies))
        self._has_new_jobs = True
        self._meet_new_jobs()

    def _serve_other_command(self, caller: FrameType) -> None:
        """Choose the jobs for a command that runs none, such as --summary or --report.

        No setting says which command that is. Only the method of Snakemake's that asks does.
        """
        command = caller.f_code.co_name
        if command == "delete_output" and not caller.f_locals["dryrun"]:
            self._delete_outputs(only_temporary=caller.f_locals["only_temp"])
            return
        if command == "archive":
            options.refuse_incomplete_archive(self.workflow)
        self._build_dag()
        if command in _PACKAGING:
            options.refuse_stale_package(self.workflow, _PACKAGING[command], self._jobs())

    def _delete_outputs(self, *, only_temporary: bool) -> None:
        options.refuse_unsafe(self.workflow)
        with ExitStack() as locks:
            for study in self.studies.values():
                locks.enter_context(study.locked())
                study.begin()
            self._build_dag()
            if not only_temporary:  # none of our outputs is temporary
                for study, jobs in self._jobs().items():
                    self._console.remark(options.delete_outputs(self.workflow.dag, study, jobs))

    def _meet_new_jobs(self) -> None:
        """Before the first job starts, and again when a user's checkpoint has brought more."""
        if self._held is None or self._allowed is None or not self._has_new_jobs:
            return
        dag = self.workflow.dag
        jobs = self._jobs()
        new = {job for own in jobs.values() for job in own} - self._met
        due = [job for job in new if dag.needrun(job)]

        if any(dag.reason(job).doubt and not dag.needrun(job) for job in new):
            raise private_api.unsuitable("would leave an output that is out of date")
        self._allowed.check(due)
        for study in self.studies.values():
            options.refuse_stale_inputs(study, dag.jobs)

        if self._is_real:
            for study, own in jobs.items():
                for job in set(own).intersection(due):
                    study.safe_copies.before(described(job))
            local = [job for job in due if self.workflow.local_exec or job.is_local]
            self._held.enter_context(forking.served({described(job).stage for job in local}))
        if new:
            self._console.begin(jobs, self._is_real)
        self._met |= new
        self._has_new_jobs = False

    def _claim(self, study: Study) -> None:
        """Take a study's lock, before any of its files is looked at."""
        self._has_new_jobs = True
        if self._held is None or self.workflow.dryrun or study in self._claimed:
            return
        self._claimed.append(study)
        study.check_folders()
        if self.workflow.execution_settings.lock:
            self._held.enter_context(study.locked())
        study.begin()

    def _finished(self, study: Study, job: Any) -> None:
        if self._is_real:
            bookkeeping.job_finished(study, described(job))
        self._console.finished(job)

    def _name_safe_copies(self) -> None:
        for study in self.studies.values():
            self._console.remark(*study.safe_copies.in_words())

    def _conclude(self) -> None:
        self._console.end()
        self._name_safe_copies()
        has_run_jobs = len(self.workflow.dag) > 0
        for study, own in self._jobs().items():
            jobs = [job for job in map(described, own) if job.stage != "simulate"]
            if has_run_jobs:
                bookkeeping.check_still_current(study, jobs)
            self._console.remark(*bookkeeping.build_finished(study, jobs))
            self._console.conclude(study.root, {job.stage for job in jobs if not job.is_derived})
