"""The generator of the process (Eqs. 12, 13) on polynomials, from the rules of one event alone.

This uses nothing of `kmp.theory`, so it is an independent reference for the solvers. It works with
raw moments, whose large terms cancel, so callers raise mpmath's precision with `mpmath.workdps`.
"""

import math
from functools import cache
from itertools import combinations_with_replacement, product

import mpmath
import numpy as np
import sympy as sp

a, b, u = sp.symbols("a b u")  # the left and right pair energies, and the uniform split


def generator(observable, energies, nu, baths, bath_correlation=0):
    """tau x the rate of change of a polynomial in the symbols `energies`."""
    cells = len(nu)

    def pair_energy_moment(site, power):
        """The mean of a power of what a site brings. The baths are the sites -1 and `cells`."""
        if 0 <= site < cells:  # by Eq. 2
            rising_factorial = sp.expand_func(sp.rf(nu[site], power))
            return energies[site] ** power * sp.factorial(power) / rising_factorial
        temperature = baths[0] if site < 0 else baths[1]
        excess = bath_correlation if power == 2 else 0
        return sp.factorial(power) * (temperature**power + excess)

    moved = a - u * (a + b)
    left_sites = range(-1, cells) if baths else range(cells - 1)
    rate_of_change = 0
    for left in left_sites:
        right = left + 1
        after = {}
        if left >= 0:
            after[energies[left]] = energies[left] - moved
        if right < cells:
            after[energies[right]] = energies[right] + moved
        change = sp.Poly(observable.subs(after, simultaneous=True) - observable, a, b, u)
        # The three are independent, and the mean of u^k is 1/(k + 1).
        rate_of_change += sum(
            coefficient * pair_energy_moment(left, i) * pair_energy_moment(right, j) / (k + 1)
            for (i, j, k), coefficient in change.terms()
        )
    return sp.expand(rate_of_change)


@cache
def _generator_matrix(nu, baths, degree):
    """The powers of all monomials up to a degree, and the generator's exact matrix between them."""
    energies = sp.symbols(f"xi:{len(nu)}")
    if baths:
        baths = [sp.Rational(temperature) for temperature in baths]
    all_powers = [n for n in product(range(degree + 1), repeat=len(nu)) if sum(n) <= degree]
    matrix = []
    for powers in all_powers:
        monomial = sp.Mul(*(energy**r for energy, r in zip(energies, powers, strict=True)))
        change = sp.Poly(generator(monomial, energies, nu, baths), *energies)
        matrix.append([change.coeff_monomial(n) for n in all_powers])
    return all_powers, matrix


def _initial_moment(chain, start, powers):
    """A raw moment of the energies at time 0, when the cells are independent."""
    moment = 1
    for nu, temperature, r in zip(chain.nu, start.temperatures(chain), powers, strict=True):
        at_unit_temperature = mpmath.rf(nu, r) if start.kind == "equilibrium" else nu**r
        moment *= at_unit_temperature * mpmath.mpf(temperature) ** r
    return moment


def raw_moments(chain, start, time, degree):
    """The energies' raw moments, keyed by their powers, from a dense matrix exponential."""
    all_powers, matrix = _generator_matrix(chain.nu, chain.baths, degree)
    initial = [_initial_moment(chain, start, powers) for powers in all_powers]
    moments = mpmath.expm(mpmath.matrix(matrix) * chain.rate * time) * mpmath.matrix(initial)
    return dict(zip(all_powers, moments, strict=True))


def temperature_and_correlation(chain, start, time):
    """The temperatures, [cell], and gamma-tilde by Eq. 28, [cell, cell]."""
    raw = raw_moments(chain, start, time, degree=2)
    nu = chain.nu
    variable = np.eye(chain.cells, dtype=int)  # row i has the powers of cell i's energy
    temperature = [raw[tuple(variable[i])] / nu[i] for i in range(chain.cells)]
    correlation = np.empty((chain.cells, chain.cells))
    for i, j in combinations_with_replacement(range(chain.cells), 2):
        norm = nu[i] * (nu[i] + 1) if i == j else nu[i] * nu[j]
        second_moment = raw[tuple(variable[i] + variable[j])] / norm
        correlation[i, j] = correlation[j, i] = second_moment - temperature[i] * temperature[j]
    return np.array(temperature, float), correlation


def higher_moments(chain, start, time):
    """Each cell's skewness, kurtosis, correlation3 and correlation4: [4, cell]."""
    raw = raw_moments(chain, start, time, degree=4)
    rows = []
    for nu, variable in zip(chain.nu, np.eye(chain.cells, dtype=int), strict=True):
        raw_of_cell = [raw[tuple(r * variable)] for r in range(5)]
        energy = central_moments(raw_of_cell)
        hidden = central_moments([raw_of_cell[r] / mpmath.rf(nu, r) for r in range(5)])
        skewness = energy[3] / energy[2] ** 1.5
        kurtosis = energy[4] / energy[2] ** 2 - 3
        rows.append([skewness, kurtosis, hidden[3], hidden[4]])
    return np.array(rows, float).T


def central_moments(raw):
    """The central moments of one variable, from a list of its raw moments of powers 0, 1, ..."""
    mean = raw[1]
    return [
        sum(math.comb(r, j) * raw[j] * (-mean) ** (r - j) for j in range(r + 1))
        for r in range(len(raw))
    ]
