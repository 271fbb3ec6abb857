"""The kernel's machine code on disk. Whatever goes wrong here costs a compilation, and no more.

numba's own cache would miss an edit to a helper in another file, would run damaged code, and stops
the program when the disk is full.
"""

import hashlib
import pickle
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, compiler, serialize
from numba.core.runtime import rtsys
from platformdirs import user_cache_path

from kmp._util.files import replacing
from kmp._util.fingerprint import fingerprint
from kmp.simulation.stream import kernel_fingerprint

_SETTINGS = "OPT", "BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "SLP_VECTORIZE"
_SEAL = 32  # bytes


class Cache(caching.NullCache):
    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with suppress(Exception):
            stored = _path(sig, target_context).read_bytes()
            if stored[:_SEAL] == hashlib.sha256(stored[_SEAL:]).digest():
                rtsys.initialize(target_context)  # its `refresh` would load the compiler too
                return compiler.CompileResult._rebuild(
                    target_context, *pickle.loads(stored[_SEAL:])
                )
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        with suppress(Exception), replacing(_path(sig, cres.target_context)) as stream:
            code = serialize.dumps(cres._reduce())
            stream.write(hashlib.sha256(code).digest() + code)


def _path(signature: Any, context: Any) -> Path:
    """A file for this very source, compiler and processor."""
    settings = [repr(getattr(numba.config, name)) for name in _SETTINGS]
    made_by = numba.__version__, sys.version, context.codegen().magic_tuple(), settings
    name = fingerprint([kernel_fingerprint(), str(signature), made_by])
    return Path(numba.config.CACHE_DIR or user_cache_path()) / "kmp" / f"{name}.kernel"
