"""The theory beyond degree 2, against references, the degree-2 solver and raw moments."""

from itertools import product
from pathlib import Path

import mpmath
import numpy as np
import pandas as pd
import pytest
from numpy.polynomial import Polynomial
from numpy.testing import assert_allclose

import kmp
from kmp import Chain, Start, theory
from kmp.quantities import SHAPE_QUANTITIES
from kmp.run import Setup
from kmp.theory.any_degree import stepping
from kmp.theory.event import event_of
from kmp.theory.solver import Solver

from helpers import generator_algebra

BATHS = (0.5, 1.5)
REFERENCE = pd.read_csv(Path(__file__).with_name("reference_higher.csv"), comment="#")
CASES = REFERENCE.groupby(["nu_per_cell", "exchanged", "bath_correlation", "time"])


@pytest.mark.parametrize("case", CASES.groups, ids=str)
def test_the_higher_moments_are_the_reference_values(case):
    nu_per_cell, exchanged, bath_correlation, time = case
    nu = [int(word) for word in nu_per_cell.split()]
    chain = Chain(nu, BATHS, exchanged=exchanged, bath_correlation=bath_correlation)
    setup = Setup(chain, Start.equilibrium(2), np.array([time]), pairs=False, higher_moments=True)
    solver = Solver(setup, event_of(chain))
    names = ["spread", *SHAPE_QUANTITIES]
    if time < np.inf:
        values = solver.in_time()
        names.append("heat_spread")
    else:
        values = solver.at_infinity

    rows = CASES.get_group(case)
    floor = 1e-12 * rows["correlation4"].max()
    for name in names:
        by_cell = values[name].ravel()[: chain.cells]  # The reference lacks the last bond.
        assert_allclose(by_cell, rows[name], rtol=1e-8, atol=floor)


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
def test_six_digits_are_right_where_raw_moments_in_float64_have_none(nu, baths, start):
    chain = Chain(nu, baths)
    times = [1, 8, 11, 1e4, 3e5, 5e6, 1e9]
    exact = kmp.solve(chain, start, times, higher_moments=True)
    for index, time in enumerate(times):
        with mpmath.workdps(80):
            reference = generator_algebra.higher_moments(chain, start, time)
        for name, expected in zip(SHAPE_QUANTITIES, reference, strict=True):
            is_zero_by_symmetry = name == "correlation3" and chain.cells == 1
            floor = 1e-20 if is_zero_by_symmetry else 0
            actual = getattr(exact, name)[index]
            assert_allclose(actual, expected, rtol=1e-6, atol=floor, err_msg=f"{name} {time}")


def mean_of_product(polynomials, raw_moments):
    """The mean of a product of one polynomial in each of three energies."""
    terms = product(*(enumerate(polynomial.coef) for polynomial in polynomials))
    return sum(raw_moments[i, j, k] * a * b * c for (i, a), (j, b), (k, c) in terms)


def laguerre_in_energy(n, nu, mean_energy):
    """J_n as a polynomial in the energy, from its values at n + 1 points."""
    energy = np.arange(n + 1.0)
    values = theory.laguerre(n, nu, energy * nu / mean_energy)
    return Polynomial(np.polyfit(energy, values, n)[::-1])


@pytest.mark.parametrize("baths", [(3, 0.25), None])
@pytest.mark.parametrize("kind", ["fixed", "equilibrium"])
def test_all_that_an_expansion_gives_follows_from_the_generator_s_raw_moments(baths, kind):
    chain = Chain([2, 1, 5], baths, rate=2)
    start = Start(kind, [2, 0.5, 1])
    expansion = theory.expand(chain, start, [0, 1.5], degree=3)
    with mpmath.workdps(30):
        precise = generator_algebra.raw_moments(chain, start, time=1.5, degree=3)
    raw = {powers: float(moment) for powers, moment in precise.items()}
    means = [raw[1, 0, 0], raw[0, 1, 0], raw[0, 0, 1]]

    for powers in raw:
        cells = list(zip(powers, chain.nu, means, strict=True))
        central = mean_of_product([Polynomial([-mean, 1]) ** n for n, _, mean in cells], raw)
        gamma = mean_of_product([laguerre_in_energy(n, nu, mean) for n, nu, mean in cells], raw)
        assert expansion.moment(powers)[1] == pytest.approx(raw[powers], rel=1e-9)
        assert expansion.central_moment(powers)[1] == pytest.approx(central, rel=1e-8, abs=1e-12)
        assert expansion.gamma(powers)[1] == pytest.approx(gamma, rel=1e-8, abs=1e-11)


@pytest.mark.parametrize("baths", [(3, 0.25), None])
@pytest.mark.parametrize("kind", ["fixed", "equilibrium"])
def test_the_correlation_of_three_cells_is_the_central_moment_of_energy_over_nu(baths, kind):
    chain = Chain([2, 1, 5], baths, rate=2)
    expansion = theory.expand(chain, Start(kind, [2, 0.5, 1]), [0, 1.5], degree=3)
    three_point = expansion.central_moment({0: 1, 1: 1, 2: 1}) / np.prod(chain.nu)
    assert_allclose(expansion.correlation([1, 1, 1]), three_point, rtol=1e-12)
    assert three_point[0] == 0  # The cells start independent.
    assert three_point[1] != 0


def test_the_highest_degree_obeys_one_cell_s_exact_recursion():
    """At nu = 1 the energy E becomes a uniform part of E + B, where a bath brings B.

    In the stationary state (r + 1) <E^r> = <(E + B)^r>, which gives <E^r> from the lower moments.
    """
    with mpmath.workdps(50):
        raw = [mpmath.mpf(1)]
        for r in range(1, 17):
            of_bath = [mpmath.factorial(j) * (0.5**j + 1.5**j) / 2 for j in range(r + 1)]
            raw.append(sum(mpmath.binomial(r, j) * raw[j] * of_bath[r - j] for j in range(r)) / r)
        raw_of_hidden = [moment / mpmath.factorial(r) for r, moment in enumerate(raw)]
        hidden = generator_algebra.central_moments(raw_of_hidden)
    expansion = theory.expand(Chain([1], BATHS), degree=16)
    assert expansion.moment([16]) == pytest.approx(float(raw[16]), rel=1e-9)
    assert expansion.correlation([16]) == pytest.approx(float(hidden[16]), rel=1e-6)


@pytest.mark.parametrize("baths", [(3, 0.2), None])
def test_an_expansion_agrees_with_the_degree_two_solver(baths):
    chain = Chain([1, 5, 2, 2**20, 9], baths, rate=2.5)
    start = Start.fixed([2, 0, 1, 0.5, 3])
    times = [0, 0.01, 1, 40, 1e5, 1e7, 1e12]
    bath_correlation = [0.1, 0] if baths else [0, 0]
    solution = kmp.solve(chain, start, times, bath_correlation=bath_correlation)
    expansion = theory.expand(chain, start, times, degree=2, bath_correlation=bath_correlation)
    variable = np.eye(chain.cells, dtype=int)  # row i has the powers of cell i's energy
    for i, j in product(range(chain.cells), repeat=2):
        correlation = expansion.correlation(variable[i] + variable[j])
        floor = 1e-8 / np.sqrt(chain.nu[i] * chain.nu[j])
        assert_allclose(correlation, solution.correlation[:, i, j], rtol=1e-7, atol=floor)


def test_iterating_agrees_with_diagonalising(monkeypatch):
    chain = Chain([2**20, 2**20, 1, 7, 2**20], BATHS)
    start = Start.fixed([2, 1, 1, 3, 1])
    times = [1e5, 1e7, 1e12]
    diagonalised = kmp.solve(chain, start, times, higher_moments=True)
    monkeypatch.setattr(stepping, "_MAX_DENSE_UNKNOWNS", 0)
    iterated = kmp.solve(chain, start, times, higher_moments=True)
    for name in SHAPE_QUANTITIES:
        assert_allclose(getattr(iterated, name), getattr(diagonalised, name), rtol=1e-6)


@pytest.mark.parametrize("baths", [BATHS, None])
def test_the_stationary_state_is_where_time_leads(baths):
    chain = Chain([2, 3, 1], baths)
    start = Start.equilibrium([3, 0, 1])
    late = kmp.solve(chain, start, [40 * theory.relaxation_time(chain)], higher_moments=True)
    steady = kmp.stationary(chain, start, higher_moments=True)
    for name in SHAPE_QUANTITIES:
        assert_allclose(getattr(late, name)[0], getattr(steady, name), rtol=1e-9)


def test_one_cell_s_higher_correlations_reach_their_limits_at_large_nu():
    nu = 2**24
    steady = kmp.stationary(Chain([nu], BATHS), higher_moments=True)
    assert steady.correlation3 == 0
    assert steady.correlation4 * nu**2 == pytest.approx(1 / 12, rel=1e-6)


@pytest.mark.parametrize("unit", [1e-45, 1e45])
def test_the_unit_of_energy_does_not_matter(unit):
    def solve_in(unit):
        chain = Chain([1, 4], (0.5 * unit, 1.5 * unit))
        return kmp.solve(chain, Start.fixed(unit), [1, 9], higher_moments=True)

    plain = solve_in(1)
    scaled = solve_in(unit)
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
def test_what_is_beyond_the_theory_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
