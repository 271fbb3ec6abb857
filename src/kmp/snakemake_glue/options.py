"""Guards for Snakemake's options that skip jobs, or that delete or copy outputs.

A command that exits 0 must have left its outputs up to date, and lost no work, such as the *shards*
(the files of simulated sums). Each option that could break this rule is either made safe here, or
refused with a one-line message. docs/workflow.md lists them. "Our" rules and jobs are kmp's own.
"""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from kmp._util.errors import WARNING, StudyError
from kmp.snakemake_glue.our_jobs import as_kmp_job, our_rules, stage_name, study_of
from kmp.snakemake_glue.study import Study
from kmp.study import housekeeping, left_over

TOUCH_WARNING = (
    f"{WARNING}--touch does not mark kmp's outputs as up to date, because kmp goes by the contents "
    "of files and not by their times. The next build makes whatever is out of date."
)


def refuse_unsafe(workflow: Any) -> None:
    """Refuse the options that can never work with our rules."""
    storage = workflow.storage_settings
    if storage.all_temp and not storage.notemp:
        raise StudyError("--all-temp would delete the simulated data and tables. Leave it out.")

    remote = workflow.remote_execution_settings
    if remote and remote.immediate_submit:
        raise StudyError(
            "--immediate-submit skips the jobs that run on this machine, which make the tables "
            "and figures. Leave it out, and keep Snakemake running until the build ends."
        )

    for rule in our_rules(workflow):
        if rule.name in workflow.workflow_settings.consider_ancient:
            raise StudyError(
                f"--consider-ancient would leave the outputs of {rule.name} out of date. Leave "
                "it out: a job of kmp's runs again only if the content of an input has changed."
            )


def finish_with_the_last_batch(workflow: Any) -> None:
    """Make the last batch of --batch an ordinary build.

    Snakemake would assume that earlier batches' files are current, even if the config has changed.
    """
    settings = workflow.dag_settings
    if settings.batch and settings.batch.is_final:
        settings.batch = None


class AllowedRules:
    """What --allowed-rules means for our rules.

    Snakemake forgets the rules that are not allowed, and assumes that their outputs are current. So
    we tell it that all our rules are allowed, and refuse the build if a forbidden rule has to run.
    """

    def __init__(self, workflow: Any) -> None:
        settings = workflow.dag_settings
        allowed = set(settings.allowed_rules or ())
        self._forbidden: set[Any] = set()
        if not allowed:
            return
        rules = our_rules(workflow)
        for rule in rules:
            if rule.name not in allowed and stage_name(rule) not in allowed:
                self._forbidden.add(rule)
        settings.allowed_rules = allowed | {rule.name for rule in rules}

    def limit_forcing(self, dag: Any) -> None:
        """Make --forceall force only the rules that the user allowed."""
        dag.forcerules -= self._forbidden

    def check(self, due: Iterable[Any]) -> None:
        """Refuse the build if any of these jobs, which have to run, belongs to a forbidden rule."""
        blocked = [job for job in due if job.rule in self._forbidden]
        if not blocked:
            return
        rules = ", ".join(sorted({stage_name(job.rule) for job in blocked}))
        # Name a table or figure if there is one. An intermediate .npz file means less to the user.
        files = sorted(str(job.output[0]) for job in blocked)
        tables_and_figures = [file for file in files if not file.endswith(".npz")]
        example = tables_and_figures[0] if tables_and_figures else files[0]
        raise StudyError(
            f"{example} is out of date, and --allowed-rules does not let it be made. Nothing "
            f"was changed. Allow {rules} too, or leave the option out."
        )


def refuse_stale_inputs(study: Study, jobs: Iterable[Any]) -> None:
    """Refuse a user's rule that reads an out-of-date output which the config no longer makes.

    An example is a figure in a format that has been dropped. No job would bring it up to date.
    """
    relative_path = study.receipts.as_recorded  # relative to the study's folder
    made: set[str] = set()  # by any job
    read: set[str] = set()  # by the user's jobs
    for job in jobs:
        made.update(map(relative_path, job.output))
        if not study_of(job):  # a job of the user's
            read.update(map(relative_path, job.input))
    read_but_not_made = read - made
    if not read_but_not_made:
        return
    # Go through all the files made from other settings: `current=()` exempts none from the search.
    for file in left_over.find(study.plan, study.root, current=()):
        is_needed = file.path.as_posix() in read_but_not_made
        if is_needed and left_over.config_has(study.plan.config, file.stage, file.name):
            raise StudyError(
                f"a rule reads {study.root / file.path}, which is left from an earlier build, and "
                "which this config does not make. Put back the entry in formats, or the "
                "average_from, that made it."
            )


def refuse_stale_package(
    workflow: Any, option: str, jobs_by_study: Mapping[Study, list[Any]]
) -> None:
    """Refuse `option`, which is --report or --generate-unit-tests, if an output is out of date."""
    settings = workflow.dag_settings
    if settings.allowed_rules or settings.batch:
        raise StudyError(
            f"{option} cannot tell what is out of date under --allowed-rules or --batch. "
            "Leave those out."
        )
    for study, jobs in jobs_by_study.items():
        for job in map(as_kmp_job, jobs):
            if job.stage != "simulate" and study.receipts.reason_to_run(job):
                raise StudyError(
                    f"{job.outputs[0]} is out of date, so {option} would misdescribe it. Build "
                    f"first, or give {option} the --config and --configfile that the build had."
                )


def refuse_incomplete_archive(workflow: Any) -> None:
    """Refuse --archive together with --config, whose values the archive would lose."""
    if workflow.config_settings.config:
        raise StudyError(
            "--archive stores only files, so it would rebuild the study without your --config. "
            "Put those values in a file, and give it with --configfile."
        )


def delete_outputs(dag: Any, study: Study, jobs: list[Any]) -> str:
    """For --delete-all-output, delete our jobs' outputs, and take those jobs out of the DAG.

    Left to Snakemake, they would be deleted without the study's lock, even if the user edited them.
    Returns a line for the console that says what was removed.
    """
    files: set[str] = set()
    foreign: set[str] = set()  # the files that kmp did not write, or that were edited since
    for job in jobs:
        description = as_kmp_job(job)
        files.update(description.outputs)
        foreign.update(study.receipts.foreign_outputs(description))
        dag.delete_job(job, recursive=False)
    count = housekeeping.remove(map(Path, files - foreign), study.root)
    return housekeeping.removal_in_words(count, kept=sorted(foreign))
