"""Builds of many shards that are stopped, killed or starved of disk, and then go on."""

import resource
import shutil
import signal

import psutil
import pytest

import kmp

from helpers.studies import (
    deliverables,
    edit,
    new_checkout,
    ran,
    running,
    shards,
    small,
    snakemake,
    wait_until,
    write_config,
)

SHARD_COST = 3e7  # 400 times smaller than usual, so that a brief build has several shards
CONFIG = small(realisations=800_000)  # four shards, the last one partial

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("interruptions")]


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """A copy of the repository with small shards, built once without disturbance."""
    folder = new_checkout(tmp_path_factory.mktemp("checkout"), CONFIG)
    # The size is set from outside the simulation's source, so that the kernel stays compiled.
    setting = f"import kmp.simulation.work\nkmp.simulation.work._SHARD_COST = {SHARD_COST}\n"
    edit(folder / "src/kmp/study/shards.py", "def shards_of(", f"{setting}def shards_of(")
    snakemake(folder)
    assert len(shards(folder)) == 4
    return folder


def test_after_sigkill_the_documented_restart_ends_in_the_same_bytes(checkout, tmp_path):
    source = "-s", checkout / "Snakefile"
    with running(tmp_path, *source, cores=1):  # which is killed at the end of the block
        wait_until(lambda: len(shards(tmp_path)) >= 3)
    written_at = shards(tmp_path)
    earliest_two = sorted(written_at, key=written_at.get)[:2]  # their jobs had surely ended
    finished = {path: written_at[path] for path in earliest_two}
    (tmp_path / "figures").mkdir(exist_ok=True)
    (tmp_path / "figures/.half.unfinished").touch()

    snakemake(tmp_path, *source, "--unlock")
    snakemake(tmp_path, *source)
    assert finished.items() <= shards(tmp_path).items()
    assert deliverables(tmp_path) == deliverables(checkout)


def test_ctrl_c_ends_every_process_of_a_build_that_would_take_hours(checkout, tmp_path):
    def is_alive(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    def is_simulating():
        return any("events" in log.read_text() for log in tmp_path.rglob("simulate/*/*.log"))

    endless = "experiments={trial: {duration: 1e10, realisations: 100}}"
    with running(tmp_path, "-s", checkout / "Snakefile", "--config", endless) as build:
        wait_until(is_simulating)
        children = psutil.Process(build.pid).children(recursive=True)
        build.send_signal(signal.SIGINT)  # harder than a terminal, which signals them all
        assert build.wait(timeout=60) != 0
        wait_until(lambda: not any(is_alive(child) for child in children))
    assert not shards(tmp_path)
    assert not list(tmp_path.glob(".snakemake/locks/*"))


def test_a_disk_that_fills_leaves_no_partial_file(checkout, tmp_path):
    def no_room_for_a_figure():
        resource.setrlimit(resource.RLIMIT_FSIZE, (60_000, 60_000))

    source = "-s", checkout / "Snakefile"
    output = snakemake(tmp_path, *source, ok=False, preexec_fn=no_room_for_a_figure)
    assert "Free some space and run again" in output
    assert deliverables(tmp_path).items() < deliverables(checkout).items()
    assert not list(tmp_path.rglob("*.unfinished"))

    # With room again, the build goes on from its shards.
    snakemake(tmp_path, *source, "--rerun-incomplete")
    assert "simulate" not in ran(tmp_path)
    assert deliverables(tmp_path) == deliverables(checkout)


def test_more_realisations_on_top_of_the_full_shards_give_the_apis_bits(
    checkout, tmp_path, monkeypatch
):
    shutil.copytree(checkout / "results", tmp_path / "results")
    more = write_config(tmp_path, small(realisations=1_100_000))
    before = shards(tmp_path)
    snakemake(tmp_path, "-s", checkout / "Snakefile", "--configfile", more)
    assert before.items() < shards(tmp_path).items()
    assert len(shards(tmp_path)) == 4 + 2  # the partial one in full, and a new partial one

    monkeypatch.setattr("kmp.simulation.work._SHARD_COST", SHARD_COST)
    cells = kmp.load(tmp_path / "results/trial").cells
    chain = kmp.Chain([4] * 3, baths=(0.5, 1.5), rate=4)
    times = cells["time"].unique()
    measured = kmp.simulate(
        chain, kmp.Start.fixed(0), times, realisations=1_100_000, seed=1, threads=2
    )
    assert cells["spread_error"].tolist() == measured.error.spread.ravel().tolist()


def test_editing_the_config_during_a_build_does_not_reach_its_jobs(checkout, tmp_path):
    overlay = write_config(tmp_path, CONFIG)
    with running(tmp_path, "-s", checkout / "Snakefile", "--configfile", overlay) as build:
        wait_until(lambda: shards(tmp_path))
        write_config(tmp_path, small({"seed": 2}))
        assert build.wait() == 0
    assert deliverables(tmp_path) == deliverables(checkout)
