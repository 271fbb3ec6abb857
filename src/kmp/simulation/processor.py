"""Finds out how well this processor suits the *kernel*, the simulation's compiled inner loop.

Two things matter: the width of its vector registers, and whether it has an instruction for a fused
multiply-add (FMA). They change the running time, but no result. The environment variables
NUMBA_CPU_NAME and NUMBA_CPU_FEATURES make numba compile for another processor, so they count too.
"""

import os
import platform
import re
from functools import cache
from pathlib import Path

import numpy as np

NO_FMA_WARNING = (
    "This processor, or NUMBA_CPU_NAME, offers no FMA instructions. The results are the same, but "
    "the simulation takes 18 to 300 times as long."
)
_ZEN_2 = (23, 48)  # family and model. Older AMD processors do 256 bits as two halves of 128.
# Each of these extensions to the instruction set has two names, depending on numpy's version.
_AVX512_NAMES = {"AVX512_SKX", "X86_V4"}
_FMA_NAMES = {"FMA3", "X86_V3"}
_FMA_PROBE = """
declare float @llvm.fma.f32(float, float, float)
define float @probe(float %x) {
  %y = call float @llvm.fma.f32(float %x, float %x, float %x)
  ret float %y
}"""


@cache
def vector_bits() -> int:
    """Return how many bits the processor works on at once. More make the kernel quicker."""
    # An override may rule out AVX-512. As in numba, an empty NUMBA_CPU_FEATURES counts as set.
    is_overridden = bool(os.getenv("NUMBA_CPU_NAME")) or os.getenv("NUMBA_CPU_FEATURES") is not None
    if not is_overridden and _AVX512_NAMES & _extensions():
        return 512
    return 128 if _is_amd_before_zen_2() else 256


@cache
def has_fma() -> bool:
    """Tell whether the kernel's fused multiply-adds are instructions, and not library calls."""
    if platform.machine().lower() not in ("x86_64", "amd64"):
        return True
    cpu_name = os.getenv("NUMBA_CPU_NAME")
    features = os.getenv("NUMBA_CPU_FEATURES")
    if cpu_name is None and features is None and _FMA_NAMES & _extensions():
        return True  # This avoids loading LLVM, numba's compiler.
    return _compiler_uses_fma(cpu_name, features)


def _compiler_uses_fma(cpu_name: str | None, features: str | None) -> bool:
    """Compile one fused multiply-add as numba would, and look for an FMA in the assembly."""
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    if features is None:
        features = "" if cpu_name == "generic" else llvm.get_host_cpu_features().flatten()
    target = llvm.Target.from_default_triple()
    machine = target.create_target_machine(cpu_name or llvm.get_host_cpu_name(), features)
    return "vfmadd" in machine.emit_assembly(llvm.parse_assembly(_FMA_PROBE))


def _is_amd_before_zen_2() -> bool:
    match = re.search(r"AMD\ncpu family\D+(?P<family>\d+)\nmodel\D+(?P<model>\d+)", _description())
    if match is None:
        return False
    return (int(match["family"]), int(match["model"])) < _ZEN_2


def _description() -> str:
    """Return Linux's description of the processor, or "" on another operating system."""
    path = Path("/proc/cpuinfo")
    return path.read_text(errors="replace") if path.exists() else ""


def _extensions() -> set[str]:
    """Return the vector extensions that numpy has found in the processor."""
    extensions = np.show_config(mode="dicts").get("SIMD Extensions", {})
    return set(extensions.get("found", ()))
