"""The plan's estimate allows for this machine's cores and speed."""

import itertools

import pytest

from kmp.study import costs, machine


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({}, 8),
        ({"job/cpu.max": "max 100000"}, 8),
        ({"job/step/cpu.max": "max 100000", "job/cpu.max": "300000 100000"}, 3),
        ({"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"}, 1),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 8),
    ],
)
def test_the_estimate_counts_the_cores_that_are_allowed(tmp_path, monkeypatch, files, cores):
    """The process has eight cores, and is in the control group job/step."""
    (tmp_path / "membership").write_text("0::/job/step\n")
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr(machine, "_CONTROL_GROUPS", tmp_path)
    monkeypatch.setattr(machine, "_MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(machine.os, "sched_getaffinity", lambda _: range(8), raising=False)
    assert machine.usable_cores() == cores


def test_the_estimate_is_longer_on_a_slower_machine(monkeypatch, request):
    request.addfinalizer(machine.slowness.cache_clear)

    def estimate(seconds_per_loop):
        clock = itertools.count(0, seconds_per_loop)
        monkeypatch.setattr(machine.time, "thread_time", lambda: next(clock))
        machine.slowness.cache_clear()
        return costs.seconds_on(2, [costs.COMPILATION, costs.SMALL])

    assert estimate(seconds_per_loop=3) == pytest.approx(3 * estimate(seconds_per_loop=1))
