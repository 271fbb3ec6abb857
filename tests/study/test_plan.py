"""Runs and their shards."""

import itertools

import numpy as np
import pytest

from kmp.simulation import processor
from kmp.simulation.ensemble import simulate_shard
from kmp.study import costs, machine
from kmp.study.plan import read_plan
from kmp.theory import laplace

from helpers.studies import ROOT, small, write_config


@pytest.fixture
def plan(tmp_path):
    return lambda *top, **keys: read_plan([write_config(tmp_path, small(*top, **keys))])


def test_a_run_is_its_values_however_they_are_written(plan):
    same = plan(
        nu=None, nu_per_cell=[4, 4, 4], rate=4, start={"kind": "fixed", "temperature": [0, 0, 0]}
    )
    assert list(same.shards) == list(plan().shards)


def test_shards_cover_a_run_once_and_full_ones_do_not_depend_on_its_size(plan):
    fewer, more = (list(plan(nu=2**15, realisations=n).shards.values()) for n in (50_000, 70_000))
    assert np.concatenate([shard.realisations for shard in more]).tolist() == list(range(70_000))
    assert len(fewer) > 2 and fewer[:-1] == more[: len(fewer) - 1]
    assert costs.simulate(fewer[0]).seconds > 10 > costs.simulate(fewer[-1]).seconds


def test_the_two_scales_are_the_papers_physics_and_the_second_has_its_counts():
    draft, paper = (read_plan([ROOT / "config.yaml"], {"scale": s}) for s in ("draft", "paper"))
    for name, runs in paper.experiments.items():
        assert [each.run for each in runs] == [each.run for each in draft.experiments[name]]
    assert [(r.parameters["nu"], r.realisations) for r in paper.experiments["chain"]] == [
        (2**k, 10**4) for k in range(16)
    ]
    assert [r.parameters["nu"] for r in paper.experiments["single_cell"]] == [
        2**k for k in range(10)
    ]
    assert paper.experiments["single_cell"][0].realisations == 10**9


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
    for name, text in (files | {"membership": "0::/job/step"}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr(machine, "_GROUPS", tmp_path)
    monkeypatch.setattr(machine, "_MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(machine.os, "sched_getaffinity", lambda _: range(8), raising=False)
    assert machine.usable_cores() == cores


def test_the_estimate_is_longer_on_a_slower_machine(monkeypatch, request):
    request.addfinalizer(machine.slowness.cache_clear)
    seconds = []
    for tick in (1, 3):
        machine.slowness.cache_clear()
        monkeypatch.setattr(machine.time, "thread_time", itertools.count(0, tick).__next__)
        seconds.append(costs.seconds_on(2, [costs.COMPILATION, costs.SMALL]))
    assert seconds[1] == pytest.approx(3 * seconds[0])


def test_the_estimate_is_shorter_with_wider_vectors(plan, monkeypatch):
    (shard,) = plan(nu=2**10, realisations=100_000).shards.values()
    monkeypatch.setattr(costs, "vector_bits", processor.vector_bits.__wrapped__)
    monkeypatch.setattr(costs, "has_fma", lambda: True)
    monkeypatch.setattr(processor.os, "getenv", {}.get)

    def seconds(family, model, *extensions):
        text = f"vendor_id\t: AuthenticAMD\ncpu family\t: {family}\nmodel\t\t: {model}\n"
        monkeypatch.setattr(processor, "_description", lambda: text)
        monkeypatch.setattr(processor, "_extensions", lambda: set(extensions))
        return costs.simulate(shard).seconds

    assert seconds(23, 1) > 1.5 * seconds(23, 49) > 1.5**2 * seconds(25, 17, "X86_V4")
    assert seconds(25, 1) == seconds(23, 49)


@pytest.mark.parametrize("span", [1, 50, 100, 101, 1e4, 1e7])
def test_the_estimate_counts_the_solvers_contours(span):
    times = np.unique(np.geomspace(1, span, 200))
    calls = []

    def transform(z):
        calls.append(z)
        return 1 / z[:, None]

    laplace.invert(transform, times, out=np.zeros((len(times), 1)), held=1)
    assert costs.contours(times.tolist()) == len(calls)


@pytest.mark.parametrize(("cells", "higher_moments"), [(100, False), (20, True)])
def test_the_estimate_for_solving_grows_with_the_span_of_the_times(plan, cells, higher_moments):
    keys = {"cells": cells, "higher_moments": higher_moments, "duration": 1000}
    narrow = costs.of("solve", plan(**keys), "trial")
    wide = costs.of("solve", plan(**keys, spacing="log", first_time=1e-9), "trial")
    assert wide.seconds > 1.5 * narrow.seconds


@pytest.mark.parametrize("keys", [{}, {"cells": 30, "pairs": True}, {"higher_moments": True}])
def test_a_shard_fits_the_disk_that_its_job_asks_for(plan, tmp_path, keys):
    (shard,) = plan(**keys, realisations=64, samples=400).shards.values()
    shard.write(tmp_path / "shard.npz", simulate_shard(shard.run, shard.realisations))
    assert (tmp_path / "shard.npz").stat().st_size < 1e6 * costs.disk_to_ask(shard) < 2e8
