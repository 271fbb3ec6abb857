"""How correlations and fluctuations vanish as nu grows (Eqs. 28 to 30)."""

import math
from collections.abc import Iterator
from functools import cache, partial

import numpy as np

from kmp import theory
from kmp.api.solving import solve
from kmp.figure_specs.cells import outer_cell, with_neighbour
from kmp.model import Chain, Floats, Start, departures, is_driven
from kmp.statements.evidence import Claim, Subject, in_nu
from kmp.statements.statement import BATHS, LARGE, OURS, RATE, Statement, Trial, exponent, steady
from kmp.tables import scaling
from kmp.tables.scaling import Source
from kmp.theory import formulas


class Decay(Statement):
    name, source, kinds = "decay", "Eq. 28", ("correlation_decay",)
    title = "Correlations fall as 1/ν when all the ν grow together"
    text = (
        "The covariance of two cells' whole energies is ν² times their correlation. It therefore "
        "grows as ν, which is no second test."
    )
    limit, expected = "large ν, long time", -1

    def trials(self) -> Iterator[Trial]:
        for ratios in ([3, 5, 2], [1, 1, 1, 1]):
            slope = exponent(lambda nu, r=ratios: steady(Chain(np.multiply(r, nu), BATHS)))  # type: ignore[misc]
            yield Trial("exponent in ν", self.expected, slope)

    def claims(self, of: Subject) -> Iterator[Claim]:
        pairs = {"neighbours": with_neighbour(of.cell), "own": (of.cell, of.cell)}
        for name, (i, j) in pairs.items():
            trend = in_nu(of.papers, partial(scaling.correlation, i=i, j=j))
            text = f"exponent in ν of the correlation of {of.named(i, j)}"
            equation = "28b" if i == j else "28a"
            yield from of.slope(f"{name}-exponent", equation, text, self.expected, trend)


class Lopsided(Statement):
    name, source, kinds = "lopsided", "Eq. 28a", ("lopsided",)
    title = "Two cells' correlation falls as one over the root of each ν"
    text = (
        "When one ν grows alone, the correlation falls as one over that ν. It is then smaller than "
        "the paper says, so the paper's conclusion stands."
    )
    limit, expected = "one large ν, long time", -1 / 2
    proof = "for two cells and every smaller ν, by test_eq_28a_fails_when_one_nu_grows_alone"

    def trials(self) -> Iterator[Trial]:
        slope = exponent(lambda nu: steady(Chain([3, nu], BATHS))[0, 1])
        yield Trial("exponent in that ν", self.expected, slope)

    def claims(self, of: Subject) -> Iterator[Claim]:
        """Of chains that differ in one cell's nu alone."""
        chains = [run.chain for run in of.runs]
        if len(of.papers) < len(chains) or len({(each.cells, each.baths) for each in chains}) > 1:
            return
        growing = np.flatnonzero(np.ptp([each.nu for each in chains], axis=0))
        if len(growing) != 1 or growing[0] not in with_neighbour(of.cell):
            return
        text = "exponent of two neighbours' correlation in the larger ν"
        trend = scaling.in_larger_nu(of.runs, of.given_cell)
        for claim in of.slope("exponent", "ours", text, -1, trend):
            yield claim
            yield claim._replace(
                name="exponent-as-printed",
                equation="28a",
                text=f"{claim.text}, as printed",
                expected=self.expected,
                instead=claim.expected,
                if_excluded="refuted",
            )


def _with_a_large_cell_between(nu: int) -> Floats:
    return steady(Chain([3, nu, 5], BATHS))


class Bystander(Statement):
    name, source, kinds = "bystander", "Eq. 28a", ("lopsided",)
    title = "Two cells' correlation falls with their own ν, and with no other"
    text = (
        "A large cell between two others cuts them off from each other. Their correlation falls "
        "as one over its ν, although neither of them changes. This too makes the correlation "
        "smaller than the paper says."
    )
    limit, expected = "one large ν, long time", 0
    proof = "for three cells and every ν at the ends, by test_eq_28a_fails_across_a_large_cell"

    def trials(self) -> Iterator[Trial]:
        slope = exponent(lambda nu: _with_a_large_cell_between(nu)[0, 2])
        yield Trial("exponent in the ν between them", self.expected, slope)


class Own(Statement):
    name, source, kinds = "own", "Eq. 28b", ("lopsided",)
    title = "A cell's own correlation falls as one over its own ν, and with no other"
    text = "Unlike Eq. 28a, this survives when one ν grows alone."
    limit, expected = "one large ν, long time", -1
    in_another_nu = 0
    proof = "for three cells and every ν at the ends, by test_eq_28b_survives_a_large_cell"

    def trials(self) -> Iterator[Trial]:
        left, middle, right = exponent(lambda nu: np.diag(_with_a_large_cell_between(nu)))
        yield Trial("exponent in its own ν", self.expected, middle)
        yield Trial("exponent in its neighbour's ν", self.in_another_nu, [left, right])


class InTime(Statement):
    name, source, kinds = "in_time", "Before Eq. 29", ("correlation",)
    title = "Correlations vanish as ν grows, at any time and at any length"
    text = (
        "The paper shows this for one cell. We try chains of 2, 7 and 19 cells, from an uneven "
        "start of either kind, and follow the largest correlation at each time. Time is in units "
        "of ντ."
    )
    limit, expected = "large ν, any time", -1

    def trials(self) -> Iterator[Trial]:
        for cells in (7, 2, 19):
            for kind in (Start.equilibrium, Start.fixed):
                start = kind(1.6 + np.sin(1.7 * np.arange(cells)))
                slope = exponent(partial(_largest_in_time, cells=cells, start=start))
                yield Trial(f"exponent in ν in {cells} cells", self.expected, slope)


@cache
def _largest_in_time(nu: int, cells: int, start: Start) -> Floats:
    chain = Chain([nu] * cells, BATHS, rate=nu)
    correlation = solve(chain, start, times=[0.9, 7.3, 61]).correlation
    return np.abs(correlation).max(axis=(1, 2))


class SingleCell(Statement):
    name, source, kinds = "single_cell", "Eq. 29", ("correlation",)
    title = "One cell's correlation relaxes exponentially"
    text = (
        "The cell starts in equilibrium at the mean of its baths' temperatures. Time is in units "
        "of ντ, as the text before the equation says."
    )
    limit, expected = "any time", staticmethod(theory.single_cell_correlation)
    proof = "for every ν, by test_eq_29_solves_eq_25a"

    def trials(self) -> Iterator[Trial]:
        for chain in (Chain([nu], BATHS, RATE * nu) for nu in (3, 1, 512)):
            times, start = [0.17, 0.6, 2.9], Start.equilibrium(np.mean(BATHS))
            model = solve(chain, start, times).correlation[:, 0, 0]
            yield Trial(f"γ̃ at ν = {chain.nu[0]}", self.expected(chain, times), model)

    def claims(self, of: Subject) -> Iterator[Claim]:
        for run in dict.fromkeys(of.papers[:1] + of.papers[-1:]):
            chain, start = run.chain, run.start
            if chain.cells == 1 and is_driven(chain.baths) and start.kind == "equilibrium":
                (temperature,), nu = start.temperatures(chain), chain.nu[0]
                if np.isclose(temperature, theory.stationary_temperature(chain)[0], atol=0):
                    expected = nu * self.expected(chain, run.times)[-1]
                    point = of.point(run, Source("correlation", 0, nu))
                    text = f"ν × correlation of one cell at t = {run.times[-1]:g}"
                    yield Claim("correlation", "29", text, expected, point, [run])


@cache
def _to_degree_four(nu: int) -> theory.Expansion:
    return theory.expand(Chain([nu] * 3, BATHS), degree=4)


class Exponential(Statement):
    name, source, kinds = "exponential", "Eqs. 2 and 30", ("exchange_energies",)
    title = "A pair's energy tends to the exponential law"
    text = (
        "Its mean is the temperature at any ν. Exact theory tries its first four moments, and the "
        "simulation its first two."
    )
    limit, needs_energies = "large ν, long time", True

    def expected(self, n: int, temperature: float) -> float:
        return float(formulas.exponential_moment(n, temperature))

    def trials(self) -> Iterator[Trial]:
        energy = _to_degree_four(LARGE)
        temperature = float(energy.moment({0: 1})) / LARGE
        for n in (4, 3, 2, 1):
            moment = energy.moment({0: n}) / float(math.comb(LARGE + n - 1, n))  # by Eq. 2
            yield Trial(f"moment {n} of ε", self.expected(n, temperature), moment)

    def claims(self, of: Subject) -> Iterator[Claim]:
        first, last = of.runs[0], of.runs[-1]
        mean, excess = (Source(name, of.cell, 1) for name in ("offer", "offer_correlation"))
        point, words = of.point(last, mean), "⟨ε²⟩/2 − ⟨ε⟩² of a pair's energy"
        temperature = float(point.values.exact)
        text = "the mean pair energy is the temperature"
        yield Claim("mean", "2", text, self.expected(1, temperature), point, [last])
        point, text = of.point(first, excess), f"{words} is the correlation"
        yield Claim("excess", "28b", text, float(point.values.exact), point, [first])
        if not departures(last.chain):
            point, text = of.point(last, excess), f"{words} tends to an exponential's"
            limit = self.expected(2, temperature) / 2 - self.expected(1, temperature) ** 2
            yield Claim("limit", "30", text, limit, point, [last], scale=temperature**2)


class Spread(Statement):
    name, source, kinds = "spread", "After Eq. 30", ("spread",)
    title = "The spread of energy/ν falls as 1/√ν"
    text = "Each realisation then follows the heat equation by itself."
    limit, expected, needs_energies = "large ν", -1 / 2, True

    def trials(self) -> Iterator[Trial]:
        def spread(nu: int) -> Floats:
            return solve(Chain([nu] * 3, BATHS, nu), Start.fixed(0.21), [2.3, 19]).spread

        yield Trial("exponent in ν", self.expected, exponent(spread))

    def claims(self, of: Subject) -> Iterator[Claim]:
        trend = in_nu(of.papers, lambda _: Source("spread", of.cell, 1))
        text = f"exponent in ν of the spread of {of.named(of.cell)}"
        return of.slope("exponent", "28b", text, self.expected, trend)


def _own(nu: int, degree: int) -> Floats:
    return _to_degree_four(nu).correlation({0: degree})


class Higher(Statement):
    name, source, kinds = "higher", OURS, ("higher_correlations",)
    title = "Correlations of degrees 3 and 4 fall as 1/ν²"
    text = (
        "The paper says that they vanish, and not how fast. Degree 4 is nearly three times the "
        "square of degree 2, so its exponent only repeats Eq. 28b."
    )
    limit, expected = "large ν, long time", -2

    def trials(self) -> Iterator[Trial]:
        slopes = [exponent(partial(_own, degree=degree)) for degree in (3, 4)]
        yield Trial("exponent in ν", self.expected, slopes)

    def claims(self, of: Subject) -> Iterator[Claim]:
        cell = outer_cell(of.runs[-1].chain, of.given_cell)
        for degree in (2, 3, 4):
            equation, power = ("28b", Decay.expected) if degree == 2 else ("ours", self.expected)
            trend = in_nu(of.papers, partial(scaling.own_correlation, degree=degree, cell=cell))
            text = f"exponent in ν of degree {degree} in {of.named(cell)}"
            yield from of.slope(f"degree-{degree}-exponent", equation, text, power, trend)


class Connected(Statement):
    name, source, kinds = "connected", OURS, ("higher_correlations",)
    title = "The connected part of degree 4 falls as 1/ν³"
    text = (
        "That is degree 4 less three times the square of degree 2. It is far below the "
        "simulation's noise."
    )
    limit, expected = "large ν, long time", -3

    def trials(self) -> Iterator[Trial]:
        slope = exponent(lambda nu: _own(nu, 4) - 3 * _own(nu, 2) ** 2)
        yield Trial("exponent in ν", self.expected, slope)
