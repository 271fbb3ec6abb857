"""All that the moment equations need to know of one event.

An event moves p x (left energy) - q x (right energy), and the weights p and q do not depend on the
state. Write a cell's energy as a *hidden temperature* times a Gamma(nu) variate, so that the r-th
moment of the one is that of the other over the rising factorial (nu)_r. The same event then takes
the left hidden temperature a fraction p of the way to the right one, and the right one a fraction q
of the way to the left. Gamma-tilde is their covariance, and a Gamma law has no spread in them.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from kmp._util.arguments import numbers, shown
from kmp.model import Chain, Floats, Start


class Event(NamedTuple):
    exchanged: int  # the pairs that each side brings
    bath_correlation: tuple[float, float]  # the variances of the baths' temperatures

    def weights(self, r: int, s: int) -> float:
        """E[p^r q^s] (nu_left)_r (nu_right)_s, which is the same on every bond, a bath's too."""
        k = self.exchanged
        return (rising(k, r) * rising(k, s)) ** 2 / rising(2 * k, r + s)


def event_of(chain: Chain, bath_correlation: ArrayLike | None = None, degree: int = 2) -> Event:
    """The chain's own, or with other baths, whose coefficient may be negative up to degree 2."""
    if bath_correlation is None:
        return Event(chain.exchanged, chain.bath_correlation)
    values = numbers("bath_correlation", bath_correlation)
    given = f"bath_correlation is {shown(values.tolist())}"
    if values.shape not in ((), (2,)) or not np.isfinite(values).all():
        raise ValueError(f"{given}: give one finite number, or two")
    if values.any() and not chain.baths:
        raise ValueError(f"{given}, but the chain has no baths: leave it out")
    if degree > 2 and np.any((values < 0) | ((values > 0) & np.equal(chain.baths or 0, 0))):
        raise ValueError(
            f"{given}: beyond degree 2 it is the variance of a Gamma law, so give 0 or more, "
            "and 0 for a bath at zero temperature"
        )
    left, right = np.broadcast_to(values, 2)
    return Event(chain.exchanged, (float(left), float(right)))


def start_of(chain: Chain, start: Start | None) -> Start:
    """For the stationary state, which between baths is the same from any start."""
    if start is None and not chain.baths:
        raise ValueError("an isolated chain keeps its energy: give its start too")
    return start or Start.fixed(0.0)


def rising(nu: int, n: int) -> int:
    return math.perm(nu + n - 1, n)


def gamma_moments(variance: Floats | float, scale: Floats | float, degree: int) -> Floats:
    """The central moments of a Gamma law, whose mean is variance/scale: [power, ...]."""
    moments = [np.ones_like(variance), np.zeros_like(variance)]
    for r in range(1, degree):
        moments.append(r * (scale * moments[r] + variance * moments[r - 1]))
    return np.array(moments[: degree + 1], dtype=float)
