"""A real SLURM gives the local bits. tests/slurm.sh starts one and runs this."""

import os
import signal
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from helpers.studies import (
    deliverables,
    new_study,
    running,
    small,
    snakemake,
    wait_until,
    write_config,
)

# Five shards for the queue, and one too brief for it.
CONFIG = small(nu=[1, 6000, 6001, 6002, 6003, 6004], realisations=10_000)
# This cluster keeps no accounts, and nobody else is waiting.
OPTIONS = (
    "--slurm-no-account --slurm-status-command squeue --slurm-init-seconds-before-status-checks 3"
)
PROFILE = "--profile", "profiles/slurm", *OPTIONS.split()

pytestmark = pytest.mark.slurm


def squeue(*arguments):
    return subprocess.check_output(["squeue", "--noheader", *arguments], text=True).split()


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    """What a build without the cluster delivers."""
    folder = new_study(tmp_path_factory.mktemp("local"), CONFIG)
    snakemake(folder)
    return deliverables(folder)


class Submitted(NamedTuple):
    state: str
    limits: str  # of time and memory


@pytest.fixture
def submitted_jobs():
    """A function that lists the jobs which have been submitted since the test began."""
    earlier_ids = set(squeue("--states=all", "--format=%i"))

    def since_the_start():
        jobs = []
        for row in squeue("--states=all", "--format=%i,%T,%l/%m"):
            job_id, state, limits = row.split(",")
            if job_id not in earlier_ids:
                jobs.append(Submitted(state, limits))
        return sorted(jobs)

    return since_the_start


def test_a_build_that_meets_every_mishap_gives_the_local_bits(
    expected, submitted_jobs, tmp_path, monkeypatch
):
    # The paths need quoting, the kernel has yet to be compiled, and the site caps the queue.
    study = new_study(tmp_path / "a $study, with spaces", small({"seed": 5}))
    overlay = write_config(tmp_path, CONFIG)
    (tmp_path / "an environment").symlink_to(sys.prefix)
    monkeypatch.setattr(sys, "executable", str(tmp_path / "an environment/bin/python"))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cold"))

    # Once a job is running, the user moves the overlay, edits the config, and cancels that job.
    with running(study, *PROFILE, "--configfile", overlay) as build:
        wait_until(lambda: squeue("--steps", "--format=%i") or build.poll() is not None)
        overlay.rename(tmp_path / "renamed.yaml")
        write_config(study, small({"seed": 2}))
        running_ids = squeue("--states=RUNNING", "--format=%i")
        subprocess.run(["scancel", *running_ids[:1]], check=False)
        assert build.wait(timeout=900) == 0, (study / "console.txt").read_text()

    console = (study / "console.txt").read_text()
    assert "CANCELLED" in console, console
    assert len(console.splitlines()) < 40, console
    assert "over the cap" in Path(os.environ["KMP_SLURM_LOG"]).read_text()
    assert [job.state for job in submitted_jobs()] == ["CANCELLED"] + ["COMPLETED"] * 5
    assert len({job.limits for job in submitted_jobs()}) == 2, "the one retry asks for more"
    assert deliverables(study) == expected


def test_this_site_does_enforce_memory(submitted_jobs, tmp_path):
    study = new_study(tmp_path, small(nu=6000, realisations=20_000))
    little = "--set-resources", "simulate:mem_mb=150", "--retries", "0"
    assert "simulate" in snakemake(study, *PROFILE, *little, ok=False)
    (log,) = study.glob(".snakemake/slurm_logs/**/*.log")
    assert len(submitted_jobs()) == 1
    assert "exceeded memory limit" in log.read_text().lower()


def test_shards_can_share_a_job(expected, submitted_jobs, tmp_path):
    groups = "--groups", "simulate=shards", "--group-components", "shards=3"
    study = new_study(tmp_path, CONFIG)
    snakemake(study, *PROFILE, *groups, cores=1)
    assert [job.state for job in submitted_jobs()] == ["COMPLETED"] * 2
    assert deliverables(study) == expected


@pytest.mark.parametrize("count", [3, 4], ids=["the cap is full", "others are let in"])
def test_ctrl_c_leaves_no_job_in_the_queue(submitted_jobs, tmp_path, count):
    study = new_study(tmp_path, small(nu=list(range(6000, 6012)), realisations=10_000))
    with running(study, *PROFILE) as build:
        wait_until(lambda: len(submitted_jobs()) >= count, seconds=600)
        os.killpg(build.pid, signal.SIGINT)
        assert build.wait(timeout=300) != 0
    wait_until(lambda: not squeue("--states=COMPLETING", "--format=%i"))
    states = [job.state for job in submitted_jobs()]
    assert "CANCELLED" in states
    assert set(states) <= {"CANCELLED", "COMPLETED"}
    assert len(states) < 12
