"""How many cores this process may really use, and how fast they are."""

import os
import time
import timeit
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

# Linux limits a container's share of the processors through its control groups.
_CONTROL_GROUPS = Path("/sys/fs/cgroup")
_MEMBERSHIP = Path("/proc/self/cgroup")  # has a line "number:controllers:/path" for each group

_LOOP = "sum(i * i % 7 for i in range(50_000))"
_USUAL_LOOP_SECONDS = 3.6e-3  # the time of _LOOP on the reference machine


@cache
def slowness() -> float:
    """How many times slower this machine is than the reference one, on which costs.py was timed.

    A short Python loop is timed, because the simulation itself would take long to compile.
    """
    timings = timeit.repeat(_LOOP, timer=time.thread_time, repeat=5, number=1)
    return min(timings) / _USUAL_LOOP_SECONDS


def usable_cores() -> int:
    """The number of cores that this process can keep busy.

    A scheduler or `taskset` may allow only some cores, and a container only part of their time.
    """
    cores = min([_allowed_cores(), *_quotas()])
    return max(1, round(cores))


def _allowed_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _quotas() -> Iterator[float]:
    """Each limit that a control group sets on this process, as a number of cores.

    A group may use `quota` microseconds of processor time in every `period`. Version 2 of control
    groups keeps both numbers in one file, and version 1 has a file for each.
    """
    for group in _control_groups():
        version_2 = [_CONTROL_GROUPS / group / "cpu.max"]
        version_1 = [
            _CONTROL_GROUPS / "cpu" / group / "cpu.cfs_quota_us",
            _CONTROL_GROUPS / "cpu" / group / "cpu.cfs_period_us",
        ]
        for files in (version_2, version_1):
            # Where there is no limit, the files are missing, or the quota is "max" or negative.
            with suppress(OSError, ValueError):
                text = " ".join(file.read_text() for file in files)
                quota, period = (int(word) for word in text.split())
                if quota > 0:
                    yield quota / period


def _control_groups() -> Iterator[Path]:
    """The control groups of this process, and their parents, whose limits also apply."""
    if not _MEMBERSHIP.exists():
        return
    for line in _MEMBERSHIP.read_text().splitlines():
        group = Path(line.split(":", 2)[-1].lstrip("/"))
        yield group
        yield from group.parents
