"""A script's side of a build: its plan, its argument, and errors without tracebacks."""

import errno
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from kmp.study import StudyError
from kmp.study.plan import Plan
from kmp.study.schema import Config

FROZEN = "KMP_FROZEN_CONFIG"  # names the file that holds the build's resolved config


def frozen_plan() -> Plan:
    return Plan(Config.model_validate_json(Path(os.environ[FROZEN]).read_bytes()))


@contextmanager
def plain_errors(echo: bool = False) -> Iterator[None]:
    """End with one line and status 1 on a problem that the user can mend."""
    try:
        yield
    except (StudyError, OSError) as error:
        message = f"kmp: {error}"
        if isinstance(error, OSError) and error.filename:
            full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
            remedy = " Free some space and run again: finished shards are kept." if full else ""
            message = f"kmp: {error.filename}: {error.strerror}.{remedy}"
        if echo:
            print(message, flush=True)
        sys.exit(message)


@contextmanager
def job() -> Iterator[tuple[Plan, str]]:
    """The plan, and the name that this job is for.

    Standard error goes to the job's log and standard output to the console, so errors go to both.
    """
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # at once, even while LLVM or BLAS is busy
    with plain_errors(echo=True):
        yield frozen_plan(), sys.argv[-1].rpartition("=")[2]  # Snakemake writes wildcard=value
