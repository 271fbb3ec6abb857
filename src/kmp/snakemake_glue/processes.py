"""Small fixes to how Snakemake starts and stops the jobs' processes.

They let a build work from a path with spaces, avoid delays in scheduling and at exit, and stop all
its jobs on Ctrl-C. Whatever is changed here is put back afterwards, because Snakemake may be only
a part of somebody's program.
"""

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
    """Give an attribute another value for the length of a `with` block."""
    usual = getattr(owner, name)
    setattr(owner, name, value)
    try:
        yield
    finally:
        setattr(owner, name, usual)


@contextmanager
def python_without_spaces() -> Iterator[None]:
    """Give Snakemake a path to Python that needs no quotes, since its commands use none.

    If the real path needs them, `sys.executable` becomes a small script that launches Python. The
    script must be found from any directory, because a rule with `shadow:` runs in a temporary one.
    """
    python = sys.executable
    if _is_one_word(python):
        yield
        return

    launcher = Path(".snakemake", "bin", f"python-{fingerprint(python)}").absolute()
    with replacing(launcher, mode=0o777) as stream:
        stream.write(os.fsencode(f'#!/bin/sh\nexec {shlex.quote(python)} "$@"\n'))
    if _is_one_word(str(launcher)):
        with replaced(sys, "executable", str(launcher)):
            yield
    else:  # the launcher's path needs quoting too, so let the shell find it by name
        with replaced(sys, "executable", launcher.name), _on_the_path(launcher.parent):
            yield


def _is_one_word(path: str) -> bool:
    """Whether a shell reads this as one word. Non-ASCII letters, such as é, need no quotes."""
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


def greedy_scheduler(settings: Any) -> dict[str, Any]:
    """The arguments of `Workflow.execute` that choose Snakemake's greedy scheduler.

    The usual scheduler runs an optimiser to pick each job. For ours, order of priority is enough.
    """
    plugin = SchedulerPluginRegistry().get_plugin("greedy")
    return {"scheduler_plugin": plugin, "scheduler_settings": settings}


def prompt_exit() -> AbstractContextManager[None]:
    """Let the command end as soon as its last job ends.

    After starting a job, Snakemake sets a one-second timer to wake its scheduler. Python would wait
    for that timer before exiting, so we set the same timer as a daemon, which Python abandons.
    """

    def wake_later(scheduler: Any, seconds: float) -> None:
        timer = threading.Timer(seconds, scheduler._open_jobs.release)
        timer.daemon = True
        timer.start()

    scheduler_class = sys.modules["snakemake.workflow"].JobScheduler
    return replaced(scheduler_class, "_schedule_reevalutation", wake_later)  # Snakemake's spelling


@contextmanager
def interrupts_passed_on() -> Iterator[None]:
    """Pass Ctrl-C on to every job.

    A terminal sends Ctrl-C to the jobs too. An editor's stop button may send it only to Snakemake,
    which would then wait for its jobs to end.
    """
    usual = signal.getsignal(signal.SIGINT)
    has_other_handler = usual is not signal.default_int_handler
    may_set_handler = threading.current_thread() is threading.main_thread()
    if has_other_handler or not may_set_handler:
        yield
        return

    # A program that calls Snakemake may have started processes of its own, which are not jobs.
    earlier_children = psutil.Process().children()

    def interrupt(*_: object) -> None:
        for child in psutil.Process().children():
            if child in earlier_children:
                continue
            with suppress(psutil.Error):  # it may have ended meanwhile
                for process in [child, *child.children(recursive=True)]:
                    process.send_signal(signal.SIGINT)
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
