"""The degree-2 system (Eq. 25), in the modes of the heat equation.

Let G be the symmetric matrix of gamma-tilde and L the operator of the heat equation. A prime is a
transpose. Give each bond, with the cell or bath a on its left and b on its right, the *tension*

    D = G_aa - 2 G_ab + G_bb + (T_a - T_b)^2

Then Eqs. 25a to c together read dG/dt = L G + G L' + M, where each bond adds

    E[p^2] D to M_aa, E[q^2] D to M_bb, and -E[p q] D to M_ab and M_ba.

Here an exchange moves the random fraction p of a's energy to b, and the fraction q of b's energy
to a (`event.py`). If a is a bath, G_aa is the variance of its temperature and G_ab is 0. Time is
counted in exchanges per bond.

In the modes, L G + G L' only multiplies each entry of G by a number. The unknowns left are the
tensions, which are solved for directly in a short chain, and by iteration in a long one.
Gamma-tilde is never formed as a difference of moments, so no digits are lost at large nu.

Time is dealt with by a Laplace transform, whose variable is z. Transforms are taken at several z at
once, along a first axis of every array. The stationary state has no such axis.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse.linalg import LinearOperator, gmres

from kmp.model import Floats
from kmp.quantities import pair_indices
from kmp.theory.arrays import Numbers, real_matmul, sandwich_diagonal, scale_of
from kmp.theory.event import Event
from kmp.theory.heat import BATH_BONDS, HeatEquation

_MAX_DIRECT_CELLS = 32  # up to this length, a direct solve for the tensions beats iterating


class ModalSolution(NamedTuple):
    """A stationary solution, or the Laplace transform of a solution in time."""

    correlation: Numbers  # G in the modes, [..., mode, mode]
    tension: Numbers  # D, [..., bond]


class DegreeTwo:
    """The degree-2 system of one chain, driven by the temperatures that `heat` gives."""

    def __init__(self, heat: HeatEquation, event: Event) -> None:
        self.heat = heat
        self.event = event
        # A matrix X between the cells is _to_modes.T @ X @ _to_modes in the modes.
        self._to_modes = heat.nu[:, None] * heat.shapes  # [cell, mode]
        self._pair_decay = np.add.outer(heat.decay, heat.decay)  # [mode, mode]
        # A cell's E[p^2] on its right bond equals its E[q^2] on its left one.
        self._mean_p_squared = event.weight_moment(2, 0) / (heat.nu * (heat.nu + 1))  # [cell]
        self._mean_pq = event.weight_moment(1, 1) / (heat.nu[:-1] * heat.nu[1:])  # [inner bond]

    def stationary(self) -> ModalSolution:
        """The solution at infinite time, for a chain with baths."""
        driving = self.heat.limit_drop**2
        driving[BATH_BONDS] += self.event.bath_correlation
        return self._solve(z=np.zeros(()), initial=0.0, driving=driving)

    def transform(self, z: Numbers, initial_diagonal: Floats) -> ModalSolution:
        """The Laplace transform of the solution whose G at time 0 is diagonal in the cells."""
        driving = self.transform_of_square(z, limit=self.heat.limit_drop, modes=self.heat.drops)
        driving[:, BATH_BONDS] += self.event.bath_correlation / z[:, None]
        initial = (self._to_modes.T * initial_diagonal) @ self._to_modes
        return self._solve(z, initial, driving)

    def transform_of_square(self, z: Numbers, *, limit: Floats, modes: Floats) -> Numbers:
        """The transform of T^2 in each cell, or of (T_a - T_b)^2 on each bond, [z, place].

        A place is a cell or a bond; `limit` is [place] and `modes` is [place, mode]. Before
        squaring, a value is limit + sum_m c_m exp(-decay_m t), so the transform of its square is

            limit^2/z + 2 limit sum_m c_m/(z + decay_m) + sum_mn c_m c_n/(z + decay_m + decay_n)
        """
        c = modes * self.heat.amplitudes
        of_one_mode = 1 / (z[:, None] + self.heat.decay)  # [z, mode]
        of_two_modes = 1 / (z[:, None, None] + self._pair_decay)  # [z, mode, mode]
        return (
            limit**2 / z[:, None]
            + 2 * limit * (of_one_mode @ c.T)
            + sandwich_diagonal(c, of_two_modes)
        )

    def correlation_of_cells(self, solution: ModalSolution, *, pairs: bool) -> Numbers:
        """G_ij between the cells, [..., pair]: all i <= j if `pairs` is true, else only i = j."""
        shapes = self.heat.shapes
        if not pairs:
            return sandwich_diagonal(shapes, solution.correlation)
        half_way = real_matmul(shapes, solution.correlation)  # [..., cell, mode]
        matrix = real_matmul(shapes, half_way.mT)  # [..., cell, cell]
        i, j = pair_indices(len(shapes), pairs=True)
        return matrix[..., i, j]

    def _solve(self, z: Numbers, initial: Floats | float, driving: Numbers) -> ModalSolution:
        """Solve z G - initial = L G + G L' + M in the modes.

        `driving` is the part of the tensions that comes from the temperatures and the baths,
        [..., bond]. With the resolvent R_mn = 1/(z + decay_m + decay_n), and * for the product
        entry by entry, the two unknowns obey

            G = R * (initial + M(D)),    D = driving + the diagonal of drops @ G @ drops.T

        Putting the first into the second leaves D = known + feedback(D), where feedback is linear.
        Here `drops` is each mode's value at a less its value at b, [bond, mode].
        """
        resolvent = 1 / np.add.outer(z, self._pair_decay)
        known = driving + sandwich_diagonal(self.heat.drops, resolvent * initial)
        if len(self.heat.nu) <= _MAX_DIRECT_CELLS:
            tension = self._tension_directly(resolvent, known)
        else:
            tension = np.empty_like(known)
            for index in np.ndindex(z.shape):
                tension[index] = self._tension_by_iterating(resolvent[index], known[index])
        correlation = resolvent * (initial + self._source(tension))
        return ModalSolution(correlation, tension)

    def _tension_directly(self, resolvent: Numbers, known: Numbers) -> Numbers:
        """Solve for the tensions at every z at once, with the feedback as a matrix."""
        flat_resolvent = resolvent.reshape(*known.shape[:-1], -1, 1)  # [..., mode × mode, 1]
        feedback = real_matmul(self._tension_matrix, flat_resolvent * self._source_matrix)
        identity = np.eye(known.shape[-1])
        return np.linalg.solve(identity - feedback, known[..., None])[..., 0]

    @cached_property
    def _tension_matrix(self) -> Floats:
        """The matrix that takes a flattened G to its part of the tensions, [bond, mode × mode]."""
        return np.array([np.outer(drop, drop).ravel() for drop in self.heat.drops])

    @cached_property
    def _source_matrix(self) -> Floats:
        """The matrix that takes the tensions to a flattened M, [mode × mode, bond]."""
        unit_tensions = np.eye(len(self.heat.drops))
        columns = [self._source(tension).ravel() for tension in unit_tensions]
        return np.transpose(columns).copy()

    def _tension_by_iterating(self, resolvent: Numbers, known: Numbers) -> Numbers:
        """Solve for the tensions at one z by GMRES, which never forms the feedback's matrix."""

        def minus_feedback(tension: Numbers) -> Numbers:
            return tension - sandwich_diagonal(self.heat.drops, resolvent * self._source(tension))

        bonds = len(known)
        operator = LinearOperator((bonds, bonds), minus_feedback, dtype=known.dtype)
        scale = scale_of(known)
        tension, failed = gmres(operator, known / scale, rtol=1e-13, restart=60, maxiter=10)
        if failed:
            raise ArithmeticError("the degree-2 equations did not converge")
        return scale * tension

    def _source(self, tension: Numbers) -> Numbers:
        """M in the modes, [..., mode, mode], from the tensions, [..., bond]."""
        diagonal = self._mean_p_squared * (tension[..., :-1] + tension[..., 1:])
        off_diagonal = -self._mean_pq * tension[..., 1:-1]
        # M is tridiagonal in the cells, so M @ _to_modes is made from its three diagonals.
        half_way = diagonal[..., None] * self._to_modes
        half_way[..., 1:, :] += off_diagonal[..., None] * self._to_modes[:-1]
        half_way[..., :-1, :] += off_diagonal[..., None] * self._to_modes[1:]
        return real_matmul(self._to_modes.T, half_way)
