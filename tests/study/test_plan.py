"""A config is turned into runs, and each run into shards."""

import numpy as np
import pytest

from kmp.study.plan import read_plan

from helpers.studies import ROOT


@pytest.fixture(scope="module")
def paper_scale():
    """The runs of each experiment of the shipped config, at the paper's scale."""
    return read_plan([ROOT / "config.yaml"], {"scale": "paper"}).experiments


def shards_of_a_costly_run(small_plan, realisations):
    return list(small_plan(nu=2**15, realisations=realisations).shards.values())


def test_a_run_is_its_values_however_they_are_written(small_plan):
    written_out = small_plan(
        nu=None, nu_per_cell=[4, 4, 4], rate=4, start={"kind": "fixed", "temperature": [0, 0, 0]}
    )
    assert list(written_out.shards) == list(small_plan().shards)


def test_shards_cover_a_run_once(small_plan):
    shards = shards_of_a_costly_run(small_plan, realisations=70_000)
    covered = np.concatenate([shard.realisations for shard in shards])
    assert covered.tolist() == list(range(70_000))


def test_full_shards_do_not_depend_on_the_size_of_their_run(small_plan):
    *full, _ = shards_of_a_costly_run(small_plan, realisations=50_000)
    of_a_larger_run = shards_of_a_costly_run(small_plan, realisations=70_000)
    assert len(full) > 1
    assert full == of_a_larger_run[: len(full)]


def test_the_two_scales_have_the_same_physics(paper_scale):
    draft_scale = read_plan([ROOT / "config.yaml"], {"scale": "draft"}).experiments
    for name, runs in paper_scale.items():
        assert [planned.run for planned in runs] == [planned.run for planned in draft_scale[name]]


def test_the_paper_scale_has_the_papers_chains(paper_scale):
    runs = paper_scale["chain"]
    assert [planned.parameters["nu"] for planned in runs] == [2**k for k in range(16)]
    assert {planned.realisations for planned in runs} == {10**4}


def test_the_paper_scale_has_the_papers_single_cells(paper_scale):
    runs = paper_scale["single_cell"]
    assert [planned.parameters["nu"] for planned in runs] == [2**k for k in range(10)]
    assert runs[0].realisations == 10**9
