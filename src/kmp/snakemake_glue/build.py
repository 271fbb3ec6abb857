"""The steps of a *build*: one Snakemake command on a *study*, a folder with a config and results.

Snakemake's `Workflow.execute` first calls `Workflow._build_dag`, which chooses the jobs as a graph
(the DAG), and then runs those jobs. We wrap both methods, so that a build goes like this:

1. While the jobs are chosen, each study is locked before any of its files is read (`_take_study`).
2. Before the first job starts, options that would leave an output stale are refused, and the plan
   is printed (`_prepare_new_jobs`).
3. Each job that finishes leaves a receipt, which says what it was made from (`_job_finished`).
4. At the end, the outputs are checked once more, and pass or fail is printed (`_conclude`).

A command such as --summary or --report chooses jobs but runs none (`_serve_other_command`).

Snakemake's hooks `onstart` and `onsuccess` would not do: they come after the jobs are chosen, are
skipped in a module and when nothing is to be done, and belong to the user.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from inspect import currentframe
from pathlib import Path
from types import FrameType
from typing import Any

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
from kmp.snakemake_glue.our_jobs import as_kmp_job, is_chore, study_of, study_of_rule
from kmp.snakemake_glue.refusals import refusing
from kmp.snakemake_glue.study import Study

# The methods of Snakemake's workflow that package its outputs, and the options that call them.
_PACKAGING = {"create_report": "--report", "generate_unit_tests": "--generate-unit-tests"}


class Build:
    """Replaces Snakemake's `Workflow.execute` and `Workflow._build_dag`.

    One `Build` serves all the studies of a workflow. `is_guest` is true if our rules are a module
    in somebody else's workflow.

    A job on a cluster, or of a `run:` rule, starts a Snakemake of its own, which reads the
    Snakefile again. Only the *main process*, which the user started, locks and reports.
    """

    def __init__(self, workflow: Any, *, is_guest: bool) -> None:
        self.workflow = workflow
        self.studies: dict[Path, Study] = {}  # by their folders
        self._usual_execute = workflow.execute
        self._usual_build_dag = workflow._build_dag

        # In somebody else's workflow, we hide none of Snakemake's messages.
        settings = workflow.output_settings
        shows_everything = is_guest or settings.verbose or settings.dryrun
        self._console = Console(workflow)
        self._log_filter = LogFilter(
            workflow,
            self._console,
            hide=workflow.is_main_process and not shows_everything,
            before_jobs=self._prepare_new_jobs,
        )

        # These last for one call of `execute`. `_cleanup` holds what must be released or restored
        # at its end, such as the locks. It is None for a command such as --summary.
        self._cleanup: ExitStack | None = None
        self._allowed_rules: options.AllowedRules | None = None
        self._taken_studies: list[Study] = []
        self._prepared_jobs: set[Any] = set()
        self._has_new_jobs = False

        if workflow.is_main_process:
            workflow._build_dag = self._choose_jobs

    def __call__(self, *arguments: Any, **settings: Any) -> Any:
        """Choose the jobs and run them, in place of `Workflow.execute`."""
        try:
            with refusing(), self._refusals_raised(), ExitStack() as cleanup:
                self._cleanup = cleanup
                cleanup.enter_context(processes.python_without_spaces())
                cleanup.enter_context(processes.prompt_exit())
                if not self.workflow.is_main_process:
                    return self._usual_execute(*arguments, **settings)

                cleanup.enter_context(processes.interrupts_passed_on())
                cleanup.enter_context(self._log_filter.listening())
                cleanup.callback(self._console.end_progress)
                cleanup.callback(self._name_safe_copies)
                options.finish_with_the_last_batch(self.workflow)
                self._allowed_rules = options.AllowedRules(self.workflow)

                result = self._usual_execute(*arguments, **self._with_our_plugins(settings))
                if result is False:  # Snakemake has said why, and would exit 0
                    raise StudyError("Snakemake stopped before it chose any job.")
                if self.workflow.touch:
                    self._console.remark(options.TOUCH_WARNING)
                if self._runs_jobs:
                    self._conclude()
                return result
        finally:
            self._cleanup = None
            self._allowed_rules = None
            self._taken_studies = []
            self._prepared_jobs = set()

    def _with_our_plugins(self, usual_settings: dict[str, Any]) -> dict[str, Any]:
        """The arguments of `execute`, with our additions to its executor and its scheduler."""
        settings = dict(usual_settings)
        if settings.get("executor_plugin"):
            settings["executor_plugin"] = cluster.with_queue_handling(settings["executor_plugin"])

        # A user's rules keep the usual scheduler, unless they only name targets, as `all` does.
        working_rules = [rule for rule in self.workflow.rules if not rule.norun]
        if all(study_of_rule(rule) for rule in working_rules):
            settings |= processes.greedy_scheduler(settings["greedy_scheduler_settings"])
        scheduler = settings["scheduler_plugin"]
        settings["scheduler_plugin"] = local_jobs.limited(scheduler, self.workflow)
        return settings

    @contextmanager
    def _refusals_raised(self) -> Iterator[None]:
        """On leaving the block, raise any `StudyError` that a study has kept in `refusal`.

        Snakemake may ignore errors in input functions, so there a study keeps its error and exits.
        """
        try:
            yield
        finally:
            for study in self.studies.values():
                refusal = study.refusal
                if refusal:
                    study.refusal = None
                    raise refusal from None

    @property
    def _runs_jobs(self) -> bool:
        """Whether jobs are run, and not listed, touched or drawn as a graph."""
        return self._cleanup is not None and not self.workflow.dryrun and not self.workflow.touch

    def _jobs_by_study(self) -> dict[Study, list[Any]]:
        """Our jobs in each study, even those that need not run, but no chores such as `clean`."""
        jobs_by_study: dict[Study, list[Any]] = {}
        for job in self.workflow.dag.jobs:
            study = study_of(job)
            if study and not is_chore(job):
                jobs_by_study.setdefault(study, []).append(job)
        return jobs_by_study

    def _choose_jobs(self) -> None:
        """Choose the jobs, in place of `Workflow._build_dag`, for any command that needs them."""
        dag = self.workflow.dag
        reruns.attach(dag, take_study=self._take_study, finished=self._job_finished)
        if self._cleanup is None:  # the caller is not `execute`
            frame = currentframe()
            assert frame is not None and frame.f_back is not None
            with refusing(), self._refusals_raised():
                self._serve_other_command(caller=frame.f_back)
            return

        assert self._allowed_rules is not None
        options.refuse_unsafe(self.workflow)
        self._allowed_rules.limit_forcing(dag)
        self._usual_build_dag()
        dag.cleanup()  # drops the jobs beyond --until now, so that our plan does not list them
        if self._runs_jobs:
            self._cleanup.enter_context(config_snapshot.kept_for_jobs(self.workflow, self.studies))
        self._has_new_jobs = True
        self._prepare_new_jobs()

    def _serve_other_command(self, caller: FrameType) -> None:
        """Choose the jobs for a command that runs none, such as --summary or --report.

        No setting says which command that is. So we look at `caller`, the method of Snakemake's
        that asks for the jobs, and read its name and its arguments.
        """
        command = caller.f_code.co_name
        if command == "delete_output" and not caller.f_locals["dryrun"]:
            self._delete_outputs(only_temporary=caller.f_locals["only_temp"])
            return
        if command == "archive":
            options.refuse_incomplete_archive(self.workflow)
        self._usual_build_dag()
        if command in _PACKAGING:
            options.refuse_stale_package(self.workflow, _PACKAGING[command], self._jobs_by_study())

    def _delete_outputs(self, *, only_temporary: bool) -> None:
        """Serve --delete-all-output or --delete-temp-output, while holding every study's lock."""
        options.refuse_unsafe(self.workflow)
        with ExitStack() as locks:
            for study in self.studies.values():
                locks.enter_context(study.locked())
                study.tidy_up()
            self._usual_build_dag()
            if not only_temporary:  # none of our outputs is temporary
                for study, jobs in self._jobs_by_study().items():
                    self._console.remark(options.delete_outputs(self.workflow.dag, study, jobs))

    def _take_study(self, study: Study) -> None:
        """Note that there is a new job. At a study's first job, also lock and tidy its folder.

        This is called when Snakemake first considers each job, before the job's files are read.
        """
        self._has_new_jobs = True
        if self._cleanup is None or self.workflow.dryrun or study in self._taken_studies:
            return
        self._taken_studies.append(study)
        study.check_folders()
        if self.workflow.execution_settings.lock:
            self._cleanup.enter_context(study.locked())
        study.tidy_up()

    def _prepare_new_jobs(self) -> None:
        """Check the jobs that have been chosen, get ready to run them, and print their plan.

        This happens before the first job starts, and again when a user's checkpoint has brought
        more jobs.
        """
        if self._cleanup is None or self._allowed_rules is None or not self._has_new_jobs:
            return
        dag = self.workflow.dag
        jobs_by_study = self._jobs_by_study()
        all_jobs = {job for jobs in jobs_by_study.values() for job in jobs}
        new_jobs = all_jobs - self._prepared_jobs
        due_jobs = [job for job in new_jobs if dag.needrun(job)]

        # reruns.py gives each of our stale jobs `our_reason`. Check that this Snakemake heeded it.
        if any(dag.reason(job).our_reason and not dag.needrun(job) for job in new_jobs):
            raise private_api.unsuitable("would leave an output that is out of date")
        self._allowed_rules.check(due_jobs)
        for study in self.studies.values():
            options.refuse_stale_inputs(study, dag.jobs)

        if self._runs_jobs:
            for study, jobs in jobs_by_study.items():
                # Keep copies of any files of the user's that these jobs would replace.
                for job in set(jobs).intersection(due_jobs):
                    study.safe_copies.copy_before(as_kmp_job(job))
            jobs_here = [job for job in due_jobs if self.workflow.local_exec or job.is_local]
            stages_here = {as_kmp_job(job).stage for job in jobs_here}
            self._cleanup.enter_context(forking.jobs_forked(stages_here))
        if new_jobs:
            self._console.begin(jobs_by_study, runs_jobs=self._runs_jobs)
        self._prepared_jobs |= new_jobs
        self._has_new_jobs = False

    def _job_finished(self, study: Study, job: Any) -> None:
        if self._runs_jobs:
            bookkeeping.job_finished(study, as_kmp_job(job))
        self._console.finished(job)

    def _name_safe_copies(self) -> None:
        """Say where we kept copies of the user's files that were in the way of an output."""
        for study in self.studies.values():
            self._console.remark(*study.safe_copies.announce())

    def _conclude(self) -> None:
        """After the last job, check that the outputs are still current, and print the outcome."""
        self._console.end_progress()
        self._name_safe_copies()
        has_run_jobs = len(self.workflow.dag) > 0  # a DAG's length counts the jobs that had to run
        for study, snakemake_jobs in self._jobs_by_study().items():
            all_jobs = [as_kmp_job(job) for job in snakemake_jobs]
            # The simulations' files need no check here: they were checked when they were read.
            jobs = [job for job in all_jobs if job.stage != "simulate"]
            if has_run_jobs:
                bookkeeping.check_still_current(study, jobs)
            self._console.remark(*bookkeeping.build_finished(study, jobs))
            # A user's variant of one of our rules writes to other paths.
            stages = {job.stage for job in jobs if not job.is_users_variant}
            self._console.conclude(study.root, stages)
