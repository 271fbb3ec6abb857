"""The formulas that we test against the model, each as one expression in plain symbols.

The paper's formulas are copied as printed, misprints included. A formula marked "Ours" is not in
the paper. `kmp.statements` calls these functions with numbers, to test what the paper says. The
proofs in `tests/statements` call them with sympy's symbols, and `test_planted_formulas.py` changes
each factor and exponent in turn to check that the error is caught. So use only arithmetic here.

The symbols are the same throughout:

    nu          half the number of degrees of freedom of a cell
    exchanged   k, the pairs of degrees of freedom that each side brings to an exchange (paper: 1)
    rate        the exchanges per bond and unit time, 1/tau
    bonds       the number of bonds, which is the paper's N + 2
    x, y        two cells' positions, with x <= y, from 0 at the left bath to 1 at the right one
    left, right the baths' temperatures
    difference  right - left
    beta        1/temperature

Gamma-tilde is the paper's correlation of two cells, in energy^2 (Eq. 24). Here *own* means a
diagonal entry, gamma-tilde_ii, and *shared* means an entry between two different cells. The
paper's gamma is its dimensionless form. In the code, however, `gamma` is Euler's gamma function.
"""

from typing import Any, TypeAlias

import numpy as np
from scipy.special import gamma

Value: TypeAlias = Any  # a number, an array or a symbol


def dirichlet(energies: Value, nu: Value, beta: Value) -> Value:
    """Eq. 4: the equilibrium density of an isolated chain, for `energies` [..., cell].

    The delta function has been integrated over the last cell's energy.
    """
    total = nu.sum()
    of_each_cell = beta**nu * energies ** (nu - 1) / gamma(nu)
    return total ** (1 - total) * gamma(total) * of_each_cell.prod(axis=-1) / beta


def gamma_law(energy: Value, nu: Value, beta: Value) -> Value:
    """Eq. 5: the equilibrium density of one cell's energy."""
    return beta**nu * energy ** (nu - 1) / gamma(nu) * np.exp(-beta * energy)


def second_moment(a: Value, b: Value, nu_a: Value, nu_b: Value, rate: Value) -> Value:
    """Eq. 8: f_2, the rate times the mean square transfer between cells of energies `a` and `b`."""
    squares = a**2 / (nu_a * (nu_a + 1)) + b**2 / (nu_b * (nu_b + 1))
    return 2 * rate / 3 * (squares - a * b / (2 * nu_a * nu_b))


def heat_equation(before: Value, here: Value, after: Value, nu: Value, rate: Value) -> Value:
    """The right side of Eq. 20, from the temperatures of three cells in a row."""
    return rate / (2 * nu) * (after - 2 * here + before)


def linear_profile(i: Value, bonds: Value, left: Value, right: Value) -> Value:
    """Eq. 21: the stationary temperature of cell `i`, which the paper counts from the centre."""
    return (right + left) / 2 + i / bonds * (right - left)


def own_change(nu: Value, temperature: Value, own: Value, shared: Value) -> Value:
    """Eq. 25a: tau times the rate of change of a cell's own gamma-tilde.

    Args:
        nu: The cell's nu.
        temperature: The temperatures of its left neighbour, of itself and of its right neighbour.
        own: The own gamma-tilde of each of the same three cells.
        shared: The sum of the cell's gamma-tilde with each of its two neighbours.
    """
    before, here, after = temperature
    own_before, own_here, own_after = own
    right_side = (
        -4 * here * (before + after - here) / 3
        + 2 * (before**2 + after**2) / 3
        + 2 * (own_before + own_after) / 3
        - 2 * (3 * nu + 1) * own_here / 3
        + (3 * nu - 1) * shared / 3
    )
    return right_side / (nu * (nu + 1))


def neighbours_change(
    nu: Value, temperature: Value, own: Value, shared: Value, wider: Value
) -> Value:
    """Eq. 25b: tau times the rate of change of the gamma-tilde of two neighbours, a and b.

    Args:
        nu: The nu of a and of b.
        temperature: The temperatures of a and of b.
        own: The own gamma-tilde of a and of b.
        shared: The gamma-tilde of a with b.
        wider: The gamma-tilde of a - 1 with b, and the gamma-tilde of a with b + 1.
    """
    nu_a, nu_b = nu
    a, b = temperature
    own_a, own_b = own
    a_moved, b_moved = wider
    right_side = (
        (2 * a * b - a**2 - b**2) / 3
        + nu_b * a_moved
        + nu_a * b_moved
        + (3 * nu_a - 1) * own_a / 3
        + (3 * nu_b - 1) * own_b / 3
        - 2 * (3 * nu_a + 3 * nu_b - 1) * shared / 3
    )
    return right_side / (2 * nu_a * nu_b)


def distant_change(nu: Value, shared: Value, a_moved: Value, b_moved: Value) -> Value:
    """Eq. 25c: tau times the rate of change of the gamma-tilde of two cells that are apart.

    Args:
        nu: The nu of each of the two cells, a and b.
        shared: Their gamma-tilde.
        a_moved: The gamma-tilde of a - 1 with b, plus the gamma-tilde of a + 1 with b.
        b_moved: The gamma-tilde of a with b - 1, plus the gamma-tilde of a with b + 1.
    """
    nu_a, nu_b = nu
    right_side = nu_a * b_moved + nu_b * a_moved - 2 * (nu_a + nu_b) * shared
    return right_side / (2 * nu_a * nu_b)


def kmp_bath_variance(bonds: Value, difference: Value) -> Value:
    """The variance of the baths' temperatures for which `kmp_bilinear` is exact, at nu = 1."""
    return difference**2 / (2 * bonds * (bonds + 1))


def kmp_bilinear(x: Value, y: Value, bonds: Value, difference: Value) -> Value:
    """The stationary gamma-tilde of a chain with nu = 1, whose baths have `kmp_bath_variance`.

    For a cell's own gamma-tilde, set y = x and add that variance.
    """
    return difference**2 * x * (1 - y) / (bonds + 1)


def retuned_bath_variance(nu: Value, bonds: Value, difference: Value) -> Value:
    """Ours: the variance of the baths' temperatures for which `retuned_bilinear` is exact."""
    return (nu + 1) * difference**2 / (2 * (3 * nu - 1) * bonds * (nu * bonds + 1))


def retuned_bilinear(x: Value, y: Value, nu: Value, bonds: Value, difference: Value) -> Value:
    """Ours: the stationary gamma-tilde of a chain whose baths have `retuned_bath_variance`.

    For a cell's own gamma-tilde, set y = x and add that variance.
    """
    return difference**2 * x * (1 - y) / (nu * bonds + 1)


def large_nu_shared(x: Value, y: Value, bonds: Value, difference: Value) -> Value:
    """Eq. 27a times T_i T_j. That equation is the gamma of two different cells at large nu."""
    return difference**2 * (bonds + 1) / bonds**2 * x * (1 - y)


def large_nu_own(x: Value, bonds: Value, difference: Value) -> Value:
    """Eq. 27b times T_i^2. That equation is a cell's own gamma at large nu."""
    return difference**2 / 2**0.5 * (bonds + 1) / bonds**2 * (x * (1 - x) + 1 / (6 * bonds))


def large_nu_correction(bonds: Value) -> Value:
    """Ours: the factor that turns the prefactor of Eq. 27 into the model's, 1/(N + 2)."""
    return bonds / (bonds + 1)


def single_cell_limit(nu: Value, difference: Value) -> Value:
    """The stationary gamma-tilde of a one-cell chain: the factor before the braces in Eq. 29."""
    return difference**2 / (2 * (3 * nu + 1))


def single_cell_decay(nu: Value) -> Value:
    """The decay rate in the exponent of Eq. 29, in units of 1/(nu tau)."""
    return 2 * (1 - 2 / (3 * nu + 3))


def exponential_moment(n: Value, temperature: Value) -> Value:
    """The n-th moment of the exponential law of Eq. 30."""
    return gamma(n + 1) * temperature**n


def long_range(x: Value, y: Value, nu: Value, bonds: Value, difference: Value) -> Value:
    """The gamma-tilde of two different cells in a long chain, however many pairs are exchanged."""
    return difference**2 * x * (1 - y) / (nu * bonds)


def exchange_law(kmp_coefficient: Value, exchanged: Value, nu: Value) -> Value:
    """Ours: the correlation coefficient of two cells' exchanged energies, in a long chain."""
    return exchanged / nu * kmp_coefficient


def kmp_coefficient(x: Value, y: Value, bonds: Value, left: Value, right: Value) -> Value:
    """The correlation coefficient of two cells' energies in a long plain KMP chain (nu = 1)."""
    difference = right - left
    temperatures = (left + difference * x) * (left + difference * y)
    return difference**2 * x * (1 - y) / (bonds * temperatures)


def own_excess(bonds: Value, difference: Value) -> Value:
    """Ours: own gamma-tilde with k = nu minus that with k = 1, at large nu in a long chain."""
    return difference**2 / (2 * bonds**2)


def heat_variance_rate(
    bonds: Value, left: Value, right: Value, exchanged: Value, rate: Value
) -> Value:
    """Macroscopic fluctuation theory's d/dt of the variance of the heat through a long chain."""
    mean_square = (left**2 + left * right + right**2) / 3
    return exchanged * rate * mean_square / bonds
