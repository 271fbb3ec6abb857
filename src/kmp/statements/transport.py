"""Tests of the mean energies and currents (Eqs. 7 and 20 to 22), and of the heat's variance.

Each class is one statement. Its `trials` compare the stated value with the model's exact one, and
its `claims` pick the simulated numbers that measure it. Our exact solver is built on Eqs. 7 and 20
to 22, so their trials use only the paper's kernel (Eqs. 1 and 6). A *site* is a cell or a bath.
A cell brings k = `chain.exchanged` pairs of degrees of freedom to an exchange. The paper has k = 1.
"""

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from kmp import theory
from kmp.model import Chain, Floats, bath_difference
from kmp.statements.cases import BATHS, RATE, equal_cells, long_chain_limit
from kmp.statements.evidence import Claim, FigureData
from kmp.statements.statement import OURS, Statement, Trial
from kmp.tables import derived
from kmp.tables.derived import Source
from kmp.tables.runs import RunTables, length_in_words
from kmp.theory import formulas

_CHAIN = Chain([3, 1, 40, 7], BATHS, RATE)
_UNEVEN = np.array([2.6, 0.43, 1.31, 0.72])  # the cells' temperatures, far from the stationary ones

_exact_heat_variance_rate = cache(theory.heat_variance_rate)


def _with_baths(temperature: Floats) -> Floats:
    """The temperatures of all the sites, from those of the cells."""
    return np.concatenate([BATHS[:1], temperature, BATHS[1:]])


def _currents(temperature: Floats) -> Floats:
    """The mean rightward current in each bond of `_CHAIN`, when its cells have these temperatures.

    The current is the kernel's first moment. That is linear in the energies, so we use their means.
    """
    nu = (1, *_CHAIN.nu, 1)  # A bath counts as a site with nu = 1.
    energy = np.multiply(nu, _with_baths(temperature))
    currents = []
    for left in range(_CHAIN.cells + 1):
        right = left + 1
        energies = (energy[left], energy[right])
        currents.append(theory.kernel_moment(1, energies, (nu[left], nu[right]), _CHAIN.rate))
    return np.array(currents)


def _warming(temperature: Floats) -> Floats:
    """The time derivative of each cell's temperature: its net inflow, over its nu."""
    return -np.diff(_currents(temperature)) / _CHAIN.nu


def _stationary_temperature() -> Floats:
    """The temperatures T at which no cell warms. The warming is A T + b, so they solve A T = -b."""
    b = _warming(np.zeros(_CHAIN.cells))
    columns_of_a = [_warming(unit_vector) - b for unit_vector in np.eye(_CHAIN.cells)]
    return np.linalg.solve(np.transpose(columns_of_a), -b).astype(float)


class Gradient(Statement):
    name = "gradient"
    source = "Eq. 7"
    title = "An exchange moves half the difference in temperature"
    text = (
        "Summed over the bonds, those differences leave only the baths'. So the number measured "
        "here is the same in any state, and tests the exchanges with the baths alone."
    )
    limit = "any state"
    proof = "for every ν, by test_the_kernels_moments"
    kinds = ("conductivity",)
    expected = 1 / 2

    def trials(self) -> Iterator[Trial]:
        moved = _currents(_UNEVEN) / _CHAIN.rate
        drop = -np.diff(_with_baths(_UNEVEN))
        yield Trial("energy moved, over ΔT", stated=self.expected, model=moved / drop)

    def claims(self, data: FigureData) -> Iterator[Claim]:
        text = "heat through all bonds, over rate × time × the baths' difference"
        for run in data.runs:
            # A chain has one conductivity at each time, so its only place is 0.
            conductivity = Source("conductivity", place=0, factor=1 / run.chain.rate)
            yield Claim(
                name="all-bonds",
                equation="7",
                text=f"{text}: {length_in_words(run)}",
                expected=self.expected * run.chain.exchanged,
                measurement=data.read(run, conductivity),
                runs=[run],
            )


class HeatEquation(Statement):
    name = "heat_equation"
    source = "Eq. 20"
    title = "The temperatures obey the discrete heat equation"
    text = "The mean of energy/ν follows its solution from the start."
    limit = "any state"
    correction = "the left side is d(1/β)/dt, not dβ/dt"
    proof = "for every ν and length, by test_the_heat_equation"
    kinds = ("profile",)

    def expected(self, chain: Chain, temperature: Floats) -> Floats:
        """The right side of Eq. 20, for each cell."""
        sites = _with_baths(temperature)
        return formulas.heat_equation(
            before=sites[:-2],
            here=sites[1:-1],
            after=sites[2:],
            nu=np.array(chain.nu),
            rate=chain.rate,
        )

    def trials(self) -> Iterator[Trial]:
        change_of_beta = -_warming(_UNEVEN) / _UNEVEN**2
        yield Trial("dβ/dt", stated=self.expected(_CHAIN, _UNEVEN), model=change_of_beta)

    def corrected_trials(self) -> Iterator[Trial]:
        yield Trial("d(1/β)/dt", stated=self.expected(_CHAIN, _UNEVEN), model=_warming(_UNEVEN))

    def claims(self, data: FigureData) -> Iterator[Claim]:
        """One cell's temperature a tenth of the way through the samples, while it still changes."""
        run = data.runs[-1]
        samples = len(run.times)
        early = min(max(samples // 10, 1), samples - 1)  # not the first sample, if there are more
        measurement = data.judged(run)["temperature"].at(early, data.cell)
        yield Claim(
            name="temperature",
            equation="20",
            text=f"temperature of {data.in_words(data.cell)} at t = {run.times[early]:g}",
            expected=float(measurement.values.exact),  # which is the solution of Eq. 20
            measurement=measurement,
            runs=[run],
        )


class Linear(Statement):
    name = "linear"
    source = "Eq. 21"
    title = "The stationary profile is linear"
    text = "Every cell is measured in runs that are averaged over time."
    limit = "long time"
    proof = "for every ν and length, by test_the_linear_profile_and_its_current"
    kinds = ("conductivity", "profile")

    def expected(self, chain: Chain) -> Floats:
        """The stationary temperature of each cell, by Eq. 21."""
        from_the_centre = np.arange(chain.cells) - (chain.cells - 1) / 2
        left, right = chain.baths or (0, 0)  # No caller passes a chain without baths.
        return formulas.linear_profile(from_the_centre, chain.cells + 1, left, right)

    def trials(self) -> Iterator[Trial]:
        yield Trial("temperature", stated=self.expected(_CHAIN), model=_stationary_temperature())

    def claims(self, data: FigureData) -> Iterator[Claim]:
        if data.kind == "conductivity":
            for run in data.averaged_runs:
                yield from self._cell_by_cell(data, run)
        elif data.runs[-1].chain.baths is not None:
            yield self._leftmost_cell_at_the_end(data, data.runs[-1])

    def _cell_by_cell(self, data: FigureData, run: RunTables) -> Iterator[Claim]:
        drop_across_a_bond = bath_difference(run.chain) / (run.chain.cells + 1)
        for cell, temperature in enumerate(self.expected(run.chain)):
            yield Claim(
                name="temperature",
                equation="21",
                text=f"stationary temperature, cell by cell: {length_in_words(run)}, cell {cell}",
                expected=temperature,
                measurement=data.read(run, Source("temperature_averaged", place=cell, factor=1)),
                runs=[run],
                place={"cell": cell},
                scale=drop_across_a_bond,
            )

    def _leftmost_cell_at_the_end(self, data: FigureData, run: RunTables) -> Claim:
        return Claim(
            name="last-temperature",
            equation="21",
            text=f"temperature of the leftmost cell at t = {run.times[-1]:g}",
            expected=self.expected(run.chain)[0],
            measurement=data.read(run, Source("temperature", place=0, factor=1)),
            runs=[run],
        )


class Fourier(Statement):
    name = "fourier"
    source = "Eq. 22"
    title = "The conductivity is half the rate"
    text = (
        "The stationary current is measured in every bond. It depends on neither ν nor the "
        "length. With k pairs in an exchange, it is k times as large."
    )
    limit = "long time"
    proof = "for every ν and length, by test_the_linear_profile_and_its_current"
    kinds = ("conductivity",)
    expected = 1 / 2

    def trials(self) -> Iterator[Trial]:
        drop = (BATHS[0] - BATHS[1]) / (_CHAIN.cells + 1)
        conductivity = _currents(_stationary_temperature()) / drop
        yield Trial("κτ", stated=self.expected, model=conductivity / _CHAIN.rate)

    def claims(self, data: FigureData) -> Iterator[Claim]:
        text = "conductivity over rate, bond by bond"
        for run in data.averaged_runs:
            for bond in range(run.chain.cells + 1):
                yield Claim(
                    name="bond",
                    equation="22",
                    text=f"{text}: {length_in_words(run)}, bond {bond}",
                    expected=self.expected * run.chain.exchanged,
                    measurement=data.read(run, derived.bond_conductivity(run, bond)),
                    runs=[run],
                    place={"bond": bond},
                )


class HeatVariance(Statement):
    name = "heat_variance"
    source = OURS
    title = "In a long chain the heat fluctuates alike for every ν"
    text = "Its variance grows as macroscopic fluctuation theory has it for ν = 1."
    limit = "long chain"
    kinds = ("heat_fluctuations",)

    def expected(self, chain: Chain) -> float:
        """The time derivative of the variance of the heat Q that has crossed a bond."""
        return theory.long_chain_heat_variance_rate(chain)

    def trials(self) -> Iterator[Trial]:
        def limit_of(growth: Callable[[Chain], float], nu: int, k: int) -> Floats:
            """The growth falls as 1/bonds, so take the limit of bonds * growth / rate."""
            return long_chain_limit(
                lambda bonds: bonds * growth(equal_cells(bonds, nu, k, RATE)) / RATE
            )

        for nu, k in ((7, 1), (1, 1), (5, 3)):
            yield Trial(
                f"(N+2) τ dVar(Q)/dt at ν = {nu}",
                stated=limit_of(self.expected, nu, k),
                model=limit_of(_exact_heat_variance_rate, nu, k),
            )

    def claims(self, data: FigureData) -> Iterator[Claim]:
        """The measured growth in the longest chain, for each combination of nu, baths and k."""
        longest = {}
        for run in sorted(data.runs, key=lambda run: run.chain.cells):
            longest[run.nu, run.chain.baths, run.chain.exchanged] = run  # The last one wins.
        for run in longest.values():
            growth = derived.scaled_heat_variance_rate(run)  # scaled by its `factor`, bonds / rate
            yield Claim(
                name="growth",
                equation="ours",
                text=f"growth of the heat's variance, as in a long chain: {length_in_words(run)}",
                expected=growth.factor * self.expected(run.chain),
                measurement=data.read(run, growth),
                runs=[run],
            )
