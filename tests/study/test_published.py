"""The shipped runs are compared with the published checksums of their shards."""

import subprocess

import numpy as np
import pytest
import yaml

from kmp.config.values import SCALES
from kmp.simulation.ensemble import simulate_shard
from kmp.study import published
from kmp.study.plan import read_plan
from kmp.study.shards import name_at

from helpers.stages import published_and_simulated
from helpers.studies import ROOT, edit, new_checkout, ran, snakemake

CONFIG = ROOT / "config.yaml"
OVERLAY = ROOT / "examples/published.yaml"


def github_passes(folder):
    """Whether the last command of GitHub's job `published-bits` accepts this build."""
    workflow = yaml.safe_load((ROOT / ".github/workflows/ci.yml").read_text())
    steps = workflow["jobs"]["published-bits"]["steps"]
    commands = [step["run"] for step in steps if "run" in step]
    return subprocess.run(commands[-1], shell=True, cwd=folder).returncode == 0


def row(shard, published_checksum):
    """A row of shard_checksums.csv, for a shard whose own checksum is "1"."""
    return {"experiment": "e", "shard": shard, "checksum": "1", "published": published_checksum}


@pytest.mark.parametrize("scale", SCALES)
def test_every_shipped_shard_is_published(scale):
    records = published.rows_of(published.RECORD)
    listed = {record["shard"] for record in records if record["scale"] == scale}
    assert listed == set(read_plan([CONFIG], {"scale": scale}).shards)


def test_the_published_folder_has_the_recorded_shards_of_its_overlay_and_no_others():
    shards = read_plan([CONFIG, OVERLAY]).shards
    files = {name_at(path): path for path in (ROOT / "published/shards").glob("*/*")}
    assert set(files) == set(shards)
    assert sum(path.stat().st_size for path in files.values()) < 20e6
    for name, path in files.items():
        assert published.checksum(shards[name].read(path)) == published.checksums()[name]


@pytest.mark.slow
def test_the_published_overlay_verifies_the_papers_figures_and_reproduces_nothing(tmp_path):
    console = snakemake(ROOT, "--directory", tmp_path, "--configfile", OVERLAY)
    assert "simulate" not in ran(tmp_path)
    assert "Verification passed" in console
    assert "Reused: 142 of 142 shards" in console
    assert "Reproduced" not in console + (tmp_path / "results/report.html").read_text()
    assert not github_passes(tmp_path)
    assert len(list(tmp_path.glob("figures/fig?.pdf"))) == 3
    assert "reused" in (tmp_path / "figures/captions/fig1.txt").read_text()


def test_reused_shards_never_count_as_reproduced_beside_simulated_ones():
    rows = [row("a", "1") | {"reused": "True"}, row("b", "1") | {"reused": "False"}]
    line = published.comparison(rows).line
    assert line.startswith("Reused: 1 of 2 shards")
    assert (
        "Of those that were simulated here, 1 of 1 shards (batches of realisations) match" in line
    )
    assert "Reproduced" not in line


def test_some_published_shards_come_out_again():
    for recorded, simulated in published_and_simulated("chain", "both_models_31", "driven"):
        assert recorded == simulated


def test_a_checksum_sees_the_last_bit_of_every_sum():
    run = read_plan([CONFIG]).experiments["steady_3"][0].run
    sums = simulate_shard(run, range(64))
    names = [name for name, array in sums._asdict().items() if np.size(array)]
    assert len(names) > 5

    checksums = {published.checksum(sums)}
    for name in names:
        changed = np.array(getattr(sums, name), float)
        changed.flat[-1] = np.nextafter(changed.flat[-1], np.inf)
        checksums.add(published.checksum(sums._replace(**{name: changed})))
    assert len(checksums) == len(names) + 1


@pytest.mark.slow
def test_a_mismatch_is_named_keeps_the_figures_and_fails_on_github(tmp_path):
    # This is the shipped config with two brief runs of the draft, and so two published shards.
    config = yaml.safe_load(CONFIG.read_text()) | {"build": ["fig2"], "formats": ["png"]}
    config["experiments"]["chain"]["nu"] = [1, 2]
    folder = new_checkout(tmp_path, config)
    report = folder / "results/report.html"

    # At first, both shards match.
    line = "Reproduced: 2 of 2 shards (batches of realisations) match the published bits."
    assert line in snakemake(folder)
    assert line in report.read_text()
    assert github_passes(folder)

    # Then one of the published checksums is changed.
    first, _ = published.rows_of(folder / "results/shard_checksums.csv")
    edit(folder / "workflow/published.csv", first["checksum"], "0" * 32)
    console = snakemake(folder)
    for text in (console, report.read_text()):
        assert "only 1 of 2 shards" in text
        assert f"{first['shard']} of chain" in text
    assert (folder / "figures/fig2.png").exists()
    assert not github_passes(folder)


def test_nothing_is_said_of_a_build_with_no_published_shard():
    assert published.comparison([row("a", "")]) == (True, "", False)


def test_shards_that_are_not_published_are_counted_apart():
    all_match, line, _ = published.comparison([row("a", ""), row("b", "1"), row("b", "1")])
    assert all_match
    assert "1 of 1 shards" in line
    assert "other 1 have no published checksum" in line


def test_three_differing_shards_are_named_and_the_rest_counted():
    all_match, line, _ = published.comparison(row(shard, "0") for shard in "abcde")
    assert not all_match
    assert "c of e and 2 more" in line
