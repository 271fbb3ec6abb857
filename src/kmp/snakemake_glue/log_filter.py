"""Hiding Snakemake's routine messages, and showing why a job failed.

Snakemake logs several lines for each of hundreds of jobs, which would bury our own messages.
Yet when a script fails, Snakemake gives only the exit status. So we hide the routine lines, and
show the cause from the job's own log. Messages about the user's own rules are always shown.

Every message still goes to `.snakemake/log/`, and to the console with `--verbose`.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import snakemake
from snakemake.logging import logger

from kmp.snakemake_glue.console import Console
from kmp.snakemake_glue.our_jobs import as_kmp_job, study_of
from kmp.study import paths

# As a prefix, ".../snakemake" also matches the folders of its plugins, ".../snakemake_*".
_SNAKEMAKE_FOLDER = str(Path(snakemake.__file__).parent)
# Snakemake's INFO messages are hidden, except shell commands and those that begin like these.
_SHOWN_INFO = ("Nothing to be done", "Terminating", "Will exit", "Trying to restart")
# Warnings and errors are shown, unless they begin with one of these. The last two only say whether
# a figure that failed had an older version, which then stays.
_HIDDEN_ERRORS = ("Exiting because", "Cannot restore", "Restored previous version")
_MAX_CAUSE_LINES = 12


class LogFilter(logging.Handler):
    """Listens to Snakemake's log, and decides which of its records reach the console.

    If `hide` is false, every record does. `before_jobs` is called whenever jobs are about to start.
    It is called from here because Snakemake announces that moment only in its log.
    """

    def __init__(
        self, workflow: Any, console: Console, *, hide: bool, before_jobs: Callable[[], None]
    ) -> None:
        super().__init__(logging.INFO)
        self._workflow = workflow
        self._console = console
        self._before_jobs = before_jobs
        self._is_building = False
        self._last_script_error = ""
        self._reported_failures: set[tuple[int, int]] = set()  # each as (job's id, attempt)
        if hide:
            for handler in logger.handlers:
                if handler.name == "DefaultStreamHandler":  # the one that prints to the console
                    handler.addFilter(self._let_through)

    @contextmanager
    def listening(self) -> Iterator[None]:
        """Receive the log's records, in `emit`, for the length of a build."""
        self._is_building = True
        logger.addHandler(self)
        try:
            yield
        finally:
            self._is_building = False
            logger.removeHandler(self)

    def emit(self, record: logging.LogRecord) -> None:
        """Act on one record of the log: note that jobs start, or show why one of ours failed."""
        if _event(record) == "job_started":
            self._before_jobs()
        if record.levelno < logging.ERROR:
            return
        if _is_our_script_error(record):
            self._last_script_error = record.getMessage()

        job = self._job_in(record)
        if not job or not study_of(job):  # Only kmp's jobs have a study. The user's own have none.
            return
        failure = (job.jobid, job.attempt)
        if failure not in self._reported_failures:  # Snakemake logs it again at the end
            self._reported_failures.add(failure)
            snakemakes_message = vars(record)["rule_msg"] or self._last_script_error
            self._console.say(*_failure_in_words(job, snakemakes_message))

    def _let_through(self, record: logging.LogRecord) -> bool:
        """Whether this record is printed. If it is, the progress bar makes room for it."""
        if not self._is_building:  # hide only "Assuming unrestricted shared filesystem usage."
            return not str(record.msg).startswith("Assuming unrestricted")
        if not self._is_worth_showing(record):
            return False
        self._console.make_room()
        return True

    def _is_worth_showing(self, record: logging.LogRecord) -> bool:
        job = self._job_in(record)
        if job:  # Show only the user's own jobs, except those that run nothing, such as `all`.
            return not study_of(job) and not job.is_norun
        text = str(record.msg)
        if record.levelno == logging.INFO and record.pathname.startswith(_SNAKEMAKE_FOLDER):
            return text.startswith(_SHOWN_INFO) or _event(record) == "shellcmd"
        return not _is_our_script_error(record) and not text.startswith(_HIDDEN_ERRORS)

    def _job_in(self, record: logging.LogRecord) -> Any:
        """The job whose start or failure the record reports, or None."""
        if not hasattr(record, "jobid"):
            return None
        scheduler = self._workflow.scheduler
        for job in scheduler.running | scheduler.failed:
            if not job.is_group() and job.jobid == record.jobid:
                return job
        return None


def _event(record: logging.LogRecord) -> str | None:
    """Snakemake's name for the kind of event that a record reports, if it has one."""
    return getattr(record, "event", None)


def _is_our_script_error(record: logging.LogRecord) -> bool:
    """Whether the record says that one of our scripts failed. Such a record omits the cause."""
    text = str(record.msg)
    return "CalledProcessError" in text and str(paths.WORKFLOW / "rules") in text


def _failure_in_words(job: Any, snakemakes_message: str) -> list[str]:
    """The lines that tell the user why one of our jobs failed."""
    log = Path(job.log[0])
    text = log.read_text("utf-8", errors="replace") if log.is_file() else ""
    if "kmp: " in text:  # our own error messages begin like this, and say what to mend
        return [text[text.index("kmp: ") :].rstrip()]

    if "Traceback" in text:
        cause = text.splitlines()[-_MAX_CAUSE_LINES:]
    else:
        cause = _cause_of_silent_failure(snakemakes_message)
    heading = f"kmp: {as_kmp_job(job)} failed. Its log is {log}."
    return [heading, *(f"  {line}" for line in cause)]


def _cause_of_silent_failure(snakemakes_message: str) -> list[str]:
    """Why a job was killed, or never began. Its own log cannot say."""
    # Of "Command '...' died with <Signals.SIGKILL: 9>.", keep only what follows the command.
    lines = snakemakes_message.splitlines()
    deaths = [line.rpartition("' ")[2] for line in lines if "' died" in line]
    if deaths:
        return deaths
    return snakemakes_message.strip().splitlines()[-_MAX_CAUSE_LINES:]
