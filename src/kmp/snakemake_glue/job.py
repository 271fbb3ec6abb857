"""The first import of every script in workflow/scripts. Importing it sets the process up as a job.

A script takes its `snakemake` object from here. The import comes first because the user's settings
for matplotlib, numba and tqdm must be cleared from the environment before those are loaded.

Standard error then goes to the rule's log, where console.py looks for warnings, and log_filter.py
for the cause of a failure.
"""

import atexit
import gc
import os
import sys
from pathlib import Path
from types import TracebackType
from typing import Any

from kmp._util.errors import StudyError, one_line
from kmp.snakemake_glue.job_environment import prepare_process

# Snakemake defines this at the top of the running script. It has the rule's input, output and
# params.
snakemake: Any = sys.modules["__main__"].snakemake


def _send_errors_to(log_path: str) -> None:
    """Redirect standard error in the operating system, so that C libraries are redirected too."""
    with Path(log_path).open("wb") as log:
        os.dup2(log.fileno(), sys.stderr.fileno())
    sys.stderr.reconfigure(encoding="utf-8", errors="backslashreplace")  # type: ignore[union-attr]


def _show_error(
    kind: type[BaseException], error: BaseException, trace: TracebackType | None
) -> None:
    """A problem that the user can mend gets one line. Any other gets its traceback."""
    if isinstance(error, StudyError | OSError):
        print(one_line(error), file=sys.stderr)
    else:
        sys.__excepthook__(kind, error, trace)


prepare_process()
_send_errors_to(snakemake.log[0])
sys.excepthook = _show_error
atexit.register(gc.freeze)  # Exit sooner, by skipping the last garbage collection.
