"""Proofs by sympy, for every nu and every length. The findings name these tests.

The first part derives the paper's equations of motion from the rules of one event. It uses five
cells with arbitrary nu. That covers every length, because an equation involves only two cells and
their neighbours, and five cells have each such arrangement. The second part solves those equations.

The formulas are the very functions that the findings try with numbers.
"""

from functools import cache
from itertools import combinations_with_replacement

import pytest
import sympy as sp

from kmp.statements.moments import change_by_eq_25
from kmp.theory import formulas

from helpers.generator_algebra import generator


def is_zero(expression):
    return sp.expand(sp.numer(sp.together(expression))) == 0


class Indexed:
    """A function that is read like an array."""

    def __init__(self, function):
        self._function = function

    def __getitem__(self, at):
        return self._function(*at) if isinstance(at, tuple) else self._function(at)


# Part 1: from the rules of one event to the equations of motion. The baths are at -1 and CELLS.

CELLS = 5
XI = sp.symbols(f"xi:{CELLS}")
NU = sp.symbols(f"nu:{CELLS}", positive=True)
BATHS = sp.symbols("T_left T_right")
BATH_VARIANCE = sp.Symbol("g")


def T(i):
    return {-1: BATHS[0], CELLS: BATHS[1]}.get(i, sp.Symbol(f"T{i}"))


def G(i, j):
    """Gamma-tilde. A bath's own is its variance, and it shares none with a cell."""
    if {i, j} & {-1, CELLS}:
        return BATH_VARIANCE if i == j else sp.S.Zero
    return sp.Symbol(f"G{min(i, j)}{max(i, j)}")


def average(polynomial):
    """In the state of Eq. 14, through the definitions of Eq. 28."""
    found = 0
    for powers, coefficient in sp.Poly(polynomial, *XI).terms():
        match [cell for cell, power in enumerate(powers) for _ in range(power)]:
            case [i]:
                coefficient *= NU[i] * T(i)
            case [i, j]:
                coefficient *= NU[i] * (NU[j] + int(i == j)) * (G(i, j) + T(i) * T(j))
        found += coefficient
    return found


@cache
def change_of(observable):
    return generator(observable, XI, NU, BATHS, BATH_VARIANCE)


def dT(i):
    return average(change_of(XI[i])) / NU[i]


def dG(i, j):
    raw = average(change_of(XI[i] * XI[j])) / (NU[i] * (NU[j] + int(i == j)))
    return raw - T(i) * dT(j) - T(j) * dT(i)


def first_moment(i, j):
    """Eq. 7, times tau."""
    return (XI[i] / NU[i] - XI[j] / NU[j]) / 2


def second_moment(i, j):
    return formulas.second_moment(XI[i], XI[j], NU[i], NU[j], rate=sp.S.One)


def test_the_kernels_moments():
    """Eqs. 7 and 8. In two isolated cells, the second one gains just what an exchange moves."""
    gain, gain_of_square = (generator(XI[1] ** power, XI[:2], NU[:2], None) for power in (1, 2))
    assert is_zero(gain - first_moment(0, 1))
    assert is_zero(gain_of_square - 2 * XI[1] * gain - second_moment(0, 1))


def test_below_eq_19_a_bath_enters_as_its_temperature_and_not_as_beta():
    without_the_bath = change_of(XI[0]) - (XI[1] / NU[1] - 2 * XI[0] / NU[0]) / 2
    assert is_zero(without_the_bath - BATHS[0] / 2)


@pytest.mark.parametrize("i", range(CELLS))
def test_the_heat_equation(i):
    """The right side of Eq. 20 is the change of the temperature, and not that of beta."""
    right_side = formulas.heat_equation(T(i - 1), T(i), T(i + 1), NU[i], rate=1)
    change_of_beta = -dT(i) / T(i) ** 2
    assert is_zero(dT(i) - right_side)
    assert not is_zero(change_of_beta - right_side)


def test_eq_23():
    def inflow(i):
        return first_moment(i - 1, i) - first_moment(i, i + 1)

    apart = XI[1] * inflow(3) + XI[3] * inflow(1)
    neighbours = (
        XI[2] * first_moment(0, 1)
        + (XI[1] - XI[2]) * first_moment(1, 2)
        - XI[1] * first_moment(2, 3)
        - second_moment(1, 2)
    )
    alone = 2 * XI[2] * inflow(2) + second_moment(1, 2) + second_moment(2, 3)
    assert is_zero(change_of(XI[1] * XI[3]) - apart)
    assert is_zero(change_of(XI[1] * XI[2]) - neighbours)
    assert is_zero(change_of(XI[2] ** 2) - alone)


@pytest.mark.parametrize(("i", "j"), list(combinations_with_replacement(range(CELLS), 2)))
def test_eq_25(i, j):
    assert is_zero(dG(i, j) - change_by_eq_25(i, j, NU, Indexed(T), Indexed(G)))


# Part 2: solutions of those equations. Sites count from 0 at the left bath to L at the right one.

L, nu, m, difference = sp.symbols("L nu m Delta", positive=True)
left, i, j, amplitude, constant, variance = sp.symbols("T_0 i j A B g")


def linear(site, bonds=L):
    return left + difference * site / bonds


def test_the_linear_profile_and_its_current():
    """Eqs. 21 and 22. The heat equation has no other stationary solution between these baths."""
    profile = [formulas.linear_profile(i + step, L, left, left + difference) for step in (-1, 0, 1)]
    assert is_zero(formulas.heat_equation(*profile, nu, rate=1))
    assert is_zero(formulas.linear_profile(-L / 2, L, left, left + difference) - left)
    assert is_zero(formulas.linear_profile(L / 2, L, left, left + difference) - linear(L))
    assert is_zero((profile[0] - profile[1]) / 2 + difference / (2 * L))


def stationary_conditions(shared, own, of_a_bath):
    """Eq. 25 in a chain of equal cells, at any place. All vanish for the stationary state.

    Args:
        shared: The gamma-tilde of two sites a < b. It must be 0 where either is a bath.
        own: That of a cell with itself.
        of_a_bath: That of a bath with itself, which is its variance.
    """
    assert is_zero(shared(sp.S.Zero, j)) and is_zero(shared(i, L))

    def change(a, b, bath=None):
        def correlation(first, second):
            if first != second:
                return shared(first, second)
            return of_a_bath if first == bath else own(first)

        return change_by_eq_25(a, b, Indexed(lambda _: nu), Indexed(linear), Indexed(correlation))

    one = sp.S.One
    beside_the_baths = change(one, one, bath=0), change(L - 1, L - 1, bath=L)
    return [change(i, i), change(i, i + 1), change(i, j), *beside_the_baths]


def test_retuned_baths_are_bilinear():
    g = formulas.retuned_bath_variance(nu, L, difference)

    def shared(a, b):
        return formulas.retuned_bilinear(a / L, b / L, nu, L, difference)

    assert all(map(is_zero, stationary_conditions(shared, lambda a: shared(a, a) + g, g)))


def test_only_the_retuned_baths_are_bilinear():
    """With three cells or more, one cell is beside no bath, so all these conditions apply."""

    def shared(a, b):
        return amplitude * a / L * (1 - b / L)

    conditions = stationary_conditions(shared, lambda a: shared(a, a) + constant, variance)
    numerators = [sp.expand(sp.numer(sp.together(each))) for each in conditions]
    (solution,) = sp.solve(numerators, [amplitude, constant, variance], dict=True)
    retuned = formulas.retuned_bath_variance(nu, L, difference)
    assert is_zero(solution[variance] - retuned)

    # It equals the variance for nu = 1 at nu = 1 alone: the other factor is positive from there on.
    gap = formulas.kmp_bath_variance(L, difference) - retuned
    factors = (nu - 1) * (3 * L * nu + L + 2) / ((L + 1) * (3 * nu - 1) * (nu * L + 1))
    assert is_zero(gap - difference**2 / (2 * L) * factors)
    for_kmp = formulas.kmp_bilinear(i, j, L, difference)
    assert is_zero(for_kmp - formulas.retuned_bilinear(i, j, 1, L, difference))


def eq_27(factor):
    """Nu times gamma-tilde by Eqs. 27a and b, times this factor. Eq. 24 gives the root of 2."""

    def shared(a, b):
        return factor * formulas.large_nu_shared(a / L, b / L, L, difference)

    def own(a):
        return factor * sp.nsimplify(
            2**0.5 * formulas.large_nu_own(a / L, L, difference), [], 1e-12
        )

    return shared, own


@pytest.mark.parametrize("baths", ["ordinary", "modified"])
@pytest.mark.parametrize("prefactor", ["printed", "corrected"])
def test_eq_27_needs_the_corrected_prefactor(prefactor, baths):
    """With gamma-tilde of order 1/nu, Eq. 25 has terms of order 1/nu^2, which must cancel."""
    shared, own = eq_27(formulas.large_nu_correction(L) if prefactor == "corrected" else 1)
    of_a_bath = own(sp.S.Zero) / nu if baths == "modified" else 0
    conditions = stationary_conditions(
        lambda a, b: shared(a, b) / nu, lambda a: own(a) / nu, of_a_bath
    )
    leading = [sp.limit(sp.factor(nu**2 * each), nu, sp.oo) for each in conditions]
    assert all(map(is_zero, leading)) == (prefactor == "corrected")


def test_the_retuned_variance_tends_to_the_third_term_of_eq_27b_corrected():
    _, own = eq_27(formulas.large_nu_correction(L))
    limit = sp.limit(nu * formulas.retuned_bath_variance(nu, L, difference), nu, sp.oo)
    assert is_zero(limit - own(sp.S.Zero))


@pytest.mark.parametrize("sites", [(i, i), (i, i + 1), (i, j)])
def test_the_gradient_enters_as_its_square(sites):
    """Eq. 25 is linear in gamma-tilde, so its solution is in proportion to its other terms."""
    any_nu = Indexed(sp.Function("nu"))
    source = change_by_eq_25(*sites, any_nu, Indexed(linear), Indexed(lambda *_: sp.S.Zero))
    assert not sp.simplify(source / difference**2).has(difference, left)


@cache
def stationary(*nus):
    """The solution of Eq. 25 for a short chain between ordinary baths, by pairs of sites."""
    bonds = len(nus) + 1
    pairs = list(combinations_with_replacement(range(1, bonds), 2))
    unknown = {pair: sp.Symbol(f"G{pair}") for pair in pairs}
    given = (
        (1, *nus, 1),
        Indexed(lambda site: linear(site, bonds)),
        Indexed(lambda *pair: unknown.get(pair, sp.S.Zero)),
    )
    equations = [sp.expand(sp.numer(sp.together(change_by_eq_25(*p, *given)))) for p in pairs]
    (solution,) = sp.linsolve(equations, list(unknown.values()))
    return dict(zip(pairs, solution, strict=True))


def falls_as(power, correlation):
    """Whether it tends to a positive number over nu^power, for every m >= 1."""
    limit = sp.factor(sp.limit(sp.factor(nu**power * correlation), nu, sp.oo))
    at_least_one = 1 + sp.Symbol("excess", nonnegative=True)
    return bool(limit.is_finite is not False and sp.factor(limit.subs(m, at_least_one)).is_positive)


def test_eq_28a_fails_when_one_nu_grows_alone():
    correlation = stationary(m, nu)[1, 2]
    assert falls_as(1, correlation)
    assert not falls_as(sp.Rational(1, 2), correlation)


def test_eq_28a_fails_across_a_large_cell():
    of_the_ends = stationary(m, nu, m)[1, 3]
    assert falls_as(1, of_the_ends)
    assert not falls_as(0, of_the_ends)


def test_eq_28b_survives_a_large_cell():
    correlation = stationary(m, nu, m)
    assert falls_as(1, correlation[2, 2])
    assert falls_as(0, correlation[1, 1])


def test_eq_29_solves_eq_25a():
    """Its time is in units of nu tau. Fig. 1's caption has its limit, which rises to 1/6."""
    time = sp.Symbol("t")
    limit = formulas.single_cell_limit(nu, difference)
    own = limit * (1 - sp.exp(-formulas.single_cell_decay(nu) * time))
    temperature = [linear(site, bonds=2) for site in range(3)]
    change = formulas.own_change(nu, temperature, [0, own, 0], shared=0)
    assert sp.simplify(own.diff(time) - nu * change) == 0
    assert is_zero(nu * limit - difference**2 / 6 / (1 + 1 / (3 * nu)))
