"""Whole builds: what they deliver, that they repeat themselves, and that they are never stale."""

import hashlib
import json
import re
import shutil
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import pytest
from studies import (
    ROOT,
    deliverables,
    edit,
    jobs,
    new_checkout,
    new_study,
    shards,
    small,
    snakemake,
    write_config,
)

import kmp

TITLE = "<script>$\\frac{a$ `rm -r x` {output} $(touch y) 'z' *b*_"
FIRST = small(
    {"formats": ["pdf", "png", "svg"]}, max_events={"draft": 2.4e5, "paper": None}, pairs=True
)
FIRST["figures"]["picture"]["title"] = TITLE

pytestmark = pytest.mark.xdist_group("workflow")  # so that `built` is built once


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = new_study(tmp_path_factory.mktemp("built") / "a study's folder", FIRST)
    return folder, snakemake(folder)


@pytest.fixture
def study(built, tmp_path):
    """A copy of a finished build, in another place."""
    return shutil.copytree(built[0], tmp_path / "moved")


def test_the_console_has_the_plan_first_and_one_verdict(built):
    output = built[1]
    assert output.index("lowered from 2,000 by max_events") < output.index("Job stats")
    assert "Estimated time" in output and output.count("Verification passed") == 1
    assert {"simulate", "aggregate", "solve", "tabulate", "plot", "verify"} <= set(jobs(output))


def test_the_tables_are_those_of_the_python_api(built):
    chain, times = kmp.Chain([4] * 3, (0.5, 1.5), 4), np.linspace(0, 10, 6)
    measured = kmp.simulate(chain, kmp.Start.fixed(0), times, realisations=1500, seed=1, pairs=True)
    tables = kmp.load(built[0] / "results/trial")
    for name in ("cells", "pairs", "bonds", "transport"):
        expected = measured.to_frame(name).assign(realisations_requested=2000)
        pd.testing.assert_frame_equal(getattr(tables, name), expected, check_exact=True)


def test_the_manifest_records_the_build(built):
    manifest = json.loads((built[0] / "results/manifest.json").read_text())
    assert (manifest["format"], manifest["seed"]) == (1, 1)
    assert manifest["config"]["experiments"]["trial"]["baths"] == [0.5, 1.5]
    assert manifest["versions"]["numpy"] == np.__version__
    files = deliverables(built[0])
    del files["results/manifest.json"], files["results/verified.txt"]
    assert manifest["sha256"] == {
        name: hashlib.sha256(data).hexdigest() for name, data in files.items()
    }


def test_the_report_stands_alone_and_a_title_stays_text(built):
    page = (built[0] / "results/report.html").read_text()
    assert "<script" not in page and "&lt;script&gt;$\\frac{a$" in page
    assert "lowered by max_events to 1,500" in page and "Verification passed" in page
    assert all(
        link.startswith(("data:", "#")) for link in re.findall(r'(?:src|href)="(.*?)"', page)
    )
    assert "$\\frac{a$" in (built[0] / "figures/picture.svg").read_text()
    assert "max_events lowered" in (built[0] / "figures/picture.svg").read_text()
    assert not (built[0] / "y").exists()


def test_snakemakes_own_report_has_the_captions(study):
    snakemake(study, "--report", "report.html")
    page = (study / "report.html").read_text()
    assert "red band reaches one measured" in page and "<script>$" not in page


def test_a_second_build_from_elsewhere_on_one_core_gives_the_same_bytes(built, tmp_path):
    (tmp_path / "matplotlibrc").write_text("font.size: 30\naxes.grid: True\n")
    snakemake(ROOT, "-s", built[0] / "Snakefile", "--directory", tmp_path, cores=1)
    assert deliverables(tmp_path) == deliverables(built[0])


def test_moving_the_study_or_losing_snakemakes_records_reruns_nothing(study):
    assert "Nothing to be done" in snakemake(study)
    shutil.rmtree(study / ".snakemake")
    (study / "config.yaml").touch()
    assert "Nothing to be done" in snakemake(study)


@pytest.mark.parametrize("records", ["kept", "deleted"])
def test_there_and_back_again(built, study, tmp_path, records):
    def build(*arguments):
        if records == "deleted":
            shutil.rmtree(study / ".snakemake")
        return jobs(snakemake(study, *arguments))

    changes = (
        "--config",
        "scale=paper",
        "formats=[png]",
        "experiments={trial: {baths: [1.5, 0.5], pairs: false}}",
    )
    build(*changes)
    clean = new_study(tmp_path / "clean", FIRST)
    snakemake(clean, *changes)
    assert deliverables(study) == deliverables(clean)
    assert "simulate" not in build()
    assert deliverables(study) == deliverables(built[0])


def test_adding_a_nu_and_renaming_simulate_only_that_nu_and_prune_drops_the_rest(study):
    config = small({"formats": ["png"]}, nu=[4, 8], max_events=2.4e5, pairs=True)
    config["experiments"] = {"renamed": config["experiments"]["trial"]}
    config["figures"]["picture"]["experiment"] = "renamed"
    write_config(study, config)
    before, output = shards(study), snakemake(study)
    assert jobs(output)["simulate"] == 1 and before.items() < shards(study).items()
    assert "results/trial/cells.csv is not from this config" in output

    config["experiments"]["renamed"]["nu"] = [8]
    write_config(study, config)
    snakemake(study, "prune")
    assert len(shards(study)) == 1 and not before.keys() & shards(study).keys()
    assert not (study / "results/trial").exists()


def test_an_output_left_out_of_build_stays_only_while_it_is_current(study):
    snakemake(study, "--config", "build=[trial]")
    assert (study / "figures/picture.png").exists() and (study / "figures/trial.png").exists()
    assert "Removed figures/picture" in snakemake(study, "--config", "build=[trial]", "seed=2")
    assert not (study / "figures/picture.png").exists()


def test_clean_removes_what_was_generated_and_nothing_else(study):
    mine = {"figures/mine.png": b"a", "results/README.md": b"b", "results/trial/notes.txt": b"c"}
    for name, data in mine.items():
        (study / name).write_bytes(data)
    snakemake(study, "clean")
    assert deliverables(study) == mine and not shards(study)


def test_a_damaged_shard_is_named_and_deleting_it_mends_the_build(built, study):
    (shard,) = shards(study)
    shard.write_bytes(shard.read_bytes()[:-100])
    assert f"{shard.relative_to(study)} is truncated or altered" in snakemake(study, ok=False)
    shard.unlink()
    snakemake(study)
    assert deliverables(study) == deliverables(built[0])


def test_a_bad_config_gets_one_line_and_touches_nothing(built, study):
    output = snakemake(study, "--config", "experiments={trial: {duraton: 5}}", ok=False)
    assert output.strip().splitlines() == [
        "kmp: --config: experiments.trial.duraton is 5: "
        "there is no such key: did you mean duration?"
    ]
    assert deliverables(study) == deliverables(built[0])


def test_edits_to_the_source(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    checkout = new_checkout(tmp_path / "a checkout", small())
    snakemake(checkout)
    time.sleep(0.01)
    for path in [*checkout.glob("src/**/*.py"), *checkout.glob("workflow/**/*.*")]:
        path.touch()
    assert not jobs(snakemake(checkout, "--dry-run"))

    edit(checkout / "src/kmp/plots/style.py", "#c4161c", "#0000ff")
    planned = jobs(snakemake(checkout, "--dry-run"))
    assert "plot" in planned and not {"simulate", "aggregate", "solve"} & set(planned)
    edit(checkout / "src/kmp/theory/heat.py", "import numpy", "# A remark.\nimport numpy")
    planned = jobs(snakemake(checkout, "--dry-run"))
    assert "solve" in planned and "simulate" not in planned

    # A compiled helper, which numba's own cache would not notice, now makes every offer too small.
    edit(
        checkout / "src/kmp/simulation/variates.py",
        "x = fma(exponent, high,",
        "x = fma(exponent * 0.8, high,",
    )
    for _ in range(2):
        assert "Verification FAILED" in snakemake(checkout, ok=False)
    kept = deliverables(checkout)
    assert {"figures/picture.png", "results/trial/cells.csv"} < set(kept)
    assert b",fail" in kept["results/verification.csv"] and b"FAILED" in kept["results/report.html"]
    assert "results/verified.txt" not in kept


def test_fig_1_in_full_plans_its_jobs(tmp_path):
    overlay = ROOT / "examples/fig1_in_full.yaml"
    output = snakemake(ROOT, "--dry-run", "--directory", tmp_path, "--configfile", overlay)
    assert "1.0e+13 events" in output and 500 < jobs(output)["simulate"] < 1500


def test_lint_finds_only_the_documented_exception(tmp_path):
    output = snakemake(ROOT, "--lint", "--directory", tmp_path, ok=False)
    assert set(re.findall(r"\* (.*):", output)) == {
        "Specify a conda environment or container for each rule."
    }


def test_reading_the_snakefile_loads_nothing_heavy():
    program = "import sys, kmp.study.launch\n"
    program += "print({'numba', 'matplotlib', 'pandas', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"
