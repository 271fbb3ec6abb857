"""Whole builds: what they deliver, that they repeat themselves, and that they are never stale."""

import copy
import hashlib
import json
import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import kmp
from kmp.cli import main
from kmp.config.experiment import Experiment

from helpers.studies import (
    ROOT,
    deliverables,
    edit,
    jobs,
    new_study,
    paused,
    ran,
    shards,
    small,
    snakemake,
    would_run,
    write_config,
)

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


def test_the_console_has_the_plan_first_and_the_verdict_last(built):
    plan, _, row, _, estimate, *progress, verdict, places = built[1].splitlines()
    assert plan.startswith("Plan at the draft scale") and "lowered from 2,000 by max_events" in row
    assert "Estimated time" in estimate and all(line.endswith("left.") for line in progress)
    assert verdict.startswith("Verification passed") and "results/report.html" in places
    assert {"simulate", "aggregate", "solve", "tabulate", "plot", "verify"} <= set(ran(built[0]))


def test_a_finished_study_is_not_said_to_need_more_time(study, capsys):
    main(["plan", str(study)])
    for output in (snakemake(study), capsys.readouterr().out):
        assert "The study is up to date" in output and "Estimated time" not in output
    (study / "figures/picture.png").unlink()
    main(["plan", str(study)])
    assert "Estimated time" in capsys.readouterr().out


EDITS = {
    "cells": {"cells": 4},
    "nu": {"nu": [5]},
    "nu_per_cell": {"nu": None, "nu_per_cell": [4, 5, 4], "rate": 4},
    "baths": {"baths": [1.5, 0.5]},
    "rate": {"rate": 5},
    "exchanged": {"exchanged": 2},
    "bath_correlation": {"bath_correlation": 0.01},
    "start": {"start": {"kind": "equilibrium", "temperature": 0}},
    "duration": {"duration": 5, "samples": 10},
    "samples": {"samples": 6},
    "realisations": {"realisations": 1000},
    "max_events": {"max_events": 1e5},
    "pairs": {"pairs": False},
    "histogram": {"histogram": True},
    "spacing": {"spacing": "log"},
    "first_time": {"spacing": "log", "first_time": 1},
    "times": {"duration": None, "samples": None, "times": [1, 10]},
    "average_from": {"average_from": 4},
    "higher_moments": {"higher_moments": True},
    "method": {"method": "hidden"},
}
LAST = {"write_report", "manifest", "verdict"}
ALL_BUT_THEORY = {"simulate", "aggregate", "tabulate", "plot", "verify"} | LAST


@pytest.mark.parametrize("key", Experiment.model_fields)
@pytest.mark.slow_but_one_in(8)
def test_each_key_of_an_experiment_reaches_all_that_depends_on_it(study, key):
    write_config(
        study, FIRST | {"experiments": {"trial": FIRST["experiments"]["trial"] | EDITS[key]}}
    )
    theory = set() if key in ("realisations", "max_events") else {"solve"}
    assert set(would_run(study)) == ALL_BUT_THEORY | theory


@pytest.mark.parametrize(
    ("option", "stages"),
    [
        ("seed=2", ALL_BUT_THEORY),
        ("scale=paper", ALL_BUT_THEORY),
        ("formats=[pdf]", {"plot"} | LAST),
        ("figures={picture: {title: B, size: [4, 3], xlim: [0, 1]}}", {"plot"} | LAST),
        ("figures={picture: {nu: 4}}", {"plot", "verify"} | LAST),
        ("build=[picture, trial]", {"plot", "verify"} | LAST),
        ("figures={picture: {kind: spread}}", {"plot", "verify"} | LAST),
    ],
)
def test_each_other_key_likewise_and_a_dry_run_writes_nothing(study, option, stages):
    def files():
        return {path: path.stat().st_mtime_ns for path in study.glob("results/**/*")}

    before = files()
    assert set(would_run(study, "--config", option)) == stages and files() == before


@pytest.mark.slow
def test_a_package_upgrade_redoes_everything_but_the_simulation(study, tmp_path, monkeypatch):
    (tmp_path / "site/scipy-99.dist-info").mkdir(parents=True)
    (tmp_path / "site/scipy-99.dist-info/METADATA").write_text("Name: scipy\nVersion: 99\n")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"), prepend=":")
    assert set(would_run(study, env=os.environ)) == ALL_BUT_THEORY - {"simulate"} | {"solve"}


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
    assert (
        r"\kmpdefine{picture/temperature/nu=4}{error}"
        in (built[0] / "results/numbers.tex").read_text()
    )
    assert "<script" not in page and "&lt;script&gt;$\\frac{a$" in page
    assert "lowered by max_events to 1,500" in page and "Verification passed" in page
    assert all(
        link.startswith(("data:", "#")) for link in re.findall(r'(?:src|href)="(.*?)"', page)
    )
    assert "$\\frac{a$" in (built[0] / "figures/picture.svg").read_text()
    assert "max_events" not in (built[0] / "figures/picture.svg").read_text()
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


THERE = (
    "--config",
    "scale=paper",
    "formats=[png]",
    "experiments={trial: {baths: [1.5, 0.5], pairs: false}}",
)


@pytest.fixture(scope="module")
def clean_there(tmp_path_factory):
    folder = new_study(tmp_path_factory.mktemp("there"), FIRST)
    snakemake(folder, *THERE)
    return folder


@pytest.mark.parametrize("records", ["kept", "deleted"])
@pytest.mark.slow
def test_there_and_back_again(built, study, clean_there, records):
    def build(*arguments):
        if records == "deleted":
            shutil.rmtree(study / ".snakemake")
        snakemake(study, *arguments)
        return ran(study)

    build(*THERE)
    other_formats = ["figures/picture.pdf", "figures/picture.svg"]
    left_over = {name: deliverables(built[0])[name] for name in other_formats}
    assert deliverables(study) == deliverables(clean_there) | left_over
    assert "simulate" not in build()
    assert deliverables(study) == deliverables(built[0])


@pytest.mark.slow
def test_adding_a_nu_and_renaming_simulate_only_that_nu_and_prune_drops_the_rest(study):
    config = small({"formats": ["png"]}, nu=[4, 8], max_events=2.4e5, pairs=True)
    config["experiments"] = {"renamed": config["experiments"]["trial"]}
    config["figures"]["picture"]["experiment"] = "renamed"
    write_config(study, config)
    before, output = shards(study), snakemake(study)
    assert ran(study)["simulate"] == 1 and before.items() < shards(study).items()
    assert re.search("left for the target prune: .*results/trial/cells.csv", output)

    config["experiments"]["renamed"]["nu"] = [8]
    write_config(study, config)
    snakemake(study, "prune")
    assert len(shards(study)) == 1 and not before.keys() & shards(study).keys()
    assert not (study / "results/trial").exists()


def test_clean_removes_what_was_generated_and_nothing_else(study):
    mine = {"figures/mine.png": b"a", "results/README.md": b"b", "results/trial/notes.txt": b"c"}
    for name, data in mine.items():
        (study / name).write_bytes(data)
    snakemake(study, "clean")
    assert deliverables(study) == mine and not shards(study)


def test_a_damaged_shard_and_an_edited_table_are_named_and_made_again(built, study):
    (shard,), table = shards(study), study / "results/trial/cells.csv"
    shard.write_bytes(shard.read_bytes()[:-100])
    edit(table, ",", ";")
    output = snakemake(study)
    assert f"{shard.relative_to(study)} is truncated or altered, and is made again" in output
    assert "results/trial/cells.csv has been altered, and is made again" in output
    assert deliverables(study) == deliverables(built[0])


def test_deleting_the_shards_of_a_finished_study_leaves_it_finished(study):
    shutil.rmtree(study / "results/shards")
    assert not would_run(study) and "simulate" not in would_run(study, "--config", "formats=[pdf]")


@pytest.mark.slow
def test_an_output_edited_during_the_build_fails_it_and_the_next_is_right(built, study):
    with paused(study, "--forcerun", "write_report") as build:
        (study / "figures/picture.png").write_bytes(b"mine")
    assert (
        build.returncode and "picture.png has been altered" in (study / "console.txt").read_text()
    )
    snakemake(study)
    assert deliverables(study) == deliverables(built[0])


@pytest.mark.slow
def test_a_figure_outside_build_is_built_when_asked_for_and_checked_only_then(study):
    config = copy.deepcopy(FIRST)
    config["experiments"]["other"] = config["experiments"]["trial"] | {"nu": [2]}
    config["figures"]["extra"] = {"kind": "spread", "experiment": "other"}
    write_config(study, config)
    assert "seed 1: extra\n" in snakemake(study, "figures/extra.pdf")
    assert (study / "figures/extra.pdf").exists() and "verify" not in ran(study)

    edit(study / "config.yaml", "kind: spread", "kind: exchange_energies")
    (line,) = snakemake(study, "figures/extra.pdf", ok=False).splitlines()
    assert line.startswith("kmp: config.yaml:") and "needs histogram: true" in line


def test_a_bad_config_gets_one_line_and_touches_nothing(built, study):
    output = snakemake(study, "--config", "experiments={trial: {duraton: 5}}", ok=False)
    assert output.strip().splitlines() == [
        "kmp: --config: experiments.trial.duraton is 5: "
        "there is no such key: did you mean duration?"
    ]
    assert deliverables(study) == deliverables(built[0])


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
    program = "import sys, kmp.snakemake_glue.launch, kmp.report.captions\n"
    program += "print({'numba', 'matplotlib', 'pandas', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"
