"""A script's side of a build. Importing this comes first, and sets the process up as a job.

Standard error goes to the rule's log, where the console finds the cause of a failure, and any
warnings for the user. The user's settings for our libraries do not reach a job.
"""

import atexit
import gc
import os
import signal
import sys
import warnings
from contextlib import chdir
from importlib import import_module
from pathlib import Path
from types import TracebackType
from typing import Any

from platformdirs import user_cache_path

from kmp.errors import StudyError, one_line
from kmp.fingerprint import PACKAGE

snakemake: Any = sys.modules["__main__"].snakemake  # the rule's input, output and params

_IGNORED = "MPL", "MATPLOTLIB", "NUMBA_", "TQDM_", "SOURCE_DATE_EPOCH"
_HONOURED = "NUMBA_CACHE_DIR", "NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES", "NUMBA_ENABLE_AVX"


def load_matplotlib() -> None:
    """It would read a matplotlibrc in the working directory, whatever it is told."""
    with chdir(PACKAGE):
        import_module("matplotlib")


def _show(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    if isinstance(error, StudyError | OSError):
        print(one_line(error), file=sys.stderr)
    else:
        sys.__excepthook__(kind, error, trace)


signal.signal(signal.SIGINT, signal.SIG_DFL)  # at once, even while LLVM or BLAS is busy
with Path(snakemake.log[0]).open("wb") as log:
    os.dup2(log.fileno(), sys.stderr.fileno())
sys.stderr.reconfigure(encoding="utf-8", errors="backslashreplace")  # type: ignore[union-attr]
sys.excepthook = _show
warnings.simplefilter("default")
for name in [name for name in os.environ if name.startswith(_IGNORED) and name not in _HONOURED]:
    del os.environ[name]
os.environ.update(
    MPLBACKEND="agg", MPLCONFIGDIR=str(user_cache_path().absolute() / "kmp/matplotlib")
)
# A brief job spends an eighth of its time looking for garbage among the modules that it imports.
gc.set_threshold(100_000)
atexit.register(gc.freeze)
