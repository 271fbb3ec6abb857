"""From the hidden temperatures back to energy/nu, which is one times a Gamma variate of mean 1."""

import math

import numpy as np

from kmp.model import Floats
from kmp.quantities import Arrays
from kmp.theory.any_degree import monomials
from kmp.theory.any_degree.hierarchy import Hierarchy
from kmp.theory.event import gamma_moments

_RESOLVED = 1e-9  # the least variance that has a shape, over the hottest cell's in equilibrium


def to_energy(nu: Floats | int, temperature: Floats, degree: int) -> Floats:
    """[r, j, ...]: the weight of the hidden central moment j in the central moment r of energy/nu.

    With d and e the deviations of the two factors, that of energy/nu is d (1 + e) + T e.
    """
    of_e = gamma_moments(1 / np.asarray(nu, float), 1 / np.asarray(nu, float), degree)
    weights = np.zeros((degree + 1, degree + 1, *temperature.shape))
    for r, j in zip(*np.tril_indices(degree + 1), strict=True):
        mixed = sum(math.comb(j, n) * of_e[r - j + n] for n in range(j + 1))
        weights[r, j] = math.comb(r, j) * temperature ** (r - j) * mixed
    return weights


class Marginals:
    """Each cell by itself, to degree 4 or more, in powers of `unit`.

    Attributes:
        temperature: [time, cell].
        hidden: The central moments of the hidden temperature, [power, time, cell].
    """

    def __init__(self, hierarchy: Hierarchy, times: Floats, pairs: bool) -> None:
        chain, cells, degree = hierarchy.chain, hierarchy.chain.cells, hierarchy.degree
        self.unit, self._nu = hierarchy.unit, hierarchy.heat.nu
        self.temperature = hierarchy.heat.temperature(chain.rate * times) / self.unit
        self._pairs = i, j = np.triu_indices(cells if pairs else 0, 1)
        one, n = np.eye(cells, dtype=int), np.arange(3)[:, None, None]
        shared = monomials.number(n[:, None] * one[i] + n * one[j])
        own = monomials.own(cells, degree)
        found = hierarchy.at(times, np.append(own, shared)).T
        self.hidden = found[: own.size].reshape(*own.shape, len(times)).swapaxes(-1, -2)
        self._shared = found[own.size :].reshape(*shared.shape, len(times)).swapaxes(-1, -2)
        self._cumulant = self.hidden[4].copy()
        self.hidden[4] += 3 * self.hidden[2] ** 2
        self._shared[2, 2] += (
            self.hidden[2][:, i] * self.hidden[2][:, j] + 2 * self._shared[1, 1] ** 2
        )

    def central(self, degree: int, nu: Floats) -> Floats:
        """Of energy/nu, [power, time, cell]. An infinite nu leaves the hidden temperature."""
        return (to_energy(nu, self.temperature, degree) * self.hidden[: degree + 1]).sum(1)

    def product_variance(self, nu: Floats) -> Floats:
        """Likewise, that of the product of two cells' deviations, [time, pair i < j]."""
        weights, (i, j) = to_energy(nu, self.temperature, 2)[2], self._pairs
        square = (weights[:, None][..., i] * weights[..., j] * self._shared).sum(axis=(0, 1))
        return square - self._shared[1, 1] ** 2

    def shape(self) -> Arrays:
        """The quantities of degrees 3 and 4, in the caller's units."""
        (_, _, variance, third), (c2, c3) = self.central(3, self._nu), self.hidden[2:4]
        t, e, k4 = self.temperature, 1 / self._nu, self._cumulant
        # The law of total cumulance, with the hidden temperature as the condition.
        fourth = (
            k4
            + 6 * e * (k4 + 2 * c2**2 + 2 * t * c3)
            + e**2 * (11 * k4 + 30 * c2**2 + 36 * t * c3 + 36 * t**2 * c2)
            + 6 * e**3 * (k4 + 3 * c2**2 + 4 * t * c3 + 6 * t**2 * c2 + t**4)
        )
        variance = np.where(variance > _RESOLVED * e, variance, np.nan)
        return {
            "skewness": third / variance**1.5,
            "kurtosis": fourth / variance**2,
            "correlation3": c3 * self.unit**3 + 0.0,
            "correlation4": self.hidden[4] * self.unit**4 + 0.0,
        }
