"""The degree-2 system (Eq. 25), as an equation for one unknown on each bond.

Let G be the symmetric matrix of gamma-tilde and L the operator of the heat equation. A prime is a
transpose. Give each bond, with the cell or bath a on its left and b on its right, the *tension*

    D = G_aa - 2 G_ab + G_bb + (T_a - T_b)^2

Then Eqs. 25a to c together read dG/dt = L G + G L' + M, where each bond adds

    E[p^2] D to M_aa, E[q^2] D to M_bb, and -E[p q] D to M_ab and M_ba.

Here an exchange moves the random fraction p of a's energy to b, and the fraction q of b's energy
to a (`event.py`). If a is a bath, G_aa is the variance of its temperature and G_ab is 0. Time is
counted in exchanges per bond.

Given M, `lyapunov.py` finds G. The unknowns left are the tensions, which are solved for directly in
a short chain, and by iteration in a long one. Gamma-tilde is never formed as a difference of
moments, so no digits are lost at large nu.

Matrices are held in *mixed form*, with the first index in the cells and the second in the modes of
the heat equation. Time is dealt with by a Laplace transform, whose variable is z. Transforms are
taken at several z at once, along the last axis of every array. The stationary state has just z = 0.

As in `heat.py`, a *drop* is a value at a less the value at b, and the *limit* is the temperature at
infinite time.
"""

from collections import deque
from typing import NamedTuple

import numpy as np
from scipy.sparse.linalg import LinearOperator, gmres

from kmp.model import Floats
from kmp.quantities import pair_indices
from kmp.theory.arrays import Numbers, real_matmul, scale_of
from kmp.theory.event import Event
from kmp.theory.heat import BATH_BONDS, HeatEquation
from kmp.theory.lyapunov import Lyapunov

_MAX_DIRECT_CELLS = 32  # up to this length, a direct solve for the tensions beats iterating
_REMEMBERED = 16  # solutions, from which the next is guessed. That saves a third of the iterations.
_TOLERANCE = 1e-13  # of the iteration, relative


class SecondMoments(NamedTuple):
    """A stationary solution, or the Laplace transform of a solution in time."""

    correlation: Numbers  # G in mixed form, [cell, mode, z]
    tension: Numbers  # D, [bond, z]
    squared_temperature: Numbers  # T^2, [cell, z]


class DegreeTwo:
    """The degree-2 system of one chain, driven by the temperatures that `heat` gives."""

    def __init__(self, heat: HeatEquation, event: Event) -> None:
        self.heat = heat
        self.event = event
        self._bath_variances = np.array(event.bath_correlation)[:, None]  # [side, 1]
        # A matrix X between the cells is X @ _to_modes in mixed form.
        self._to_modes = heat.nu[:, None] * heat.shapes  # [cell, mode]
        self._source_weights = _source_weights(heat.nu, event, self._to_modes)
        # The modes' drops across each cell's left bond and its right one, [cell, side, mode].
        self._drops_beside = np.stack([heat.drops[:-1], heat.drops[1:]], axis=1)
        self._latest: deque[tuple[Numbers, Numbers]] = deque(maxlen=_REMEMBERED)  # see `_guess`

    def stationary(self) -> SecondMoments:
        """The solution at infinite time, for a chain with baths."""
        z = np.zeros(1)
        lyapunov = Lyapunov(self.heat, z)
        driving = self.heat.limit_drop[:, None] ** 2
        driving[BATH_BONDS] += self._bath_variances
        tension = self._tension(lyapunov, z, known=driving)
        correlation = lyapunov.solve_in_place(self._source(tension))
        return SecondMoments(correlation, tension, self.heat.limit[:, None] ** 2)

    def transform(self, z: Numbers, initial_diagonal: Floats) -> SecondMoments:
        """The Laplace transform of the solution whose G at time 0 is diagonal in the cells."""
        lyapunov = Lyapunov(self.heat, z)
        squared_temperature, driving = self._transforms_of_squares(lyapunov, z)
        driving[BATH_BONDS] += self._bath_variances / z

        # G is a sum of two parts: what is left of its initial value, and what M has added since.
        correlation = lyapunov.evolve(initial_diagonal[:, None] * self._to_modes)
        tension = self._tension(lyapunov, z, known=driving + self._across_bonds(correlation))
        correlation += lyapunov.solve_in_place(self._source(tension))
        return SecondMoments(correlation, tension, squared_temperature)

    def diagonal(self, matrix: Numbers) -> Numbers:
        """X_ii, [cell, z], of a matrix X that is given in mixed form."""
        return real_matmul(self.heat.shapes[:, None, :], matrix)[:, 0]

    def correlation_of_cells(self, solution: SecondMoments, *, pairs: bool) -> Numbers:
        """G_ij between the cells, [pair, z]: all i <= j if `pairs` is true, else only i = j."""
        if not pairs:
            return self.diagonal(solution.correlation)
        cells = len(self.heat.nu)
        by_mode = solution.correlation.swapaxes(0, 1).reshape(cells, -1)  # [mode, cell × z]
        matrix = real_matmul(self.heat.shapes, by_mode).reshape(cells, cells, -1)
        i, j = pair_indices(cells, pairs=True)
        return matrix[j, i]

    def _transforms_of_squares(self, lyapunov: Lyapunov, z: Numbers) -> tuple[Numbers, Numbers]:
        """The transforms of T^2 in each cell, [cell, z], and of (T_a - T_b)^2, [bond, z].

        Write T = limit + R, where the remainder R decays. Then T^2 = limit^2 + 2 limit R + R^2, and
        the same holds for a drop. The matrix R R' obeys the equation of G, without M.
        """
        heat = self.heat
        remainder = heat.amplitudes[:, None] / np.add.outer(heat.decay, z)  # [mode, z]
        initial_product = np.outer(heat.initial - heat.limit, heat.amplitudes)  # in mixed form
        product = lyapunov.evolve(initial_product)

        limit = heat.limit[:, None]
        in_cells = limit**2 / z + 2 * limit * real_matmul(heat.shapes, remainder)
        limit_drop = heat.limit_drop[:, None]
        on_bonds = limit_drop**2 / z + 2 * limit_drop * real_matmul(heat.drops, remainder)
        return in_cells + self.diagonal(product), on_bonds + self._across_bonds(product)

    def _source(self, tension: Numbers) -> Numbers:
        """M in mixed form, [cell, mode, z], from the tensions, [bond, z]."""
        beside = np.stack([tension[:-1], tension[1:]], axis=1)  # [cell, side, z]
        return real_matmul(self._source_weights, beside)

    def _across_bonds(self, matrix: Numbers) -> Numbers:
        """X_aa - 2 X_ab + X_bb, [bond, z], of a matrix X that is given in mixed form."""
        # For each cell i and each of its two bonds, this is X_ia - X_ib, [cell, side, z].
        drops = real_matmul(self._drops_beside, matrix)
        across = np.zeros((len(drops) + 1, drops.shape[-1]), drops.dtype)
        across[1:] += drops[:, 1]  # A cell is the a of its right bond,
        across[:-1] -= drops[:, 0]  # and the b of its left one.
        return across

    def _tension(self, lyapunov: Lyapunov, z: Numbers, *, known: Numbers) -> Numbers:
        """Solve D = known + feedback(D) for the tensions D, [bond, z].

        The *feedback* is what the tensions add to themselves: they make M, M makes G, and G is a
        part of each tension. All three steps are linear.
        """
        if len(self.heat.nu) <= _MAX_DIRECT_CELLS:
            return self._tension_directly(z, known)
        return self._tension_by_iterating(lyapunov, known)

    def _tension_directly(self, z: Numbers, known: Numbers) -> Numbers:
        """Solve with the feedback as a matrix, which takes cells^4 operations to form.

        Here both indices of M and G are in the modes. Then G_mn = M_mn/(z + decay_m + decay_n).
        """
        heat = self.heat
        bonds = len(known)
        identity = np.eye(bonds)
        # Each of these three has an axis that runs over all the pairs of modes (m, n).
        tension_to_source = np.tensordot(self._to_modes.T, self._source(identity), 1).reshape(
            -1, bonds
        )
        source_to_g = 1 / np.add.outer(z, np.add.outer(heat.decay, heat.decay).ravel())  # [z, pair]
        g_to_tension = (heat.drops[:, :, None] * heat.drops[:, None, :]).reshape(bonds, -1)

        feedback = real_matmul(
            g_to_tension, source_to_g[..., None] * tension_to_source
        )  # [z, bond, bond]
        return np.linalg.solve(identity - feedback, known.T[..., None])[..., 0].T

    def _tension_by_iterating(self, lyapunov: Lyapunov, known: Numbers) -> Numbers:
        """Use GMRES, which never forms the feedback's matrix. All z make one system."""

        def identity_minus_feedback(flat: Numbers) -> Numbers:
            tension = flat.reshape(known.shape)
            feedback = self._across_bonds(lyapunov.solve_in_place(self._source(tension)))
            return (tension - feedback).ravel()

        operator = LinearOperator(
            (known.size, known.size), identity_minus_feedback, dtype=known.dtype
        )
        scales = np.array([scale_of(at_one_z) for at_one_z in known.T])
        scaled = known / scales
        flat, failed = gmres(
            operator, scaled.ravel(), self._guess(scaled), rtol=_TOLERANCE, restart=60, maxiter=10
        )
        if failed:
            raise ArithmeticError("the degree-2 equations did not converge")
        tension = flat.reshape(known.shape)
        if np.iscomplexobj(known):  # The stationary state is no guide to the transforms.
            self._latest.extend(zip(scaled.T, tension.T, strict=True))
        return scales * tension

    def _guess(self, known: Numbers) -> Numbers | None:
        """A first guess at the tensions, flattened, from the latest values of z that were solved.

        The feedback changes little from one z to the next. So if `known` is nearly a combination of
        the latest ones, its tensions are nearly the same combination of theirs.
        """
        if not self._latest or np.isrealobj(known):
            return None
        earlier_known, earlier_tensions = np.transpose(self._latest, (1, 2, 0))  # [bond, z]
        combination, *_ = np.linalg.lstsq(earlier_known, known, rcond=_TOLERANCE)
        return (earlier_tensions @ combination).ravel()


def _source_weights(nu: Floats, event: Event, to_modes: Floats) -> Floats:
    """What a unit tension on a cell's left or right bond adds to the cell's row of M.

    The result is in mixed form, [cell, mode, side].
    """
    # A cell's E[p^2] on its right bond equals its E[q^2] on its left one.
    mean_p_squared = event.weight_moment(2, 0) / (nu * (nu + 1))  # [cell]
    mean_pq = event.weight_moment(1, 1) / (nu[:-1] * nu[1:])  # [inner bond]
    from_left = mean_p_squared[:, None] * to_modes
    from_right = from_left.copy()
    from_left[1:] -= mean_pq[:, None] * to_modes[:-1]
    from_right[:-1] -= mean_pq[:, None] * to_modes[1:]
    return np.stack([from_left, from_right], axis=-1)
