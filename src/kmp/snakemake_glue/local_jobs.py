"""A limit on the jobs that run on this machine at once, for cases that Snakemake misses.

On a cluster Snakemake accepts `--local-cores` and then ignores it, so a login node would get every
local job at once. Elsewhere `--cores all` counts all the processors, even in a container whose
quota is far smaller. So we extend the scheduler, which is the part of Snakemake that picks the next
jobs from those that are ready.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from kmp.snakemake_glue.our_jobs import study_of
from kmp.study.machine import usable_cores


def cores_here(workflow: Any) -> int:
    """How many cores the build may use on this machine."""
    settings = workflow.resource_settings
    is_on_cluster = not workflow.local_exec
    asked = settings.local_cores if is_on_cluster else settings.cores
    if not asked:
        return usable_cores()
    return min(asked, usable_cores())


def limited(plugin: Any, workflow: Any) -> Any:
    """A copy of a scheduler plugin that picks only among the jobs that fit in the free cores."""

    def counts_towards_limit(job: Any) -> bool:
        if workflow.local_exec:
            # Without a cluster, only kmp's jobs count. The user's own jobs may mostly wait, and a
            # large `--cores` may be meant for them.
            return study_of(job) is not None
        return bool(job.is_local)

    class Limited(plugin.scheduler):
        def select_jobs(self, selectable_jobs: Sequence[Any], *others: Any) -> Any:
            limit = cores_here(workflow)
            running = [job for job in workflow.scheduler.running if counts_towards_limit(job)]
            free = limit - sum(job.threads for job in running)

            fitting = []
            for job in sorted(selectable_jobs, key=lambda job: job.priority, reverse=True):
                if counts_towards_limit(job):
                    needed = min(job.threads, limit)  # or a job above the limit would never start
                    if needed > free:
                        continue
                    free -= needed
                fitting.append(job)
            return super().select_jobs(fitting, *others) if fitting else []

    return replace(plugin, scheduler=Limited)
