"""The generator of the process (Eqs. 12, 13) on polynomials, from the rules of one event alone."""

from itertools import combinations_with_replacement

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


def solve(chain, start, time):
    """Temperatures and gamma-tilde from a dense exponential of the raw-moment equations."""
    nu, xi = chain.nu, sp.symbols(f"xi:{chain.cells}")
    baths = chain.baths and [sp.Rational(t) for t in chain.baths]
    pairs = list(combinations_with_replacement(range(chain.cells), 2))
    basis = [sp.Integer(1), *xi, *(xi[i] * xi[j] for i, j in pairs)]
    rows = [sp.Poly(generator(each, xi, nu, baths), *xi) for each in basis]
    matrix = mpmath.matrix([[row.coeff_monomial(each) for each in basis] for row in rows])

    t = [mpmath.mpf(each) for each in start.temperatures(chain)]
    gamma = start.kind == "equilibrium"
    second = [t[i] * t[j] * nu[i] * (nu[j] + (gamma and i == j)) for i, j in pairs]
    initial = mpmath.matrix([1, *(t[i] * nu[i] for i in range(chain.cells)), *second])
    moments = list(mpmath.expm(matrix * chain.rate * time) * initial)

    mean = [moments[1 + i] / nu[i] for i in range(chain.cells)]
    correlation = np.empty((chain.cells, chain.cells))
    for (i, j), raw in zip(pairs, moments[1 + chain.cells :], strict=True):
        correlation[i, j] = correlation[j, i] = (
            raw / (nu[i] * (nu[j] + (i == j))) - mean[i] * mean[j]
        )
    return np.array(mean, float), correlation
