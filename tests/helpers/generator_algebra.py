"""The generator of the process (Eqs. 12, 13) on polynomials, from the rules of one event alone."""

import math
from functools import cache
from itertools import combinations_with_replacement, product

import mpmath
import numpy as np
import sympy as sp

a, b, u = sp.symbols("a b u")  # the two pair energies and the split


def generator(observable, energies, nu, baths, bath_correlation=0):
    """tau x the rate of change of a polynomial in the energies."""

    def offer_moment(site, k):
        if site in (-1, len(nu)):
            temperature = baths[0 if site < 0 else 1]
            return sp.factorial(k) * (temperature**k + (bath_correlation if k == 2 else 0))
        return energies[site] ** k * sp.factorial(k) / sp.expand_func(sp.rf(nu[site], k))  # Eq. 2

    moved, change = a - u * (a + b), 0
    for left in range(-1, len(nu)) if baths else range(len(nu) - 1):
        steps = {left: -moved, left + 1: moved}
        after = {energies[s]: energies[s] + step for s, step in steps.items() if 0 <= s < len(nu)}
        terms = sp.Poly(observable.subs(after, simultaneous=True) - observable, a, b, u).terms()
        change += sum(
            c * offer_moment(left, i) * offer_moment(left + 1, j) / (k + 1)
            for (i, j, k), c in terms
        )
    return sp.expand(change)


@cache
def _matrix(nu, baths, degree):
    xi, baths = sp.symbols(f"xi:{len(nu)}"), baths and [sp.Rational(t) for t in baths]
    powers = [n for n in product(range(degree + 1), repeat=len(nu)) if sum(n) <= degree]
    basis = [sp.Mul(*map(pow, xi, n)) for n in powers]
    rows = [sp.Poly(generator(each, xi, nu, baths), *xi) for each in basis]
    return powers, [[row.coeff_monomial(n) for n in powers] for row in rows]


def raw_moments(chain, start, time, degree):
    """By their powers, from a dense exponential in mpmath's precision."""
    powers, matrix = _matrix(chain.nu, chain.baths, degree)
    size = mpmath.rf if start.kind == "equilibrium" else pow
    cells = list(zip(chain.nu, map(mpmath.mpf, start.temperatures(chain)), strict=True))
    initial = [
        math.prod(size(nu, r) * t**r for (nu, t), r in zip(cells, n, strict=True)) for n in powers
    ]
    moments = mpmath.expm(mpmath.matrix(matrix) * chain.rate * time) * mpmath.matrix(initial)
    return dict(zip(powers, moments, strict=True))


def solve(chain, start, time):
    """Temperatures and gamma-tilde."""
    raw, nu, one = raw_moments(chain, start, time, 2), chain.nu, np.eye(chain.cells, dtype=int)
    mean = [raw[tuple(one[i])] / nu[i] for i in range(chain.cells)]
    correlation = np.empty((chain.cells, chain.cells))
    for i, j in combinations_with_replacement(range(chain.cells), 2):
        second = raw[tuple(one[i] + one[j])] / (nu[i] * (nu[j] + (i == j)))
        correlation[i, j] = correlation[j, i] = second - mean[i] * mean[j]
    return np.array(mean, float), correlation


def shape(chain, start, time):
    """Each cell's skewness, kurtosis, correlation3 and correlation4: [4, cell]."""
    raw, found = raw_moments(chain, start, time, 4), []
    for nu, one in zip(chain.nu, np.eye(chain.cells, dtype=int), strict=True):
        own = [raw[tuple(r * one)] for r in range(5)]
        m, c = _central(own), _central([own[r] / mpmath.rf(nu, r) for r in range(5)])
        found.append([m[3] / m[2] ** 1.5, m[4] / m[2] ** 2 - 3, c[3], c[4]])
    return np.array(found, float).T


def _central(raw):
    orders = range(len(raw))
    return [
        sum(math.comb(r, j) * raw[j] * (-raw[1]) ** (r - j) for j in range(r + 1)) for r in orders
    ]
