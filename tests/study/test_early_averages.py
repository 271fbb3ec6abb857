"""An average that begins before its run has relaxed gets a warning."""

import pytest

from kmp.cli import main

from helpers.studies import ROOT, new_study, small, snakemake, write_config

SWEEP = {"cells": [3, 7, 63], "nu": 2, "duration": 100, "average_from": 50, "samples": 2}


@pytest.fixture
def plan(tmp_path, capsys):
    def printed(**experiment):
        config = small({"build": ["trial"], "figures": {}}, **experiment)
        main(["plan", str(write_config(tmp_path, config))])
        return capsys.readouterr().out

    return printed


def test_the_plan_names_just_the_early_runs_and_the_remedy(plan):
    (warning,) = (line for line in plan(**SWEEP).splitlines() if "Warning" in line)
    assert "after 0.06 relaxation times at ν = 2, 63 cells" in warning
    assert "7 cells" not in warning
    assert "Set average_from to {relaxations: 3}" in warning


def test_a_quiet_build_gives_the_warning_too(tmp_path):
    study = new_study(tmp_path, small({"build": ["trial"], "figures": {}}, **SWEEP))
    assert "before the chain has relaxed" in snakemake(study, "--dry-run", "--quiet", "progress")


def test_a_long_sweep_names_its_worst_runs_and_counts_the_rest(plan):
    printed = plan(**SWEEP | {"cells": list(range(40, 50))})
    assert "49 cells; after" in printed and "and in 4 more of its runs" in printed


@pytest.mark.parametrize(
    "change",
    [
        {"duration": {"relaxations": 6}, "average_from": {"relaxations": 2}, "samples": 3},
        {"average_from": None},
        {"baths": [1, 1], "start": {"kind": "equilibrium", "temperature": 1}},
    ],
    ids=["late enough", "no average", "in equilibrium from the start"],
)
def test_a_sound_run_gets_none(plan, change):
    assert "Warning" not in plan(**SWEEP | change)


@pytest.mark.parametrize("scale", ["draft", "paper"])
def test_the_shipped_study_and_its_examples_get_none(scale, capsys):
    for overlay in [ROOT / "config.yaml", *sorted(ROOT.glob("examples/*.yaml"))]:
        main(["plan", str(ROOT / "config.yaml"), str(overlay), "--scale", scale])
    assert "Warning" not in capsys.readouterr().out
