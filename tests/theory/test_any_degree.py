"""The theory beyond degree 2, against references, the degree-2 solver and raw moments."""

from itertools import product
from pathlib import Path

import mpmath
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import special

import kmp
from kmp import Chain, Start, theory
from kmp.quantities import SHAPE
from kmp.run import Setup
from kmp.theory.any_degree import stepping
from kmp.theory.event import event_of
from kmp.theory.solver import Solver

from helpers import generator_algebra

BATHS = (0.5, 1.5)
REFERENCE = pd.read_csv(Path(__file__).with_name("reference_higher.csv"), comment="#")
CASES = REFERENCE.groupby(["nu_per_cell", "exchanged", "bath_correlation", "time"])


@pytest.mark.parametrize("case", CASES.groups, ids=str)
def test_reference_values(case):
    (nu, exchanged, baths, time), rows = case, CASES.get_group(case)
    chain = Chain(map(int, nu.split()), BATHS, 1, exchanged, baths)
    setup = Setup(chain, Start.equilibrium(2), np.array([time]), False, higher_moments=True)
    solver = Solver(setup, event_of(chain))
    found = solver.in_time() if time < np.inf else solver.at_infinity
    for name in ("spread", *SHAPE, *["heat_spread"] * (time < np.inf)):
        floor = 1e-12 * rows["correlation4"].max()
        assert_allclose(found[name].ravel()[: chain.cells], rows[name], rtol=1e-8, atol=floor)


@pytest.mark.parametrize(
    ("nu", "baths", "start"),
    [
        ([2**20] * 2, BATHS, Start.fixed([2, 0.25])),
        ([2**20] * 2, BATHS, Start.equilibrium([2, 0.25])),
        ([2**20], (0.999, 1.001), Start.fixed(0)),
        ([2**20, 1], (2, 0), Start.fixed([1, 3])),
        ([3, 2**20], None, Start.fixed([1, 3])),
        ([2**19, 2**20], None, Start.equilibrium([1, 3])),
    ],
    ids=str,
)
@pytest.mark.slow_but_one_in(6)
def test_six_digits_where_raw_moments_in_float64_have_none(nu, baths, start):
    chain, times = Chain(nu, baths), [1, 8, 11, 1e4, 3e5, 5e6, 1e9]
    exact = kmp.solve(chain, start, times, higher_moments=True)
    for at, time in enumerate(times):
        with mpmath.workdps(80):
            expected = generator_algebra.shape(chain, start, time)
        for name, values in zip(SHAPE, expected, strict=True):
            floor = 1e-20 * (name == "correlation3" and len(nu) == 1)  # which is 0 by symmetry
            assert_allclose(getattr(exact, name)[at], values, 1e-6, floor, err_msg=f"{name} {time}")


@pytest.mark.parametrize("baths", [(3, 0.25), None])
@pytest.mark.parametrize("kind", ["fixed", "equilibrium"])
def test_every_joint_moment_and_coefficient_of_eq_14(baths, kind):
    chain, start = Chain([2, 1, 5], baths, 2), Start(kind, [2, 0.5, 1])
    expansion, raw = theory.expand(chain, start, [0, 1.5], degree=3), {}
    with mpmath.workdps(30):
        raw = {n: float(v) for n, v in generator_algebra.raw_moments(chain, start, 1.5, 3).items()}
    mean = np.array([raw[1, 0, 0], raw[0, 1, 0], raw[0, 0, 1]])

    def average(polynomials):
        terms = product(*(enumerate(each.coef) for each in polynomials))
        return sum(raw[i, j, k] * a * b * c for (i, a), (j, b), (k, c) in terms)

    def laguerre(n, nu, mean):
        x = np.arange(n + 1.0)
        return np.polynomial.Polynomial(
            np.polyfit(x, theory.laguerre(n, nu, x * nu / mean), n)[::-1]
        )

    for n in raw:
        central = average(
            [np.polynomial.Polynomial([-m, 1]) ** r for m, r in zip(mean, n, strict=True)]
        )
        assert expansion.moment(n)[1] == pytest.approx(raw[n], rel=1e-9)
        assert expansion.central_moment(n)[1] == pytest.approx(central, rel=1e-8, abs=1e-12)
        gamma = average(map(laguerre, n, chain.nu, mean))
        assert expansion.gamma(n)[1] == pytest.approx(gamma, rel=1e-8, abs=1e-11)
    three_point = expansion.central_moment({0: 1, 1: 1, 2: 1}) / 10
    assert_allclose(expansion.correlation([1, 1, 1]), three_point, rtol=1e-12)
    assert three_point[0] == 0 != three_point[1]


def test_the_highest_degree_against_one_cell_s_exact_recursion():
    """At nu = 1 the energy is a uniform part of itself plus a bath's offer."""
    with mpmath.workdps(50):
        raw = [mpmath.mpf(1)]
        for r in range(1, 17):
            offers = [mpmath.factorial(j) * (0.5**j + 1.5**j) / 2 for j in range(r + 1)]
            raw.append(sum(mpmath.binomial(r, j) * raw[j] * offers[r - j] for j in range(r)) / r)
        hidden = generator_algebra._central([x / mpmath.factorial(r) for r, x in enumerate(raw)])
    expansion = theory.expand(Chain([1], BATHS), degree=16)
    assert expansion.moment([16]) == pytest.approx(float(raw[16]), rel=1e-9)
    assert expansion.correlation([16]) == pytest.approx(float(hidden[16]), rel=1e-6)


@pytest.mark.parametrize("baths", [(3, 0.2), None])
def test_it_agrees_with_the_degree_two_solver(baths):
    chain, start = Chain([1, 5, 2, 2**20, 9], baths, 2.5), Start.fixed([2, 0, 1, 0.5, 3])
    times, options = [0, 0.01, 1, 40, 1e5, 1e7, 1e12], {"bath_correlation": [0.1 * bool(baths), 0]}
    fast = kmp.solve(chain, start, times, **options).correlation
    expansion, one = theory.expand(chain, start, times, degree=2, **options), np.eye(5, dtype=int)
    for i, j in product(range(5), repeat=2):
        floor = 1e-8 / np.sqrt(chain.nu[i] * chain.nu[j])
        assert_allclose(expansion.correlation(one[i] + one[j]), fast[:, i, j], 1e-7, floor)


def test_iterating_and_diagonalising_agree(monkeypatch):
    case = Chain([2**20, 2**20, 1, 7, 2**20], BATHS), Start.fixed([2, 1, 1, 3, 1]), [1e5, 1e7, 1e12]
    dense = kmp.solve(*case, higher_moments=True)
    monkeypatch.setattr(stepping, "_MOST_DENSE", 0)
    iterated = kmp.solve(*case, higher_moments=True)
    for name in SHAPE:
        assert_allclose(getattr(iterated, name), getattr(dense, name), rtol=1e-6)


@pytest.mark.parametrize("baths", [BATHS, None])
def test_the_stationary_state_is_where_time_leads(baths):
    chain, start = Chain([2, 3, 1], baths), Start.equilibrium([3, 0, 1])
    late = kmp.solve(chain, start, [40 * theory.relaxation_time(chain)], higher_moments=True)
    steady = kmp.stationary(chain, start, higher_moments=True)
    for name in SHAPE:
        assert_allclose(getattr(late, name)[0], getattr(steady, name), rtol=1e-9)


def test_one_cell_at_large_nu():
    steady = kmp.stationary(Chain([2**24], BATHS), higher_moments=True)
    assert steady.correlation3 == 0 and steady.correlation4 * 2**48 == pytest.approx(1 / 12, 1e-6)


@pytest.mark.parametrize("unit", [1e-45, 1e45])
def test_the_unit_of_energy_does_not_matter(unit):
    plain, scaled = (
        kmp.solve(Chain([1, 4], (0.5 * u, 1.5 * u)), Start.fixed(u), [1, 9], higher_moments=True)
        for u in (1, unit)
    )
    assert_allclose(scaled.correlation4 / unit**4, plain.correlation4, rtol=1e-10)
    assert_allclose(scaled.kurtosis, plain.kurtosis, rtol=1e-10)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: theory.expand(Chain([1] * 37, BATHS), degree=4), "up to 36 cells.* has 37"),
        (lambda: theory.expand(Chain([1] * 12, BATHS), degree=8), "up to 11 cells"),
        (lambda: theory.expand(Chain([1], BATHS), degree=17), "degree is 17"),
        (lambda: theory.expand(Chain([1], BATHS), times=[1], degree=3), "start is None"),
        (lambda: theory.expand(Chain([1, 1]), degree=3), "give its start"),
        (lambda: theory.expand(Chain([1], BATHS), degree=3, bath_correlation=-1), "0 or more"),
        (lambda: theory.expand(Chain([1], (0, 1)), degree=3, bath_correlation=1), "zero temp"),
        (lambda: theory.expand(Chain([1], BATHS), degree=3).gamma([4]), "add up to 4"),
        (lambda: theory.expand(Chain([1], BATHS), degree=3).gamma([1, 1]), "each of 1 cells"),
        (lambda: theory.expand(Chain([1], BATHS), degree=3).gamma({1: 1}), "a cell is 1"),
        (lambda: kmp.stationary(Chain([1] * 4096, BATHS), higher_moments=True), "up to 36 cells"),
        (
            lambda: theory.expand(Chain([1] * 36), Start.fixed(1), range(999), degree=4),
            "use fewer times",
        ),
    ],
)
def test_what_is_beyond_it_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    ("cells", "nu", "expected"), [(3, 1, 1.159), (9, 1, 1.108), (3, 16, 1.108), (9, 16, 1.088)]
)
def test_the_heat_s_variance_grows_alike_in_every_bond(cells, nu, expected):
    chain = Chain([nu] * cells, BATHS, 3)
    rate, late = theory.heat_variance_rate(chain), 40 * theory.relaxation_time(chain)
    assert rate * (cells + 1) / 3 == pytest.approx(expected, abs=5e-4)
    assert_allclose(kmp.stationary(chain, higher_moments=True).heat_variance_rate, rate, 1e-10)
    variance = theory.heat_variance(chain, Start.fixed(2), [0.9 * late, late, 1e6 * late])
    assert_allclose(np.diff(variance, axis=0) / [[0.1 * late], [(1e6 - 1) * late]], rate, 1e-9)


@pytest.mark.parametrize("nu", [[1], [16], [1, 300]])
@pytest.mark.parametrize("baths", [BATHS, (3, 0)])
def test_a_long_chain_s_heat_fluctuates_as_macroscopic_theory_says(nu, baths):
    chains = [Chain(nu * (cells // len(nu)), baths, 2) for cells in (50, 100, 200)]
    ratios = [
        theory.heat_variance_rate(c) / theory.long_chain_heat_variance_rate(c) for c in chains
    ]
    gaps = np.subtract(ratios, 1)
    assert 0 < gaps[2] < 0.005 and np.all(gaps[:-1] > 1.9 * gaps[1:])  # as 1/cells, or faster


def test_the_heat_of_an_isolated_pair_is_what_one_cell_has_lost():
    case = Chain([2, 5]), Start.fixed([3, 1]), [0, 0.1, 2, 1e30]
    exact = kmp.solve(*case, higher_moments=True)
    assert_allclose(exact.heat_spread[:, 1], 2 * exact.spread[:, 0], rtol=1e-10)
    assert not exact.heat_spread[:, [0, 2]].any()


def test_the_pair_energies_series_against_a_law_that_is_known():
    """One cell with nu = 1 has a hidden temperature that follows the arcsine law."""
    setup = Setup(Chain([1], BATHS), Start.fixed(1), np.array([1e3]), False, histogram=True)
    law, edges = Solver(setup, event_of(setup.chain)).pair_law, np.arange(49) / 4
    hidden = 1 + special.roots_chebyt(60)[0] / 2
    exact = -np.diff(np.exp(-edges[:, None] / hidden).mean(axis=1))
    assert np.all(np.abs(law.probability - exact) < law.left_out) and law.left_out.max() < 1e-3
