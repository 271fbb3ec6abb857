"""What we replace in Snakemake does not get in the way of a user's rules or options."""

import shutil

import pytest

from helpers.studies import edit, new_study, shards, small, snakemake, would_run, write_config

pytestmark = pytest.mark.xdist_group("own rules")

RUN_RULE = """
rule listing:
    output: "targets.txt"
    params: targets=plan.targets
    run: Path(output[0]).write_text(params.targets[0])
"""
SPOIL_THE_CONFIG = """
onstart:
    Path("config.yaml").write_text("seed: none")
"""
# A whole Snakefile, which derives the rule `poster` from our `plot`.
WITH_A_DERIVED_RULE = """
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
# Snakemake learns that `behind` needs our figure only once the checkpoint has run.
BEHIND_A_CHECKPOINT = """
checkpoint choose:
    output: touch("chosen")
rule behind:
    input: lambda _: checkpoints.choose.get() and "figures/picture.png"
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = new_study(tmp_path_factory.mktemp("own"), small(average_from=4))
    snakemake(folder)
    return folder


@pytest.fixture
def study(built, tmp_path):
    """A copy of a finished build, which a test may change."""
    return shutil.copytree(built, tmp_path / "study")


def add_rules(study, rules):
    edit(study / "Snakefile", "plan.targets,\n", f"plan.targets,\n{rules}")


@pytest.mark.slow
def test_a_run_rule_has_this_builds_config_even_if_that_is_edited_meanwhile(study):
    add_rules(study, RUN_RULE + SPOIL_THE_CONFIG)
    write_config(study, small({"formats": ["svg"]}))
    snakemake(study, "listing")
    assert (study / "targets.txt").read_text() == "figures/picture.svg"


@pytest.mark.slow
def test_a_rule_derived_from_ours_has_a_receipt_of_its_own(study):
    (study / "Snakefile").write_text(WITH_A_DERIVED_RULE)
    both = "figures/picture.png", "poster/picture.pdf"
    snakemake(study, "poster/picture.pdf")
    assert all((study / path).exists() for path in both)
    assert not would_run(study, *both)

    resized = "--config", "figures={picture: {size: [4, 3]}}"
    assert would_run(study, *both, *resized) == {"chains_plot": 1, "poster": 1}


@pytest.mark.slow
def test_an_option_that_names_a_stage_covers_all_its_rules(study):
    assert would_run(study, "--forcerun", "simulate")["simulate"] == 1
    assert would_run(study, "--forcerun", "tabulate")["tabulate"] == 1
    assert would_run(study, "--config", "seed=2", "--until", "simulate") == {"simulate": 1}
    assert not would_run(study, "--config", "seed=2", "--omit-from", "simulate")


@pytest.mark.slow
def test_jobs_behind_a_checkpoint_get_a_plan(study):
    add_rules(study, BEHIND_A_CHECKPOINT)
    output = snakemake(study, "behind", "--config", "seed=2")
    assert output.count("Plan at") == 1
    assert "Estimated time" in output
    assert len(shards(study)) == 2

    # If those jobs cannot be planned, the build ends with our one line.
    (study / "chosen").unlink()
    unfit = "--config", "build=[trial]", "figures={picture: {kind: exchange_energies}}"
    last_line = snakemake(study, "behind", *unfit, ok=False).splitlines()[-1]
    assert "needs histogram: true" in last_line


@pytest.mark.slow
def test_the_summarys_plan_follows_the_receipts(study):
    edit(study / "results/trial/cells.csv", "time", "mine")
    rows = (line.split("\t") for line in snakemake(study, "--summary").splitlines())
    plans = {row[0]: row[-1] for row in rows}  # the first column is the file, the last its plan
    assert plans["results/trial/cells.csv"] == "update pending"
    assert plans["results/build/exact/trial.npz"] == "no update"
