"""The exact moments to degree 2, against references, closed forms and an independent solver."""

from pathlib import Path

import mpmath
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import kmp
from kmp import Chain, Start, theory

from helpers import generator_algebra

REFERENCE = pd.read_csv(Path(__file__).with_name("reference_values.csv"), comment="#")
CASES = {
    "kmp9": (Chain([1] * 9, (0.5, 1.5), rate=1), Start.fixed(0)),
    "nu16": (Chain([16] * 9, (0.5, 1.5), rate=16), Start.fixed(0)),
    "unequal": (Chain([1, 5, 2, 9], (3, 0.2), rate=2.5), Start.equilibrium([2, 0, 1, 0.5])),
    "isolated": (Chain([2, 3, 1], baths=None, rate=1), Start.fixed([3, 0, 0])),
}


@pytest.mark.parametrize(("case", "time"), REFERENCE[["case", "time"]].drop_duplicates().to_numpy())
def test_the_solution_has_the_reference_values(case, time):
    chain, start = CASES[case]
    exact = kmp.solve(chain, start, [time])
    for row in REFERENCE.query("case == @case and time == @time").itertuples():
        index = (0, row.i) if np.isnan(row.j) else (0, row.i, int(row.j))
        assert getattr(exact, row.quantity)[index] == pytest.approx(row.value, rel=1e-8, abs=1e-15)


@pytest.mark.parametrize("nu", [1, 2, 512, 2**15, 2**24])
@pytest.mark.parametrize("rate", [3.0, "nu"], ids=["rate 3", "rate nu"])
def test_one_cell_follows_eq_29_at_all_times_without_cancellation(nu, rate):
    chain = Chain([nu], (0.5, 1.5), rate)
    times = np.append(0, np.geomspace(1e-6, 1e9, 31))
    correlation = kmp.solve(chain, Start.equilibrium(1), times).correlation[:, 0, 0]
    assert_allclose(correlation, theory.single_cell_correlation(chain, times), rtol=1e-10)


@pytest.mark.parametrize("nu", [[1], [3] * 8, [1, 5, 2, 900]])
def test_eqs_21_and_22_are_where_the_heat_equation_ends(nu):
    chain = Chain(nu, (3, 0.2), rate=2.5)
    late = kmp.solve(chain, Start.fixed(7), [1e5, 1e5 + 100])
    late_current = (late.heat[1] - late.heat[0]) / 100
    steady = kmp.stationary(chain)
    for temperature in (late.temperature[0], steady.temperature):
        assert_allclose(temperature, theory.stationary_temperature(chain), rtol=1e-10)
    for current in (late_current, steady.current):
        assert_allclose(current, theory.stationary_current(chain), rtol=1e-10)


@pytest.mark.parametrize("nu", [[1], [3] * 8, [1, 5, 2, 900]])
def test_a_chain_between_baths_ends_with_its_stationary_correlations(nu):
    chain = Chain(nu, (3, 0.2), rate=2.5)
    late = kmp.solve(chain, Start.fixed(7), [1e5, 1e5 + 100])
    steady = kmp.stationary(chain)
    assert_allclose(late.correlation[0], steady.correlation, rtol=1e-9)
    assert_allclose(late.spread[0], steady.spread, rtol=1e-9)


@pytest.mark.parametrize("start", [Start.fixed([3, 0, 1]), Start.equilibrium([3, 0, 1])])
def test_an_isolated_chain_ends_in_its_stationary_state(start):
    chain = Chain([2, 3, 1])
    late = kmp.solve(chain, start, [1e3, 1e12])
    steady = kmp.stationary(chain, start)
    for name in ("temperature", "spread", "correlation"):
        assert_allclose(getattr(late, name), [getattr(steady, name)] * 2, rtol=1e-9)
    assert not steady.current.any()


@settings(max_examples=10)
@given(
    nu=st.lists(st.sampled_from([1, 2, 9, 2**10, 2**24]), min_size=1, max_size=3),
    baths=st.sampled_from([None, (0.5, 1.5), (2, 0)]),
    kind=st.sampled_from(["fixed", "equilibrium"]),
    time=st.sampled_from([0.01, 3.0, 1e4, 1e7]),
)
def test_any_chain_agrees_with_its_raw_moments_in_fifty_digits(nu, baths, kind, time):
    chain = Chain(nu, baths)
    start = Start(kind, [2, 0, 1][: len(nu)])
    with mpmath.workdps(50):
        temperature, correlation = generator_algebra.temperature_and_correlation(chain, start, time)
    exact = kmp.solve(chain, start, [time])
    scale = np.sqrt(np.outer(nu, nu))  # which brings gamma-tilde to order 1
    assert_allclose(exact.temperature[0], temperature, atol=1e-11)
    assert_allclose(exact.correlation[0] * scale, correlation * scale, atol=1e-10)


@pytest.mark.parametrize("cells", [1, 2, 9, 200])
def test_modified_baths_make_nu_1_exactly_bilinear(cells):
    chain = Chain([1] * cells, (0.5, 1.5))
    bilinear = theory.bilinear_correlation(chain)
    modified = kmp.stationary(chain, bath_correlation=theory.bilinear_bath_correlation(chain))
    ordinary = kmp.stationary(chain)
    assert_allclose(modified.correlation, bilinear, rtol=1e-10)
    assert not np.allclose(ordinary.correlation, bilinear, rtol=1e-4, atol=0)


def test_a_chain_between_modified_baths_ends_in_its_stationary_state():
    chain = Chain([1, 3], (0.5, 1.5))
    bath_correlation = (0.3, -0.1)
    late = kmp.solve(chain, Start.fixed(0), [500], bath_correlation=bath_correlation)
    steady = kmp.stationary(chain, bath_correlation=bath_correlation)
    assert_allclose(late.correlation[0], steady.correlation, rtol=1e-10)


def test_a_long_chain_relaxes_to_its_stationary_state():
    chain = Chain([64] * 101, (0.5, 1.5), rate=64)
    exact = kmp.solve(chain, Start.fixed(0), np.linspace(0, 63_000, 31), pairs=False)
    steady = kmp.stationary(chain)
    assert_allclose(np.diag(exact.correlation[-1]), np.diag(steady.correlation), rtol=1e-8)


@pytest.mark.parametrize("unit", [1e-21, 1e6, 1e49])
def test_the_unit_of_energy_does_not_matter(unit):
    def correlation_in(unit):
        chain = Chain([1, 4], (0.5 * unit, 1.5 * unit))
        return kmp.solve(chain, Start.fixed(unit), [0, 1, 9]).correlation

    assert_allclose(correlation_in(unit) / unit**2, correlation_in(1), rtol=1e-11)
