"""Runs, shards and recipes: an edit reruns what it must, and no more."""

import numpy as np
import pytest
from studies import ROOT, small, write_config

from kmp.study import costs, progress, recipes
from kmp.study.config import read_plan
from kmp.study.schema import Experiment

EDITS = {
    "cells": {"cells": 4},
    "nu": {"nu": [5]},
    "nu_per_cell": {"nu": None, "nu_per_cell": [4, 5, 4], "rate": 4},
    "baths": {"baths": [1.5, 0.5]},
    "rate": {"rate": 5},
    "start": {"start": {"kind": "equilibrium", "temperature": 0}},
    "duration": {"duration": 5, "samples": 10},
    "samples": {"samples": 6},
    "realisations": {"realisations": 2001},
    "max_events": {"max_events": 1e5},
    "pairs": {"pairs": True},
    "histogram": {"histogram": True},
}


@pytest.fixture
def plan(tmp_path):
    return lambda *top, **keys: read_plan([write_config(tmp_path, small(*top, **keys))])


def made_from(plan):
    found = recipes.of_experiment(plan, "trial")
    return found | {
        "plot": recipes.of_figure(plan, "picture"),
        "study": recipes.of_study(plan),
        "simulate": list(plan.shards),
    }


def rerun(before, after):
    return {
        stage for stage, recipe in made_from(after).items() if recipe != made_from(before)[stage]
    }


@pytest.mark.parametrize("key", Experiment.model_fields)
def test_each_key_of_an_experiment_reaches_all_that_depends_on_it(plan, key):
    stages = {"simulate", "aggregate", "solve", "tabulate", "plot", "study"}
    sampling = key in ("realisations", "max_events", "histogram")
    assert rerun(plan(), plan(**EDITS[key])) == stages - ({"solve"} if sampling else set())


@pytest.mark.parametrize(
    ("top", "stages"),
    [
        ({"seed": 2}, "simulate aggregate tabulate plot study"),
        ({"scale": "paper"}, "simulate aggregate tabulate plot study"),
        ({"formats": ["pdf"]}, "plot study"),
        ({"build": ["picture", "trial"]}, "study"),
        ({"figures": {"picture": {"kind": "spread", "experiment": "trial"}}}, "plot study"),
    ],
)
def test_each_other_key_likewise(plan, top, stages):
    assert rerun(plan(), plan(top)) == set(stages.split())


def test_a_package_upgrade_redoes_everything_but_the_simulation(plan, monkeypatch):
    before = made_from(plan())
    monkeypatch.setattr(recipes, "versions", lambda: {"numpy": "99"})
    assert [stage for stage, each in made_from(plan()).items() if each == before[stage]] == [
        "simulate"
    ]


def test_a_run_is_its_values_however_they_are_written(plan):
    same = plan(
        nu=None, nu_per_cell=[4, 4, 4], rate=4, start={"kind": "fixed", "temperature": [0, 0, 0]}
    )
    assert list(same.shards) == list(plan().shards)


def test_shards_cover_a_run_once_and_full_ones_do_not_depend_on_its_size(plan):
    fewer, more = (list(plan(nu=2**15, realisations=n).shards.values()) for n in (50_000, 70_000))
    assert np.concatenate([shard.realisations for shard in more]).tolist() == list(range(70_000))
    assert len(fewer) > 2 and fewer[:-1] == more[: len(fewer) - 1]
    assert costs.simulate(fewer[0]).seconds > 10 > costs.simulate(fewer[-1]).seconds


def test_the_two_scales_are_the_papers_physics_and_the_second_has_its_counts():
    draft, paper = (read_plan([ROOT / "config.yaml"], {"scale": s}) for s in ("draft", "paper"))
    for name, runs in paper.experiments.items():
        assert [each.run for each in runs] == [each.run for each in draft.experiments[name]]
    assert [(r.nu, r.realisations) for r in paper.experiments["chain"]] == [
        (2**k, 10**4) for k in range(16)
    ]
    assert [r.nu for r in paper.experiments["single_cell"]] == [2**k for k in range(10)]
    assert paper.experiments["single_cell"][0].realisations == 10**9


def test_progress_reports_the_share_done_and_the_time_left(plan, here, monkeypatch, capsys):
    shards = list(plan(nu=2**15, realisations=4 * 2**14).shards.values())
    pending = [here / shard.path for shard in shards]
    pending[0].parent.mkdir(parents=True)
    monkeypatch.setattr(progress.time, "sleep", lambda _: pending.pop().touch())
    monkeypatch.setattr(progress.time, "monotonic", lambda: 10.0 * (4 - len(pending)))
    progress._watch(shards)
    assert "Simulated 25% (1 of 4 shards); about 30 s left." in capsys.readouterr().err
