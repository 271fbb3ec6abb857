"""Solving dc/dt = A c + source(t), for a stiff A that a scaling makes symmetric.

The solution is a sum of decaying exponentials. Whatever their rates, one polynomial follows it from
any time to a fixed multiple of it, so the steps grow. Each is a Radau collocation, which takes one
linear solution for each complex pair of eigenvalues of the derivative at its nodes.
"""

import numpy as np
from numpy.polynomial import legendre
from scipy import sparse
from scipy.sparse.linalg import bicg

from kmp.model import Floats
from kmp.theory.degree_two import Numbers, product

_ORDER = 10
# Of the time in one step. At 2, a value that has decayed by 1e-5 keeps only four digits.
GROWTH = 1.5
_MOST_DENSE = 720  # unknowns; beyond this, iterating is quicker than diagonalising

# The Radau nodes are the roots of the difference of two successive Legendre polynomials. They are
# real, but from numpy 2.5 on they come in a complex array, as all eigenvalues do.
_ROOTS = legendre.legroots([0] * (_ORDER - 1) + [-1, 1]).real
NODES = (1 + _ROOTS) / 2  # in a step from 0 to 1
_TO_SERIES = np.linalg.inv(legendre.legvander(2 * np.append(0, NODES) - 1, _ORDER))[:, 1:]
_SHIFTS, _FROM_MODES = np.linalg.eig(
    legendre.legval(2 * NODES - 1, legendre.legder(_TO_SERIES, scl=2)).T
)
_UPPER = _SHIFTS.imag > 0  # the others are their conjugates
_TO_MODES = np.linalg.inv(_FROM_MODES)[_UPPER]


def interpolation(parts: Floats) -> Floats:
    """From the changes at the nodes to those after these parts of the step, [node, part]."""
    return np.asarray(legendre.legval(2 * parts - 1, _TO_SERIES), float)


class System:
    def __init__(self, matrix: sparse.csr_array, norm: Floats) -> None:
        self._norm = norm[:, None]
        self._symmetric = sparse.csr_array(matrix * self._norm / norm)
        self._modes = (
            np.linalg.eigh(self._symmetric.toarray()) if len(norm) <= _MOST_DENSE else None
        )

    def step(self, length: float, slope: Floats) -> Floats:
        """The change in c at the nodes, from A c(0) + source there. Both are [unknown, node]."""
        changes = self._resolve(_SHIFTS[_UPPER] / length, slope @ _TO_MODES.T)
        return 2 * (changes @ _FROM_MODES[:, _UPPER].T).real

    def steady(self, source: Floats) -> Floats:
        return self._resolve(np.zeros(1, complex), source + 0j).real

    def _resolve(self, shifts: Numbers, given: Numbers) -> Numbers:
        """Solve (shift - A) x = given, column by column.

        Where nu differs by millions, so do the unknowns. A second round gives the small ones their
        digits too.
        """
        given = given * self._norm
        found = self._roughly(shifts, given)
        found += self._roughly(shifts, given - shifts * found + self._symmetric @ found)
        return found / self._norm

    def _roughly(self, shifts: Numbers, given: Numbers) -> Numbers:
        if self._modes is None:
            return np.transpose(list(map(self._iterate, shifts, given.T)))
        rates, modes = self._modes
        return product(modes, product(modes.T, given) / (shifts - rates[:, None]))

    def _iterate(self, shift: complex, given: Numbers) -> Numbers:
        """With a unit diagonal, the iterations grow as the chain's length, whatever its nu."""
        matrix = shift * sparse.eye_array(len(given)) - self._symmetric
        scale = 1 / np.sqrt(np.abs(matrix.diagonal()))
        matrix = sparse.csr_array(matrix * scale * scale[:, None])
        # BiCG tests for a breakdown in absolute terms, so the right-hand side must be of order 1.
        scaled = given * scale
        size = np.abs(scaled).max() or 1
        found, failed = bicg(matrix, scaled / size, rtol=1e-12)
        if failed:
            raise ArithmeticError("the moment equations did not converge")
        return found * scale * size
