"""After a change to a finished study, a build redoes all that the change reaches, and no more.

conftest.py builds the study.
"""

import os
import re
import shutil

import pytest

from kmp.config.experiment import Experiment

from helpers.studies import (
    deliverables,
    edit,
    new_study,
    paused,
    ran,
    shards,
    small,
    snakemake,
    varied,
    would_run,
    write_config,
)

pytestmark = pytest.mark.xdist_group("workflow")

LAST_STAGES = {"write_report", "manifest", "verdict"}
ALL_STAGES = {"simulate", "aggregate", "solve", "tabulate", "plot", "verify"} | LAST_STAGES
ALL_BUT_THEORY = ALL_STAGES - {"solve"}

# For each key of an experiment, a change to it, with any others that the change needs.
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


@pytest.mark.parametrize("key", Experiment.model_fields)
@pytest.mark.slow_but_one_in(8)
def test_each_key_of_an_experiment_reaches_all_that_depends_on_it(study, key):
    config = varied()
    config["experiments"]["trial"] |= EDITS[key]
    write_config(study, config)
    changes_only_the_count = key in ("realisations", "max_events")
    expected = ALL_BUT_THEORY if changes_only_the_count else ALL_STAGES
    assert set(would_run(study)) == expected


@pytest.mark.parametrize(
    ("option", "stages"),
    [
        ("seed=2", ALL_BUT_THEORY),
        ("scale=paper", ALL_BUT_THEORY),
        ("formats=[pdf]", {"plot"} | LAST_STAGES),
        ("figures={picture: {title: B, size: [4, 3], xlim: [0, 1]}}", {"plot"} | LAST_STAGES),
        ("figures={picture: {nu: 4}}", {"plot", "verify"} | LAST_STAGES),
        ("build=[picture, trial]", {"plot", "verify"} | LAST_STAGES),
        ("figures={picture: {kind: spread}}", {"plot", "verify"} | LAST_STAGES),
    ],
)
def test_each_other_key_reaches_all_that_depends_on_it(study, option, stages):
    def file_times():
        return {path: path.stat().st_mtime_ns for path in study.glob("results/**/*")}

    before = file_times()
    assert set(would_run(study, "--config", option)) == stages
    assert file_times() == before, "a dry run writes nothing"


@pytest.mark.slow
def test_a_package_upgrade_redoes_everything_but_the_simulation(study, tmp_path, monkeypatch):
    (tmp_path / "site/scipy-99.dist-info").mkdir(parents=True)
    (tmp_path / "site/scipy-99.dist-info/METADATA").write_text("Name: scipy\nVersion: 99\n")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"), prepend=":")
    assert set(would_run(study, env=os.environ)) == ALL_STAGES - {"simulate"}


def test_moving_the_study_reruns_nothing(study):
    assert "Nothing to be done" in snakemake(study)


def test_losing_snakemakes_records_reruns_nothing(study):
    shutil.rmtree(study / ".snakemake")
    (study / "config.yaml").touch()
    assert "Nothing to be done" in snakemake(study)


def test_deleting_the_shards_of_a_finished_study_leaves_it_finished(study):
    shutil.rmtree(study / "results/shards")
    assert not would_run(study)
    assert "simulate" not in would_run(study, "--config", "formats=[pdf]")


OTHER_SETTINGS = (
    "--config",
    "scale=paper",
    "formats=[png]",
    "experiments={trial: {baths: [1.5, 0.5], pairs: false}}",
)


@pytest.fixture(scope="module")
def built_with_other_settings(tmp_path_factory):
    folder = new_study(tmp_path_factory.mktemp("other"), varied())
    snakemake(folder, *OTHER_SETTINGS)
    return folder


@pytest.mark.parametrize("records", ["kept", "deleted"])
@pytest.mark.slow
def test_a_study_can_return_from_other_settings(built, study, built_with_other_settings, records):
    def build(*arguments):
        if records == "deleted":
            shutil.rmtree(study / ".snakemake")
        snakemake(study, *arguments)

    # It becomes what a clean build would be, but for the figures in formats that were dropped.
    build(*OTHER_SETTINGS)
    other_formats = ["figures/picture.pdf", "figures/picture.svg"]
    left_over = {name: deliverables(built)[name] for name in other_formats}
    assert deliverables(study) == deliverables(built_with_other_settings) | left_over

    # Going back uses the shards of the first build.
    build()
    assert "simulate" not in ran(study)
    assert deliverables(study) == deliverables(built)


@pytest.mark.slow
def test_shards_belong_to_runs_whatever_their_experiment_is_called(study):
    # Renaming the experiment and adding a nu simulates only that nu.
    config = small({"formats": ["png"]}, nu=[4, 8], max_events=2.4e5, pairs=True)
    config["experiments"] = {"renamed": config["experiments"]["trial"]}
    config["figures"]["picture"]["experiment"] = "renamed"
    write_config(study, config)
    first_shards = shards(study)
    output = snakemake(study)
    assert ran(study)["simulate"] == 1
    assert first_shards.items() < shards(study).items()
    assert re.search("`prune` would remove them: .*results/trial/cells.csv", output)

    # Once the first nu is dropped, `prune` removes its shard, and the tables of the old name.
    config["experiments"]["renamed"]["nu"] = [8]
    write_config(study, config)
    snakemake(study, "prune")
    assert len(shards(study)) == 1
    assert first_shards.keys().isdisjoint(shards(study))
    assert not (study / "results/trial").exists()


def test_altered_files_are_made_again_with_a_remark(built, study):
    (shard,) = shards(study)
    shard.write_bytes(shard.read_bytes()[:-100])
    edit(study / "results/trial/cells.csv", ",", ";")
    output = snakemake(study)
    assert f"{shard.relative_to(study)} is truncated or altered, so it will be made again" in output
    assert "results/trial/cells.csv has been altered, so it will be made again" in output
    assert deliverables(study) == deliverables(built)


@pytest.mark.slow
def test_an_output_edited_during_a_build_fails_only_that_build(built, study):
    with paused(study, "--forcerun", "write_report") as build:
        (study / "figures/picture.png").write_bytes(b"mine")
    assert build.returncode != 0
    assert "picture.png has been altered" in (study / "console.txt").read_text()

    snakemake(study)
    assert deliverables(study) == deliverables(built)


@pytest.mark.slow
def test_a_figure_outside_build_is_built_when_asked_for(study):
    config = varied()
    config["experiments"]["other"] = config["experiments"]["trial"] | {"nu": [2]}
    config["figures"]["extra"] = {"kind": "spread", "experiment": "other"}
    write_config(study, config)
    assert "seed 1, to draw: extra\n" in snakemake(study, "figures/extra.pdf")
    assert (study / "figures/extra.pdf").exists()
    assert "verify" not in ran(study)

    # A mistake in it is then refused, although its file exists.
    edit(study / "config.yaml", "kind: spread", "kind: exchange_energies")
    (line,) = snakemake(study, "figures/extra.pdf", ok=False).splitlines()
    assert line.startswith("kmp: config.yaml:")
    assert "needs histogram: true" in line
