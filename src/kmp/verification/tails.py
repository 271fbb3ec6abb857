"""The law of a measured energy, as far as its errors depend on it.

Theory gives every mean and variance, and in a short chain the higher moments too. Where it does
not, one rule stands in: the law is a Gamma law of that variance, whose tail falls off over the
largest *jump* that an event makes nearby. In equilibrium that is the true law.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from kmp.model import Floats, hottest
from kmp.tables.runs import RunTables
from kmp.theory.event import gamma_moments

RESOLUTION = 1e-9  # of the exact values, relative to their scale


class ExpectedError(NamedTuple):
    """What theory expects of a quantity's errors. Each part broadcasts to its values."""

    deviation: Floats  # the standard error times the root of the realisations
    doubt: Any  # the relative error of that: 0 if it is exact, infinite for a mere guess
    tail: Floats  # the kurtosis of the energy or heat behind it
    degree: int  # in that energy or heat
    slack: Floats | float  # how far the exact value itself may be out

    def last(self) -> "ExpectedError":
        """At the last time alone."""
        return ExpectedError(*(each[-1:] if np.ndim(each) == 2 else each for each in self))  # type: ignore[index, arg-type]


class Law:
    """Of each cell's energy/nu or hidden temperature, [time, cell]. `central` is from theory."""

    def __init__(self, nu: Floats, mean: Floats, central: Floats, jump: Floats) -> None:
        self.nu, self.mean, self.central, self.scale = nu, mean, central, jump / nu
        self.variance = np.maximum(central[2], 0)
        self.tail = kurtosis(self.variance, self.scale)
        moments, is_exact = self._moments(4)
        np.divide(moments[4], self.variance**2, self.tail, where=is_exact & (self.variance > 0))

    def of_mean(self) -> ExpectedError:
        return ExpectedError(root(self.variance), 0, self.tail, 1, RESOLUTION)

    def of(self, value: Callable[..., Floats], degree: int) -> ExpectedError:
        """For a function of the mean and of the central moments up to `degree`, to first order."""
        m, is_exact = self._moments(2 * degree)
        point, slopes = np.array([self.mean, *m[2 : degree + 1]]), []
        for one in np.eye(degree)[..., None, None]:  # a complex step: no difference is taken
            slopes.append(value(*(point + 1e-60j * one)).imag / 1e-60)
        slopes[0] = slopes[0] - sum(r * m[r - 1] * slopes[r - 1] for r in range(3, degree + 1))
        terms = list(enumerate(slopes, 1))
        variance = sum(a * b * (m[p + q] - m[p] * m[q]) for p, a in terms for q, b in terms)
        slack = RESOLUTION * 10 ** (degree - 2) / self.nu ** (degree / 2)
        return ExpectedError(
            root(variance), np.where(is_exact, 0, np.inf), self.tail, degree, slack
        )

    def _moments(self, degree: int) -> tuple[Floats, Any]:
        """Up to that degree, and where they are exact."""
        guessed, is_certain = gamma_moments(self.variance, self.scale, degree), self.variance == 0
        if degree >= len(self.central):
            return guessed, is_certain
        # Just after a fixed start, and in a cell barely reached, rounding takes the high moments.
        relative = self.nu * self.variance
        is_kept = (relative > 1e-6) & ((relative / self.mean**2) ** (degree / 2) > RESOLUTION)
        return np.where(is_kept, self.central[: degree + 1], guessed), is_certain | is_kept


def kurtosis(variance: Floats, scale: Floats) -> Floats:
    """A Gamma law's. It is finite even with no variance."""
    return 3 + 6 * scale**2 / np.maximum(variance, 1e-100)


def jumps(run: RunTables, exchanged: int) -> Floats:
    """The energy that one event can bring a cell, over the hottest temperature: [time, cell].

    So many pairs scatter about the cell's temperature, and may come from a hotter or colder place.
    """
    chain, unit = run.chain, hottest(run.chain, run.start) or 1.0
    temperature, nu = run.values("temperature").exact, np.array(chain.nu)
    first, *later = _steps_in_reach(run, np.vstack([run.start.temperatures(chain), temperature]))
    # A few realisations keep their start long after the mean has lost it. This is one cell's pace.
    kept = np.exp(-np.outer(run.times, chain.exchanged * chain.rate / (8 * nu)))
    step = np.maximum(later, first * kept)
    if run.setup.is_hidden:
        return (nu * _of_rare_realisations(run, first) + exchanged * step) / unit
    return (exchanged**0.5 * _in_the_tail(run, unit) + exchanged * step) / unit


def _of_rare_realisations(run: RunTables, first_step: Floats) -> Floats:
    """A hidden temperature that scatters r times less than any has so far, does so rarely.

    Ahead of a front, and on the way to equilibrium, its kurtosis is found to be up to about 3 r.
    This is the jump that gives a Gamma law that kurtosis.
    """
    width, share = (
        root(run.fluctuations["central"][2]),
        run.chain.exchanged / np.array(run.chain.nu),
    )
    width = width * (hottest(run.chain, run.start) or 1.0)
    at_first = (first_step * root(share)).max() / 3  # which the sample times may have missed
    widest = np.maximum.accumulate(width.max(axis=1, initial=at_first))[:, None]
    return root(width * (widest - width) / 2)


def _in_the_tail(run: RunTables, most: float) -> Floats:
    """The temperature of the realisations that carry a cell's variance, as if log-normal."""
    mean = np.maximum(run.values("temperature").exact, RESOLUTION * most)
    nu, spread = np.array(run.chain.nu), run.values("spread").exact
    unevenness = np.maximum(nu / (nu + 1) * (1 + (spread / mean) ** 2), 1)  # 1 in equilibrium
    return np.minimum(mean * unevenness**2, most)


def _steps_in_reach(run: RunTables, temperature: Floats) -> Floats:
    """The largest step in temperature that each cell feels, from either side."""
    chain = run.chain
    sites = np.pad(temperature, [(0, 0), (1, 1)], "edge")
    sites[:, [0, -1]] = chain.baths or sites[:, [0, -1]]
    steps = np.abs(np.diff(sites))
    for end, mean, variance in zip(
        (0, -1), chain.baths or (), chain.bath_correlation, strict=False
    ):
        steps[:, end] += variance and variance**0.5 + 3 * variance / mean
    # The share of a jump that a cell passes on, from a weight's fourth moment over its second.
    passed = 3 * chain.exchanged / (np.array(chain.nu) + 3 * chain.exchanged)
    left, right = steps[:, :-1].copy(), steps[:, 1:].copy()
    for at in range(1, chain.cells):
        left[:, at] = np.maximum(left[:, at], passed[at - 1] * left[:, at - 1])
        right[:, ~at] = np.maximum(right[:, ~at], passed[-at] * right[:, -at])
    return np.maximum(left, right)


def root(variance: Any) -> Floats:
    return np.sqrt(np.maximum(variance, 0))
