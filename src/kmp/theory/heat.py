"""The discrete heat equation (Eq. 20), solved by its eigenmodes.

    nu dT/ds = conductance × (T_left - 2 T + T_right)

T is a cell's temperature, and T_left and T_right belong to its neighbours or baths. The solution is

    T(s) = limit + the sum over the modes of amplitude × exp(-decay × s) × shape

Every time in this file is s = rate × t, the mean number of exchanges per bond. Bond b lies to the
left of cell b, so there are cells + 1 bonds. A bond's *drop* is the value on its left less that on
its right. An isolated chain keeps its two end bonds in every array, with a drop of 0.
"""

import numpy as np
from scipy import special

from kmp.model import Chain, Floats, Start, hottest
from kmp.theory.event import Event

BATH_BONDS = [0, -1]  # an index that picks the two end bonds from an axis of bonds
_RELAXATIONS_TO_SETTLE = 50  # exp(-50) is far below the precision of a float64


class HeatEquation:
    """The temperatures of one chain at all times, from one start.

    Attributes:
        nu: Half the number of degrees of freedom, as floats, [cell].
        has_baths: Whether the chain lies between baths, and is not isolated.
        conductance: The mean heat per exchange and per unit of drop: 1/2 in the paper's model.
        unit: The highest temperature of the start and the baths, or 1 if that is 0. Moments of a
            high degree are held in powers of this unit, so that none overflows.
        initial: The temperatures at time 0, [cell].
        limit: The temperatures at infinite time, [cell].
        limit_drop: The drops of the temperature at infinite time, [bond].
        decay: The modes' rates of decay, fastest first, [mode].
        shapes: The modes, [cell, mode], orthonormal under the weights nu.
        drops: The drops of the modes, [bond, mode]. A mode's value in a bath is 0.
        amplitudes: The coefficients of `initial - limit` as a sum of the modes, [mode].
        settled: The time after which the chain is treated as stationary.
    """

    def __init__(self, chain: Chain, start: Start, event: Event) -> None:
        self.nu = np.array(chain.nu, dtype=float)
        self.has_baths = chain.baths is not None
        self.conductance = event.weight_moment(1, 0)  # nu × the mean fraction a cell passes on
        self.initial = start.temperatures(chain)
        highest = hottest(chain, start)
        self.unit = highest if highest > 0 else 1.0

        bonds = chain.cells + 1
        if chain.baths:
            left, right = chain.baths
            self.limit = np.linspace(left, right, bonds + 1)[1:-1]
            self.limit_drop = np.full(bonds, (left - right) / bonds)
        else:
            self.limit = np.full(chain.cells, np.average(self.initial, weights=self.nu))
            self.limit_drop = np.zeros(bonds)

        eigenvalues, self.shapes, self.drops = _modes(self.nu, has_baths=self.has_baths)
        self.decay: Floats = eigenvalues * self.conductance
        self.amplitudes: Floats = self.shapes.T @ (self.nu * (self.initial - self.limit))
        slowest_decay = self.decay.min(where=eigenvalues > 0, initial=np.inf)
        self.settled = _RELAXATIONS_TO_SETTLE / slowest_decay

    def temperature(self, times: Floats) -> Floats:
        """The temperatures, [time, cell]. A time may be infinite."""
        # Written as initial + change, not limit + remainder, so that time 0 has no rounding error.
        relative_change = np.expm1(-np.outer(np.minimum(times, self.settled), self.decay))
        change = (relative_change * self.amplitudes) @ self.shapes.T
        return np.maximum(self.initial + change, 0)

    def drop(self, times: Floats) -> Floats:
        """The drop of the temperature across each bond, [time, bond]."""
        remaining = np.exp(-np.outer(times, self.decay))
        return self.limit_drop + (remaining * self.amplitudes) @ self.drops.T

    def mean_heat(self, times: Floats) -> Floats:
        """The mean energy moved rightwards since time 0: the integral of Eq. 7, [time, bond]."""
        # exprel(-x) = (1 - exp(-x))/x is the mean of a mode's exponential since time 0.
        mean_remaining = special.exprel(-np.outer(times, self.decay))
        mean_drop = self.limit_drop + (mean_remaining * self.amplitudes) @ self.drops.T
        return times[:, None] * mean_drop * self.conductance + 0.0  # + 0.0 turns -0.0 into 0.0


def _modes(nu: Floats, *, has_baths: bool) -> tuple[Floats, Floats, Floats]:
    """The eigenvalues, shapes and drops of the modes, as `HeatEquation` describes them.

    With B the matrix that takes the cells' values to the bonds' drops, the Laplacian is -B' B, and
    a mode obeys B' B shape = eigenvalue × nu × shape. The eigenvalues are therefore the squares of
    the singular values of B/sqrt(nu). Unlike diagonalising B' B, the SVD keeps the slow modes
    accurate when nu differs by millions from one cell to the next.
    """
    cells = len(nu)
    to_drops = np.eye(cells + 1, cells, k=-1) - np.eye(cells + 1, cells)  # B, [bond, cell]
    if not has_baths:
        to_drops[BATH_BONDS] = 0

    # Use numpy's svd: scipy's holds Python's global lock, which would freeze the progress display.
    on_bonds, singular_values, on_cells = np.linalg.svd(to_drops / np.sqrt(nu), full_matrices=False)
    if not has_baths:
        # These are 0 but for rounding: the energy is conserved, and the end bonds carry nothing.
        singular_values[-1] = 0
        on_bonds[BATH_BONDS] = 0
    shapes = np.ascontiguousarray(on_cells.T / np.sqrt(nu)[:, None])
    return singular_values**2, shapes, on_bonds * singular_values
