"""Our additions to SLURM's plugin, on a stand-in for it. test_slurm.py has the real one."""

import subprocess
from dataclasses import dataclass
from types import SimpleNamespace

import pytest

from kmp.snakemake_glue.cluster import with_queue_handling


class Queue:
    """Stands in for the plugin's executor, at a site whose queue holds two jobs."""

    run_uuid = "ours"

    def __init__(self):
        self.held = {}
        self.submitted = []
        self.failed = []
        self.while_submitting = lambda: None  # a test may make something happen at that moment

    def run_job(self, job):
        if len(self.held) == 2:
            refused = SimpleNamespace(job=job, external_jobid=None)
            return self.report_job_error(refused, "sbatch failed: QOSMaxSubmitJobPerUserLimit")
        self.while_submitting()
        self.held[job] = SimpleNamespace(job=job, external_jobid=job)
        self.report_job_submission(self.held[job])

    def report_job_submission(self, info):
        self.submitted.append(info.job)

    def report_job_success(self, info):
        del self.held[info.job]

    def report_job_error(self, info, msg):
        self.failed.append(info.job)

    def cancel_jobs(self, infos):
        for info in infos:
            del self.held[info.job]

    def shutdown(self):
        pass


@dataclass
class Plugin:
    name: str = "slurm"
    executor: type = Queue


@pytest.fixture
def queue():
    """A patient queue that was given five jobs: it holds a and b, and the others wait."""
    queue = with_queue_handling(Plugin()).executor()
    for job in "abcde":
        queue.run_job(job)
    return queue


def test_jobs_that_a_cap_turns_away_wait_their_turn(queue):
    while queue.held:
        oldest = next(iter(queue.held.values()))
        queue.report_job_success(oldest)
    assert sorted(queue.submitted) == list("abcde")
    assert not queue.failed


def test_ctrl_c_in_the_middle_of_a_submission_leaves_no_job(queue, monkeypatch):
    commands = []
    monkeypatch.setattr(subprocess, "run", lambda command, **_: commands.append(command))
    queue.while_submitting = queue.cancel
    queue.report_job_success(queue.held["a"])  # which makes room for c
    assert queue.submitted == list("abc")
    assert not queue.held
    assert not queue.failed
    assert commands == [["scancel", "--name=ours"]]
