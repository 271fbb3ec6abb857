"""What we replace in Snakemake does not get in the way of a user's rules, options or program."""

import errno
import fcntl
import os
import shutil
from pathlib import Path

import pytest
from snakemake.api import SnakemakeApi
from snakemake.exceptions import WorkflowError
from snakemake.settings.types import ResourceSettings

from kmp.config.layers import Layers
from kmp.snakemake_glue.study import Study

from helpers.studies import edit, new_study, shards, small, snakemake, would_run, write_config

pytestmark = pytest.mark.xdist_group("own rules")

LISTING = """
rule listing:
    output: "targets.txt"
    params: targets=plan.targets
    run: Path(output[0]).write_text(params.targets[0])
"""
POSTER = """
from kmp.study.paths import WORKFLOW
configfile: "config.yaml"
module chains:
    snakefile: WORKFLOW / "main.smk"
    config: config
use rule * from chains as chains_*
use rule plot from chains as poster with:
    output: figures=["poster/{figure}.pdf"], preview="poster/{figure}.preview.png"
    log: "poster/{figure}.log"
"""
BEHIND = """
checkpoint choose:
    output: touch("chosen")
rule behind:
    input: lambda _: checkpoints.choose.get() and "figures/picture.png"
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    snakemake(folder := new_study(tmp_path_factory.mktemp("own"), small(average_from=4)))
    return folder


@pytest.fixture
def study(built, tmp_path):
    return shutil.copytree(built, tmp_path / "study")


def add(study, rules):
    edit(study / "Snakefile", "plan.targets,\n", f"plan.targets,\n{rules}")


@pytest.mark.slow
def test_a_run_rule_has_this_builds_config_even_if_that_is_edited_meanwhile(study):
    add(study, LISTING + "onstart:\n    Path('config.yaml').write_text('seed: none')\n")
    write_config(study, small({"formats": ["svg"]}))
    snakemake(study, "listing")
    assert (study / "targets.txt").read_text() == "figures/picture.svg"


@pytest.mark.slow
def test_a_rule_derived_from_ours_has_a_receipt_of_its_own(study):
    (study / "Snakefile").write_text(POSTER)
    both = "figures/picture.png", "poster/picture.pdf"
    snakemake(study, both[1])
    assert all((study / path).exists() for path in both) and not would_run(study, *both)
    resized = "--config", "figures={picture: {size: [4, 3]}}"
    assert would_run(study, *both, *resized) == {"chains_plot": 1, "poster": 1}


@pytest.mark.slow
def test_an_option_that_names_a_stage_covers_all_its_rules(study):
    assert would_run(study, "--forcerun", "simulate")["simulate"] == 1
    assert would_run(study, "--forcerun", "tabulate")["tabulate"] == 1
    assert would_run(study, "--config", "seed=2", "--until", "simulate") == {"simulate": 1}
    assert not would_run(study, "--config", "seed=2", "--omit-from", "simulate")


@pytest.mark.slow
def test_jobs_behind_a_checkpoint_get_a_plan_and_their_mistakes_a_line(study):
    add(study, BEHIND)
    output = snakemake(study, "behind", "--config", "seed=2")
    assert output.count("Plan at") == 1 and "Estimated time" in output and len(shards(study)) == 2

    (study / "chosen").unlink()
    unfit = "--config", "build=[trial]", "figures={picture: {kind: exchange_energies}}"
    assert "needs histogram: true" in snakemake(study, "behind", *unfit, ok=False).splitlines()[-1]


@pytest.mark.slow
def test_the_summarys_plan_follows_the_receipts(study):
    edit(study / "results/trial/cells.csv", "time", "mine")
    rows = (line.split("\t") for line in snakemake(study, "--summary").splitlines())
    plans = {row[0]: row[-1] for row in rows}
    assert plans["results/trial/cells.csv"] == "update pending"
    assert plans["results/build/exact/trial.npz"] == "no update"


def test_a_program_that_calls_snakemake_gets_an_exception_with_our_line(here):
    new_study(here, small(cells=0))
    with pytest.raises(WorkflowError, match=r"^kmp: config.yaml:\d+: .*cells is 0"):  # noqa: SIM117
        with SnakemakeApi() as api:
            api.workflow(ResourceSettings(cores=1), snakefile=Path("Snakefile")).dag().summary()


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK])
@pytest.mark.slow
def test_a_file_system_without_locks_gets_a_warning_and_no_lasting_lock(study, monkeypatch, code):
    def flock(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(fcntl, "flock", flock)
    opened = Study(Layers.read([study / "config.yaml"], {}), study, [])
    for _ in range(2):
        with opened.locked():
            assert "cannot lock" in opened.remarks.pop()
