"""The discrete heat equation (Eq. 20), solved by its eigenmodes.

Time is counted in exchanges per bond, that is rate x t.
"""

import numpy as np
from scipy import special

from kmp.model import Chain, Floats, Start, hottest
from kmp.theory.event import Event

_RELAXATIONS = 50  # after which a float64 has forgotten the start


class HeatEquation:
    """nu dT/dt = conductance x (T_left - 2 T + T_right), from a start.

    Attributes:
        conductance: The conductivity over the rate: 1/2 for the paper's events.
        hottest: The highest temperature put in, or 1 if that is 0.
        decay: The modes' rates, [mode].
        shapes: The modes, [cell, mode], orthonormal under the weights nu.
        drops: Each mode's left value less its right one, [bond, mode].
        limit: The temperatures at infinite time, [cell].
        limit_drop: Their left value less the right one, [bond].
        amplitudes: The start less the limit, [mode].
        settled: A time from which nothing changes.
    """

    def __init__(self, chain: Chain, start: Start, event: Event) -> None:
        self.nu = nu = np.array(chain.nu, dtype=float)
        self.initial = initial = start.temperatures(chain)
        self.conductance, self.hottest = event.weights(1, 0), hottest(chain, start) or 1.0
        bonds = chain.cells + 1
        drop = np.eye(bonds, chain.cells, -1) - np.eye(bonds, chain.cells)
        if chain.baths:
            left, right = chain.baths
            self.limit = np.linspace(left, right, bonds + 1)[1:-1]
            self.limit_drop = np.full(bonds, (left - right) / bonds)
        else:
            drop[[0, -1]] = 0
            self.limit = np.full(chain.cells, np.average(initial, weights=nu))
            self.limit_drop = np.zeros(bonds)

        # The Laplacian is the square of the drop. Factorising that root keeps the slow modes
        # accurate when nu differs by millions from one cell to the next. scipy's svd would
        # hold the interpreter's lock, and so stop the clock that shows a sign of life.
        on_bonds, roots, on_cells = np.linalg.svd(drop / np.sqrt(nu), full_matrices=False)
        if not chain.baths:
            roots[-1] = 0  # the conserved energy
        self.decay: Floats = roots**2 * self.conductance
        self.settled = _RELAXATIONS / self.decay.min(where=roots > 0, initial=np.inf)
        self.shapes: Floats = np.ascontiguousarray(on_cells.T / np.sqrt(nu)[:, None])
        self.drops: Floats = on_bonds * roots * drop.any(axis=1, keepdims=True)
        self.amplitudes: Floats = self.shapes.T @ (nu * (initial - self.limit))

    def temperature(self, times: Floats) -> Floats:
        """[time, cell]. Written as the change since the start, which is then met exactly."""
        decayed = np.expm1(-np.outer(np.minimum(times, self.settled), self.decay))
        return np.maximum(self.initial + decayed * self.amplitudes @ self.shapes.T, 0)

    def drop(self, times: Floats) -> Floats:
        """The left temperature less the right one, [time, bond]."""
        transient = np.exp(-np.outer(times, self.decay)) * self.amplitudes @ self.drops.T
        return self.limit_drop + transient

    def heat(self, times: Floats) -> Floats:
        """The time integral of the mean current of Eq. 7, [time, bond]."""
        transient = special.exprel(-np.outer(times, self.decay)) * self.amplitudes @ self.drops.T
        return times[:, None] * (self.limit_drop + transient) * self.conductance + 0.0
