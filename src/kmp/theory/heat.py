"""The discrete heat equation (Eq. 20), solved by its eigenmodes.

Time is counted in exchanges per bond, that is rate x t.
"""

import numpy as np
from scipy import linalg, special

from kmp.model import Chain, Floats


class HeatEquation:
    """nu dT/dt = (T_left - 2 T + T_right)/2 from given temperatures.

    Attributes:
        decay: The modes' rates, [mode].
        shapes: The modes, [cell, mode], orthonormal under the weights nu.
        drops: Each mode's left value less its right one, [bond, mode].
        limit: The temperatures at infinite time, [cell].
        limit_drop: Their left value less the right one, [bond].
        amplitudes: The start less the limit, [mode].
    """

    def __init__(self, chain: Chain, initial: Floats) -> None:
        self.nu = nu = np.array(chain.nu, dtype=float)
        self.initial = initial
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
        # accurate when nu differs by millions from one cell to the next.
        on_bonds, roots, on_cells = linalg.svd(drop / np.sqrt(nu), full_matrices=False)
        if not chain.baths:
            roots[-1] = 0  # the conserved energy
        self.decay: Floats = roots**2 / 2
        self.shapes: Floats = np.ascontiguousarray(on_cells.T / np.sqrt(nu)[:, None])
        self.drops: Floats = on_bonds * roots * drop.any(axis=1, keepdims=True)
        self.amplitudes: Floats = self.shapes.T @ (nu * (initial - self.limit))

    def temperature(self, times: Floats) -> Floats:
        """[time, cell]. Written as the change since the start, which is then met exactly."""
        change = np.expm1(-np.outer(times, self.decay)) * self.amplitudes @ self.shapes.T
        return np.maximum(self.initial + change, 0)

    def heat(self, times: Floats) -> Floats:
        """The time integral of the mean current of Eq. 7, [time, bond]."""
        transient = special.exprel(-np.outer(times, self.decay)) * self.amplitudes @ self.drops.T
        return times[:, None] * (self.limit_drop + transient) / 2 + 0.0
