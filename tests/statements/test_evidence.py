"""Each statement takes the simulated numbers that measure it, from the runs that it applies to."""

import numpy as np
import pytest

from kmp import Chain, Start, theory

from helpers.runs_for_claims import (
    BATHS,
    TIMES,
    claims_of,
    hidden_chains,
    longer_chains,
    retuned_baths,
    scaling_runs,
    short_chains,
    simulated,
    steady,
)


@pytest.mark.parametrize("exchanged", [1, 3])
def test_eqs_21_and_22_are_tested_in_every_cell_and_bond(exchanged):
    rows = claims_of("conductivity", steady(Chain([4] * 5, BATHS, rate=3, exchanged=exchanged)))
    assert rows["equation"].tolist() == ["7", *["21"] * 5, *["22"] * 6]
    assert set(rows["verdict"]) == {"agrees"}
    assert rows.loc["f/bond/e0/nu=4,bond=2", "expected"] == exchanged / 2


def far_from_stationary(**options):
    """A run that ends before the baths are felt in the middle of its chain."""
    return simulated(Chain([4096] * 27, BATHS), Start.equilibrium(1), 200 * TIMES, **options)


def test_a_run_without_averages_measures_eq_7_alone():
    assert claims_of("conductivity", far_from_stationary())["equation"].tolist() == ["7"]


def test_a_chain_with_no_current_in_its_middle_passes_for_eq_7_but_not_for_eq_22():
    rows = claims_of("conductivity", far_from_stationary(average_from=1000))
    middle = rows.loc["f/bond/e0/nu=4096,bond=14"]
    assert abs(middle.measured) < 0.1
    assert middle.verdict == "limit not reached"
    assert rows["verdict"].iloc[0] == "agrees"


def test_the_covariance_is_no_claim_of_its_own():
    runs = [steady(Chain([nu] * 2, (0, 2), rate=nu)) for nu in (4, 16)]
    exponents = claims_of("correlation_decay", runs).filter(like="exponent", axis=0)
    assert exponents["expected"].tolist() == [-1, -1]


@pytest.mark.xdist_group("short_chains")
def test_a_cells_own_correlation_falls_with_one_pair_but_not_with_all():
    one_pair, all_pairs = claims_of("contrast", short_chains()).itertuples()
    assert (one_pair.expected, all_pairs.expected) == (-1, 0)
    assert one_pair.measured < -0.9
    assert all_pairs.measured > -0.1


@pytest.mark.xdist_group("longer_chains")
def test_far_correlations_are_alike_with_one_pair_and_with_all():
    rows = claims_of("contrast", longer_chains(), cell=1, partner=5)
    rows = rows.query("statement == 'long_range'")
    assert rows["expected"].tolist() == [1 / 64, 1 / 64, 1 / 128, 1 / 128]
    np.testing.assert_allclose(rows["measured"], rows["expected"], rtol=0.25)


@pytest.mark.xdist_group("hidden_chains")
def test_the_exchanged_energies_coefficient_falls_with_one_pair_but_not_with_all():
    rows = claims_of("exchange_coefficient", hidden_chains(), cell=1, partner=5)
    one_pair, all_pairs = rows.query("statement == 'conclusion'").itertuples()
    assert (one_pair.expected, all_pairs.expected) == (-1, 0)
    assert one_pair.measured < -0.85
    assert all_pairs.measured > -0.3
    assert rows["deviation_from_exact"].abs().max() < 4


@pytest.mark.xdist_group("hidden_chains")
def test_the_figure_of_the_law_has_every_claim_of_a_contrast_figure():
    of_contrast = claims_of("contrast", hidden_chains(), cell=1, partner=5)
    of_the_law = claims_of("exchange_coefficient", hidden_chains(), cell=1, partner=5)
    assert set(of_contrast.index) < set(of_the_law.index)


@pytest.mark.slow
@pytest.mark.xdist_group("retuned_baths")
def test_retuned_baths_are_bilinear_at_nu_2():
    rows = claims_of("modified_baths", retuned_baths())
    assert set(rows["statement"]) == {"retuned"}
    assert rows["verdict"].tolist() == ["agrees"] * 10


@pytest.mark.slow
@pytest.mark.parametrize(
    ("nu", "variance", "verdicts"),
    [(1, 1 / 40, ["agrees"] * 6), (2, 1 / 40, ["departure confirmed"]), (1, 0, [])],
)
def test_modified_baths_are_bilinear_at_nu_1_but_not_at_2(nu, variance, verdicts):
    chain = Chain([nu] * 3, BATHS, rate=nu, bath_correlation=variance)
    measured = steady(chain, realisations=10**5)
    assert claims_of("modified_baths", measured)["verdict"].tolist() == verdicts

    gap = measured.averaged.correlation - theory.bilinear_correlation(Chain([1] * 3, BATHS))
    is_bilinear = np.abs(gap / measured.averaged.error.correlation).max() < 4
    assert is_bilinear == ("agrees" in verdicts)


@pytest.mark.xdist_group("scaling_runs")
@pytest.mark.parametrize(("kind", "power"), [("size_scaling", -1), ("gradient_scaling", 2)])
def test_correlations_follow_the_stated_power_of_the_length_or_gradient(kind, power):
    rows = claims_of(kind, scaling_runs(kind))
    assert len(rows) == 2
    assert np.allclose(rows[["expected", "measured"]], power, atol=0.15)


@pytest.fixture(scope="module")
def lopsided_runs():
    chains = [Chain([4, nu], (0, 2)) for nu in (64, 512)]
    return [steady(chain, realisations=4000, samples=1000) for chain in chains]


@pytest.mark.xdist_group("lopsided_runs")
def test_eq_28a_is_refuted_when_one_nu_grows_alone(lopsided_runs):
    ours, printed = claims_of("lopsided", *lopsided_runs).itertuples()
    assert (printed.expected, printed.verdict) == (-0.5, "refuted")
    assert ours.verdict != "disagrees"


@pytest.mark.xdist_group("lopsided_runs")
def test_a_lopsided_figure_has_no_claims_if_both_nu_grow(lopsided_runs):
    both_larger = steady(Chain([8, 512], (0, 2)), realisations=100)
    assert claims_of("lopsided", lopsided_runs[0], both_larger).empty


def test_the_papers_formulas_are_not_claimed_for_another_model():
    chains = [Chain([nu] * 2, BATHS, rate=nu, exchanged=nu) for nu in (4, 16)]
    runs = [steady(chain, realisations=500) for chain in chains]
    for kind in ("correlation", "spread", "pair_correlations", "correlation_decay"):
        assert claims_of(kind, runs).empty
