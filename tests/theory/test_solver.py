"""The exact moments, against references, closed forms and an independent solver."""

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
    "kmp9": (Chain([1] * 9, (0.5, 1.5), 1), Start.fixed(0)),
    "nu16": (Chain([16] * 9, (0.5, 1.5), 16), Start.fixed(0)),
    "unequal": (Chain([1, 5, 2, 9], (3, 0.2), 2.5), Start.equilibrium([2, 0, 1, 0.5])),
    "isolated": (Chain([2, 3, 1], None, 1), Start.fixed([3, 0, 0])),
}


@pytest.mark.parametrize(("case", "time"), REFERENCE[["case", "time"]].drop_duplicates().to_numpy())
def test_reference_values(case, time):
    exact = kmp.solve(*CASES[case], [time])
    for row in REFERENCE.query("case == @case and time == @time").itertuples():
        index = (0, row.i) if np.isnan(row.j) else (0, row.i, int(row.j))
        assert getattr(exact, row.quantity)[index] == pytest.approx(row.value, rel=1e-8, abs=1e-15)


@pytest.mark.parametrize("nu", [1, 2, 512, 2**15, 2**24])
@pytest.mark.parametrize("rate", [3.0, None], ids=["rate 3", "rate nu"])
def test_eq_29_at_all_times_and_without_cancellation(nu, rate):
    chain, times = Chain([nu], (0.5, 1.5), rate or nu), np.append(0, np.geomspace(1e-6, 1e9, 31))
    found = kmp.solve(chain, Start.equilibrium(1), times).correlation[:, 0, 0]
    assert_allclose(found, theory.single_cell_correlation(chain, times), rtol=1e-10)


@pytest.mark.parametrize("nu", [[1], [3] * 8, [1, 5, 2, 900]])
def test_eqs_21_and_22_are_where_the_heat_equation_ends(nu):
    chain = Chain(nu, (3, 0.2), 2.5)
    late, steady = kmp.solve(chain, Start.fixed(7), [1e5, 1e5 + 100]), kmp.stationary(chain)
    for temperature in (late.temperature[0], steady.temperature):
        assert_allclose(temperature, theory.stationary_temperature(chain), rtol=1e-10)
    for current in ((late.heat[1] - late.heat[0]) / 100, steady.current):
        assert_allclose(current, theory.stationary_current(chain), rtol=1e-10)
    assert_allclose(late.correlation[0], steady.correlation, rtol=1e-9)
    assert_allclose(late.spread[0], steady.spread, rtol=1e-9)


@pytest.mark.parametrize("start", [Start.fixed([3, 0, 1]), Start.equilibrium([3, 0, 1])])
def test_an_isolated_chain_ends_in_its_stationary_state(start):
    chain = Chain([2, 3, 1])
    late, steady = kmp.solve(chain, start, [1e3, 1e12]), kmp.stationary(chain, start)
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
def test_any_chain_against_the_raw_moments_in_fifty_digits(nu, baths, kind, time):
    chain, start = Chain(nu, baths), Start(kind, [2, 0, 1][: len(nu)])
    with mpmath.workdps(50):
        temperature, correlation = generator_algebra.solve(chain, start, time)
    exact, scale = kmp.solve(chain, start, [time]), np.sqrt(np.outer(nu, nu))
    assert_allclose(exact.temperature[0], temperature, atol=1e-11)
    assert_allclose(exact.correlation[0] * scale, correlation * scale, atol=1e-10)


@pytest.mark.parametrize("cells", [1, 2, 9, 200])
def test_modified_baths_make_nu_1_exactly_bilinear(cells):
    chain = Chain([1] * cells, (0.5, 1.5))
    baths, bilinear = theory.bilinear_bath_correlation(chain), theory.bilinear_correlation(chain)
    assert_allclose(kmp.stationary(chain, bath_correlation=baths).correlation, bilinear, rtol=1e-10)
    assert not np.allclose(kmp.stationary(chain).correlation, bilinear, rtol=1e-4, atol=0)


def test_modified_baths_in_time():
    chain, baths = Chain([1, 3], (0.5, 1.5)), (0.3, -0.1)
    late = kmp.solve(chain, Start.fixed(0), [500], bath_correlation=baths).correlation[0]
    assert_allclose(late, kmp.stationary(chain, bath_correlation=baths).correlation, rtol=1e-10)


def test_a_long_chain_relaxes_to_its_stationary_state():
    chain = Chain([64] * 101, (0.5, 1.5), 64)
    exact = kmp.solve(chain, Start.fixed(0), np.linspace(0, 63_000, 31), pairs=False)
    own = np.diag(kmp.stationary(chain).correlation)
    assert_allclose(np.diag(exact.correlation[-1]), own, rtol=1e-8)


@pytest.mark.parametrize("unit", [1e-21, 1e6, 1e49])
def test_the_unit_of_energy_does_not_matter(unit):
    plain, scaled = (
        kmp.solve(Chain([1, 4], (0.5 * u, 1.5 * u)), Start.fixed(u), [0, 1, 9]) for u in (1, unit)
    )
    assert_allclose(scaled.correlation / unit**2, plain.correlation, rtol=1e-11)
