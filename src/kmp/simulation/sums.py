"""Sums over realisations that merge without losing digits.

At nu = 2^20 a variance is 1e-6 of the squared mean, so powers are taken about an origin near the
data: the first realisation. Only +, - and x are used, one element at a time, which round alike
on every processor.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kmp.model import HISTOGRAM_BINS, Floats
from kmp.simulation.work import Run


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

    @classmethod
    def zeros(cls, run: Run, realisations: int) -> Sums:
        times, cells = len(run.times), run.chain.cells if run.histogram else 0
        return cls(
            realisations,
            origin=np.zeros((times, run.observables)),
            powers=np.zeros((4, times, run.observables)),
            products=np.zeros((4, times, run.measured_pairs)),
            offers=np.zeros((4, cells)),
            counts=np.zeros((cells, HISTOGRAM_BINS), np.int64),
            scatter=np.zeros(run.averages + bool(run.averages)),
        )

    def shifted(self, shift: Floats) -> Sums:
        """The same sums about origin - shift, by the binomial theorem."""
        n, c = self.realisations, shift
        s1, s2, s3, s4 = self.powers
        cells = self.origin.shape[1] // 2 - 1
        powers = np.stack(
            [
                s1 + c * n,
                s2 + c * (2 * s1 + c * n),
                s3 + c * (3 * s2 + c * (3 * s1 + c * n)),
                s4 + c * (4 * s3 + c * (6 * s2 + c * (4 * s1 + c * n))),
            ]
        )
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
        return self._replace(origin=self.origin - shift, powers=powers, products=products)

    def centred(self) -> Sums:
        """The same sums about the mean."""
        return self.shifted(-self.powers[0] / self.realisations)

    def merged(self, other: Sums) -> Sums:
        other = other.shifted(other.origin - self.origin)
        return Sums(
            self.realisations + other.realisations,
            self.origin,
            self.powers + other.powers,
            self.products + other.products,
            self.offers + other.offers,
            self.counts + other.counts,
            self.scatter + other.scatter,
        )
