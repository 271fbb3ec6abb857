"""numba's options, in one place.

No fastmath, so that every processor rounds alike. No reference counting, so compiled code
allocates nothing and is handed its arrays.
"""

import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar, cast

import llvmlite.binding as llvm
import numba
from platformdirs import user_cache_path

from kmp.fingerprint import fingerprint
from kmp.simulation.stream import kernel_fingerprint

Function = TypeVar("Function", bound=Callable[..., object])

_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True, "boundscheck": False}


def inlined(function: Function) -> Function:
    """Compile a function into its compiled callers."""
    return cast(
        Function, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)
    )


def separate(function: Function) -> Function:
    """Compile a long loop by itself, which leaves it all the registers."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def entry_point(function: Function) -> Function:
    """Compile a function for Python to call, without the GIL, and keep its machine code on disk."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    folder, usual = _cache_folder(), numba.config.CACHE_DIR
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            numba.config.CACHE_DIR = str(folder)
            compiled.enable_caching()
    except OSError:
        pass  # nowhere to keep it, so every process compiles
    finally:
        numba.config.CACHE_DIR = usual
    return cast(Function, compiled)


def _cache_folder() -> Path:
    """A folder for this very source, compiler and processor.

    numba itself would miss an edit to a helper in another file. It also writes without a lock,
    which is harmless here: writers that share a folder rename equivalent files into place.
    """
    host = llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    target = numba.config.CPU_NAME, numba.config.CPU_FEATURES, bool(numba.config.ENABLE_AVX)
    name = fingerprint([kernel_fingerprint(), numba.__version__, sys.version, host, target])
    return Path(numba.config.CACHE_DIR or user_cache_path()) / "kmp" / name
