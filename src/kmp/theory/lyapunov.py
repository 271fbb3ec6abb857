"""Solving z X - L X - X L' = S, for a matrix X between the cells, at a cost of cells^2.

L is the operator of the heat equation (`heat.py`), a prime is a transpose, and z is the variable of
a Laplace transform. This is a Lyapunov equation. Every second moment of the chain obeys one.

The heat equation's mode m has the profile shapes[:, m] and the rate of decay decay[m]. We expand
the second index of X in these modes, and leave the first in the cells:

    X[i, j] = the sum over the modes m of Y[i, m] × shapes[j, m]

Y is X in *mixed form*. On the second index L only multiplies by -decay, so each column y of Y has
an equation of its own. With s the same column of S in mixed form, it reads

    (z + decay) y_i - conductance × (y_left - 2 y_i + y_right)/nu_i = s_i

That is a tridiagonal system, which is solved by one sweep along the chain and one sweep back.
Expanding both indices would need no sweeps, but then each return to the cells would cost cells^3.
"""

import numpy as np

from kmp.model import Floats
from kmp.theory.arrays import Numbers
from kmp.theory.heat import HeatEquation


class Lyapunov:
    """The equation at several values of z at once, factorised for any number of sources S."""

    def __init__(self, heat: HeatEquation, z: Numbers) -> None:
        # With weight_i = nu_i/conductance and leak_i = (z + decay) weight_i, cell i's equation is
        # (2 + leak_i) y_i - y_left - y_right = weight_i s_i.
        self._weights = heat.nu / heat.conductance
        leaks = np.multiply.outer(self._weights, np.add.outer(heat.decay, z))  # [cell, mode, z]
        self._inverse_pivots = _inverse_pivots(leaks, has_baths=heat.has_baths)

    def evolve(self, initial: Floats) -> Numbers:
        """The transform of an X that starts at `initial` and obeys dX/dt = L X + X L'.

        Both are in mixed form: `initial` is [cell, mode], and the result is [cell, mode, z].
        """
        source = np.empty_like(self._inverse_pivots)
        source[:] = initial[..., None]
        return self.solve_in_place(source)

    def solve_in_place(self, matrix: Numbers) -> Numbers:
        """Overwrite S with X, and return it. Both are in mixed form, [cell, mode, z]."""
        rows = list(matrix)  # These are views, so a change to a row changes the matrix.
        inverse_pivots = list(self._inverse_pivots)

        # Gaussian elimination from left to right.
        for cell, row in enumerate(rows):
            row *= self._weights[cell]
            if cell > 0:
                row += rows[cell - 1]
            row *= inverse_pivots[cell]

        # Substitution from right to left.
        for cell in reversed(range(len(rows) - 1)):
            rows[cell] += inverse_pivots[cell] * rows[cell + 1]
        return matrix


def _inverse_pivots(leaks: Numbers, *, has_baths: bool) -> Numbers:
    """One over each pivot of the elimination, [cell, mode, z].

    A slow mode's leak is tiny, and would lose its digits in 2 + leak. So the pivots are found as in
    a ladder of unit resistors, where nothing is subtracted. A cell's *admittance* to the ground is
    its own leak, plus what passes through its left bond. Its pivot adds 1 for its right bond:

        pivot_i = admittance_i + 1,    admittance_(i + 1) = leak_(i + 1) + admittance_i/pivot_i
    """
    end_bond = 1.0 if has_baths else 0.0  # The end bonds of an isolated chain conduct nothing.
    inverse_pivots = np.empty_like(leaks)
    admittance = leaks[0] + end_bond
    for cell in range(len(leaks) - 1):
        inverse_pivots[cell] = 1 / (admittance + 1)
        admittance = leaks[cell + 1] + admittance * inverse_pivots[cell]
    inverse_pivots[-1] = 1 / (admittance + end_bond)
    return inverse_pivots
