"""In claims.csv, each simulated number gets a fair verdict, and a name that lasts."""

from functools import cache

import numpy as np
import pytest

import kmp
from kmp import Chain
from kmp.verification.agreement import verify
from kmp.verification.outcome import verdict

from helpers import twin
from helpers.runs_for_claims import (
    BATHS,
    CHAIN,
    EMPTY,
    TIMES,
    claims_of,
    noisy_runs,
    simulated,
    single_cell,
    steady,
)


def test_a_sound_simulation_agrees():
    measured = twin.measure(CHAIN, EMPTY, 4 * TIMES, 5000, 1)
    assert claims_of("conductivity", measured)["verdict"].item() == "agrees"


@cache
def claims_at_a_wrong_rate():
    measured = twin.measure(CHAIN, EMPTY, 4 * TIMES, 5000, 1, rate_factor=1.05)
    return claims_of("conductivity", measured)


@pytest.mark.xdist_group("claims_at_a_wrong_rate")
def test_a_simulation_at_a_wrong_rate_disagrees():
    assert claims_at_a_wrong_rate()["verdict"].item() == "disagrees"


@pytest.mark.xdist_group("claims_at_a_wrong_rate")
def test_a_claim_that_disagrees_fails_the_build():
    sound_verification = verify({"e": kmp.tabulate(simulated(CHAIN))})
    passed, _ = verdict(sound_verification, claims_at_a_wrong_rate())
    assert not passed


def test_two_realisations_are_too_noisy():
    measured = simulated(CHAIN, times=4 * TIMES, realisations=2)
    assert claims_of("conductivity", measured)["verdict"].item() == "too noisy"


@pytest.mark.xdist_group("noisy_runs")
def test_an_exponent_that_is_too_noisy_to_fit_has_only_its_exact_value():
    claim = claims_of("correlation_decay", noisy_runs()).loc["f/own-exponent"]
    assert claim.verdict == "too noisy"
    assert np.isnan(claim.measured)
    assert claim.exact == pytest.approx(-1, abs=0.1)


def test_a_short_run_measures_eq_20_without_reaching_eq_21():
    rows = claims_of("profile", simulated(CHAIN, times=TIMES / 10)).set_index("equation")
    assert rows["verdict"].to_dict() == {"20": "agrees", "21": "limit not reached"}


@pytest.mark.parametrize(
    ("realisations", "expected_verdict"), [(50, "agrees"), (10**5, "limit not reached")]
)
def test_a_limit_is_not_reached_once_the_measurement_can_see_the_gap(
    realisations, expected_verdict
):
    measured = simulated(CHAIN, times=1.4 * TIMES, realisations=realisations)
    row = claims_of("profile", measured).iloc[-1]
    assert row.verdict == expected_verdict
    assert row.gap == row.exact - 0.75
    assert -0.02 < row.gap < -0.01
    assert abs(row.deviation_from_exact) < 4
    sees_the_gap = abs(row.deviation) > 10
    assert sees_the_gap == (expected_verdict == "limit not reached")


@pytest.mark.parametrize(
    ("realisations", "expected_verdict"), [(500, "too noisy"), (10**5, "misprint confirmed")]
)
def test_the_misprint_needs_evidence(realisations, expected_verdict):
    rows = claims_of("correlation", single_cell(realisations))
    assert rows.loc["f/gamma-as-printed/nu=64", "verdict"] == expected_verdict


def test_a_name_stays_when_other_runs_and_experiments_are_added():
    first = steady(Chain([2, 2], BATHS), realisations=100)
    second = steady(Chain([3, 3], BATHS), realisations=100)
    few = claims_of("conductivity", first)
    more = claims_of("conductivity", [first, second], second)
    assert more.index.is_unique
    assert more.loc[few.index, "measured"].equals(few["measured"])
