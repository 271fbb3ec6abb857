"""What a release stored still opens, and what was written against it still gives the same bits."""

import json
import shutil
import subprocess
import sys

import pytest
from studies import ROOT, shards, snakemake

RELEASE = ROOT / "tests/released/1"

pytestmark = pytest.mark.xdist_group("released")


@pytest.fixture
def study(tmp_path):
    """The study where its owner left it, with Snakemake's records of how it was built."""
    folder = shutil.copytree(RELEASE / "study", tmp_path / "study")
    (folder / ".snakemake/metadata").mkdir(parents=True)
    for name, record in json.loads((RELEASE / "snakemake_records.json").read_text()).items():
        (folder / ".snakemake/metadata" / name).write_text(json.dumps(record))
    return folder


def test_the_released_program_prints_what_it_did(study):
    printed = json.loads(
        subprocess.check_output([sys.executable, RELEASE / "program.py"], cwd=study)
    )
    released = json.loads((RELEASE / "program.json").read_text())
    assert printed["measured"] == released["measured"] and printed["layout"] == released["layout"]
    for name, values in released["exact"].items():
        assert printed["exact"][name] == pytest.approx(values, rel=1e-9, abs=1e-12), name


def test_an_upgrade_simulates_nothing(study):
    before = shards(study)
    snakemake(study)
    assert shards(study) == before
