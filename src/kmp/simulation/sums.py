"""The sums over realisations that a simulation fills, and how to merge them without losing digits.

At nu = 2^20 a variance is 1e-6 of the squared mean, so raw powers would lose digits. An *origin*,
the first realisation's value, is therefore subtracted before powers are taken. Only elementwise
+, - and × are used, because they round alike on every processor.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kmp.model import Floats
from kmp.run import HISTOGRAM_BINS, Run
from kmp.simulation.work import GROUPS


class Sums(NamedTuple):
    """The sums over some realisations of a run. Arrays that the run does not need are empty.

    The *observables* are the energy of each cell, then the heat through each bond, then the sum of
    those heats. Below, d is an observable minus its origin, and x and y are the d of cells i < j.
    A cell's *offer* is the energy of one of its pairs of degrees of freedom.

    Saved files (shards) store the fields by name, and omit an empty field if it has a default.
    """

    realisations: int
    origin: Floats  # [time, observable]
    powers: Floats  # [4, time, observable]: d, d^2, d^3, d^4; the last two for energies only
    products: Floats  # [4, time, pair of cells]: xy, x^2 y, x y^2, x^2 y^2
    offers: Floats  # [4, cell]: the first four powers of the offer at the last time
    counts: NDArray[np.int64]  # [cell, bin]: the histogram of that offer
    # For each quantity that is averaged over time, the squared deviations of the realisations'
    # contributions, summed (`compiled.averages`). A last item holds their degrees of freedom.
    scatter: Floats = np.zeros(0)
    # For jackknife errors of higher moments, `powers` is also summed in groups of realisations:
    energy_groups: Floats = np.zeros((4, 0, 0, GROUPS))  # [4, time, cell, group]
    heat_groups: Floats = np.zeros((2, 0, 0, GROUPS))  # [2, time, bond, group]
    # The method "hidden" simulates each cell's temperature, and works the histogram out from that.
    # These are sums of each bin's probability at the last time, of its change since time 0, and of
    # the square of that change.
    chances: Floats = np.zeros((3, 0, HISTOGRAM_BINS))  # [3, cell, bin]

    @classmethod
    def zeros(cls, run: Run, realisations: int) -> Sums:
        """Make the arrays to which the simulation will add this many realisations."""
        times = len(run.times)
        cells = run.chain.cells
        grouped_times = times if run.higher_moments else 0
        cells_with_offers = cells if run.histogram and not run.setup.is_hidden else 0
        cells_with_chances = cells if run.histogram and run.setup.is_hidden else 0
        return cls(
            realisations,
            origin=np.zeros((times, run.observable_count)),
            powers=np.zeros((4, times, run.observable_count)),
            products=np.zeros((4, times, run.pair_count)),
            offers=np.zeros((4, cells_with_offers)),
            counts=np.zeros((cells_with_offers, HISTOGRAM_BINS), np.int64),
            scatter=np.zeros(run.average_count + 1 if run.average_count else 0),
            energy_groups=np.zeros((4, grouped_times, cells, GROUPS)),
            heat_groups=np.zeros((2, grouped_times, cells + 1, GROUPS)),
            chances=np.zeros((3, cells_with_chances, HISTOGRAM_BINS)),
        )

    @property
    def cells(self) -> int:
        observables = self.origin.shape[1]  # c cells give c energies, c + 1 heats and a total heat
        return (observables - 2) // 2

    @property
    def group_sizes(self) -> Floats:
        """The number of realisations in each group. Realisation n is in group n mod `GROUPS`."""
        groups = np.arange(GROUPS, dtype=float)
        return (self.realisations + (GROUPS - 1 - groups)) // GROUPS

    def shifted(self, shift: Floats) -> Sums:
        """Return the same sums about origin - shift, so that each d becomes d + shift."""
        cells = self.cells
        powers = shifted_powers(self.powers, self.realisations, shift)
        powers[2:, :, cells:] = 0  # a heat's third and fourth powers are not kept
        sums = self._replace(origin=self.origin - shift, powers=powers)
        if self.products.size:
            sums = sums._replace(products=self._shifted_products(shift, powers))
        if self.energy_groups.size:
            energy_shift = shift[:, :cells, None]
            heat_shift = shift[:, cells:-1, None]
            sums = sums._replace(
                energy_groups=shifted_powers(self.energy_groups, self.group_sizes, energy_shift),
                heat_groups=shifted_powers(self.heat_groups, self.group_sizes, heat_shift),
            )
        return sums

    def _shifted_products(self, shift: Floats, new_powers: Floats) -> Floats:
        """Apply the binomial theorem to the products. `xxy` is the sum of x^2 y, and so on."""
        i, j = np.triu_indices(self.cells, 1)
        xy, xxy, xyy, xxyy = self.products

        # First x becomes x + a. The order matters: each line needs the old sums on its right.
        a = shift[:, i]
        y = self.powers[0][:, j]
        yy = self.powers[1][:, j]
        xxy = xxy + a * (2 * xy + a * y)
        xy = xy + a * y
        xxyy = xxyy + a * (2 * xyy + a * yy)
        xyy = xyy + a * yy

        # Then y becomes y + b, with x already shifted.
        b = shift[:, j]
        x = new_powers[0][:, i]
        xx = new_powers[1][:, i]
        xyy = xyy + b * (2 * xy + b * x)
        xy = xy + b * x
        xxyy = xxyy + b * (2 * xxy + b * xx)
        xxy = xxy + b * xx
        return np.stack([xy, xxy, xyy, xxyy])

    def centred(self) -> Sums:
        """Return the same sums about the mean, which is then their origin."""
        return self.shifted(-self.powers[0] / self.realisations)

    def merged(self, other: Sums) -> Sums:
        """Return the sums over these realisations and the other's, about `self.origin`."""
        other = other.shifted(other.origin - self.origin)
        totals = {}
        for name in self._fields:
            if name != "origin" and np.size(getattr(self, name)):
                totals[name] = getattr(self, name) + getattr(other, name)
        return self._replace(**totals)


def shifted_powers(powers: Floats, count: Floats | int, shift: Floats) -> Floats:
    """Turn the sums of d, d^2, ... over `count` values into those of d + shift, (d + shift)^2, ...

    The first axis is the power. Horner's rule evaluates the binomial theorem, in which the sum of
    d^0 is `count`:

        sum of (d + shift)^r = sum over k of comb(r, k) × shift^(r - k) × sum of d^k
    """
    shifted = np.empty_like(powers)
    for r in range(1, len(powers) + 1):
        total = count
        for k in range(1, r + 1):
            total = math.comb(r, k) * powers[k - 1] + shift * total
        shifted[r - 1] = total
    return shifted
