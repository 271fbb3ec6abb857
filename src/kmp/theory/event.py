"""All that the moment equations need to know of one event, which is one exchange on one bond.

An event moves the energy p × (left energy) - q × (right energy) to the right. The random *weights*
p and q do not depend on the state.

Write a cell's energy as a random *hidden temperature* h times an independent Gamma(nu) variate, so
that <h^r> = <energy^r>/(nu)_r, where (nu)_r = nu (nu + 1) ... (nu + r - 1). The event moves h_left
a fraction p of the way to h_right, and h_right a fraction q of the way to h_left.

Gamma-tilde is the covariance of the hidden temperatures. In local equilibrium, where each energy
has a Gamma law, h does not fluctuate. `docs/model.md` has the argument.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from kmp._util.arguments import numbers, shown
from kmp.model import Chain, Floats, Start
from kmp.theory.moment_algebra import rising


class Event(NamedTuple):
    """The two parameters of an event that do not depend on the cells that take part."""

    exchanged: int  # k, the pairs of degrees of freedom that each side offers (1 in the paper)
    bath_correlation: tuple[float, float]  # the variances of the left and right baths' temperatures

    def weight_moment(self, r: int, s: int) -> float:
        """E[p^r q^s] (nu_left)_r (nu_right)_s, which is the same on every bond, even at a bath.

        The weights are p = u f and q = (1 - u) g, with u, f and g independent. The cells offer the
        fractions f and g of their energies, each Beta(k, nu - k). The split u is Beta(k, k). So

            E[u^r (1 - u)^s] = (k)_r (k)_s / (2 k)_(r + s),    E[f^r] = (k)_r / (nu_left)_r
        """
        k = self.exchanged
        return (rising(k, r) * rising(k, s)) ** 2 / rising(2 * k, r + s)


def event_of(chain: Chain, bath_correlation: ArrayLike | None = None, degree: int = 2) -> Event:
    """The event of a chain, with a user's `bath_correlation` in place of the chain's if given.

    `degree` is that of the highest moments to be solved for. Up to degree 2 the equations make
    sense for any `bath_correlation`, even a negative one, which no bath can have.
    """
    if bath_correlation is None:
        return Event(chain.exchanged, chain.bath_correlation)

    variances = numbers("bath_correlation", bath_correlation)
    what_was_given = f"bath_correlation is {shown(variances.tolist())}"
    if variances.shape not in ((), (2,)) or not np.isfinite(variances).all():
        raise ValueError(f"{what_was_given}: give one finite number, or two")
    if np.any(variances != 0) and not chain.baths:
        raise ValueError(f"{what_was_given}, but the chain has no baths: leave it out")
    if degree > 2 and chain.baths:
        fluctuates_at_zero_temperature = (variances > 0) & np.equal(chain.baths, 0)
        if np.any(variances < 0) or np.any(fluctuates_at_zero_temperature):
            raise ValueError(
                f"{what_was_given}: beyond degree 2 it is the variance of a Gamma law, "
                "so give 0 or more, and 0 for a bath at zero temperature"
            )
    left, right = np.broadcast_to(variances, 2)
    return Event(chain.exchanged, (float(left), float(right)))


def start_or_default(chain: Chain, start: Start | None) -> Start:
    """The caller's start or, if there is none, one that will do for a stationary state.

    Between baths every start leads to the same state, so the default has no energy in any cell.
    """
    if start is not None:
        return start
    if not chain.baths:
        raise ValueError("an isolated chain keeps its energy: give its start too")
    return Start.fixed(0.0)


def gamma_central_moments(variance: Floats | float, scale: Floats | float, degree: int) -> Floats:
    """The central moments m_0 to m_degree of a Gamma law, stacked along the first axis.

    The law's mean is variance/scale, and m_(r + 1) = r (scale m_r + variance m_(r - 1)). A negative
    scale gives the law's mirror image, and a scale of 0 gives a normal law.
    """
    moments = [np.ones_like(variance), np.zeros_like(variance)]
    for r in range(1, degree):
        moments.append(r * (scale * moments[r] + variance * moments[r - 1]))
    return np.array(moments[: degree + 1], dtype=float)
