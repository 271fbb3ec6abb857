"""Simulations with exchanges of k pairs, or with modified baths, agree with theory."""

from dataclasses import replace

import numpy as np
import pytest

import kmp
from kmp import Chain, Start
from kmp.api import exact
from kmp.run import Run

from helpers import stages

BATHS = (0.5, 1.5)
CHAINS = [
    Chain([5] * 3, BATHS, rate=2, exchanged=5),
    Chain([3, 700, 4], (2, 0), exchanged=3, bath_correlation=(0.5, 0)),
    Chain([4, 2, 9], exchanged=2),
    Chain([1] * 2, BATHS, bath_correlation=0.025),
    Chain([2**24], BATHS, exchanged=2**24 - 1),
]


@pytest.mark.parametrize("chain", CHAINS, ids=str)
def test_all_that_is_measured_agrees_with_theory(chain):
    run = Run(
        chain,
        Start.equilibrium(np.arange(chain.cells) + 1),
        times=tuple(np.linspace(0, 20, 11)),
        seed=1,
        pairs=True,
        histogram=True,
        first_averaged=4,
        higher_moments=True,
    )
    verification = kmp.verify(kmp.Tables([stages.joined({"nu": None}, run, 100_000)]))
    assert verification.passed
    assert "WARNING" not in verification.summary


@pytest.mark.parametrize("change", [{"exchanged": 3}, {"bath_correlation": 0.1}])
def test_a_run_disagrees_with_the_theory_of_a_neighbouring_model(change):
    run = Run(Chain([8] * 2, BATHS, exchanged=2), Start.fixed(1), times=(5, 20), seed=1)
    other_run = replace(run, chain=replace(run.chain, **change))
    wrong_theory = exact.solved(other_run.setup)
    assert not kmp.verify(kmp.Tables([stages.joined({"nu": 8}, run, 100_000, wrong_theory)]))
