"""Convert the moments of the hidden temperatures to moments of energy/nu.

A cell's energy/nu is a random *hidden temperature* (`theory/event.py`) times an independent Gamma
variate of shape nu and mean 1. Write the first factor as T + d, with T its mean, and the second as
1 + e. Then energy/nu deviates from its mean by

    d (1 + e) + T e
"""

import math

import numpy as np

from kmp.model import Floats
from kmp.quantities import Arrays
from kmp.theory.any_degree import monomials
from kmp.theory.any_degree.hierarchy import Hierarchy
from kmp.theory.any_degree.monomials import Indices
from kmp.theory.event import gamma_central_moments

# The skewness and kurtosis are NaN where the variance is below this fraction of what it would be
# in equilibrium at the hottest temperature.
_LEAST_VARIANCE = 1e-9


def energy_weights(nu: Floats | int, temperature: Floats, degree: int) -> Floats:
    """Weights w[r, j, ...] such that the r-th central moment of energy/nu is sum_j w[r, j] <d^j>.

    By the binomial theorem w[r, j] = C(r, j) T^(r - j) <(1 + e)^j e^(r - j)>, for r <= `degree`.
    The trailing axes have the shape of `temperature`, with which `nu` must broadcast.
    """
    inverse_nu = 1 / np.asarray(nu, float)
    e_moments = gamma_central_moments(variance=inverse_nu, scale=inverse_nu, degree=degree)
    weights = np.zeros((degree + 1, degree + 1, *temperature.shape))
    for r, j in zip(*np.tril_indices(degree + 1), strict=True):  # every j <= r
        mean_over_e = sum(math.comb(j, n) * e_moments[r - j + n] for n in range(j + 1))
        weights[r, j] = math.comb(r, j) * temperature ** (r - j) * mean_over_e
    return weights


class Marginals:
    """The moments of each cell by itself, up to `hierarchy.degree`, which must be 4 or more.

    With `pairs`, it also keeps the joint moments of two cells that `product_variance` needs. Values
    take the hottest temperature as the unit of energy, unless a method says otherwise.

    Attributes:
        hidden: The central moments of the hidden temperature, [power, time, cell].
    """

    def __init__(self, hierarchy: Hierarchy, times: Floats, *, pairs: bool) -> None:
        cells = hierarchy.chain.cells
        self._unit = hierarchy.heat.unit
        self._nu = hierarchy.heat.nu
        self._temperature = hierarchy.temperature(times)  # [time, cell]
        i, j = np.triu_indices(cells if pairs else 0, k=1)  # all i < j, or two empty arrays
        self._pairs = (i, j)

        # These are the indices, among all the hierarchy's moments, of <d_i^r> and <d_i^r d_j^s>.
        single = monomials.of_single_cells(cells, hierarchy.degree)  # [r, cell]
        joint = _monomials_of_pairs(cells, i, j)
        values = hierarchy.solve(times, np.append(single, joint)).T  # [monomial, time]
        by_cell = values[: single.size].reshape(*single.shape, len(times))  # [r, cell, time]
        self.hidden = by_cell.mT
        # This is <d_i^r d_j^s>, [r, s, time, pair].
        by_pair = values[single.size :].reshape(*joint.shape, len(times))
        self._joint = by_pair.mT

        # The hierarchy gives degree 4 as cumulants. Adding <ab><cd> + <ac><bd> + <ad><bc> to the
        # cumulant of a b c d gives its moment.
        variance = self.hidden[2]
        self._fourth_cumulant = self.hidden[4].copy()
        self.hidden[4] += 3 * variance**2
        self._joint[2, 2] += variance[:, i] * variance[:, j] + 2 * self._joint[1, 1] ** 2

    def central(self, degree: int, nu: Floats) -> Floats:
        """The central moments of energy/nu, [power, time, cell].

        Pass an infinite `nu` for the moments of the hidden temperature.
        """
        weights = energy_weights(nu, self._temperature, degree)
        return (weights * self.hidden[: degree + 1]).sum(axis=1)

    def product_variance(self, nu: Floats) -> Floats:
        """The variance of the product of two cells' deviations in energy/nu, [time, pair i < j].

        Pass an infinite `nu` for the deviations of their hidden temperatures.
        """
        i, j = self._pairs
        weights = energy_weights(nu, self._temperature, degree=2)[2]  # [power of d, time, cell]
        weights_of_i = weights[:, None][..., i]  # [r, 1, time, pair]
        weights_of_j = weights[..., j]  # [s, time, pair]
        mean_square = (weights_of_i * weights_of_j * self._joint).sum(axis=(0, 1))
        return mean_square - self._joint[1, 1] ** 2

    def higher_moments(self) -> Arrays:
        """The quantities of degrees 3 and 4, in the user's unit of energy, each [time, cell]."""
        _, _, variance, third = self.central(3, self._nu)
        is_resolved = variance > _LEAST_VARIANCE * (1 / self._nu)
        variance = np.where(is_resolved, variance, np.nan)
        # The kurtosis is the excess over 3. A cell's correlations of degrees 3 and 4 with itself
        # are the central moments of its hidden temperature. Adding 0.0 turns -0.0 into 0.0.
        return {
            "skewness": third / variance**1.5,
            "kurtosis": self._fourth_cumulant_of_energy() / variance**2,
            "correlation3": self.hidden[3] * self._unit**3 + 0.0,
            "correlation4": self.hidden[4] * self._unit**4 + 0.0,
        }

    def _fourth_cumulant_of_energy(self) -> Floats:
        """The fourth cumulant of energy/nu, [time, cell].

        It is that of a product of two independent factors: the hidden temperature, with mean t and
        cumulants k2, k3 and k4, and the Gamma variate, with mean 1 and variance v.
        """
        t = self._temperature
        k2 = self.hidden[2]
        k3 = self.hidden[3]
        k4 = self._fourth_cumulant
        v = 1 / self._nu
        return (
            k4
            + 6 * v * (k4 + 2 * k2**2 + 2 * t * k3)
            + v**2 * (11 * k4 + 30 * k2**2 + 36 * t * k3 + 36 * t**2 * k2)
            + 6 * v**3 * (k4 + 3 * k2**2 + 4 * t * k3 + 6 * t**2 * k2 + t**4)
        )


def _monomials_of_pairs(cells: int, i: Indices, j: Indices) -> Indices:
    """The monomial numbers (`monomials.py`) of d_i^r d_j^s, for r, s <= 2: [r, s, pair]."""
    variable = np.eye(cells, dtype=int)  # row i has the powers of d_i
    r = np.arange(3)[:, None, None, None]
    s = np.arange(3)[None, :, None, None]
    return monomials.number(r * variable[i] + s * variable[j])
