"""A real SLURM gives the local bits. tests/slurm.sh starts one and runs this."""

import os
import signal
import subprocess
import sys
from pathlib import Path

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


def squeue(*arguments):
    return subprocess.check_output(["squeue", "--noheader", *arguments], text=True).split()


pytestmark = pytest.mark.slurm


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    snakemake(folder := new_study(tmp_path_factory.mktemp("local"), CONFIG))
    return deliverables(folder)


@pytest.fixture
def jobs():
    """Gives the states and limits of the jobs that a test has submitted."""
    before = set(squeue("--states=all", "--format=%i"))

    def since():
        rows = (row.split(",") for row in squeue("--states=all", "--format=%i,%T,%l/%m"))
        return sorted(row[1:] for row in rows if row[0] not in before)

    return since


def test_a_strict_site_a_cold_cache_and_a_careless_user(expected, jobs, tmp_path, monkeypatch):
    study = new_study(tmp_path / "a $study, with spaces", small({"seed": 5}))
    overlay = write_config(tmp_path, CONFIG)
    (tmp_path / "an environment").symlink_to(sys.prefix)
    monkeypatch.setattr(sys, "executable", str(tmp_path / "an environment/bin/python"))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cold"))

    with running(study, *PROFILE, "--configfile", overlay) as build:
        wait_until(lambda: squeue("--steps", "--format=%i") or build.poll() is not None)
        overlay.rename(tmp_path / "renamed.yaml")
        write_config(study, small({"seed": 2}))
        subprocess.run(["scancel", *squeue("--states=RUNNING", "--format=%i")[:1]], check=False)
        assert build.wait(timeout=900) == 0, (study / "console.txt").read_text()

    console = (study / "console.txt").read_text()
    assert "CANCELLED" in console and len(console.splitlines()) < 40, console
    assert "over the cap" in Path(os.environ["KMP_SLURM_LOG"]).read_text()
    assert [state for state, _ in jobs()] == ["CANCELLED"] + ["COMPLETED"] * 5
    assert len({limits for _, limits in jobs()}) == 2, "the one retry asks for more"
    assert deliverables(study) == expected


def test_this_site_does_enforce_memory(jobs, tmp_path):
    study = new_study(tmp_path, small(nu=6000, realisations=20_000))
    little = "--set-resources", "simulate:mem_mb=150", "--retries", "0"
    assert "simulate" in snakemake(study, *PROFILE, *little, ok=False)
    (log,) = study.glob(".snakemake/slurm_logs/**/*.log")
    assert len(jobs()) == 1 and "exceeded memory limit" in log.read_text().lower()


def test_shards_can_share_a_job(expected, jobs, tmp_path):
    groups = "--groups", "simulate=shards", "--group-components", "shards=3"
    snakemake(study := new_study(tmp_path, CONFIG), *PROFILE, *groups, cores=1)
    assert [state for state, _ in jobs()] == ["COMPLETED"] * 2 and deliverables(study) == expected


@pytest.mark.parametrize("submitted", [3, 4], ids=["the cap is full", "others are let in"])
def test_ctrl_c_leaves_no_job_in_the_queue(jobs, tmp_path, submitted):
    study = new_study(tmp_path, small(nu=list(range(6000, 6012)), realisations=10_000))
    with running(study, *PROFILE) as build:
        wait_until(lambda: len(jobs()) >= submitted, seconds=600)
        os.killpg(build.pid, signal.SIGINT)
        assert build.wait(timeout=300) != 0
    wait_until(lambda: not squeue("--states=COMPLETING", "--format=%i"))
    states = [state for state, _ in jobs()]
    assert "CANCELLED" in states and set(states) <= {"CANCELLED", "COMPLETED"}
    assert len(states) < 12
