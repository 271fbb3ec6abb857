"""Proofs by sympy, for every nu and every length.

The first part derives the paper's equations of motion from the rules of one event. It uses five
cells with arbitrary nu. That covers every length, because an equation involves only two cells and
their neighbours, and five cells have each such arrangement. The second part solves those equations.

The formulas are the very functions that the findings try with numbers. A statement's `proof` names
one of these tests, and statements.csv quotes that name, so take care in renaming them.
"""

from functools import cache
from itertools import combinations_with_replacement

import pytest
import sympy as sp

from kmp.statements.moments import change_by_eq_25
from kmp.theory import formulas

from helpers.generator_algebra import generator


def numerator(expression):
    return sp.expand(sp.numer(sp.together(expression)))


def is_zero(expression):
    return numerator(expression) == 0


class Indexed:
    """A function that is read like an array."""

    def __init__(self, function):
        self._function = function

    def __getitem__(self, index):
        return self._function(*index) if isinstance(index, tuple) else self._function(index)


# Part 1: from the rules of one event to the equations of motion. The baths are at -1 and CELLS.
# XI holds the cells' energies, and the unit of time is tau.

CELLS = 5
XI = sp.symbols(f"xi:{CELLS}")
NU = sp.symbols(f"nu:{CELLS}", positive=True)
BATHS = sp.symbols("T_left T_right")
BATH_VARIANCE = sp.Symbol("g")


def T(i):
    """The temperature of a cell or a bath."""
    return {-1: BATHS[0], CELLS: BATHS[1]}.get(i, sp.Symbol(f"T{i}"))


def G(i, j):
    """Gamma-tilde. A bath's own is its variance, and it shares none with a cell."""
    if {i, j} & {-1, CELLS}:
        return BATH_VARIANCE if i == j else sp.S.Zero
    return sp.Symbol(f"G{min(i, j)}{max(i, j)}")


def average(polynomial):
    """The mean of a polynomial in XI of degree 2 or less, through the definitions of Eq. 28."""
    mean = 0
    for powers, coefficient in sp.Poly(polynomial, *XI).terms():
        factors = [cell for cell, power in enumerate(powers) for _ in range(power)]
        match factors:
            case []:
                mean += coefficient
            case [i]:
                mean += coefficient * NU[i] * T(i)
            case [i, j]:
                mean += coefficient * weight(i, j) * (G(i, j) + T(i) * T(j))
            case _:
                raise ValueError(f"{polynomial} is of degree 3 or more")
    return mean


def weight(i, j):
    """What Eq. 28 divides the mean of XI[i] XI[j] by."""
    return NU[i] * (NU[i] + 1) if i == j else NU[i] * NU[j]


@cache
def change_of(observable):
    """The time derivative of a polynomial in XI, by Eq. 12."""
    return generator(observable, XI, NU, BATHS, BATH_VARIANCE)


def dT(i):
    """The time derivative of T(i)."""
    return average(change_of(XI[i])) / NU[i]


def dG(i, j):
    """The time derivative of G(i, j)."""
    of_the_product = average(change_of(XI[i] * XI[j])) / weight(i, j)
    return of_the_product - T(i) * dT(j) - T(j) * dT(i)


def first_moment(i, j):
    """Eq. 7, times tau."""
    return (XI[i] / NU[i] - XI[j] / NU[j]) / 2


def second_moment(i, j):
    """Eq. 8, times tau."""
    return formulas.second_moment(XI[i], XI[j], NU[i], NU[j], rate=sp.S.One)


def test_the_kernels_moments():
    """Eqs. 7 and 8. In two isolated cells, the second one gains just what an exchange moves."""
    gain = generator(XI[1], XI[:2], NU[:2], baths=None)
    gain_of_square = generator(XI[1] ** 2, XI[:2], NU[:2], baths=None)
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

L = sp.Symbol("L", positive=True)  # the paper's N + 2
nu = sp.Symbol("nu", positive=True)
m, n = sp.symbols("m n", positive=True)  # the nu of small cells beside a large one
left = sp.Symbol("T_0")  # the left bath's temperature
difference = sp.Symbol("Delta", positive=True)  # the right bath's temperature, less the left's
i, j = sp.symbols("i j")  # any two sites that are apart, with i < j


def linear(site, bonds=L):
    """The stationary temperature of a site."""
    return left + difference * site / bonds


def test_the_linear_profile_and_its_current():
    """Eqs. 21 and 22. The heat equation has no other stationary solution between these baths."""

    def profile(from_the_centre):
        return formulas.linear_profile(from_the_centre, L, left, left + difference)

    assert is_zero(formulas.heat_equation(profile(i - 1), profile(i), profile(i + 1), nu, rate=1))
    assert is_zero(profile(-L / 2) - left)
    assert is_zero(profile(L / 2) - linear(L))
    current = (profile(i - 1) - profile(i)) / 2
    assert is_zero(current + difference / (2 * L))


def stationary_conditions(shared, own, of_a_bath):
    """Eq. 25 in a chain of equal cells, at any place. All vanish for the stationary state.

    Args:
        shared: The gamma-tilde of two sites a < b. It must be 0 where either is a bath.
        own: That of a cell with itself.
        of_a_bath: That of a bath with itself, which is its variance.
    """
    assert is_zero(shared(sp.S.Zero, j))
    assert is_zero(shared(i, L))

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
    amplitude, constant, variance = sp.symbols("A B g")

    def shared(a, b):
        return amplitude * a / L * (1 - b / L)

    conditions = stationary_conditions(shared, lambda a: shared(a, a) + constant, variance)
    numerators = [numerator(condition) for condition in conditions]
    (solution,) = sp.solve(numerators, [amplitude, constant, variance], dict=True)
    retuned = formulas.retuned_bath_variance(nu, L, difference)
    assert is_zero(solution[variance] - retuned)

    # It equals the variance for nu = 1 at nu = 1 alone: the other factor is positive from there on.
    gap = formulas.kmp_bath_variance(L, difference) - retuned
    factors = (nu - 1) * (3 * L * nu + L + 2) / ((L + 1) * (3 * nu - 1) * (nu * L + 1))
    assert is_zero(gap - difference**2 / (2 * L) * factors)

    # At nu = 1, the retuned solution is the one that the paper cites.
    for_kmp = formulas.kmp_bilinear(i, j, L, difference)
    assert is_zero(for_kmp - formulas.retuned_bilinear(i, j, 1, L, difference))


def eq_27(factor):
    """Two functions for nu times gamma-tilde, by Eqs. 27a and 27b times this factor."""

    def shared(a, b):
        return factor * formulas.large_nu_shared(a / L, b / L, L, difference)

    def own(a):
        # Eq. 24 brings a root of 2. It cancels that of Eq. 27b, but for a float's rounding.
        rounded = 2**0.5 * formulas.large_nu_own(a / L, L, difference)
        return factor * sp.nsimplify(rounded, tolerance=1e-12)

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
    leading = [sp.limit(sp.factor(nu**2 * condition), nu, sp.oo) for condition in conditions]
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
    nu_of_site = (1, *nus, 1)
    temperature = Indexed(lambda site: linear(site, bonds))
    correlation = Indexed(lambda *pair: unknown.get(pair, sp.S.Zero))
    equations = [
        numerator(change_by_eq_25(a, b, nu_of_site, temperature, correlation)) for a, b in pairs
    ]
    (solution,) = sp.linsolve(equations, list(unknown.values()))
    return dict(zip(pairs, solution, strict=True))


def falls_as(power, correlation):
    """Whether nu^power times the correlation tends to a positive number, for all m, n >= 1."""
    limit = sp.factor(sp.limit(sp.factor(nu**power * correlation), nu, sp.oo))
    if limit.is_finite is False:  # It is None where sympy cannot tell.
        return False
    at_least_one = {small: 1 + sp.Dummy(nonnegative=True) for small in (m, n)}
    return bool(sp.factor(limit.subs(at_least_one)).is_positive)


def test_eq_28a_fails_when_one_nu_grows_alone():
    correlation = stationary(m, nu)[1, 2]
    assert falls_as(1, correlation)
    assert not falls_as(sp.Rational(1, 2), correlation)


def test_eq_28a_fails_across_a_large_cell():
    of_the_ends = stationary(m, nu, n)[1, 3]
    assert falls_as(1, of_the_ends)
    assert not falls_as(0, of_the_ends)


def test_eq_28b_survives_a_large_cell():
    correlation = stationary(m, nu, n)
    assert falls_as(1, correlation[2, 2])
    assert falls_as(0, correlation[1, 1])


def test_eq_29_solves_eq_25a():
    """The time in Eq. 29 is in units of nu tau."""
    time = sp.Symbol("t")
    limit = formulas.single_cell_limit(nu, difference)
    own = limit * (1 - sp.exp(-formulas.single_cell_decay(nu) * time))
    temperature = [linear(site, bonds=2) for site in range(3)]
    change = formulas.own_change(nu, temperature, own=[0, own, 0], shared=0)
    assert sp.simplify(own.diff(time) - nu * change) == 0

    # The caption of Fig. 1 gives nu times the limit, which rises to 1/6 for a difference of 1.
    assert is_zero(nu * limit - difference**2 / 6 / (1 + 1 / (3 * nu)))
