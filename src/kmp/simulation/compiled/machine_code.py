"""Keeps the compiled simulation loop (the *kernel*) on disk, so that later processes can reuse it.

This replaces numba's own cache, which would miss an edit to a function in another file, run damaged
code, and stop the program when the disk is full. Any failure here only causes a fresh compilation.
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

# The settings of numba that change the machine code.
_SETTINGS = ("OPT", "BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "SLP_VECTORIZE")
_CHECKSUM_BYTES = 32


class Cache(caching.NullCache):
    """A cache for numba whose files hold a SHA-256 checksum, and then the pickled machine code."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Return the stored function for this signature, or None if it must be compiled."""
        with suppress(Exception):
            stored = _path(sig, target_context).read_bytes()
            checksum = stored[:_CHECKSUM_BYTES]
            code = stored[_CHECKSUM_BYTES:]
            if checksum == hashlib.sha256(code).digest():
                # The code needs numba's runtime, which allocates its arrays. numba's own cache
                # starts that with `target_context.refresh`, which loads the whole compiler too.
                rtsys.initialize(target_context)
                return compiler.CompileResult._rebuild(target_context, *pickle.loads(code))
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        """Store `cres`, the result of a compilation, if the disk allows."""
        with suppress(Exception), replacing(_path(sig, cres.target_context)) as file:
            code = serialize.dumps(cres._reduce())
            file.write(hashlib.sha256(code).digest() + code)


def _path(signature: Any, context: Any) -> Path:
    """Return the cache file's path, which is specific to the source, compiler and processor."""
    settings = [repr(getattr(numba.config, name)) for name in _SETTINGS]
    processor = context.codegen().magic_tuple()
    made_by = (numba.__version__, sys.version, processor, settings)
    name = fingerprint([kernel_fingerprint(), str(signature), made_by])
    return Path(numba.config.CACHE_DIR or user_cache_path()) / "kmp" / f"{name}.kernel"
