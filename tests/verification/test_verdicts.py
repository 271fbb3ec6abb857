"""`kmp.verify` gives results in Python the test that a build makes."""

import kmp
from kmp import Chain, Start

from helpers import twin
from helpers.studies import ROOT

CHAIN = Chain([4] * 3, baths=(0.5, 1.5), rate=4)
START = Start.equilibrium(1)
TIMES = [0, 1, 2.5, 3]


def test_a_measurement_passes_with_its_averages():
    measured = kmp.simulate(
        CHAIN, START, TIMES, realisations=500, seed=1, pairs=True, average_from=1
    )
    verification = kmp.verify(measured)
    assert verification
    assert "current_averaged" in set(verification.table["quantity"])


def test_the_folder_of_a_released_experiment_passes():
    assert kmp.verify(ROOT / "tests/released/1/study/results/three")


def test_a_wrong_process_fails():
    too_fast = twin.measure(CHAIN, START, TIMES, realisations=3000, seed=1, rate_factor=1.3)
    verification = kmp.verify(too_fast)
    assert not verification
    assert not verification.passed
    assert "FAILED" in repr(verification)
