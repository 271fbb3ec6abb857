"""Runs and their shards."""

import numpy as np
import pytest
from studies import ROOT, small, write_config

from kmp.study import costs
from kmp.study.plan import read_plan


@pytest.fixture
def plan(tmp_path):
    return lambda *top, **keys: read_plan([write_config(tmp_path, small(*top, **keys))])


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
    assert [(r.key["nu"], r.realisations) for r in paper.experiments["chain"]] == [
        (2**k, 10**4) for k in range(16)
    ]
    assert [r.key["nu"] for r in paper.experiments["single_cell"]] == [2**k for k in range(10)]
    assert paper.experiments["single_cell"][0].realisations == 10**9
