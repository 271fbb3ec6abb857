"""Sweeps, time grids and profiles: what the short forms stand for, and a sweep built whole."""

import shutil

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kmp
from kmp import Chain, Start
from kmp.study.plan import read_plan
from kmp.theory.event import event_of
from kmp.theory.heat import HeatEquation

from helpers.studies import edit, new_study, ran, shards, small, snakemake, would_run, write_config

OVERVIEW = {"build": ["trial"]}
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


@pytest.fixture
def runs(tmp_path):
    def planned(**keys):
        plan = read_plan([write_config(tmp_path, small(OVERVIEW, **keys))])
        return [each.run for each in plan.experiments["trial"]]

    return planned


def test_lists_give_every_combination_once_and_the_runs_that_single_values_give(runs):
    swept = runs(cells=[3, 5], nu=[1, 4], rate=[1, "nu"], baths=[[0.5, 1.5], [2, 0]])
    assert len(swept) == len({run.key for run in swept}) == 2 * 3 * 2
    assert runs()[0] in swept


@given(nu=st.lists(st.integers(1, 2**24), min_size=2, max_size=30), has_baths=st.booleans())
def test_the_relaxation_time_is_that_of_the_slowest_mode(nu, has_baths):
    chain = Chain(nu, (1, 2) if has_baths else None, 3, exchanged=1 + min(nu) // 2)
    decay = HeatEquation(chain, kmp.Start.fixed(1), event_of(chain)).decay
    assert kmp.theory.relaxation_time(chain) * 3 * decay[decay > 0].min() == pytest.approx(1, 6e-6)


def test_time_grids_have_these_very_bits(runs):
    """They name their runs, so they may change neither between processors nor between releases."""
    (run,) = runs(duration={"relaxations": 50}, samples=500, average_from={"relaxations": 5})
    assert run.times[-1] == 50 * 3.41421 and run.first_averaged == 50
    assert runs(spacing="log", samples=4)[0].times == (0, 0.01, 0.1, 1, 10)
    assert runs(spacing="log", samples=3, first_time=1)[0].times == (0, 1, 3.16227766, 10)
    assert runs(spacing="log", samples=1)[0].times == (0, 10)
    assert runs(duration=None, samples=None, times=[0.1, 3])[0].times == (0.1, 3)
    assert runs(duration=None, samples=None, times={"relaxations": [2]})[0].times == (6.82842,)


def test_a_profile_is_the_list_that_it_stands_for(runs):
    def start(temperature):
        return {"start": {"kind": "fixed", "temperature": temperature}}

    for short, long in [
        ("linear", [0.75, 1, 1.25]),
        ({"step": [2, 0]}, [2, 0, 0]),
        ({"step": [2, 0], "at": 2}, [2, 2, 0]),
        ({"hot_spot": 9, "background": 1}, [1, 9, 1]),
    ]:
        assert runs(**start(short)) == runs(**start(long))
    wall = runs(cells=[101, 4], nu=None, nu_per_cell={"step": [2, 32]}, rate=1)
    assert [run.chain.nu for run in wall] == [(2,) * 50 + (32,) * 51, (2, 2, 32, 32)]


def test_a_thousand_small_runs_take_a_few_jobs(tmp_path):
    ten, pairs = list(range(1, 11)), [[0, hot] for hot in range(1, 11)]
    study = new_study(tmp_path, small(OVERVIEW, cells=ten, nu=ten, baths=pairs, realisations=100))
    assert 2 <= would_run(study)["simulate"] < 10


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = new_study(tmp_path_factory.mktemp("sweep"), SWEEP)
    (folder / SWEEP["style"]).write_text("axes.facecolor: fedcba\n")
    return folder, snakemake(folder)


@pytest.mark.xdist_group("sweep")
def test_swept_keys_are_in_the_tables_the_plan_the_legends_and_the_verification(built):
    folder, output = built
    tables, keys = kmp.load(folder / "results/trial"), ["cells", "rate", "left_bath", "right_bath"]
    for path in [*folder.glob("results/trial/*.csv"), folder / "results/verification.csv"]:
        assert set(keys) < set(pd.read_csv(path)), path
    assert len(tables.bonds_averaged) == 4 * (3 + 4) and "time" not in tables.pairs_averaged
    assert "current_averaged" in (folder / "results/verification.csv").read_text()
    assert "2 to 3" in output and "2 pairs" in output
    assert "rate 4, baths 0 and 2" in (folder / "figures/picture.svg").read_text()
    assert "<!-- baths 0.5 and 1.5 -->" in (folder / "figures/trial.svg").read_text()
    assert (
        "Cells: 3; ν: 4; baths: 0.5 and 1.5; rate: 4;"
        in (folder / "results/report.html").read_text()
    )

    chain = Chain([4] * 3, (0, 2), 1)
    time, start = kmp.theory.relaxation_time(chain), kmp.theory.stationary_temperature(chain)
    case = chain, Start.equilibrium(start), np.linspace(0, 6 * time, 7)
    measured = kmp.simulate(*case, realisations=2000, seed=1, average_from=2 * time)
    rows = tables.bonds_averaged.query("cells == 3 and rate == 1 and left_bath == 0")
    assert list(rows["current_error"]) == list(measured.averaged.error.current)


@pytest.mark.xdist_group("sweep")
@pytest.mark.slow
def test_the_style_file_is_a_tracked_input_and_a_label_stays_text(built, tmp_path):
    study = shutil.copytree(built[0], tmp_path / "study")
    picture = (study / "figures/picture.svg").read_text()
    assert "#fedcba" in picture and "$\\frac{ &lt;b&gt;" in picture and not would_run(study)
    edit(study / SWEEP["style"], "fedcba", "abcdef")
    assert set(would_run(study)) == {"plot", "write_report", "manifest", "verdict"}


@pytest.mark.xdist_group("sweep")
@pytest.mark.slow
def test_adding_a_value_simulates_only_that_and_dropped_averages_are_no_longer_loaded(
    built, tmp_path
):
    study, trial = shutil.copytree(built[0], tmp_path / "study"), SWEEP["experiments"]["trial"]
    before = shards(study)
    write_config(study, SWEEP | OVERVIEW | {"experiments": {"trial": trial | {"cells": [3, 2, 1]}}})
    snakemake(study, "results/trial/cells.csv")
    assert before.items() < shards(study).items() and len(shards(study)) == len(before) + 4
    assert ran(study)["simulate"] == 1
    edit(study / "config.yaml", "average_from:\n      relaxations: 2", "")
    assert "results/trial/cells_averaged.csv" in snakemake(study, "results/trial/cells.csv")
    assert (study / "results/trial/cells_averaged.csv").exists()
    assert kmp.load(study / "results/trial").cells_averaged.empty
