"""A study that sweeps the length, the rate and the baths, built from its config to its report."""

import shutil
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest

import kmp
from kmp import Chain, Start

from helpers.studies import edit, new_study, ran, shards, small, snakemake, would_run, write_config

OVERVIEW = {"build": ["trial"]}
# The style's name and the label hold characters that a shell, mathtext or XML would act on.
SWEEP = small(
    {"build": ["trial", "picture"], "formats": ["svg"], "style": "my $style's.mplstyle"},
    cells=[3, 2],
    rate=[1, "nu"],
    baths=[[0.5, 1.5], [0, 2]],
    start={"kind": "equilibrium", "temperature": "linear"},
    duration={"relaxations": 6},
    average_from={"relaxations": 2},
    samples=6,
)
SWEEP["figures"]["picture"] = {
    "kind": "curve",
    "experiment": "trial",
    "x": "cells",
    "y": "current",
    "ylabel": "$\\frac{ <b>",
}

shares_the_build = pytest.mark.xdist_group("sweep")


class Built(NamedTuple):
    folder: Path
    console: str


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = new_study(tmp_path_factory.mktemp("sweep"), SWEEP)
    (folder / SWEEP["style"]).write_text("axes.facecolor: fedcba\n")
    return Built(folder, console=snakemake(folder))


def test_a_thousand_small_runs_take_a_few_jobs(tmp_path):
    ten = list(range(1, 11))
    baths = [[0, hot] for hot in ten]
    study = new_study(tmp_path, small(OVERVIEW, cells=ten, nu=ten, baths=baths, realisations=100))
    assert 2 <= would_run(study)["simulate"] < 10


@shares_the_build
def test_swept_keys_are_columns_of_every_table(built):
    results = built.folder / "results"
    for path in [*results.glob("trial/*.csv"), results / "verification.csv"]:
        assert {"cells", "rate", "left_bath", "right_bath"} < set(pd.read_csv(path)), path


@shares_the_build
def test_averages_have_a_row_for_each_run_but_no_time(built):
    tables = kmp.load(built.folder / "results/trial")
    assert len(tables.bonds_averaged) == 4 * (3 + 4)  # four runs with three bonds, four with four
    assert "time" not in tables.pairs_averaged


@shares_the_build
def test_averages_are_verified(built):
    assert "current_averaged" in (built.folder / "results/verification.csv").read_text()


@shares_the_build
def test_the_plan_sums_up_the_swept_values(built):
    assert "2 to 3" in built.console and "2 pairs" in built.console


@shares_the_build
def test_legends_and_captions_name_the_swept_values(built):
    assert "rate 4, baths 0 and 2" in (built.folder / "figures/picture.svg").read_text()
    assert "<!-- baths 0.5 and 1.5 -->" in (built.folder / "figures/trial.svg").read_text()
    report = (built.folder / "results/report.html").read_text()
    assert "Cells: 3; ν: 4; baths: 0.5 and 1.5; rate: 4;" in report


@shares_the_build
def test_a_swept_run_has_the_bits_of_that_run_alone(built):
    chain = Chain([4] * 3, baths=(0, 2), rate=1)
    relaxation = kmp.theory.relaxation_time(chain)
    start = Start.equilibrium(kmp.theory.stationary_temperature(chain))
    times = np.linspace(0, 6 * relaxation, 7)
    alone = kmp.simulate(
        chain, start, times, realisations=2000, seed=1, average_from=2 * relaxation
    )

    tables = kmp.load(built.folder / "results/trial")
    rows = tables.bonds_averaged.query("cells == 3 and rate == 1 and left_bath == 0")
    assert list(rows["current_error"]) == list(alone.averaged.error.current)


@shares_the_build
@pytest.mark.slow
def test_a_label_stays_text(built):
    assert "$\\frac{ &lt;b&gt;" in (built.folder / "figures/picture.svg").read_text()


@shares_the_build
@pytest.mark.slow
def test_the_style_file_is_a_tracked_input(built, tmp_path):
    study = shutil.copytree(built.folder, tmp_path / "study")
    assert "#fedcba" in (study / "figures/picture.svg").read_text()
    assert not would_run(study)
    edit(study / SWEEP["style"], "fedcba", "abcdef")
    assert set(would_run(study)) == {"plot", "write_report", "manifest", "verdict"}


@shares_the_build
@pytest.mark.slow
def test_the_tables_follow_edits_of_the_sweep(built, tmp_path):
    study = shutil.copytree(built.folder, tmp_path / "study")
    before = shards(study)

    # Adding a length simulates only its four runs, in one job.
    longer_sweep = SWEEP["experiments"]["trial"] | {"cells": [3, 2, 1]}
    write_config(study, SWEEP | OVERVIEW | {"experiments": {"trial": longer_sweep}})
    snakemake(study, "results/trial/cells.csv")
    after = shards(study)
    assert before.items() < after.items() and len(after) == len(before) + 4
    assert ran(study)["simulate"] == 1

    # Once the averages are dropped, their table is named and kept, but no longer loaded.
    edit(study / "config.yaml", "average_from:\n      relaxations: 2", "")
    assert "results/trial/cells_averaged.csv" in snakemake(study, "results/trial/cells.csv")
    assert (study / "results/trial/cells_averaged.csv").exists()
    assert kmp.load(study / "results/trial").cells_averaged.empty
