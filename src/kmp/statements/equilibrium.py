"""Tests of what the paper says on the equilibrium of an isolated chain (Eqs. 3 to 5).

The exact solver (kmp.theory) assumes Eq. 4 at infinite time, so would agree by construction. The
tests therefore use its solution at a finite time, long after an uneven start.

Each class is a `Statement`, whose attributes are explained in statement.py.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np

from kmp import theory
from kmp.model import Chain, Floats, Start
from kmp.statements.cases import LARGE_NU, RATE
from kmp.statements.statement import Statement, Trial
from kmp.theory import formulas

_BETA = 0.59  # the inverse temperature of the equilibrium
_RELAXATION_TIMES = 30  # Keep it under 50, beyond which the solver treats the time as infinite.


@cache
def _long_after(chain: Chain, start: Start) -> theory.Expansion:
    """The exact moments up to degree 4, once the chain has relaxed from this start."""
    time = _RELAXATION_TIMES * theory.relaxation_time(chain)
    return theory.expand(chain, start, [time], degree=4)


def _gauss_quadrature(count: int) -> tuple[Floats, Floats]:
    """The nodes and weights of Gauss's quadrature from 0 to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes.real + 1) / 2, weights.real / 2


class DetailedBalance(Statement):
    name = "detailed_balance"
    source = "Eq. 3"
    title = "An exchange obeys detailed balance"
    text = "We integrate the kernel of Eq. 1, for an exchange and for its reverse."
    limit = "any state"
    kinds = ("exchange_energies",)
    expected = 1

    def trials(self) -> Iterator[Trial]:
        for ratio in (_flux_ratio(moved=0.41, nu=(3, 7)), _flux_ratio(moved=-0.83, nu=(1, 5))):
            yield Trial("forward over backward flux", stated=self.expected, model=ratio)


@cache
def _flux_ratio(moved: float, nu: tuple[int, int]) -> float:
    """The left side of Eq. 3 over its right side, for an exchange that moves this energy."""
    forward, backward = theory.detailed_balance(moved, energies=(2.7, 4.3), nu=nu, rate=RATE)
    return forward / backward


class Dirichlet(Statement):
    name = "dirichlet"
    source = "Eq. 4"
    title = "An isolated chain's energies tend to the Dirichlet law"
    text = "We compare that law's total and its joint moments, up to degree 4, with the model's."
    limit = "long time"
    kinds = ("exchange_energies",)
    _NU = np.array([3.0, 7.0, 2.0])
    _TOTAL_ENERGY = _NU.sum() / _BETA

    def expected(self, powers: tuple[int, ...]) -> float:
        """The mean by Eq. 4 of xi_0^a xi_1^b xi_2^c for three cells, where `powers` is (a, b, c).

        With the total E fixed, the energies are E (u, (1 - u) v, (1 - u) (1 - v)) for u and v from
        0 to 1, and the element of area is E^2 (1 - u) du dv.
        """
        total = self._TOTAL_ENERGY
        nodes, weights = _gauss_quadrature(12)  # It is exact for these polynomials.
        u, v = np.meshgrid(nodes, nodes, indexing="ij")
        energies = total * np.stack([u, (1 - u) * v, (1 - u) * (1 - v)], axis=-1)
        areas = total**2 * (1 - u) * np.outer(weights, weights)
        density = formulas.dirichlet(energies, self._NU, _BETA)
        return float(np.sum(areas * density * (energies**powers).prod(axis=-1)))

    def trials(self) -> Iterator[Trial]:
        # `Start.fixed` takes temperatures: each cell's energy divided by its nu.
        all_in_the_first_cell = Start.fixed([self._TOTAL_ENERGY / self._NU[0], 0, 0])
        state = _long_after(Chain(self._NU, rate=RATE), all_in_the_first_cell)
        for powers in ((2, 1, 1), (0, 0, 4), (0, 3, 0), (1, 0, 0), (0, 0, 0)):
            yield Trial("a joint moment", stated=self.expected(powers), model=state.moment(powers))


class GammaLaw(Statement):
    name = "gamma_law"
    source = "Eq. 5"
    title = "In a large system the energies are independent Gamma variates"
    text = (
        "By Eq. 4, only the total ν of the other cells matters. So one very large cell stands for "
        "the rest of a long chain."
    )
    limit = "large system, long time"
    kinds = ("exchange_energies",)

    def expected(self, nu: int, power: int) -> float:
        """The mean by Eq. 5 of one cell's energy to this power."""
        nodes, weights = _gauss_quadrature(60)
        cutoff = 50 / _BETA  # The law's tail beyond this energy is negligible.
        energy = cutoff * nodes
        return float(cutoff * weights @ (formulas.gamma_law(energy, nu, _BETA) * energy**power))

    def trials(self) -> Iterator[Trial]:
        chain = Chain([3, 5, LARGE_NU], rate=RATE)
        state = _long_after(chain, Start.fixed([0.2, 2.9, 1 / _BETA]))
        for first_power, second_power in ((2, 2), (4, 0), (1, 3), (0, 1), (0, 0)):
            of_first_cell = self.expected(chain.nu[0], first_power)
            of_second_cell = self.expected(chain.nu[1], second_power)
            yield Trial(
                "a joint moment",
                stated=of_first_cell * of_second_cell,
                model=state.moment([first_power, second_power, 0]),
            )
