"""The equilibrium of an isolated chain (Eqs. 3 to 5).

The solver's state at infinite time has Eq. 4 built in, and would agree by construction. So here the
model is the solution in time, long after an uneven start.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np

from kmp import theory
from kmp.model import Chain, Floats, Start
from kmp.statements.statement import LARGE, RATE, Statement, Trial
from kmp.theory import formulas

_KINDS = ("exchange_energies",)
_BETA = 0.59
_LONG = 30  # relaxation times. From 50 on, the solver would take the state at infinite time.


@cache
def _long_after(chain: Chain, start: Start) -> theory.Expansion:
    return theory.expand(chain, start, [_LONG * theory.relaxation_time(chain)], degree=4)


def _nodes(count: int) -> tuple[Floats, Floats]:
    """The nodes and weights of Gauss's quadrature from 0 to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes.real + 1) / 2, weights.real / 2


class DetailedBalance(Statement):
    name, source, kinds = "detailed_balance", "Eq. 3", _KINDS
    title = "An exchange obeys detailed balance"
    text = "We integrate the kernel of Eq. 1, for an exchange and for its reverse."
    limit, expected = "any state", 1

    def trials(self) -> Iterator[Trial]:
        for nu, moved in (((3, 7), 0.41), ((1, 5), -0.83)):
            forward, backward = _fluxes(moved, nu)
            yield Trial("forward over backward flux", self.expected, forward / backward)


@cache
def _fluxes(moved: float, nu: tuple[int, int]) -> tuple[float, float]:
    return theory.detailed_balance(moved, (2.7, 4.3), nu, RATE)


class Dirichlet(Statement):
    name, source, kinds = "dirichlet", "Eq. 4", _KINDS
    title = "An isolated chain's energies tend to the Dirichlet law"
    text = "We compare that law's total and its joint moments, up to degree 4, with the model's."
    limit = "long time"
    _NU = np.array([3.0, 7.0, 2.0])

    def expected(self, powers: tuple[int, ...]) -> float:
        """The mean of the product of three cells' energies, each to its power."""
        total = self._NU.sum() / _BETA
        nodes, weights = _nodes(12)
        u, v = np.meshgrid(nodes, nodes, indexing="ij")
        energies = total * np.stack([u, (1 - u) * v, (1 - u) * (1 - v)], axis=-1)
        areas = total**2 * (1 - u) * np.outer(weights, weights)
        density = formulas.dirichlet(energies, self._NU, _BETA)
        return float(np.sum(areas * density * (energies**powers).prod(axis=-1)))

    def trials(self) -> Iterator[Trial]:
        all_in_the_first = [self._NU.sum() / _BETA / self._NU[0], 0, 0]
        model = _long_after(Chain(self._NU, rate=RATE), Start.fixed(all_in_the_first))
        for powers in ((2, 1, 1), (0, 0, 4), (0, 3, 0), (1, 0, 0), (0, 0, 0)):
            yield Trial("a joint moment", self.expected(powers), model.moment(powers))


class GammaLaw(Statement):
    name, source, kinds = "gamma_law", "Eq. 5", _KINDS
    title = "In a large system the energies are independent Gamma variates"
    text = (
        "By Eq. 4, only the total ν of the other cells matters. So one very large cell stands for "
        "the rest of a long chain."
    )
    limit = "large system, long time"

    def expected(self, nu: int, power: int) -> float:
        """The mean of one cell's energy to this power."""
        nodes, weights = _nodes(60)
        reach = 50 / _BETA
        energy = reach * nodes
        return float(reach * weights @ (formulas.gamma_law(energy, nu, _BETA) * energy**power))

    def trials(self) -> Iterator[Trial]:
        model = _long_after(Chain([3, 5, LARGE], rate=RATE), Start.fixed([0.2, 2.9, 1 / _BETA]))
        for first, second in ((2, 2), (4, 0), (1, 3), (0, 1), (0, 0)):
            product = self.expected(3, first) * self.expected(5, second)
            yield Trial("a joint moment", product, model.moment([first, second, 0]))
