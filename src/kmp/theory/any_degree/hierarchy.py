"""The central moments of the hidden temperatures, solved one degree after another.

A cell's energy is a random *hidden temperature* times a Gamma(nu) variate (`theory/event.py`). The
equations of one degree involve that degree and the lower ones only (`generator.py`).

These central moments are the paper's gamma-tilde. Solving for them, not for raw moments, loses no
digits by subtraction. But at large nu a moment of degree 4 nearly equals the sum of its three
*pairings*, the products below, and the kurtosis depends on the small remainder. So degree 4 is
solved for, and returned, as that remainder, the cumulant:

    K_abcd = <a b c d> - <a b> <c d> - <a c> <b d> - <a d> <b c>

A *state* is an array [monomial] of all the moments, numbered as in `monomials.py`, with cumulants
at degree 4. Temperatures are in units of the hottest, `heat.unit`, so that nothing overflows.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from kmp._util.progress import counted
from kmp.model import Chain, Floats, Start
from kmp.theory.any_degree import monomials, stepping
from kmp.theory.any_degree.generator import Generator
from kmp.theory.any_degree.monomials import Indices
from kmp.theory.any_degree.stepping import LinearSystem
from kmp.theory.event import Event, gamma_central_moments
from kmp.theory.heat import BATH_BONDS, HeatEquation
from kmp.theory.moment_algebra import moments_of_sum, rising

Fractions: TypeAlias = NDArray[Any]  # an array of `Fraction` objects


class Hierarchy:
    """The moment equations of one chain up to one degree, from one start.

    Attributes:
        heat: The solution of the heat equation, which gives the means.
        powers: The powers of each monomial of a state, [monomial, cell].
    """

    def __init__(self, chain: Chain, start: Start, event: Event, degree: int) -> None:
        self.chain = chain
        self.start = start
        self.event = event
        self.degree = degree
        self.heat = HeatEquation(chain, start, event)
        self.powers = monomials.powers_up_to(chain.cells, degree)
        # The central moments of degrees 0 and 1 are always 1 and 0, and need no equations.
        self._generators = {r: Generator(chain, event, r) for r in range(2, degree + 1)}
        self._systems = {
            r: LinearSystem(generator.within, generator.norms)
            for r, generator in self._generators.items()
        }

    def temperature(self, times: Floats) -> Floats:
        """The means of the hidden temperatures, in `heat.unit`, [time, cell]."""
        return self.heat.temperature(self.chain.rate * times) / self.heat.unit

    def solve(self, times: Floats, wanted: Indices) -> Floats:
        """The entries state[wanted] at each time, [time, wanted]. A time may be infinite."""
        exchanges = self.chain.rate * times  # the times, counted in exchanges per bond
        is_settled = exchanges > self.heat.settled
        values = np.empty((len(times), len(wanted)))

        state = self._initial_state()
        values[exchanges == 0] = state[wanted]
        steps = self._steps(exchanges[(exchanges > 0) & ~is_settled])
        for begin, end in counted(steps, "step"):
            length = end - begin
            drop = self.heat.drop(begin + length * stepping.NODES)
            changes = self._changes(state, drop, partial(LinearSystem.step, length=length))
            is_within = (exchanges > begin) & (exchanges <= end)
            interpolation = stepping.interpolation((exchanges[is_within] - begin) / length)
            values[is_within] = state[wanted] + (changes[wanted] @ interpolation).T
            state = state + changes[:, -1]

        if is_settled.any():
            final = self._steady_state() if self.chain.baths else self._final_isolated_state()
            values[is_settled] = final[wanted]
        return values

    def _steps(self, exchanges: Floats) -> list[tuple[float, float]]:
        """Geometrically growing steps (begin, end), from 0 to the last of these times."""
        if len(exchanges) == 0:
            return []
        # The first step is no longer than the first time, or the fastest moment's decay time.
        first_end = min(exchanges[0], 1 / (self.degree * self.heat.decay.max()))
        further_steps = math.ceil(math.log(exchanges[-1] / first_end, stepping.GROWTH))
        ends = exchanges[-1] / stepping.GROWTH ** np.arange(further_steps, -1, -1)
        return list(pairwise([0, *ends]))

    def _changes(
        self, state: Floats, drop: Floats, solve: Callable[[LinearSystem, Floats], Floats]
    ) -> Floats:
        """How a state changes up to some later times, [monomial, time], found degree by degree.

        Args:
            state: The state to begin from.
            drop: The temperature on a bond's left minus that on its right, [time, bond].
            solve: `LinearSystem.step` or `.steady`. For the equations dc/dt = A c + source of one
                degree (A is `generator.within`), it turns A c(0) + source into the changes in c.
        """
        cells = self.chain.cells
        drop_powers = self._drop_powers(drop.T / self.heat.unit)
        # Each degree updates its rows of `moments`, which the higher degrees then read.
        moments = np.repeat(state[:, None], len(drop), axis=1)
        changes = np.zeros(moments.shape)
        derivatives = np.zeros(moments.shape)  # Only those of degree 2 are needed.
        for r, generator in self._generators.items():
            rows = monomials.of_degree(cells, r)
            source = generator.source(drop_powers, moments)
            if r == 4:
                # The moments are K + P, where P is the sum over pairings of degree 2, now known.
                # So the cumulants obey dK/dt = A (K + P) + source - dP/dt.
                moments[rows] += sum_over_pairings(cells, moments)
                # By the product rule, dP/dt has a term for each half of a pairing.
                of_second_halves = _mixed_pairings(cells, moments, derivatives)
                of_first_halves = _mixed_pairings(cells, derivatives, moments)
                source -= of_second_halves + of_first_halves
            changes[rows] = solve(self._systems[r], generator.within @ moments[rows] + source)
            moments[rows] += changes[rows]
            if r == 2:
                derivatives[rows] = generator.within @ moments[rows] + source
        return changes

    def _drop_powers(self, drop: Floats) -> Floats:
        """The mean powers of the drops, [power, bond, time], from the drops, [bond, time].

        A bath with a `bath_correlation` draws its temperature from a Gamma law, so the drop across
        its bond is random.
        """
        drop_powers = drop ** np.arange(self.degree + 1)[:, None, None]
        if not self.chain.baths:
            return drop_powers

        unit = self.heat.unit
        signs = (1, -1)  # of each bath's temperature in drop = left side - right side
        baths = zip(BATH_BONDS, signs, self.chain.baths, self.event.bath_correlation, strict=True)
        for bond, sign, temperature, variance in baths:
            if variance == 0:
                continue
            # The Gamma law's scale is variance/mean, with the sign of the bath in the drop. It
            # enters from degree 3 on, for which `event_of` refuses a varying bath at zero.
            scale = 0 if temperature == 0 else sign * variance / (temperature * unit)
            scatter = gamma_central_moments(variance / unit**2, scale, self.degree)
            drop_powers[:, bond] = moments_of_sum(scatter[:, None], drop_powers[:, bond])
        return drop_powers

    def _local_equilibrium(self) -> Floats:
        """The state in which the hidden temperatures have no spread."""
        state = np.zeros(len(self.powers))
        state[0] = 1  # the mean of the constant monomial
        return state

    def _initial_state(self) -> Floats:
        if self.start.kind == "equilibrium":
            return self._local_equilibrium()

        # A fixed start gives each cell exactly the energy nu T. Take T = 1, and rescale at the end.
        cells = self.chain.cells
        by_nu = {}
        for nu in set(self.chain.nu):
            by_nu[nu] = _hidden_central_moments(self._initial_energy_moments(nu, temperature=1), nu)
        central = np.array([by_nu[nu] for nu in self.chain.nu])  # exact, [cell, power]

        # The cells are independent. So a joint moment is a product over them, and a cumulant is 0
        # unless it is of one cell alone.
        state = central.astype(float)[np.arange(cells), self.powers].prod(axis=1)
        if self.degree >= 4:
            state[monomials.of_degree(cells, 4)] = 0
            fourth_powers = monomials.of_single_cells(cells, 4)[4]  # the indices of each d_i^4
            state[fourth_powers] = central[:, 4] - 3 * central[:, 2] ** 2
        temperature = self.heat.initial / self.heat.unit
        return state * (temperature**self.powers).prod(axis=1)

    def _steady_state(self) -> Floats:
        """The final state of a chain between baths."""
        state = self._local_equilibrium()
        changes = self._changes(state, self.heat.limit_drop[None], LinearSystem.steady)
        return state + changes[:, 0]

    def _final_isolated_state(self) -> Floats:
        """The final state of an isolated chain, in which all cells share one hidden temperature.

        By Eq. 4, it is the hidden temperature of one cell with the chain's total energy and nu.
        """
        # Find the raw moments of the total energy, starting from 0 and adding one cell at a time.
        of_total = np.array([1] + [0] * self.degree, dtype=object)
        for nu, temperature in zip(self.chain.nu, self.heat.initial / self.heat.unit, strict=True):
            of_total = moments_of_sum(of_total, self._initial_energy_moments(nu, temperature))
        by_degree = _hidden_central_moments(of_total, nu=sum(self.chain.nu))
        if self.degree >= 4:
            by_degree[4] -= 3 * by_degree[2] ** 2
        return by_degree.astype(float)[self.powers.sum(axis=1)]

    def _initial_energy_moments(self, nu: int, temperature: float) -> Fractions:
        """The raw moments of one cell's energy at time 0, with no rounding, [power]."""
        moments = []
        for r in range(self.degree + 1):
            at_unit_temperature = nu**r if self.start.kind == "fixed" else rising(nu, r)
            moments.append(at_unit_temperature * Fraction(temperature) ** r)
        return np.array(moments)


def sum_over_pairings(cells: int, moments: Floats) -> Floats:
    """<a b> <c d> + <a c> <b d> + <a d> <b c>, for each monomial a b c d: [monomial, time]."""
    return _mixed_pairings(cells, moments, moments)


def _mixed_pairings(cells: int, first: Floats, second: Floats) -> Floats:
    """For each monomial a b c d, first_ab second_cd + first_ac second_bd + first_ad second_bc.

    The arguments are [monomial of any degree, time]. The result is [monomial of degree 4, time].
    """
    first_halves, second_halves = monomials.pairings(cells)
    return (first[first_halves] * second[second_halves]).sum(axis=0)


def _hidden_central_moments(energy_moments: Fractions, nu: int) -> Fractions:
    """A hidden temperature's central moments, from the raw moments of its cell's energy, [power].

    Large terms cancel here, so the arithmetic is exact.
    """
    raw = [Fraction(moment, rising(nu, r)) for r, moment in enumerate(energy_moments)]
    powers_of_minus_mean = [(-raw[1]) ** r for r in range(len(raw))]
    return moments_of_sum(np.array(raw), np.array(powers_of_minus_mean))
