"""Every command and code block in the manual works, and the project's files agree."""

import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd
import pytest
import yaml
from packaging.requirements import Requirement

import kmp
from kmp.statements.findings import STATEMENTS, findings
from kmp.study.plan import read_plan
from kmp.tables.folder import read_csv

from helpers import warm_snakemake
from helpers.manual import blocks, commands
from helpers.studies import ROOT, edit, new_checkout, new_study, small, snakemake, write_config

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]

# Commands that cannot run inside this suite, and the file that runs each.
ELSEWHERE = {
    "./run pytest": ".ci/run",
    "./run snakemake --cores all reproduce": ".ci/run",
    ".ci/run": ".github/workflows/ci.yml",
    "pip install .": "tests/project/test_install.py",
    'pip install ".[slurm]"': "tests/project/test_install.py",
    "cd my-study && snakemake --cores all": "tests/project/test_install.py",
    "./run uv pip compile": "tests/project/test_install.py",
    "snakemake --profile profiles/slurm": "tests/snakemake_glue/test_slurm.py",
    "./run python benchmarks/planted.py": "tests/verification/test_verification.py",
    "./run python docs/renew.py": "tests/project/test_docs.py",
    "tests/aarch64.sh": "tests/helpers/reference_in_one_process.py",
    "tests/slurm.sh": "tests/snakemake_glue/test_slurm.py",
    "tests/versions.sh": ".github/workflows/newest-versions.yml",
}
SMALLER = {
    "./run python benchmarks/averaging.py": " --seeds 2",
    "./run python benchmarks/hidden.py": " --quick",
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
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for line in commands(ROOT / page):
        if "speed.py" in line and not shutil.which("cc"):
            pytest.skip("the benchmark needs a C compiler")
        if line.startswith(tuple(ELSEWHERE)):
            continue
        if line.startswith("./run snakemake ") and page != "README.md":
            status, output = warm_snakemake.run(checkout, shlex.split(line)[2:])
            assert status == 0, f"{line}\n{output[-3000:]}"
        else:
            line += SMALLER.get(line, "")
            done = subprocess.run(
                line,
                shell=True,
                cwd=checkout,
                env=os.environ | path,
                capture_output=True,
                text=True,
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
    "docs/examples",
    "docs/cluster",
    "docs/verification",
    "docs/performance",
]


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
        assert read_plan([Path("config.yaml"), Path("overlay.yaml")]).shards


def test_the_readme_shows_the_sweep_as_it_is():
    (shown,) = blocks(ROOT / "README.md", "yaml")
    assert shown == (ROOT / "examples/sweep.yaml").read_text() and len(shown.splitlines()) == 10


def test_the_table_of_findings_is_that_of_the_paper_scale_build(tmp_path):
    renew = runpy.run_path(str(ROOT / "docs/renew.py"))
    (shown,) = renew["GENERATED"].findall((ROOT / "docs/replication.md").read_text())
    assert renew["table"](ROOT / "docs/statements.csv") in shown
    claims, plan = read_csv(ROOT / "docs/claims.csv"), read_plan([ROOT / "config.yaml"])
    assert list(claims["figure"].unique()) == list(plan.figures)
    now = findings(plan.figures, pd.DataFrame(columns=["experiment", "failures"]), claims)
    assert list(now["statement"]) == list(STATEMENTS)
    pd.testing.assert_frame_equal(now, read_csv(ROOT / "docs/statements.csv").fillna(""))
    assert claims.query("verdict == 'agrees'")["deviation"].abs().max() < 5
    quoted = re.findall(r"\\kmp.*?\{(.*?)\}", (ROOT / "examples/manuscript.tex").read_text())
    assert quoted and set(quoted) < set(claims["name"])
    refused = subprocess.run([sys.executable, renew["__file__"], tmp_path], capture_output=True)
    assert refused.returncode and b"no verified build" in refused.stderr


def test_the_manuals_own_rule_and_module_run(tmp_path):
    page, config = ROOT / "docs/workflow.md", small({"build": ["chain"], "figures": {}})
    config["experiments"] = {"chain": config["experiments"]["trial"]}
    (rule, parent), study = blocks(page, "snakemake"), new_study(tmp_path, config)
    (study / "warmest.py").write_text(*blocks(page, "python warmest.py"))
    (study / "Snakefile").write_text((study / "Snakefile").read_text() + rule)
    snakemake(study, "warmest")
    assert (study / "results/warmest.csv").read_text().startswith("nu,temperature\n4,1.")
    (study / "Snakefile").write_text(parent)
    assert "chains/results/verified.txt" in snakemake(study, "--dry-run")


@pytest.mark.slow
@pytest.mark.xdist_group("manual")
def test_reproduce_fails_on_a_difference(checkout):
    if not (checkout / "workflow/reference/trial").exists():
        snakemake(checkout, "renew_reference")
    edit(checkout / "workflow/reference/trial/bonds.csv", "\n4,10.0,3,-", "\n4,10.0,3,")
    output = snakemake(checkout, "reproduce", ok=False)
    assert "trial/bonds.csv: column heat, row 24" in output and output.count("should be") == 1


def test_no_block_escapes_these_tests():
    lines = [line for page in PAGES for line in commands(page)]
    for start, runner in ELSEWHERE.items():
        assert any(line.startswith(start) for line in lines) and (ROOT / runner).exists()
    for page in PAGES:
        fences = re.findall(r"^```(\w*)", page.read_text(), re.MULTILINE)[::2]
        assert set(fences) <= {"sh", "python", "yaml", "text", "snakemake"}
        if str(page.relative_to(ROOT).with_suffix("")) not in TOUR:
            assert all(line.startswith(tuple(ELSEWHERE)) for line in commands(page))
            assert not {"python", "yaml"} & set(fences)


def test_links_and_named_files_exist():
    for page in PAGES:
        for target in re.findall(r"\]\((?!https:)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), (page, target)
        for name in re.findall(r"`(?:tests/)?(test_\w+\.py)`", page.read_text()):
            assert (ROOT / "tests" / name).exists()


def test_no_picture_is_cut_off_at_its_edge():
    for path in ROOT.glob("docs/images/*.png"):
        colours = plt.imread(path)
        assert min(colours[[0, -1]].min(), colours[:, [0, -1]].min()) > 0.9, path


def test_the_lock_pins_what_the_project_needs_and_conda_uses_it():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    lock = [Requirement(line) for line in (ROOT / "requirements.lock").read_text().splitlines()]
    assert all(re.fullmatch(r"==[\w.]+", str(pin.specifier)) and not pin.url for pin in lock)
    extras = [line for lines in project["optional-dependencies"].values() for line in lines]
    for need in map(Requirement, project["dependencies"] + extras):
        pinned = [str(pin.specifier)[2:] for pin in lock if pin.name == need.name]
        assert pinned and all(version in need.specifier for version in pinned), need

    python, _, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert pip == {"pip": ["--requirement requirements.lock", "--editable ."]}
    assert (
        python.removeprefix("python=")
        in Requirement(f"python{project['requires-python']}").specifier
    )
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == kmp.__version__
