"""Whether the kernel will be slow here. It loads no compiler unless there is reason to ask."""

import os
import platform
import re
from functools import cache
from pathlib import Path

import numpy as np

NO_FMA = (
    "This processor, or NUMBA_CPU_NAME, offers no FMA instructions. The results are the same, but "
    "the simulation takes 18 to 300 times as long."
)
_ZEN_2 = 23, 48  # family and model. Before it, AMD cut each AVX2 instruction in two.
_PROBE = """
declare float @llvm.fma.f32(float, float, float)
define float @probe(float %x) {
  %y = call float @llvm.fma.f32(float %x, float %x, float %x)
  ret float %y
}"""


@cache
def vector_bits() -> int:
    """More make the kernel quicker, and the results no different."""
    is_overridden = os.getenv("NUMBA_CPU_NAME") or os.getenv("NUMBA_CPU_FEATURES") is not None
    if not is_overridden and {"AVX512_SKX", "X86_V4"} & _extensions():
        return 512
    amd = re.search(r"AMD\ncpu family\D+(\d+)\nmodel\D+(\d+)", _description())
    return 128 if amd and tuple(map(int, amd.groups())) < _ZEN_2 else 256


def _description() -> str:
    path = Path("/proc/cpuinfo")
    return path.read_text(errors="replace") if path.exists() else ""


def _extensions() -> set[str]:
    return set(np.show_config(mode="dicts").get("SIMD Extensions", {}).get("found", ()))


@cache
def has_fma() -> bool:
    """Without it, each of the kernel's fused multiply-adds is a call to the C library."""
    if platform.machine().lower() not in ("x86_64", "amd64"):
        return True
    name, features = os.getenv("NUMBA_CPU_NAME"), os.getenv("NUMBA_CPU_FEATURES")
    if name is None and features is None and {"FMA3", "X86_V3"} & _extensions():
        return True

    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    if features is None:
        features = "" if name == "generic" else llvm.get_host_cpu_features().flatten()
    target = llvm.Target.from_default_triple()
    machine = target.create_target_machine(name or llvm.get_host_cpu_name(), features)
    return "vfmadd" in machine.emit_assembly(llvm.parse_assembly(_PROBE))
