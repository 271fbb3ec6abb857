"""Sums over realisations that merge without losing digits.

At nu = 2^20 a variance is 1e-6 of the squared mean, so powers are taken about an origin near the
data: the first realisation. Only +, - and x are used, one element at a time, which round alike
on every processor.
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
    """With d an observable less its origin, and x, y the d of the cells of a pair i < j."""

    realisations: int
    origin: Floats  # [time, observable]
    powers: Floats  # [4, time, observable]: d, d^2, d^3, d^4; the last two for energies only
    products: Floats  # [4, time, pair]: xy, x^2 y, x y^2, x^2 y^2
    offers: Floats  # [4, cell]: the first four powers of a pair energy at the last time
    counts: NDArray[np.int64]  # [cell, bin]: the histogram of that pair energy
    # [entry + 1]: the squared deviations of `compiled.averages`, then their degrees of freedom
    scatter: Floats = np.zeros(0)
    # For higher moments, the powers again in each group of realisations:
    energy_groups: Floats = np.zeros((4, 0, 0, GROUPS))  # [4, time, cell, group]
    heat_groups: Floats = np.zeros((2, 0, 0, GROUPS))  # [2, time, bond, group]
    # In place of `offers` and `counts`, with hidden temperatures: a bin's chance, that less its
    # chance at the start, and the square of the latter.
    chances: Floats = np.zeros((3, 0, HISTOGRAM_BINS))  # [3, cell, bin]

    @classmethod
    def zeros(cls, run: Run, realisations: int) -> Sums:
        times, binned = len(run.times), run.chain.cells * run.histogram
        grouped, drawn = times * run.higher_moments, 0 if run.setup.is_hidden else binned
        return cls(
            realisations,
            origin=np.zeros((times, run.observable_count)),
            powers=np.zeros((4, times, run.observable_count)),
            products=np.zeros((4, times, run.pair_count)),
            offers=np.zeros((4, drawn)),
            counts=np.zeros((drawn, HISTOGRAM_BINS), np.int64),
            scatter=np.zeros(run.average_count + bool(run.average_count)),
            energy_groups=np.zeros((4, grouped, run.chain.cells, GROUPS)),
            heat_groups=np.zeros((2, grouped, run.chain.cells + 1, GROUPS)),
            chances=np.zeros((3, binned - drawn, HISTOGRAM_BINS)),
        )

    @property
    def group_sizes(self) -> Floats:
        return (self.realisations + np.arange(GROUPS - 1.0, -1, -1)) // GROUPS

    def shifted(self, shift: Floats) -> Sums:
        """The same sums about origin - shift, by the binomial theorem."""
        c, (s1, s2, _, _), cells = shift, self.powers, self.origin.shape[1] // 2 - 1
        powers = shifted_powers(self.powers, self.realisations, c)
        powers[2:, :, cells:] = 0
        products = self.products
        if products.size:
            i, j = np.triu_indices(cells, 1)
            a, b = c[:, i], c[:, j]
            xy, xxy, xyy, xxyy = products
            # First x moves, then y.
            xxy, xy = xxy + a * (2 * xy + a * s1[:, j]), xy + a * s1[:, j]
            xxyy, xyy = xxyy + a * (2 * xyy + a * s2[:, j]), xyy + a * s2[:, j]
            x, xx = powers[0][:, i], powers[1][:, i]
            xyy, xy = xyy + b * (2 * xy + b * x), xy + b * x
            xxyy, xxy = xxyy + b * (2 * xxy + b * xx), xxy + b * xx
            products = np.stack([xy, xxy, xyy, xxyy])
        moved = self._replace(origin=self.origin - shift, powers=powers, products=products)
        if not self.energy_groups.size:
            return moved
        return moved._replace(
            energy_groups=shifted_powers(self.energy_groups, self.group_sizes, c[:, :cells, None]),
            heat_groups=shifted_powers(self.heat_groups, self.group_sizes, c[:, cells:-1, None]),
        )

    def centred(self) -> Sums:
        """The same sums about the mean."""
        return self.shifted(-self.powers[0] / self.realisations)

    def merged(self, other: Sums) -> Sums:
        other = other.shifted(other.origin - self.origin)
        names = [name for name in self._fields if name != "origin" and np.size(getattr(self, name))]
        return self._replace(**{name: getattr(self, name) + getattr(other, name) for name in names})


def shifted_powers(powers: Floats, count: Floats | int, shift: Floats) -> Floats:
    """From the sums of d, d^2, ... over `count` values to those of d + shift, by Horner's rule."""
    shifted = np.empty_like(powers)
    for r in range(1, len(powers) + 1):
        total = count
        for lower in range(1, r + 1):
            total = math.comb(r, lower) * powers[lower - 1] + shift * total
        shifted[r - 1] = total
    return shifted
