"""The degree-2 system (Eq. 25), in the modes of the heat equation.

Let G be the symmetric matrix of gamma-tilde and L the operator of the heat equation. Give each
bond, between a and b, the *tension*

    D = G_aa - 2 G_ab + G_bb + (T_a - T_b)^2

Then Eqs. 25a to c together read dG/dt = L G + G L' + M, where each bond adds

    2 D / (3 nu_a (nu_a + 1)) to M_aa, likewise to M_bb, and -D / (6 nu_a nu_b) to M_ab and M_ba.

The modes make L G + G L' diagonal. That leaves one unknown a bond, its tension, which a few
iterations find at a cost of cells^3 each. Gamma-tilde is never formed as a difference of moments,
so nothing cancels at large nu.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.linalg import LinearOperator, gmres

from kmp.model import Floats
from kmp.quantities import pair_indices
from kmp.theory.heat import HeatEquation

Numbers: TypeAlias = NDArray[Any]  # real or complex


class DegreeTwo:
    def __init__(self, heat: HeatEquation, bath_correlation: tuple[float, float]) -> None:
        self.heat = heat
        self.weighted = heat.nu[:, None] * heat.shapes
        self.decay = np.add.outer(heat.decay, heat.decay)
        self.limit_tension = heat.limit_drop**2
        self.limit_tension[[0, -1]] += bath_correlation

    def stationary(self, pairs: bool) -> Floats:
        """G at infinite time, for a chain with baths."""
        return self._entries(self._resolve(0.0, 0.0, self.limit_tension), pairs)

    def transform(self, z: complex, initial: Floats, pairs: bool) -> Numbers:
        """The Laplace transform of G, which at time 0 has the diagonal `initial` and no more."""
        heat = self.heat
        drops = heat.drops * heat.amplitudes
        tension = (
            self.limit_tension / z
            + 2 * heat.limit_drop * (drops @ (1 / (z + heat.decay)))
            + _sandwich_diagonal(drops, 1 / (z + self.decay))
        )
        start = self.weighted.T * initial @ self.weighted
        return self._entries(self._resolve(z, start, tension), pairs)

    def _resolve(self, z: complex, start: Floats | float, given: Numbers) -> Numbers:
        """Solve z G - start = L G + G L' + M in the modes. `given` is the tension without G."""
        inverse = 1 / (z + self.decay)

        def without_feedback(tension: Numbers) -> Numbers:
            return tension - _sandwich_diagonal(self.heat.drops, inverse * self._source(tension))

        given = given + _sandwich_diagonal(self.heat.drops, inverse * start)
        scale = np.abs(given).max() or 1.0
        system = LinearOperator((len(given),) * 2, without_feedback, dtype=given.dtype)
        tension, failed = gmres(system, given / scale, rtol=1e-13, restart=60, maxiter=10)
        if failed:
            raise ArithmeticError("the degree-2 equations did not converge")
        return inverse * (start + self._source(scale * tension))

    def _source(self, tension: Numbers) -> Numbers:
        nu = self.heat.nu
        own = 2 * (tension[:-1] + tension[1:]) / (3 * nu * (nu + 1))
        shared = -tension[1:-1] / (6 * nu[:-1] * nu[1:])
        applied = own[:, None] * self.weighted  # M, which is tridiagonal, times the modes
        applied[1:] += shared[:, None] * self.weighted[:-1]
        applied[:-1] += shared[:, None] * self.weighted[1:]
        return _product(self.weighted.T, applied)

    def _entries(self, modal: Numbers, pairs: bool) -> Numbers:
        shapes = self.heat.shapes
        if not pairs:
            return _sandwich_diagonal(shapes, modal)
        return _product(shapes, _product(shapes, modal).T)[pair_indices(len(shapes), pairs)]


def _product(real: Floats, other: Numbers) -> Numbers:
    """real @ other, without the double work of making `real` complex."""
    return (real @ np.ascontiguousarray(other).view(float)).view(other.dtype)


def _sandwich_diagonal(outer: Floats, inner: Numbers) -> Numbers:
    """The diagonal of outer @ inner @ outer.T."""
    return (_product(outer, inner) * outer).sum(axis=1)
