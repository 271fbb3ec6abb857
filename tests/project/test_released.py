"""What a release stored still opens, and what was written against it still gives the same bits."""

import json
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest

from kmp.simulation import stream
from kmp.simulation.ensemble import simulate_shard
from kmp.study import costs, left_over
from kmp.study.plan import read_plan
from kmp.study.receipts import Receipts
from kmp.study.reproduce import compare

from helpers.studies import ROOT, shards, snakemake, would_run

# Each release, and how many tables its study has.
TABLES = {"1": 28, "2": 34, "3": 44}

pytestmark = pytest.mark.xdist_group("released")


@pytest.fixture(params=TABLES)
def release(request):
    return ROOT / "tests/released" / request.param


@pytest.fixture
def study(release, tmp_path):
    """The study where its owner left it, with Snakemake's records of how it was built."""
    folder = shutil.copytree(release / "study", tmp_path / "study")
    (folder / ".snakemake/metadata").mkdir(parents=True)
    for name, record in json.loads((release / "snakemake_records.json").read_text()).items():
        (folder / ".snakemake/metadata" / name).write_text(json.dumps(record))
    return folder


@pytest.mark.slow_but_one_in(2)
def test_the_released_program_prints_what_it_did(release, study):
    printed = json.loads(
        subprocess.check_output([sys.executable, release / "program.py"], cwd=study)
    )
    released = json.loads((release / "program.json").read_text())
    assert printed["measured"] == released["measured"]
    assert printed["layout"] == released["layout"]
    for name, values in released["exact"].items():
        assert printed["exact"][name] == pytest.approx(values, rel=1e-9, abs=1e-12), name


def test_this_kernel_is_recorded_as_making_the_released_stream(release):
    """If an edit to the kernel keeps every bit, the target renew_reference records that."""
    manifest = json.loads((release / "study/results/manifest.json").read_text())
    assert stream.current_stream() == manifest["code"]["kernel"]


def test_a_released_shard_is_simulated_to_the_same_sums(release):
    plan = read_plan([release / "study/config.yaml"])
    for shard in filter(costs.is_brief, plan.shards.values()):
        again = simulate_shard(shard.run, shard.realisations)
        for new, old in zip(again, shard.read(release / "study" / shard.path), strict=True):
            assert np.array_equal(np.ravel(new), np.ravel(old))


@pytest.mark.slow_but_one_in(2)
def test_an_upgrade_keeps_every_shard_in_use(release, study):
    before = shards(study)
    assert "simulate" not in would_run(study)
    output = snakemake(study)
    assert shards(study) == before
    assert "Verification passed" in output
    compared = compare(study / "results", release / "study/results")
    assert f"Reproduced {TABLES[release.name]} tables" in compared

    # Each released study also holds a figure and a shard that its config no longer describes.
    assert re.search(r"`prune` would remove them: figures/extra.\w+, results/extra/cells", output)
    snakemake(study, "prune")
    assert len(shards(study)) == len(before) - 1
    assert not list(study.rglob("extra*"))
    assert not would_run(study)


def test_release_3s_receipts_still_match_the_config_that_they_were_made_from():
    """Otherwise `prune` would remove a figure that is right, if it is not in `build`."""
    study = ROOT / "tests/released/3/study"
    config = read_plan([study / "config.yaml"]).config
    receipts = Receipts(study)
    jobs = [
        (stage, name)
        for stage, name in receipts.jobs()
        if left_over.config_has(config, stage, name)
    ]
    assert {"plot", "tabulate"} <= {stage for stage, _ in jobs}
    for stage, name in jobs:
        assert receipts.read(stage, name).subject == left_over.subject(config, stage, name)


def test_clean_removes_all_that_the_release_made(study):
    snakemake(study, "clean")
    outputs = [*study.glob("figures/**/*"), *study.glob("results/**/*")]
    left = [path.name for path in outputs if path.is_file()]
    assert left == ["clean.log"]
