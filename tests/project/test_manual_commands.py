"""Every command and code block in the manual works."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
import yaml

from kmp.study.plan import read_plan

from helpers import warm_snakemake
from helpers.manual import PAGES, blocks, commands
from helpers.studies import ROOT, edit, new_checkout, new_study, small, snakemake, write_config

PUBLISHED = "examples/published.yaml"
# Commands that cannot run inside this suite, and the file that runs each.
ELSEWHERE = {
    "./run pytest": ".ci/run",
    "./run snakemake --cores all reproduce": ".ci/run",
    f"./run snakemake --cores all --configfile {PUBLISHED}": "tests/study/test_published.py",
    "./run kmp spot-check": ".ci/run",
    "./run sphinx-build --fail-on-warning": ".ci/run",
    ".ci/run": ".github/workflows/ci.yml",
    "pip install .": "tests/project/test_install.py",
    'pip install ".[slurm]"': "tests/project/test_install.py",
    "cd my-study && snakemake --cores all": "tests/project/test_install.py",
    "./run uv pip compile": "tests/project/test_install.py",
    "snakemake --profile profiles/slurm": "tests/snakemake_glue/test_slurm.py",
    "./run python benchmarks/planted.py": "tests/verification/test_verification.py",
    "./run python docs/renew.py": "tests/project/test_manual_contents.py",
    "tests/aarch64.sh": "tests/helpers/reference_in_one_process.py",
    "tests/slurm.sh": "tests/snakemake_glue/test_slurm.py",
    "tests/versions.sh": ".github/workflows/newest-versions.yml",
}
# Benchmarks, and the options that make each of them quick.
SMALLER = {
    "./run python benchmarks/averaging.py": " --seeds 2",
    "./run python benchmarks/hidden.py": " --quick",
    "./run python benchmarks/long_chains.py": " --cells 40 --kinds unequal --turns 1",
    "./run python benchmarks/speed.py": " --quick",
    "./run python benchmarks/waiting.py": " --quick",
    "./run python benchmarks/calibration.py": " --seeds 2",
}


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """The repository, with few runs and realisations, and with a `run` that installs nothing."""
    config = yaml.safe_load((ROOT / "config.yaml").read_text())
    for name, experiment in config["experiments"].items():
        experiment["realisations"] = 300
        if experiment.get("nu"):
            experiment["nu"] = [4, 8] if name == "steady_3" else [8]
    # Each experiment costs four jobs, and the reference study draws every kind.
    config["build"] = ["fig1", "fig2", "fig3", "correlation_decay", "exchange_energies"]
    folder = new_checkout(tmp_path_factory.mktemp("manual"), config)
    for name in ("examples", "benchmarks"):
        shutil.copytree(ROOT / name, folder / name)
    for example in folder.glob("examples/*.yaml"):
        example.write_text(re.sub(r"realisations: \w+", "realisations: 200", example.read_text()))
    write_config(folder / "workflow/reference", small())
    # `.ci/run` has the real thing, which compiles afresh.
    edit(folder / "src/kmp/study/reproduce.py", "os.environ | cache", "None")
    (folder / "run").write_text('#!/bin/sh\nexec "$@"\n')
    (folder / "run").chmod(0o755)
    return folder


def run_commands(checkout, page):
    for line in commands(ROOT / page):
        if "speed.py" in line and not shutil.which("cc"):
            pytest.skip("the benchmark needs a C compiler")
        if line.startswith(tuple(ELSEWHERE)):
            continue
        # The README's commands run in a real shell, exactly as a reader types them.
        if line.startswith("./run snakemake ") and page != "README.md":
            status, output = warm_snakemake.run(checkout, shlex.split(line)[2:])
            assert status == 0, f"{line}\n{output[-3000:]}"
        else:
            run_in_a_shell(checkout, line + SMALLER.get(line, ""))


def run_in_a_shell(checkout, line):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    settings = os.environ | {"PATH": path}
    done = subprocess.run(
        line, shell=True, cwd=checkout, env=settings, capture_output=True, text=True
    )
    assert done.returncode == 0, f"{line}\n{done.stdout}\n{done.stderr[-3000:]}"


# In the order of a user who builds, looks at the results, cleans up and then explores.
TOUR = [
    "README",
    "docs/results",
    "docs/workflow",
    "docs/python",
    "docs/reproducibility",
    "docs/configuration",
    "docs/figures",
    "docs/examples",
    "docs/cluster",
    "docs/verification",
    "docs/performance",
]
# Pages that do not start from a checkout, and the file that tests each.
WITH_OWN_TESTS = {
    "docs/tutorial": "tests/project/test_tutorial.py",
    "docs/gallery": "tests/project/test_gallery.py",
    "docs/sharing": "tests/project/test_sharing.py",
}
FOR_SPHINX = ("{toctree}", "{include}", "{eval-rst}")  # Building the site tests these blocks.


@pytest.mark.slow
@pytest.mark.xdist_group("manual")
@pytest.mark.parametrize("page", [f"{name}.md" for name in TOUR])
def test_the_commands_and_code_of_a_page_run(checkout, page, monkeypatch):
    if not (checkout / "results").exists() and page != "README.md":
        run_commands(checkout, "README.md")
    monkeypatch.chdir(checkout)
    run_commands(checkout, page)
    exec("\n".join(blocks(ROOT / page, "python")), {})
    plt.close("all")
    for overlay in blocks(ROOT / page, "yaml"):
        Path("overlay.yaml").write_text(overlay)
        assert read_plan([Path("config.yaml"), Path("overlay.yaml")]).experiments


@pytest.mark.slow
@pytest.mark.xdist_group("manual")
def test_reproduce_fails_on_a_difference(checkout):
    if not (checkout / "workflow/reference/trial").exists():
        snakemake(checkout, "renew_reference")
    edit(checkout / "workflow/reference/trial/bonds.csv", "\n4,10.0,3,-", "\n4,10.0,3,")
    output = snakemake(checkout, "reproduce", ok=False)
    assert "trial/bonds.csv: column heat, row 24" in output and output.count("should be") == 1


@pytest.fixture
def study(tmp_path):
    """A small study whose experiment has the name that docs/workflow.md uses."""
    config = small({"build": ["chain"], "figures": {}})
    config["experiments"] = {"chain": config["experiments"]["trial"]}
    return new_study(tmp_path, config)


def test_the_manuals_own_rule_runs(study):
    page = ROOT / "docs/workflow.md"
    rule, _ = blocks(page, "snakemake")
    (script,) = blocks(page, "python warmest.py")
    (study / "warmest.py").write_text(script)
    (study / "Snakefile").write_text((study / "Snakefile").read_text() + rule)

    snakemake(study, "warmest")
    assert (study / "results/warmest.csv").read_text().startswith("nu,temperature\n4,1.")


def test_the_manuals_parent_workflow_takes_ours_as_a_module(study):
    _, parent = blocks(ROOT / "docs/workflow.md", "snakemake")
    (study / "Snakefile").write_text(parent)
    assert "chains/results/verified.txt" in snakemake(study, "--dry-run")


def test_each_command_that_runs_elsewhere_is_in_the_manual_and_has_its_runner():
    lines = [line for page in PAGES for line in commands(page)]
    for start, runner in ELSEWHERE.items():
        assert any(line.startswith(start) for line in lines)
        assert (ROOT / runner).exists()


def test_no_block_escapes_the_tests():
    for page in PAGES:
        name = str(page.relative_to(ROOT).with_suffix(""))
        fences = re.findall(r"^```([\w{}-]*)", page.read_text(), re.MULTILINE)
        languages = set(fences[::2])  # every second fence closes a block
        assert languages <= {"sh", "python", "yaml", "text", "snakemake", *FOR_SPHINX}, name
        if name in WITH_OWN_TESTS:
            assert f"{name}.md" in (ROOT / WITH_OWN_TESTS[name]).read_text()
        elif name not in TOUR:
            assert all(line.startswith(tuple(ELSEWHERE)) for line in commands(page))
            assert not {"python", "yaml"} & languages
