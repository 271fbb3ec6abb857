"""The three decorators with which numba compiles the simulation's code (the *kernel*).

Numba's `fastmath` is off, so that every processor rounds alike. Its reference counting is off too,
so compiled code can allocate nothing and must be handed its arrays.
"""

from collections.abc import Callable
from typing import TypeVar, cast

import numba

from kmp._util.errors import StudyError
from kmp.simulation.compiled.machine_code import Cache

if numba.config.DISABLE_JIT:
    raise StudyError("NUMBA_DISABLE_JIT is set, and the kernel exists only compiled: unset it")

Function = TypeVar("Function", bound=Callable[..., object])

_OPTIONS = {
    "error_model": "numpy",  # a division by zero gives infinity or NaN, and raises nothing
    "_nrt": False,  # numba's runtime, which counts references
    "no_cfunc_wrapper": True,  # do not compile a wrapper for calls from C
    "boundscheck": False,
}


def inlined(function: Function) -> Function:
    """Compile a function into its compiled callers. Python cannot call it."""
    compiled = numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)
    return cast(Function, compiled)


def separate(function: Function) -> Function:
    """Compile a function without forcing it into its callers. Python cannot call it.

    Use this for a long loop, which then need not share the processor's registers with its caller.
    """
    compiled = numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)
    return cast(Function, compiled)


def entry_point(function: Function) -> Function:
    """Compile a function for Python to call, without the GIL, and keep its machine code on disk."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    compiled._cache = Cache()
    return cast(Function, compiled)
