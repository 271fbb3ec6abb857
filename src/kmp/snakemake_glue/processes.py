"""Starting and stopping the jobs' processes. Whatever is changed here is put back afterwards."""

import os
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

from kmp._util.files import replacing
from kmp._util.fingerprint import fingerprint


@contextmanager
def replaced(owner: object, name: str, value: object) -> Iterator[None]:
    usual = getattr(owner, name)
    setattr(owner, name, value)
    try:
        yield
    finally:
        setattr(owner, name, usual)


@contextmanager
def python_without_spaces() -> Iterator[None]:
    """Snakemake puts the interpreter's path into its commands unquoted, so give it a plain one.

    If the path needs quoting, a launcher stands in for it. That must be found from any working
    directory, because a rule with `shadow:` has one of its own.
    """
    python = sys.executable
    if _is_plain(python):
        yield
        return

    launcher = Path(".snakemake", "bin", f"python-{fingerprint(python)}").absolute()
    with replacing(launcher, mode=0o777) as stream:
        stream.write(os.fsencode(f'#!/bin/sh\nexec {shlex.quote(python)} "$@"\n'))
    if _is_plain(str(launcher)):
        with replaced(sys, "executable", str(launcher)):
            yield
    else:  # the study's own path needs quoting too
        with replaced(sys, "executable", launcher.name), _on_the_path(launcher.parent):
            yield


def _is_plain(path: str) -> bool:
    """Whether a shell reads this as one word. An accent, or any other letter, does no harm."""
    in_ascii = "".join(character for character in path if character.isascii())
    return shlex.quote(in_ascii) == in_ascii


@contextmanager
def _on_the_path(folder: Path) -> Iterator[None]:
    usual = os.environ.get("PATH", os.defpath)
    os.environ["PATH"] = f"{usual}{os.pathsep}{folder}"
    try:
        yield
    finally:
        os.environ["PATH"] = usual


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
