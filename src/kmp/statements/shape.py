"""How the stationary correlations depend on place, gradient and length (around Eq. 27)."""

from collections.abc import Callable, Iterator

import numpy as np

from kmp import theory
from kmp.figure_specs.cells import with_neighbour
from kmp.model import Chain, Floats, departures, is_driven
from kmp.parameters import in_words
from kmp.statements.baths import third_term_variance
from kmp.statements.evidence import Claim, Subject
from kmp.statements.statement import (
    BATHS,
    DIFFERENCE,
    LARGE,
    Statement,
    Trial,
    exponent,
    long_chain,
    steady,
    two_cells,
)
from kmp.tables import scaling
from kmp.tables.scaling import Trend
from kmp.theory import formulas


class LargeNu(Statement):
    name, source = "large_nu", "Eq. 27"
    kinds = "pair_correlations", "correlation", "correlation_decay"
    title = "At large ν the correlations are bilinear"
    text = (
        "It is tried with the modified baths that the paper asks for, and with ordinary ones. To "
        "this order they make no difference. The measurements have ordinary baths, and are set "
        "against the printed prefactor and the corrected one."
    )
    proof = "for every length, by test_eq_27_needs_the_corrected_prefactor"
    limit, correction = "large ν, long time", "the prefactor is 1/(N+2), not (N+3)/(N+2)²"

    def expected(self, chain: Chain) -> Floats:
        return theory.large_nu_gamma(chain, as_printed=True)

    def _mended(self, chain: Chain) -> Floats:
        return self.expected(chain) * formulas.large_nu_correction(chain.cells + 1)

    def _gamma(self, chain: Chain, correlation: Floats) -> Floats:
        temperature = theory.stationary_temperature(chain)
        return theory.gamma_from_correlation(correlation, chain.nu, temperature)

    def trials(self) -> Iterator[Trial]:
        return self._of(self.expected, as_printed=True)

    def corrected(self) -> Iterator[Trial]:
        return self._of(self._mended, as_printed=False)

    def _of(self, formula: Callable[[Chain], Floats], *, as_printed: bool) -> Iterator[Trial]:
        for cells in (6, 1):
            ordinary = Chain([LARGE] * cells, BATHS)
            variance = third_term_variance(LARGE, cells, as_printed=as_printed)
            modified = Chain(ordinary.nu, BATHS, bath_correlation=variance)
            for baths, chain in (("modified", modified), ("ordinary", ordinary)):
                what = f"γ in {in_words('cells', cells)} with {baths} baths"
                yield Trial(what, formula(ordinary), self._gamma(chain, steady(chain)))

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
    proof = "for every ν and length, by test_the_gradient_enters_as_its_square"

    def trials(self) -> Iterator[Trial]:
        def correlation(steps: int) -> Floats:
            return steady(Chain([3, 1, 11], (BATHS[0], BATHS[0] + steps * DIFFERENCE)))

        slope = exponent(correlation, at=2)
        yield Trial("exponent in ΔT", self.expected, slope)

    def claims(self, of: Subject) -> Iterator[Claim]:
        return _slopes(of, scaling.in_gradient(of.runs), "ΔT", self.expected)


class Size(Statement):
    name, source, kinds = "size", "After Eq. 27", ("size_scaling",)
    title = "Correlations fall as 1/(N+2)"
    text = "They are taken at fixed shares of the way along the chain."
    limit, expected = "long chain, long time", -1

    def trials(self) -> Iterator[Trial]:
        def own_and_shared(bonds: int) -> Floats:
            i, j = two_cells(bonds)
            return steady(Chain([5] * (bonds - 1), BATHS))[[j, i], j]

        slope = long_chain(lambda bonds: exponent(own_and_shared, at=2 * bonds))
        yield Trial("exponent in N + 2", self.expected, slope)

    def claims(self, of: Subject) -> Iterator[Claim]:
        return _slopes(of, scaling.in_size(of.runs), "N + 2", self.expected)
