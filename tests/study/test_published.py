"""The shipped runs are compared with their published bits, and the paper's figures come first."""

import re
import subprocess

import numpy as np
import pytest
import yaml

from kmp.config.values import SCALES
from kmp.simulation.ensemble import simulate_shard
from kmp.study import published
from kmp.study.plan import read_plan

from helpers.stages import published_and_simulated
from helpers.studies import ROOT, edit, new_checkout, small, snakemake

CONFIG = ROOT / "config.yaml"


def github_passes(folder):
    job = yaml.safe_load((ROOT / ".github/workflows/ci.yml").read_text())["jobs"]["published-bits"]
    check = [step["run"] for step in job["steps"] if "run" in step][-1]
    return not subprocess.run(check, shell=True, cwd=folder).returncode


@pytest.mark.parametrize("scale", SCALES)
def test_every_shipped_shard_is_published(scale):
    listed = {row["shard"] for row in published.rows_of(published.RECORD) if row["scale"] == scale}
    assert listed == set(read_plan([CONFIG], {"scale": scale}).shards)


def test_the_manuals_single_shard_is_one_of_the_paper_scale():
    (nu,) = re.findall(r"chain: \{nu: (\d+)\}", (ROOT / "docs/reproducibility.md").read_text())
    only = {"scale": "paper", "build": "chain", "experiments": {"chain": {"nu": nu}}}
    (name,) = read_plan([CONFIG], only).shards
    assert name in published.checksums() and name not in read_plan([CONFIG]).shards


def test_some_published_shards_come_out_again():
    for recorded, simulated in published_and_simulated("chain", "both_models_31", "driven"):
        assert recorded == simulated


def test_a_checksum_sees_the_last_bit_of_every_sum():
    run = read_plan([CONFIG]).experiments["steady_3"][0].run
    sums = simulate_shard(run, range(64))
    found = {published.checksum(sums)}
    names = [name for name, each in sums._asdict().items() if np.size(each)]
    for name in names:
        changed = np.array(getattr(sums, name), float)
        changed.flat[-1] = np.nextafter(changed.flat[-1], np.inf)
        found.add(published.checksum(sums._replace(**{name: changed})))
    assert len(found) == len(names) + 1 > 6


@pytest.mark.slow
def test_a_mismatch_is_named_keeps_the_figures_and_fails_on_github(tmp_path):
    """The shipped config with two brief runs of the draft, and so two published shards."""
    config = yaml.safe_load(CONFIG.read_text()) | {"build": ["fig2"], "formats": ["png"]}
    config["experiments"]["chain"]["nu"] = [1, 2]
    folder = new_checkout(tmp_path, config)
    line = "Reproduced: 2 of 2 shards match the published bits."
    assert line in snakemake(folder) and github_passes(folder)
    assert line in (folder / "results/report.html").read_text()

    first, _ = published.rows_of(folder / "results/shard_checksums.csv")
    edit(folder / "workflow/published.csv", first["checksum"], "0" * 32)
    for text in (snakemake(folder), (folder / "results/report.html").read_text()):
        assert "only 1 of 2 shards" in text and f"{first['shard']} of chain" in text
    assert (folder / "figures/fig2.png").exists() and not github_passes(folder)


def test_runs_that_are_not_published_are_counted_apart():
    def row(name, recorded):
        return {"experiment": "e", "shard": name, "checksum": "1", "published": recorded}

    assert published.comparison([row("a", "")]) == (True, "")
    is_reproduced, line = published.comparison([row("a", ""), row("b", "1"), row("b", "1")])
    assert is_reproduced and "1 of 1 shards" in line and "other 1 are not published" in line
    is_reproduced, line = published.comparison(row(name, "0") for name in "abcde")
    assert not is_reproduced and "c of e and 2 more" in line


@pytest.mark.slow
def test_the_papers_figures_come_first_and_the_console_says_so(tmp_path):
    config = small({"build": ["picture", "fig2"]})
    config["experiments"]["chain"] = config["experiments"]["trial"] | {"nu": [2]}
    config["figures"]["fig2"] = {"kind": "profile", "experiment": "chain"}
    output = snakemake(folder := new_checkout(tmp_path, config), cores=1)
    assert output.count("The paper's figures are there: figures/fig2.png.") == 1
    other = next(iter(read_plan([folder / "config.yaml"]).shards.values())).path
    assert (folder / "figures/fig2.png").stat().st_mtime < (folder / other).stat().st_mtime
