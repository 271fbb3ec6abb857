"""A real SLURM gives the local bits. tests/slurm.sh starts one and runs this."""

import subprocess

import pytest
from studies import (
    deliverables,
    new_study,
    ran,
    running,
    small,
    snakemake,
    wait_until,
    write_config,
)

# Three shards for the queue, and one too brief for it.
CONFIG = small(nu=[1, 4000, 5000, 6000], realisations=20_000)
# This cluster keeps no accounts, and nobody else is waiting.
OPTIONS = (
    "--slurm-no-account --slurm-status-command squeue --slurm-init-seconds-before-status-checks 3"
)


def squeue(*arguments):
    return subprocess.check_output(["squeue", "--noheader", *arguments], text=True).split()


@pytest.mark.slurm
def test_slurm_gives_the_local_bits_after_a_cancelled_job_and_an_edited_config(tmp_path):
    local, cluster = (new_study(tmp_path / name, CONFIG) for name in ("local", "cluster"))
    snakemake(local)

    with running(cluster, "--profile", "profiles/slurm", *OPTIONS.split()) as build:
        wait_until(lambda: squeue("--steps", "--format=%i"))
        subprocess.run(["scancel", squeue("--states=RUNNING", "--format=%i")[0]], check=True)
        write_config(cluster, small({"seed": 2}))
        assert build.wait(timeout=600) == 0, (cluster / "console.txt").read_text()

    console = (cluster / "console.txt").read_text()
    assert ran(cluster)["simulate"] == 4 and "CANCELLED" in console
    assert len(console.splitlines()) < 40, console
    assert sorted(squeue("--states=all", "--format=%T")) == ["CANCELLED"] + ["COMPLETED"] * 3
    assert len(set(squeue("--states=all", "--format=%l/%m"))) > 1, "a retry asks for more"
    assert deliverables(cluster) == deliverables(local)
