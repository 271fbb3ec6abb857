"""Snakemake's own account of a build: kept off the console, and searched for failures.

All of it goes to `.snakemake/log/` as ever, and to the console with `--verbose`.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import snakemake
from snakemake.logging import logger

from kmp.snakemake_glue.reruns import described, study_of
from kmp.study import paths

_SNAKEMAKE = str(Path(snakemake.__file__).parent)  # its plugins' paths begin like this too
_NEWS = ("Nothing to be done", "Terminating", "Will exit", "Trying to restart")
_NO_NEWS = ("Exiting because", "Cannot restore")  # the second: a failed figure had no older one
_LOG_LINES = 12


class LogFilter(logging.Handler):
    def __init__(
        self, workflow: Any, say: Callable[..., None], hide: bool, before_jobs: Callable[[], None]
    ) -> None:
        super().__init__(logging.INFO)
        self._workflow, self._say, self._before_jobs = workflow, say, before_jobs
        self._is_building, self._exception = False, ""
        self._failed: set[tuple[int, int]] = set()
        for handler in logger.handlers:
            if hide and handler.name == "DefaultStreamHandler":
                handler.addFilter(self._shows)

    @contextmanager
    def followed(self) -> Iterator[None]:
        self._is_building = True
        logger.addHandler(self)
        try:
            yield
        finally:
            self._is_building = False
            logger.removeHandler(self)

    def emit(self, record: logging.LogRecord) -> None:
        if getattr(record, "event", None) == "job_started":
            self._before_jobs()
        if record.levelno < logging.ERROR:
            return
        if _is_our_exception(record):
            self._exception = record.getMessage()
        job = self._job(record)
        if job and study_of(job) and (job.jobid, job.attempt) not in self._failed:
            self._failed.add((job.jobid, job.attempt))  # Snakemake tells it again at the end
            self._say(*_cause(job, vars(record)["rule_msg"] or self._exception))

    def _shows(self, record: logging.LogRecord) -> bool:
        text, job = str(record.msg), self._job(record)
        if not self._is_building:
            return not text.startswith("Assuming unrestricted")
        if job:
            shows = not study_of(job) and not job.is_norun
        elif record.levelno == logging.INFO and record.pathname.startswith(_SNAKEMAKE):
            shows = text.startswith(_NEWS) or getattr(record, "event", None) == "shellcmd"
        else:
            shows = not _is_our_exception(record) and not text.startswith(_NO_NEWS)
        if shows:
            self._say()
        return shows

    def _job(self, record: logging.LogRecord) -> Any:
        """The job whose start or failure the record tells, if it does."""
        if not hasattr(record, "jobid"):
            return None
        scheduler = self._workflow.scheduler
        jobs = (job for job in scheduler.running | scheduler.failed if not job.is_group())
        return next((job for job in jobs if job.jobid == record.jobid), None)


def _is_our_exception(record: logging.LogRecord) -> bool:
    """Snakemake's report that a script ended badly. It has the exit status, never the cause."""
    text = str(record.msg)
    return "CalledProcessError" in text and str(paths.WORKFLOW / "rules") in text


def _cause(job: Any, status: str) -> list[str]:
    log = Path(job.log[0])
    text = log.read_text("utf-8", errors="replace") if log.is_file() else ""
    if "kmp: " in text:
        return [text[text.index("kmp: ") :].rstrip()]
    if "Traceback" in text:
        lines = text.splitlines()[-_LOG_LINES:]
    else:  # it was killed, or never began
        lines = [line.rpartition("' ")[2] for line in status.splitlines() if "' died" in line]
        lines = lines or status.strip().splitlines()[-_LOG_LINES:]
    return [f"kmp: {described(job)} failed. Its log is {log}.", *(f"  {line}" for line in lines)]
