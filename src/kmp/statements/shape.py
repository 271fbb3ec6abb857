"""The stationary correlations along the chain, and the baths (around Eq. 27)."""

from collections.abc import Callable, Iterator

import numpy as np

from kmp import theory
from kmp.keys import in_words
from kmp.model import Chain, Floats, bilinear_form, departures, is_driven, with_neighbour
from kmp.statements.evidence import Claim, Subject
from kmp.statements.statement import (
    BATHS,
    LARGE,
    OURS,
    Statement,
    Trial,
    exponent,
    long_chain,
    steady,
)
from kmp.tables import scaling
from kmp.tables.runs import RunTables, Values
from kmp.tables.scaling import Trend
from kmp.verification.yardsticks import Judged


def _with_baths(of: Subject, variance: Callable[[Chain], float]) -> Iterator[RunTables]:
    for run in (run for run in of.runs if run.chain.exchanged == 1):
        if np.allclose(run.chain.bath_correlation, variance(run.chain), 1e-3, 0):
            yield run


def _pair_by_pair(
    of: Subject, run: RunTables, name: str, equation: str, expected: Floats
) -> Iterator[Claim]:
    for (i, j), value in np.ndenumerate(expected):
        if i <= j:
            point = of.point(run, scaling.correlation(run, i, j))
            text = f"correlation, pair by pair: cells {i} and {j}"
            yield Claim(name, equation, text, value, point, [run], {"i": i, "j": j})


class Bilinear(Statement):
    name, source, kinds = "bilinear", "Before Eq. 26", ("modified_baths",)
    title = "The bilinear solution for ν = 1 and modified baths ceases to hold at other ν"
    text = (
        "The paper cites that solution, and does not print it. The baths' temperatures have the "
        "variance ΔT²/(2 (N+2) (N+3)). At any other ν, with those baths, a cell's own correlation "
        "and a shared one need different amplitudes."
    )
    limit, expected = "long time", staticmethod(theory.bilinear_correlation)

    def trials(self) -> Iterator[Trial]:
        chain = Chain([1] * 4, BATHS)
        variance = theory.bilinear_bath_correlation(chain)
        for nu in (1, 2):
            model = steady(Chain([nu] * 4, BATHS, bath_correlation=variance))
            yield Trial(f"γ̃ at ν = {nu}", self.expected(chain), model, is_denied=nu > 1)

    def claims(self, of: Subject) -> Iterator[Claim]:
        for run in _with_baths(of, theory.bilinear_bath_correlation):
            if run.nu == 1:
                yield from _pair_by_pair(of, run, "correlation", "text", self.expected(run.chain))
            else:
                yield self._departure(of, run)

    def _departure(self, of: Subject, run: RunTables) -> Claim:
        """No amplitude fits both. The two share their realisations, so their errors add."""
        pairs, form = ((0, 0), (0, 1)), bilinear_form(run.chain)
        own, shared = (scaling.bilinear_amplitude(run, *pair) for pair in pairs)
        gap = Values(
            own.measured - shared.measured, own.error + shared.error, own.exact - shared.exact
        )
        wide = sum(of.point(run, scaling.correlation(run, *p)).yardstick / form[p] for p in pairs)
        text = "bilinear amplitude of the leftmost cell, less that of it and its neighbour"
        claim = Claim("departure", "text", text, 0, Judged(gap, np.asarray(wide)), [run])
        return claim._replace(instead=float(gap.exact), if_excluded="departure confirmed")


class Retuned(Statement):
    name, source, kinds = "retuned", OURS, ("modified_baths",)
    title = "With the baths retuned, the correlations are bilinear at every ν"
    text = "It is the baths for ν = 1 that cease to suit. Each common ν has a variance that does."
    limit = "long time"

    def variance(self, chain: Chain) -> float:
        nu, h = chain.nu[0], 1 / (chain.cells + 1)
        feedback = (3 * nu - 1) * (1 - h) / (nu + 1) + 1
        return float((h * np.ptp(chain.baths or 0)) ** 2 / (6 * nu - 2 * feedback))

    def expected(self, chain: Chain) -> Floats:
        nu, bonds = chain.nu[0], chain.cells + 1
        form = 2 * (3 * nu - 1) / (nu + 1) * bonds * bilinear_form(chain)
        return self.variance(chain) * (form / np.ptp(chain.baths or 0) ** 2 + np.eye(chain.cells))

    def trials(self) -> Iterator[Trial]:
        for chain in (Chain([2] * 4, BATHS), Chain([50] * 7, (3, 0.2))):
            model = steady(Chain(chain.nu, chain.baths, bath_correlation=self.variance(chain)))
            yield Trial(f"γ̃ at ν = {chain.nu[0]}", self.expected(chain), model)

    def claims(self, of: Subject) -> Iterator[Claim]:
        for run in (run for run in _with_baths(of, self.variance) if (run.nu or 1) > 1):
            yield from _pair_by_pair(of, run, "retuned", "ours", self.expected(run.chain))


class LargeNu(Statement):
    name, source = "large_nu", "Eq. 27"
    kinds = "pair_correlations", "correlation", "correlation_decay"
    title = "At large ν the correlations are bilinear"
    text = "The measurements are set against the printed prefactor and the corrected one."
    limit, correction = "large ν, long time", "the prefactor is 1/(N+2), not (N+3)/(N+2)²"

    def expected(self, chain: Chain) -> Floats:
        return theory.large_nu_gamma(chain, as_printed=True)

    def _mended(self, chain: Chain) -> Floats:
        return self.expected(chain) * (chain.cells + 1) / (chain.cells + 2)

    def _gamma(self, chain: Chain, correlation: Floats) -> Floats:
        temperature = theory.stationary_temperature(chain)
        return theory.gamma_from_correlation(correlation, chain.nu, temperature)

    def trials(self) -> Iterator[Trial]:
        return self._of(self.expected)

    def corrected(self) -> Iterator[Trial]:
        return self._of(self._mended)

    def _of(self, formula: Callable[[Chain], Floats]) -> Iterator[Trial]:
        for chain in (Chain([LARGE] * cells, BATHS) for cells in (1, 9)):
            what = f"γ in {in_words('cells', chain.cells)}"
            yield Trial(what, formula(chain), self._gamma(chain, steady(chain)))

    def claims(self, of: Subject) -> Iterator[Claim]:
        run, chain = of.runs[-1], of.runs[-1].chain
        if run.nu is None or not is_driven(chain.baths) or departures(chain):
            return
        i, j = (of.cell, of.cell) if of.kind == "correlation" else with_neighbour(of.cell)
        unit = self._gamma(chain, np.ones((chain.cells,) * 2))[i, j]
        point, right = of.point(run, scaling.correlation(run, i, j)), self._mended(chain)[i, j]
        equation, what = "27b" if i == j else "27a", f"γ of {of.named(i, j)}"
        text = f"{what}, with the prefactor 1/(N+2)"
        yield (claim := Claim("gamma", equation, text, right, point.times(unit), [run]))
        yield claim._replace(
            name="gamma-as-printed",
            text=f"{what}, as printed",
            expected=self.expected(chain)[i, j],
            instead=right,
            if_excluded="misprint confirmed",
        )


def _slopes(of: Subject, trends: dict[str, Trend], against: str, power: float) -> Iterator[Claim]:
    if not any(any(run.chain.bath_correlation) for run in of.runs):
        for name, trend in trends.items():
            what = "the centre cell's own" if name == "own" else "two cells'"
            text = f"exponent in {against} of {what} correlation"
            yield from of.slope(f"{name}-exponent", "text", text, power, trend)


class Square(Statement):
    name, source, kinds = "square", "Introduction and Eq. 27", ("gradient_scaling",)
    title = "Correlations grow as the square of the baths' difference"
    text = "That is so at any ν and length."
    limit, expected = "long time", 2

    def trials(self) -> Iterator[Trial]:
        slope = exponent(lambda gap: steady(Chain([4, 1, 9], (1, 1 + gap))), at=2)
        yield Trial("exponent in ΔT", self.expected, slope)

    def claims(self, of: Subject) -> Iterator[Claim]:
        return _slopes(of, scaling.in_gradient(of.runs), "ΔT", self.expected)


class Size(Statement):
    name, source, kinds = "size", "After Eq. 27", ("size_scaling",)
    title = "Correlations fall as 1/(N+2)"
    text = "They are taken at fixed shares of the way along the chain."
    limit, expected = "long chain, long time", -1

    def trials(self) -> Iterator[Trial]:
        def with_centre(n: int) -> Floats:
            return steady(Chain([4] * (n - 1), BATHS))[[n // 2 - 1, n // 4 - 1], n // 2 - 1]

        slope = long_chain(lambda n: exponent(with_centre, n))
        yield Trial("exponent in N + 2", self.expected, slope)

    def claims(self, of: Subject) -> Iterator[Claim]:
        return _slopes(of, scaling.in_size(of.runs), "N + 2", self.expected)
