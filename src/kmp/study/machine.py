"""How many cores this process may really use, and how fast they are."""

import os
import time
import timeit
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

_GROUPS, _MEMBERSHIP = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")
_LOOP, _USUAL_SECONDS = "sum(i * i % 7 for i in range(50_000))", 3.6e-3


@cache
def slowness() -> float:
    """Time here over that in `costs`, by a short loop: the kernel would take long to compile."""
    return min(timeit.repeat(_LOOP, timer=time.thread_time, repeat=5, number=1)) / _USUAL_SECONDS


def usable_cores() -> int:
    """A scheduler or `taskset` may allow only some, and a container only part of their time."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, round(min([allowed or 1, *_quotas()])))


def _quotas() -> Iterator[float]:
    """Those of this process's control groups and their parents, in either version."""
    for line in _MEMBERSHIP.read_text().splitlines() if _MEMBERSHIP.exists() else ():
        own = Path(line.split(":", 2)[-1].lstrip("/"))
        for group in (own, *own.parents):
            old = [_GROUPS / "cpu" / group / f"cpu.cfs_{each}_us" for each in ("quota", "period")]
            for files in ([_GROUPS / group / "cpu.max"], old):
                with suppress(OSError, ValueError):  # there is none, or it is "max"
                    quota, period = map(int, " ".join(map(Path.read_text, files)).split())
                    yield from [quota / period] * (quota > 0)
