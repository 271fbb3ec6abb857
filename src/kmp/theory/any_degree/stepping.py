"""Solving dc/dt = A c + source(t), for a stiff matrix A that a scaling makes symmetric.

The solution is a sum of decaying exponentials. Whatever their rates, a polynomial of fixed degree
fits the sum well between any time t and GROWTH × t, so the steps can grow geometrically.

Each step is a Radau collocation. With t = 0 at its beginning, the *change* x(t) = c(t) - c(0) is
taken to be the polynomial that obeys the equation at a few times in the step, the *nodes*. Let the
matrix D turn x at the nodes into dx/dt at the nodes, for a step of length 1. Then

    (D/length - A) x = A c(0) + source

D acts on the nodes and A on the unknowns. In the eigenvectors of D this separates into one linear
system (shift - A) y = given for each eigenvalue, with shift = eigenvalue/length. The eigenvalues
come in complex conjugate pairs, and one of each pair is enough.
"""

import numpy as np
from numpy.polynomial import legendre
from scipy import sparse
from scipy.sparse.linalg import bicg

from kmp.model import Floats
from kmp.theory.arrays import Numbers, real_matmul, scale_of

# Each step ends at this multiple of the time at which it begins. With GROWTH = 2, a value that has
# decayed to 1e-5 of its start would keep only four digits.
GROWTH = 1.5
_NODE_COUNT = 10  # It must be even, or one eigenvalue of D would be real, with no conjugate.
_MAX_DENSE_UNKNOWNS = 720  # beyond this, iterating is quicker than diagonalising

# The Radau nodes are the roots of the difference of two successive Legendre polynomials. They are
# real, but from numpy 2.5 on `legroots` returns them in a complex array.
_ROOTS = legendre.legroots([0] * (_NODE_COUNT - 1) + [-1, 1]).real  # between -1 and 1
NODES = (1 + _ROOTS) / 2  # in a step from 0 to 1; the last node is the step's end

# A polynomial is fixed by its values at the step's beginning and at the nodes. A change is 0 at the
# beginning, so its Legendre coefficients follow from the nodes alone.
_VANDERMONDE = legendre.legvander(2 * np.append(0, NODES) - 1, _NODE_COUNT)
_TO_LEGENDRE = np.linalg.inv(_VANDERMONDE)[:, 1:]  # [coefficient, node]
_DERIVATIVE = legendre.legval(2 * NODES - 1, legendre.legder(_TO_LEGENDRE, scl=2)).T  # D

_EIGENVALUES, _EIGENVECTORS = np.linalg.eig(_DERIVATIVE)
_IS_KEPT = _EIGENVALUES.imag > 0  # The others are their conjugates.
_TO_EIGENBASIS = np.linalg.inv(_EIGENVECTORS)[_IS_KEPT]  # [kept eigenvalue, node]
_FROM_EIGENBASIS = _EIGENVECTORS[:, _IS_KEPT]  # [node, kept eigenvalue]


def interpolation(fractions: Floats) -> Floats:
    """W[node, fraction], such that (x at the nodes) @ W is x at these fractions of the step."""
    return np.asarray(legendre.legval(2 * fractions - 1, _TO_LEGENDRE), float)


class LinearSystem:
    """The equation dc/dt = A c + source, for one A such that A_ij norms_i/norms_j is symmetric."""

    def __init__(self, matrix: sparse.csr_array, norms: Floats) -> None:
        self._norms = norms[:, None]
        self._symmetric = sparse.csr_array(matrix * self._norms / norms)
        is_small = len(norms) <= _MAX_DENSE_UNKNOWNS
        self._eigensystem = np.linalg.eigh(self._symmetric.toarray()) if is_small else None

    def step(self, slope: Floats, *, length: float) -> Floats:
        """The change x at the nodes, from `slope` = A c(0) + source. Both are [unknown, node]."""
        shifts = _EIGENVALUES[_IS_KEPT] / length
        changes = self._solve(shifts, slope @ _TO_EIGENBASIS.T)
        # The conjugate eigenvalues double the real part, and cancel the imaginary one.
        return 2 * (changes @ _FROM_EIGENBASIS.T).real

    def steady(self, source: Floats) -> Floats:
        """The c for which A c + source = 0. Both are [unknown, 1]."""
        return self._solve(shifts=np.zeros(1, complex), given=source + 0j).real

    def _solve(self, shifts: Numbers, given: Numbers) -> Numbers:
        """Solve (shift - A) y = given, with one shift for each column of `given`.

        If the cells' nu differ by millions, so do the unknowns. One round of iterative refinement
        (solving again for the residual) makes the small unknowns accurate too.
        """
        given = given * self._norms
        y = self._solve_symmetric(shifts, given)
        residual = given - shifts * y + self._symmetric @ y
        y += self._solve_symmetric(shifts, residual)
        return y / self._norms

    def _solve_symmetric(self, shifts: Numbers, given: Numbers) -> Numbers:
        """Solve (shift - S) y = given once, where S is the symmetric form of A."""
        if self._eigensystem is None:
            columns = [self._iterate(shift, given[:, k]) for k, shift in enumerate(shifts)]
            return np.transpose(columns)
        eigenvalues, eigenvectors = self._eigensystem
        projected = real_matmul(eigenvectors.T, given)
        return real_matmul(eigenvectors, projected / (shifts - eigenvalues[:, None]))

    def _iterate(self, shift: complex, given: Numbers) -> Numbers:
        """Solve (shift - S) y = given for one column, by biconjugate gradients."""
        matrix = shift * sparse.eye_array(len(given)) - self._symmetric
        # Rescale the diagonal to modulus 1, so that the number of iterations does not depend on nu.
        balance = 1 / np.sqrt(np.abs(matrix.diagonal()))
        balanced_matrix = sparse.csr_array(matrix * balance * balance[:, None])
        balanced_given = given * balance
        # BiCG tests for a breakdown in absolute terms, so the right-hand side must be of order 1.
        scale = scale_of(balanced_given)
        y, failed = bicg(balanced_matrix, balanced_given / scale, rtol=1e-12)
        if failed:
            raise ArithmeticError("the moment equations did not converge")
        return y * balance * scale
