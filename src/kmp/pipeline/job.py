"""A script's side of a build. Importing this comes first, and sets the process up as a job.

Standard error goes to the rule's log, where the console finds the cause of a failure.
"""

import atexit
import gc
import os
import signal
import sys
from pathlib import Path
from types import TracebackType
from typing import Any

from kmp.errors import StudyError, one_line

snakemake: Any = sys.modules["__main__"].snakemake  # the rule's input, output and params


def _show(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    if isinstance(error, StudyError | OSError):
        print(one_line(error), file=sys.stderr)
    else:
        sys.__excepthook__(kind, error, trace)


signal.signal(signal.SIGINT, signal.SIG_DFL)  # at once, even while LLVM or BLAS is busy
with Path(snakemake.log[0]).open("wb") as log:
    os.dup2(log.fileno(), sys.stderr.fileno())
sys.excepthook = _show
# A brief job spends an eighth of its time looking for garbage among the modules that it imports.
gc.set_threshold(100_000)
atexit.register(gc.freeze)
