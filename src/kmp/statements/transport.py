"""The mean energies and the heat (Eqs. 7 and 20 to 22).

The solver has these equations built in, and would agree by construction. So here the model is its
kernel alone (Eqs. 1 and 6).
"""

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from kmp import theory
from kmp.model import Chain, Floats
from kmp.statements.evidence import Claim, Subject, length
from kmp.statements.statement import BATHS, OURS, RATE, Statement, Trial, long_chain
from kmp.tables import scaling
from kmp.tables.scaling import Source
from kmp.theory import formulas

_CHAIN = Chain([3, 1, 40, 7], BATHS, RATE)
_UNEVEN = np.array([2.6, 0.43, 1.31, 0.72])  # the cells' temperatures, far from the stationary ones


def _sites(temperature: Floats) -> Floats:
    return np.concatenate([BATHS[:1], temperature, BATHS[1:]])


def _currents(temperature: Floats) -> Floats:
    """The kernel's first moment is linear in the energies, so its mean is that at their means."""
    nu = 1, *_CHAIN.nu, 1
    energy = nu * _sites(temperature)
    bonds = (slice(at, at + 2) for at in range(_CHAIN.cells + 1))
    return np.array([theory.kernel_moment(1, energy[b], nu[b], _CHAIN.rate) for b in bonds])  # type: ignore[arg-type]


def _warming(temperature: Floats) -> Floats:
    return -np.diff(_currents(temperature)) / _CHAIN.nu


def _at_rest() -> Floats:
    given = _warming(np.zeros(_CHAIN.cells))
    response = [_warming(one) - given for one in np.eye(_CHAIN.cells)]
    return np.linalg.solve(np.transpose(response), -given).astype(float)


class Gradient(Statement):
    name, source, kinds = "gradient", "Eq. 7", ("conductivity",)
    title = "An exchange moves half the difference in temperature"
    text = (
        "Summed over the bonds, those differences leave only the baths'. So the number measured "
        "here is the same in any state, and tests the exchanges with the baths alone."
    )
    limit, expected = "any state", 1 / 2
    proof = "for every ν, by test_the_kernels_moments"

    def trials(self) -> Iterator[Trial]:
        moved = _currents(_UNEVEN) / _CHAIN.rate
        yield Trial("energy moved, over ΔT", self.expected, moved / -np.diff(_sites(_UNEVEN)))

    def claims(self, of: Subject) -> Iterator[Claim]:
        for run in of.runs:
            point = of.point(run, Source("conductivity", 0, 1 / run.chain.rate))
            text = (
                f"heat through all bonds, over rate × time × the baths' difference: {length(run)}"
            )
            yield Claim("all-bonds", "7", text, self.expected * run.chain.exchanged, point, [run])


class HeatEquation(Statement):
    name, source, kinds = "heat_equation", "Eq. 20", ("profile",)
    title = "The temperatures obey the discrete heat equation"
    text = "The mean of energy/ν follows its solution from the start."
    limit, correction = "any state", "the left side is d(1/β)/dt, not dβ/dt"
    proof = "for every ν and length, by test_the_heat_equation"

    def expected(self, chain: Chain, temperature: Floats) -> Floats:
        sites = _sites(temperature)
        nu = np.array(chain.nu)
        return formulas.heat_equation(sites[:-2], sites[1:-1], sites[2:], nu, chain.rate)

    def trials(self) -> Iterator[Trial]:
        yield Trial("dβ/dt", self.expected(_CHAIN, _UNEVEN), -_warming(_UNEVEN) / _UNEVEN**2)

    def corrected(self) -> Iterator[Trial]:
        yield Trial("d(1/β)/dt", self.expected(_CHAIN, _UNEVEN), _warming(_UNEVEN))

    def claims(self, of: Subject) -> Iterator[Claim]:
        run = of.runs[-1]
        early = min(max(len(run.times) // 10, 1), len(run.times) - 1)
        point = of.judged(run)["temperature"].at(early, of.cell)
        text = f"temperature of {of.named(of.cell)} at t = {run.times[early]:g}"
        yield Claim("temperature", "20", text, float(point.values.exact), point, [run])


class Linear(Statement):
    name, source, kinds = "linear", "Eq. 21", ("conductivity", "profile")
    title = "The stationary profile is linear"
    text = "Every cell is measured in runs that are averaged over time."
    limit = "long time"
    proof = "for every ν and length, by test_the_linear_profile_and_its_current"

    def expected(self, chain: Chain) -> Floats:
        from_the_centre = np.arange(chain.cells) - (chain.cells - 1) / 2
        left, right = chain.baths or (0, 0)
        return formulas.linear_profile(from_the_centre, chain.cells + 1, left, right)

    def trials(self) -> Iterator[Trial]:
        yield Trial("temperature", self.expected(_CHAIN), _at_rest())

    def claims(self, of: Subject) -> Iterator[Claim]:
        if of.kind == "profile" and (run := of.runs[-1]).chain.baths:
            point = of.point(run, Source("temperature", 0, 1))
            text = f"temperature of the leftmost cell at t = {run.times[-1]:g}"
            yield Claim("last-temperature", "21", text, self.expected(run.chain)[0], point, [run])
        for run in of.averaged if of.kind == "conductivity" else ():
            step = np.ptp(run.chain.baths or 0) / (run.chain.cells + 1)
            for cell, linear in enumerate(self.expected(run.chain)):
                point = of.point(run, Source("temperature_averaged", cell, 1))
                text = f"stationary temperature, cell by cell: {length(run)}, cell {cell}"
                yield Claim("temperature", "21", text, linear, point, [run], {"cell": cell}, step)


class Fourier(Statement):
    name, source, kinds = "fourier", "Eq. 22", ("conductivity",)
    title = "The conductivity is half the rate"
    text = (
        "The stationary current is measured in every bond. It depends on neither ν nor the "
        "length. With k pairs in an exchange, it is k times as large."
    )
    limit, expected = "long time", 1 / 2
    proof = "for every ν and length, by test_the_linear_profile_and_its_current"

    def trials(self) -> Iterator[Trial]:
        drop = (BATHS[0] - BATHS[1]) / (_CHAIN.cells + 1)
        yield Trial("κτ", self.expected, _currents(_at_rest()) / drop / _CHAIN.rate)

    def claims(self, of: Subject) -> Iterator[Claim]:
        for run in of.averaged:
            half = self.expected * run.chain.exchanged
            for bond in range(run.chain.cells + 1):
                point = of.point(run, scaling.bond_conductivity(run, bond))
                text = f"conductivity over rate, bond by bond: {length(run)}, bond {bond}"
                yield Claim("bond", "22", text, half, point, [run], {"bond": bond})


_heat_variance_rate = cache(theory.heat_variance_rate)


class HeatVariance(Statement):
    name, source, kinds = "heat_variance", OURS, ("heat_fluctuations",)
    title = "In a long chain the heat fluctuates alike for every ν"
    text = "Its variance grows as macroscopic fluctuation theory has it for ν = 1."
    limit, expected = "long chain", staticmethod(theory.long_chain_heat_variance_rate)

    def trials(self) -> Iterator[Trial]:
        def scaled(growth: Callable[[Chain], float], nu: int, k: int) -> Floats:
            return long_chain(lambda n: n * growth(Chain([nu] * (n - 1), BATHS, RATE, k)) / RATE)

        for nu, k in ((7, 1), (1, 1), (5, 3)):
            what = f"(N+2) τ dVar(Q)/dt at ν = {nu}"
            yield Trial(what, scaled(self.expected, nu, k), scaled(_heat_variance_rate, nu, k))

    def claims(self, of: Subject) -> Iterator[Claim]:
        by_length = sorted(of.runs, key=lambda run: run.chain.cells)
        longest = {(run.nu, run.chain.baths, run.chain.exchanged): run for run in by_length}
        for run in longest.values():
            source = scaling.heat_variance_rate(run)
            limit = source.factor * self.expected(run.chain)
            text = f"growth of the heat's variance, as in a long chain: {length(run)}"
            yield Claim("growth", "ours", text, limit, of.point(run, source), [run])
