"""A build deletes nothing, and `clean` and `prune` delete only what kmp wrote."""

import json
import shutil
from pathlib import Path
from typing import NamedTuple

import pytest

from kmp.cli import main

from helpers.studies import deliverables, edit, new_study, paused, shards, small, snakemake

CONFIG = small({"build": ["picture", "other"]})
CONFIG["figures"]["other"] = {"kind": "profile", "experiment": "trial"}
ONLY_PICTURE = ("--config", "build=[picture]")

pytestmark = pytest.mark.xdist_group("nothing is lost")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """A study with both figures built. The tests only read it."""
    folder = new_study(tmp_path_factory.mktemp("built"), CONFIG)
    snakemake(folder)
    return folder


@pytest.fixture
def study(built, tmp_path):
    """A copy of the built study, for one test to change."""
    return shutil.copytree(built, tmp_path / "study")


def read(study, name):
    return (study / name).read_bytes()


def numbers_of(study, figure):
    """A figure's lines in numbers.tex."""
    lines = (study / "results/numbers.tex").read_text().splitlines()
    return [line for line in lines if line.startswith(rf"\kmpdefine{{{figure}/")]


class Build(NamedTuple):
    folder: Path
    console: str


@pytest.fixture(scope="module")
def reseeded(built, tmp_path_factory):
    """A build of `picture` alone with another seed, which leaves `other` from other settings."""
    folder = shutil.copytree(built, tmp_path_factory.mktemp("reseeded") / "study")
    return Build(folder, console=snakemake(folder, *ONLY_PICTURE, "seed=2"))


def test_a_figure_from_other_settings_stays(built, reseeded):
    assert read(reseeded.folder, "figures/other.png") == read(built, "figures/other.png")
    assert read(reseeded.folder, "figures/picture.png") != read(built, "figures/picture.png")


def test_the_console_names_a_figure_from_other_settings_once(reseeded):
    assert reseeded.console.count("figures/other.png") == 1
    remark = "do not match the present config, and the Snakemake target `prune` would remove them"
    assert remark in reseeded.console


def test_the_next_build_refers_to_the_plan_instead_of_naming_the_figure_again(reseeded):
    console = snakemake(reseeded.folder, *ONLY_PICTURE, "seed=2")
    assert "figures/other.png" not in console
    assert "kmp plan lists them" in console


def test_the_plan_lists_a_figure_from_other_settings(reseeded, tmp_path, capsys):
    overlay = tmp_path / "overlay.yaml"
    overlay.write_text("build: [picture]\nseed: 2\n")
    main(["plan", str(reseeded.folder), str(overlay)])
    assert "figures/other.png" in capsys.readouterr().out


def test_a_figure_from_other_settings_is_no_part_of_the_current_report(reseeded):
    manifest = json.loads(read(reseeded.folder, "results/manifest.json"))
    assert "figures/other.png" not in manifest["sha256"]
    assert b"other/" not in read(reseeded.folder, "results/claims.csv")
    assert read(reseeded.folder, "results/report.html").count(b"data:image/png") == 1


def test_each_figure_keeps_the_numbers_that_it_shows(built, reseeded):
    assert numbers_of(reseeded.folder, "other")
    assert numbers_of(reseeded.folder, "other") == numbers_of(built, "other")
    assert numbers_of(reseeded.folder, "picture")
    assert numbers_of(reseeded.folder, "picture") != numbers_of(built, "picture")


@pytest.mark.slow
def test_a_figure_built_by_itself_brings_its_numbers_up_to_date(built, reseeded, study):
    snakemake(study, "figures/picture.png", "--config", "seed=2")
    assert numbers_of(study, "picture") == numbers_of(reseeded.folder, "picture")
    assert numbers_of(study, "other") == numbers_of(built, "other")


def test_prune_removes_a_figure_from_other_settings_with_its_numbers(reseeded, tmp_path):
    folder = shutil.copytree(reseeded.folder, tmp_path / "study")
    snakemake(folder, "prune", *ONLY_PICTURE, "seed=2")
    snakemake(folder, *ONLY_PICTURE, "seed=2")
    assert not (folder / "figures/other.png").exists()
    assert numbers_of(folder, "picture")
    assert not numbers_of(folder, "other")


@pytest.mark.slow
@pytest.mark.parametrize("receipts", ["kept", "lost"])
def test_a_dropped_format_stays_until_it_is_pruned(built, study, receipts):
    if receipts == "lost":
        shutil.rmtree(study / "results/build")
    assert "figures/picture.png" in snakemake(study, "--config", "formats=[svg]")
    assert read(study, "figures/picture.png") == read(built, "figures/picture.png")

    snakemake(study, "prune", "--config", "formats=[svg]")
    assert {path.name for path in study.glob("figures/*.*")} == {"other.svg", "picture.svg"}
    assert (study / "figures/data/picture.csv").exists()


@pytest.mark.slow
def test_a_figure_at_the_other_scale_outlasts_prune(built, study):
    assert "left in place: figures/other.png" in snakemake(study, *ONLY_PICTURE, "scale=paper")
    snakemake(study, "prune", *ONLY_PICTURE, "scale=paper")
    assert read(study, "figures/other.png") == read(built, "figures/other.png")


@pytest.mark.slow_but_one_in(4)
@pytest.mark.parametrize("command", ["clean", "prune", "--delete-all-output", "--forceall"])
def test_the_users_own_file_stays_under_a_name_that_kmp_could_use(study, command):
    (study / "figures/picture.svg").write_text("mine")
    snakemake(study, command)
    assert read(study, "figures/picture.svg") == b"mine"


@pytest.mark.slow_but_one_in(2)
@pytest.mark.parametrize("command", ["--delete-all-output", "clean"])
def test_an_edited_output_is_not_removed_with_the_rest(study, command):
    (study / "figures/picture.png").write_text("touched up")
    assert "figures/picture.png" in snakemake(study, command)
    assert deliverables(study) == {"figures/picture.png": b"touched up"}
    assert not shards(study)


def test_a_file_that_a_build_must_replace_is_copied_first(study):
    (study / "figures/picture.svg").write_text("mine")
    console = snakemake(study, "figures/picture.svg", "--config", "formats=[svg]")
    (copy,) = study.glob("results/_replaced/figures/picture.*.svg")
    assert copy.read_text() == "mine"
    assert str(copy.relative_to(study)) in console


@pytest.mark.slow
def test_a_figure_stays_when_drawing_it_again_fails(built, study):
    # With this prefix, every job's shell exits before it has done anything.
    edit(study / "Snakefile", "include:", 'shell.prefix("exit 1;")\ninclude:')
    snakemake(study, "figures/picture.png", "--forcerun", "plot", ok=False)
    assert read(study, "figures/picture.png") == read(built, "figures/picture.png")


@pytest.mark.slow
def test_deleting_all_output_respects_the_lock(built, study):
    with paused(study, "--forcerun", "write_report") as build:
        assert "holds its lock" in snakemake(study, "--delete-all-output", ok=False)
    assert build.returncode == 0
    assert deliverables(study) == deliverables(built)
