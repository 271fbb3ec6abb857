"""Starting and stopping the jobs' processes. Whatever is changed here is put back afterwards."""

import shlex
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil
from snakemake_interface_scheduler_plugins.registry import SchedulerPluginRegistry

from kmp.files import replacing
from kmp.fingerprint import fingerprint


@contextmanager
def replaced(owner: object, name: str, value: object) -> Iterator[None]:
    usual = getattr(owner, name)
    setattr(owner, name, value)
    try:
        yield
    finally:
        setattr(owner, name, usual)


def python_without_spaces() -> AbstractContextManager[None]:
    """Snakemake puts the interpreter's path into its commands unquoted, so give it a plain one."""
    python = sys.executable
    if shlex.quote(python) != python:
        launcher = Path(".snakemake", f"python-{fingerprint(python)}")
        with replacing(launcher, mode=0o777) as stream:
            stream.write(f'#!/bin/sh\nexec {shlex.quote(python)} "$@"\n'.encode())
        python = str(launcher)
    return replaced(sys, "executable", python)


def greedy(settings: Any) -> dict[str, Any]:
    """The usual scheduler starts a solver for every job. Ours need only their priorities."""
    plugin = SchedulerPluginRegistry().get_plugin("greedy")
    return {"scheduler_plugin": plugin, "scheduler_settings": settings}


def prompt_exit() -> AbstractContextManager[None]:
    """Snakemake sets a timer of a second after starting a job, and Python would sit it out."""

    def look_again(scheduler: Any, seconds: float) -> None:
        timer = threading.Timer(seconds, scheduler._open_jobs.release)
        timer.daemon = True
        timer.start()

    return replaced(
        sys.modules["snakemake.workflow"].JobScheduler, "_schedule_reevalutation", look_again
    )


@contextmanager
def interrupts_passed_on() -> Iterator[None]:
    """A terminal signals every process. An editor may signal only Snakemake, which would wait."""
    usual, in_main = signal.getsignal(signal.SIGINT), threading.main_thread()
    if usual is not signal.default_int_handler or threading.current_thread() is not in_main:
        yield
        return
    not_jobs = psutil.Process().children()  # of a program that calls Snakemake

    def interrupt(*_: object) -> None:
        for job in (child for child in psutil.Process().children() if child not in not_jobs):
            with suppress(psutil.Error):
                for process in [job, *job.children(recursive=True)]:
                    process.send_signal(signal.SIGINT)
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
