"""The workflow behaves as a user of Snakemake expects."""

import shutil
import subprocess
import sys
import tarfile

import pytest
import yaml

from helpers.studies import (
    deliverables,
    edit,
    new_study,
    ran,
    small,
    snakemake,
    would_run,
    write_config,
)

pytestmark = pytest.mark.xdist_group("conventions")

# A user's additions to a Snakefile, with variables and wildcards that are named as ours are.
OWN_RULES = """
study, paths, planned_runs, one_of = 1, 2, 3, 4


wildcard_constraints:
    experiment="never",


onstart:
    print("my own hook")


rule mine:
    input:
        "results/trial/cells.csv",
    output:
        "figures/{figure}.png",
    wildcard_constraints:
        figure="mine",
    script:
        "mine.py"


rule anything:
    output:
        touch("notes/{figure}/{shard}.txt"),
"""
# A workflow with two studies as modules: one has the parent's config, and one has its own.
PARENT = """
configfile: "config.yaml"

from kmp.study.paths import WORKFLOW


module first:
    snakefile: WORKFLOW / "main.smk"
    config: config
    prefix: "a"

use rule * from first as first_*

use rule plot from first as first_plot with:
    threads: 2


module second:
    snakefile: {snakefile!r}
    prefix: "b/c"

use rule * from second as second_*


rule all:
    input: first.plan.targets, rules.second_all.input
    default_target: True
"""
# A program that builds twice through Snakemake's Python API: in a thread, and then in the main one.
BUILD_TWICE = """
import signal, sys, threading
from pathlib import Path
from snakemake.api import SnakemakeApi
from snakemake.settings.types import DAGSettings, ResourceSettings

def build():
    with SnakemakeApi() as api:
        workflow = api.workflow(ResourceSettings(cores=1), snakefile=Path("Snakefile"))
        workflow.dag(DAGSettings(forcerun={"verdict"}, targets={"all"})).execute_workflow()
    print("built")

signal.signal(signal.SIGINT, signal.default_int_handler)
thread = threading.Thread(target=build)
thread.start()
thread.join()
build()
assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = new_study(tmp_path_factory.mktemp("conventions"), small())
    snakemake(folder)
    return folder


@pytest.fixture
def study(built, tmp_path):
    """A copy of a finished build, which a test may change."""
    return shutil.copytree(built, tmp_path / "study")


def test_nothing_that_a_user_adds_to_the_snakefile_clashes_with_ours(study):
    edit(study / "Snakefile", "plan.targets,\n", "plan.targets,\n" + OWN_RULES)
    (study / "mine.py").write_text(
        "import shutil; shutil.copy(*snakemake.input, *snakemake.output)"
    )
    targets = "figures/mine.png", "notes/any/thing.txt"
    for seed in (1, 2):
        output = snakemake(study, *targets, "--config", f"seed={seed}")
        assert "my own hook" in output
        assert "rule mine:" in output
        table = (study / "results/trial/cells.csv").read_text()
        assert (study / "figures/mine.png").read_text() == table


def test_the_only_name_that_a_snakefile_gains_is_plan(study):
    edit(study / "Snakefile", "include:", "before = {*globals(), 'before'}\ninclude:")
    gained = "print([name for name in globals() if name not in before and name[0] != '_'])"
    edit(study / "Snakefile", "rule all:", f"{gained}\nrule all:")
    assert "['plan']" in snakemake(study, "--list-rules")


@pytest.mark.slow
def test_the_workflow_is_a_module_with_a_config_and_a_prefix(built, tmp_path):
    (tmp_path / "Snakefile").write_text(PARENT.format(snakefile=str(built / "Snakefile")))
    write_config(tmp_path, small({"seed": 2, "samples": "the parent's"}))

    # Each study is built under its prefix, from its own config.
    output = snakemake(tmp_path, "--config", "colour=red")
    assert "are left to the parent workflow:" in output
    assert "rule first_plot:" in output
    assert "threads: 2" in output
    assert "Report: b/c/results/report.html" in output
    assert deliverables(tmp_path / "b/c") == deliverables(built)
    assert "seed 2." in (tmp_path / "a/results/report.html").read_text().replace("\n", " ")
    assert not (tmp_path / "results").exists()
    assert not would_run(tmp_path)

    # An edit in the first study makes only that one stale.
    edit(tmp_path / "a/results/trial/bonds.csv", "heat", "cold")
    stale_modules = {rule.split("_")[0] for rule in would_run(tmp_path)}
    assert stale_modules == {"first"}

    # Cleaning it spares the edited file, and the second study.
    snakemake(tmp_path, "first_clean")
    assert list(deliverables(tmp_path / "a")) == ["results/trial/bonds.csv"]
    assert deliverables(tmp_path / "b/c") == deliverables(built)


@pytest.mark.slow
def test_replace_workflow_config_is_honoured(study):
    (study / "whole.yaml").write_text(yaml.safe_dump(small()))
    write_config(study, small(max_events=3200))
    assert would_run(study, "--configfile", "whole.yaml")
    assert not would_run(study, "--configfile", "whole.yaml", "--replace-workflow-config")


@pytest.mark.parametrize(
    ("arguments", "has_plan"),
    [
        ("-n -d reproduce", True),
        ("--unl", False),  # short for --unlock
        ("--list-rules", False),
        ("prune", False),
        ("--quiet", False),
    ],
)
@pytest.mark.slow
def test_the_plan_is_printed_when_a_build_is_meant(study, arguments, has_plan):
    assert ("Plan at" in snakemake(study, *arguments.split())) == has_plan


@pytest.mark.slow
def test_quiet_all_says_nothing(study):
    assert snakemake(study, "--forcerun", "verdict", "--quiet", "all") == ""


@pytest.mark.slow
def test_verbose_shows_snakemakes_own_account(study):
    assert "localrule verdict:" in snakemake(study, "--forcerun", "verdict", "--verbose")


def test_snakemakes_python_api_works_in_any_thread_without_leaving_a_handler(study):
    output = subprocess.check_output([sys.executable, "-c", BUILD_TWICE], cwd=study)
    assert output.count(b"built") == 2
    assert ran(study) == {"verdict": 1}


@pytest.mark.slow
def test_an_archive_has_the_config(study):
    snakemake(study, "--archive", "study.tar")
    with tarfile.open(study / "study.tar") as archive:
        assert {"config.yaml", "Snakefile"} <= set(archive.getnames())
