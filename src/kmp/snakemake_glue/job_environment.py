"""What any process that does our jobs needs. The user's settings for our libraries stay outside."""

import gc
import os
import signal
import warnings
from contextlib import chdir
from importlib import import_module

from platformdirs import user_cache_path

from kmp._util.fingerprint import PACKAGE

_IGNORED = "MPL", "MATPLOTLIB", "NUMBA_", "TQDM_", "SOURCE_DATE_EPOCH"
_HONOURED = "NUMBA_CACHE_DIR", "NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES", "NUMBA_ENABLE_AVX"


def settle() -> None:
    """Call this before importing the libraries."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # at once, even while LLVM or BLAS is busy
    warnings.simplefilter("default")
    for name in list(os.environ):
        if name.startswith(_IGNORED) and name not in _HONOURED:
            del os.environ[name]
    os.environ.update(
        MPLBACKEND="agg", MPLCONFIGDIR=str(user_cache_path().absolute() / "kmp/matplotlib")
    )
    gc.set_threshold(100_000)  # or an eighth of the importing goes on looking for garbage


def load_matplotlib() -> None:
    """It would read a matplotlibrc in the working directory, whatever it is told."""
    with chdir(PACKAGE):
        import_module("matplotlib")
