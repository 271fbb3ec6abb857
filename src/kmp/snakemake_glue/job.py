"""A script's side of a build. Importing this comes first, and sets the process up as a job.

Standard error goes to the rule's log, where the console finds the cause of a failure, and any
warnings for the user.
"""

import atexit
import gc
import os
import sys
from pathlib import Path
from types import TracebackType
from typing import Any

from kmp._util.errors import StudyError, one_line
from kmp.snakemake_glue.job_environment import settle

snakemake: Any = sys.modules["__main__"].snakemake  # the rule's input, output and params


def _show(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    if isinstance(error, StudyError | OSError):
        print(one_line(error), file=sys.stderr)
    else:
        sys.__excepthook__(kind, error, trace)


settle()
with Path(snakemake.log[0]).open("wb") as log:
    os.dup2(log.fileno(), sys.stderr.fileno())
sys.stderr.reconfigure(encoding="utf-8", errors="backslashreplace")  # type: ignore[union-attr]
sys.excepthook = _show
atexit.register(gc.freeze)  # which spares a last search for garbage
