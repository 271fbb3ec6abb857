"""A processor without fused multiply-add (FMA) is far slower. It gets a warning and more time."""

import os

import pytest

import kmp
from kmp.simulation import processor
from kmp.study import costs
from kmp.study.plan import read_plan
from kmp.study.reuse import Reuse
from kmp.study.summary import describe

from helpers.studies import ROOT

WITH_FMA = "x86-64-v3"
WITHOUT_FMA = "sandybridge"

pytestmark = pytest.mark.skipif(
    os.uname().machine != "x86_64", reason="every other processor has FMA"
)


@pytest.fixture(scope="module")
def plan():
    return read_plan([ROOT / "config.yaml"])


@pytest.fixture
def pretend_processor(monkeypatch):
    """A function that makes kmp take this machine for one with the named processor."""
    monkeypatch.setattr(costs, "vector_bits", lambda: 256)  # those of x86-64-v3, on any machine

    def pretend(name):
        monkeypatch.setenv("NUMBA_CPU_NAME", name)
        monkeypatch.setenv("NUMBA_CPU_FEATURES", "")
        processor.has_fma.cache_clear()

    yield pretend
    processor.has_fma.cache_clear()


def simulate_briefly():
    kmp.simulate(kmp.Chain([1]), kmp.Start.fixed(1), [1], realisations=2, seed=1)


@pytest.mark.parametrize(("name", "is_warned"), [(WITH_FMA, False), (WITHOUT_FMA, True)])
def test_the_plan_warns_only_without_fma(plan, pretend_processor, tmp_path, name, is_warned):
    pretend_processor(name)
    text = describe(
        plan.config, [], plan.experiments, tmp_path, each_run=False, reuse=Reuse({}, tmp_path)
    )
    assert ("no FMA" in text) == is_warned


def test_a_cluster_is_asked_for_enough_time_to_do_without_fma(plan, pretend_processor):
    longest_shard = max(plan.shards.values(), key=lambda shard: costs.of_simulating(shard).seconds)
    pretend_processor(WITH_FMA)
    quick = costs.of_simulating(longest_shard)
    pretend_processor(WITHOUT_FMA)
    slow = costs.of_simulating(longest_shard)

    enough_minutes = 300 * quick.seconds / 60
    assert slow.minutes_to_ask(attempt=1) > enough_minutes
    # If only the cluster's nodes lack FMA, the second retry asks for enough.
    assert quick.minutes_to_ask(attempt=3) > enough_minutes


def test_simulate_warns_without_fma(pretend_processor):
    simulate_briefly()  # so that the kernel is loaded for the real processor
    pretend_processor(WITHOUT_FMA)
    with pytest.warns(UserWarning, match="no FMA"):
        simulate_briefly()
