"""Gives every Snakemake job the same environment, so that its outputs do not depend on the user.

A user's shell, notebook or working directory may hold settings for matplotlib, numba or tqdm, which
would change a figure or stop the simulation from compiling. This module removes them.
"""

import gc
import os
import signal
import warnings
from contextlib import chdir
from importlib import import_module

from platformdirs import user_cache_path

from kmp._util.fingerprint import PACKAGE

_IGNORED_PREFIXES = ("MPL", "MATPLOTLIB", "NUMBA_", "TQDM_", "SOURCE_DATE_EPOCH")
# These variables are kept. They only say where machine code is cached, and for which processor.
_HONOURED = ("NUMBA_CACHE_DIR", "NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES", "NUMBA_ENABLE_AVX")


def prepare_process() -> None:
    """Set up a process that will do our jobs. Call this before importing matplotlib or numba."""
    # Ctrl-C then ends the process at once, even while LLVM or BLAS is busy.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    warnings.simplefilter("default")  # whatever PYTHONWARNINGS says

    for name in list(os.environ):
        if name.startswith(_IGNORED_PREFIXES) and name not in _HONOURED:
            del os.environ[name]
    os.environ["MPLBACKEND"] = "agg"
    os.environ["MPLCONFIGDIR"] = str(user_cache_path().absolute() / "kmp/matplotlib")

    # At Python's usual threshold, garbage collection takes an eighth of the time spent on imports.
    gc.set_threshold(100_000)


def load_matplotlib() -> None:
    """Import matplotlib with kmp's own folder as the working directory.

    Otherwise it would read any matplotlibrc in the user's directory, which no setting prevents.
    """
    with chdir(PACKAGE):
        import_module("matplotlib")
