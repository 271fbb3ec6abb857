"""No more jobs run on this machine than `local-cores`, or a container's quota, allows."""

from dataclasses import dataclass
from types import SimpleNamespace

import pytest

from kmp.snakemake_glue import local_jobs

from helpers.studies import append, new_study, small, snakemake


class TakesAll:
    """Stands in for a scheduler, and starts every job that it is offered."""

    def select_jobs(self, selectable_jobs):
        return selectable_jobs


@dataclass
class Plugin:
    scheduler: type = TakesAll


def job(*, is_local, priority=0):
    return SimpleNamespace(is_local=is_local, priority=priority, threads=1)


def on_a_cluster(running):
    """Our scheduler on a login node with two local cores, while these jobs are running."""
    workflow = SimpleNamespace(
        local_exec=False,
        resource_settings=SimpleNamespace(cores=1000, local_cores=2),
        scheduler=SimpleNamespace(running=running),
    )
    return local_jobs.limited(Plugin(), workflow).scheduler()


def test_on_a_cluster_only_the_local_jobs_wait_for_local_cores(monkeypatch):
    monkeypatch.setattr(local_jobs, "usable_cores", lambda: 64)
    urgent = job(is_local=True, priority=9)
    remote = [job(is_local=False) for _ in range(5)]
    waiting = [job(is_local=True), job(is_local=True), urgent, *remote]

    scheduler = on_a_cluster(running=[job(is_local=True), job(is_local=False)])
    assert scheduler.select_jobs(waiting) == [urgent, *remote]


# In a Snakefile: pretend that the quota is one core, and record how many jobs run at each finish.
WATCH = """
from kmp.snakemake_glue import console, local_jobs

local_jobs.usable_cores = lambda: 1
finished = console.Console.finished


def watched(self, job):
    print("at once:", len(workflow.scheduler.running))
    finished(self, job)


console.Console.finished = watched
"""


@pytest.mark.slow
def test_a_build_keeps_to_the_quota_however_many_cores_it_is_given(tmp_path):
    study = new_study(tmp_path, small())
    append(study / "Snakefile", WATCH)
    lines = snakemake(study, cores=64).splitlines()
    assert {line for line in lines if line.startswith("at once")} == {"at once: 1"}
