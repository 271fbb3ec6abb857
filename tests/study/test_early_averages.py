"""An average that begins before its run has relaxed gets a warning."""

import pytest

from kmp.cli import main

from helpers.studies import ROOT, new_study, small, snakemake, write_config

# An average from time 50 is late enough for 3 and 7 cells, and far too early for 63.
SWEEP = {"cells": [3, 7, 63], "nu": 2, "duration": 100, "average_from": 50, "samples": 2}


def sweep_config(**changes):
    return small({"build": ["trial"], "figures": {}}, **(SWEEP | changes))


@pytest.fixture
def printed_plan(tmp_path, capsys):
    """A function that gives what `kmp plan` prints for the sweep, with some keys changed."""

    def printed(**changes):
        main(["plan", str(write_config(tmp_path, sweep_config(**changes)))])
        return capsys.readouterr().out

    return printed


@pytest.fixture
def warning(printed_plan):
    """The one warning in the sweep's plan."""
    (only,) = [line for line in printed_plan().splitlines() if "Warning" in line]
    return only


def test_the_warning_names_just_the_early_runs(warning):
    assert "after 0.06 relaxation times at ν = 2, 63 cells" in warning
    assert "7 cells" not in warning


def test_the_warning_gives_the_remedy(warning):
    assert "Set average_from to {relaxations: 3}" in warning


def test_a_quiet_build_gives_the_warning_too(tmp_path):
    study = new_study(tmp_path, sweep_config())
    assert "before the chain has relaxed" in snakemake(study, "--dry-run", "--quiet", "progress")


def test_a_long_sweep_names_its_worst_runs_and_counts_the_rest(printed_plan):
    printed = printed_plan(cells=list(range(40, 50)))
    assert "49 cells; after" in printed
    assert "and in 4 more of its runs" in printed


@pytest.mark.parametrize(
    "change",
    [
        {"duration": {"relaxations": 6}, "average_from": {"relaxations": 2}, "samples": 3},
        {"average_from": None},
        {"baths": [1, 1], "start": {"kind": "equilibrium", "temperature": 1}},
    ],
    ids=["late enough", "no average", "in equilibrium from the start"],
)
def test_a_sound_run_gets_no_warning(printed_plan, change):
    assert "Warning" not in printed_plan(**change)


@pytest.mark.parametrize("scale", ["draft", "paper"])
def test_the_shipped_study_and_its_examples_get_no_warning(scale, capsys):
    for overlay in [ROOT / "config.yaml", *sorted(ROOT.glob("examples/*.yaml"))]:
        if overlay.name == "published.yaml" and scale == "draft":
            continue  # Its shards are of the paper scale, and the plan rightly warns of that.
        main(["plan", str(ROOT / "config.yaml"), str(overlay), "--scale", scale])
    assert "Warning" not in capsys.readouterr().out
