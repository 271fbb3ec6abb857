"""The degree-2 system (Eq. 25), in the modes of the heat equation.

Let G be the symmetric matrix of gamma-tilde and L the operator of the heat equation. Give each
bond, between a and b, the *tension*

    D = G_aa - 2 G_ab + G_bb + (T_a - T_b)^2

Then Eqs. 25a to c together read dG/dt = L G + G L' + M, where each bond adds

    E[p^2] D to M_aa, E[q^2] D to M_bb, and -E[p q] D to M_ab and M_ba,

with p and q the weights of an event. The modes make L G + G L' diagonal. That leaves one unknown a
bond, its tension, which a few iterations find at a cost of cells^3 each. Gamma-tilde is never
formed as a difference of moments, so nothing cancels at large nu.

Laplace transforms are taken at several z at once, along a first axis of every array.
"""

from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.linalg import LinearOperator, gmres

from kmp.model import Floats
from kmp.quantities import pair_indices
from kmp.theory.event import Event
from kmp.theory.heat import HeatEquation

Numbers: TypeAlias = NDArray[Any]  # real or complex

_MOST_DIRECT = 32  # cells, up to which the tensions' whole matrix is cheaper than iterating


class Solved(NamedTuple):
    modal: Numbers  # G, [mode, mode]
    tension: Numbers  # [bond]


class DegreeTwo:
    def __init__(self, heat: HeatEquation, event: Event) -> None:
        self.heat, self.event = heat, event
        self.weighted = heat.nu[:, None] * heat.shapes
        self.decay = np.add.outer(heat.decay, heat.decay)
        self.limit_tension = heat.limit_drop**2
        self.limit_tension[[0, -1]] += event.bath_correlation
        self._own = event.weights(2, 0) / (heat.nu * (heat.nu + 1))
        self._shared = -event.weights(1, 1) / (heat.nu[:-1] * heat.nu[1:])

    def stationary(self) -> Solved:
        """At infinite time, for a chain with baths."""
        return self._resolve(np.zeros(()), 0.0, self.limit_tension)

    def transform(self, z: Numbers, initial: Floats) -> Solved:
        """The Laplace transforms, when G at time 0 has the diagonal `initial` and no more."""
        tension = self.squares(z, self.heat.limit_drop, self.heat.drops)
        tension[:, [0, -1]] += self.event.bath_correlation / z[:, None]
        return self._resolve(z, self.weighted.T * initial @ self.weighted, tension)

    def squares(self, z: Numbers, limit: Floats, modes: Floats) -> Numbers:
        """The transform of the square of the temperatures or their drops, from limit and modes."""
        modes, z = modes * self.heat.amplitudes, z[:, None]
        once, twice = 1 / (z + self.heat.decay), 1 / (z[:, None] + self.decay)
        return limit**2 / z + 2 * limit * (once @ modes.T) + sandwich_diagonal(modes, twice)

    def entries(self, modal: Numbers, pairs: bool) -> Numbers:
        shapes = self.heat.shapes
        if not pairs:
            return sandwich_diagonal(shapes, modal)
        i, j = pair_indices(len(shapes), pairs)
        return product(shapes, product(shapes, modal).mT)[..., i, j]

    def _resolve(self, z: Numbers, start: Floats | float, given: Numbers) -> Solved:
        """Solve z G - start = L G + G L' + M in the modes. `given` is the tension without G."""
        inverse = 1 / np.add.outer(z, self.decay)
        given = given + sandwich_diagonal(self.heat.drops, inverse * start)
        if len(self.decay) <= _MOST_DIRECT:
            tension = self._directly(inverse, given)
        else:
            each = [self._iterating(inverse[at], given[at]) for at in np.ndindex(z.shape)]
            tension = np.reshape(each, given.shape)
        return Solved(inverse * (start + self._source(tension)), tension)

    def _directly(self, inverse: Numbers, given: Numbers) -> Numbers:
        reading, sources = self._coupling
        feedback = product(reading, inverse.reshape(*given.shape[:-1], -1, 1) * sources)
        return np.linalg.solve(np.eye(len(reading)) - feedback, given[..., None])[..., 0]

    @cached_property
    def _coupling(self) -> tuple[Floats, Floats]:
        """From G to the tensions, and from those to M, as matrices."""
        reading = [np.outer(drop, drop).ravel() for drop in self.heat.drops]
        sources = [self._source(one).ravel() for one in np.eye(len(reading))]
        return np.array(reading), np.transpose(sources).copy()

    def _iterating(self, inverse: Numbers, given: Numbers) -> Numbers:
        def without_feedback(tension: Numbers) -> Numbers:
            return tension - sandwich_diagonal(self.heat.drops, inverse * self._source(tension))

        scale = np.abs(given).max() or 1.0
        system = LinearOperator((len(given),) * 2, without_feedback, dtype=given.dtype)
        tension, failed = gmres(system, given / scale, rtol=1e-13, restart=60, maxiter=10)
        if failed:
            raise ArithmeticError("the degree-2 equations did not converge")
        return scale * tension

    def _source(self, tension: Numbers) -> Numbers:
        own = self._own * (tension[..., :-1] + tension[..., 1:])
        shared = self._shared * tension[..., 1:-1]
        applied = own[..., None] * self.weighted  # M, which is tridiagonal, times the modes
        applied[..., 1:, :] += shared[..., None] * self.weighted[:-1]
        applied[..., :-1, :] += shared[..., None] * self.weighted[1:]
        return product(self.weighted.T, applied)


def product(real: Floats, other: Numbers) -> Numbers:
    """real @ other, without the double work of making `real` complex."""
    return (real @ np.ascontiguousarray(other).view(float)).view(other.dtype)


def sandwich_diagonal(outer: Floats, inner: Numbers) -> Numbers:
    """The diagonal of outer @ inner @ outer.T."""
    return (product(outer, inner) * outer).sum(axis=-1)
