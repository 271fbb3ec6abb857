"""Tests of how the stationary correlations depend on place, gradient and length (around Eq. 27).

Eq. 27 gives the paper's gamma, which has no dimension. The solver and the simulation give
gamma-tilde, the *correlation*, and Eq. 24 relates the two. An *own* correlation is of a cell with
itself, and a *shared* one is between two cells. An *ordinary* bath has a fixed temperature, and a
*modified* one draws it anew for each exchange. Each class is one statement of the paper: its
`trials` compare it with the exact solution, and its `claims` with the simulation.
"""

from collections.abc import Iterator

import numpy as np

from kmp import theory
from kmp.figure_specs.cells import with_neighbour
from kmp.model import Chain, Floats, differences_from_paper, is_driven
from kmp.parameters import in_words
from kmp.statements.baths import third_term_variance, with_modified_baths
from kmp.statements.cases import (
    BATHS,
    DIFFERENCE,
    LARGE_NU,
    distant_cells,
    equal_cells,
    exponent,
    long_chain_limit,
    stationary_correlation,
)
from kmp.statements.evidence import Claim, FigureData
from kmp.statements.statement import Statement, Trial
from kmp.tables import derived, trends
from kmp.tables.trends import Trend
from kmp.theory import formulas


def _as_gamma(chain: Chain, correlation: Floats) -> Floats:
    """Turn a stationary gamma-tilde into gamma, by Eq. 24. Both are [cell, cell]."""
    temperature = theory.stationary_temperature(chain)
    return theory.gamma_from_correlation(correlation, chain.nu, temperature)


class LargeNu(Statement):
    name = "large_nu"
    source = "Eq. 27"
    title = "At large ν the correlations are bilinear"
    text = (
        "It is tried with the modified baths that the paper asks for, and with ordinary ones. To "
        "this order they make no difference. The measurements have ordinary baths, and are set "
        "against the printed prefactor and the corrected one."
    )
    limit = "large ν, long time"
    correction = "the prefactor is 1/(N+2), not (N+3)/(N+2)²"
    proof = "for every length, by test_eq_27_needs_the_corrected_prefactor"
    kinds = ("pair_correlations", "correlation", "correlation_decay")

    def expected(self, chain: Chain) -> Floats:
        """Gamma by Eq. 27 as it is printed, [cell, cell]."""
        return theory.large_nu_gamma(chain, as_printed=True)

    def _expected_if_corrected(self, chain: Chain) -> Floats:
        return self.expected(chain) * formulas.large_nu_correction(chain.cells + 1)

    def trials(self) -> Iterator[Trial]:
        return self._trials(as_printed=True)

    def corrected_trials(self) -> Iterator[Trial]:
        return self._trials(as_printed=False)

    def _trials(self, *, as_printed: bool) -> Iterator[Trial]:
        formula = self.expected if as_printed else self._expected_if_corrected
        for cells in (6, 1):
            ordinary = Chain([LARGE_NU] * cells, BATHS)
            # The paper gives the modified baths' variance as the third term of Eq. 27b.
            variance = third_term_variance(LARGE_NU, cells, as_printed=as_printed)
            chains = {"modified": with_modified_baths(ordinary, variance), "ordinary": ordinary}
            for baths, chain in chains.items():
                yield Trial(
                    f"γ in {in_words('cells', cells)} with {baths} baths",
                    stated=formula(ordinary),
                    model=_as_gamma(chain, stationary_correlation(chain)),
                )

    def claims(self, data: FigureData) -> Iterator[Claim]:
        """One gamma at the largest nu, compared with the corrected formula and the printed one."""
        run = data.runs[-1]
        chain = run.chain
        # Eq. 27 needs equal cells, baths at two temperatures, and the paper's own model.
        if run.nu is None or not is_driven(chain.baths) or differences_from_paper(chain):
            return
        if data.kind == "correlation":
            i = j = data.cell
        else:
            i, j = with_neighbour(data.cell)
        gamma_per_correlation = _as_gamma(chain, np.ones((chain.cells, chain.cells)))[i, j]
        correlation = data.read(run, derived.correlation(run, i, j))
        gamma_in_words = f"γ of {data.in_words(i, j)}"

        corrected = Claim(
            name="gamma",
            equation="27b" if i == j else "27a",
            text=f"{gamma_in_words}, with the prefactor 1/(N+2)",
            measurement=correlation.scaled(gamma_per_correlation),
            expected=self._expected_if_corrected(chain)[i, j],
            runs=[run],
        )
        yield corrected
        yield corrected._replace(
            name="gamma-as-printed",
            text=f"{gamma_in_words}, as printed",
            expected=self.expected(chain)[i, j],
            right_value=corrected.expected,
            if_excluded="misprint confirmed",
        )


def _exponent_claims(
    data: FigureData, own_and_shared: dict[str, Trend], *, against: str, expected: float
) -> Iterator[Claim]:
    """The fitted exponents of the own and shared correlations, unless a run has modified baths."""
    if any(any(run.chain.bath_correlation) for run in data.runs):
        return
    for name, trend in own_and_shared.items():
        whose = "the centre cell's own" if name == "own" else "two cells'"
        yield from data.trend_claim(
            name=f"{name}-exponent",
            equation="text",
            text=f"exponent in {against} of {whose} correlation",
            expected=expected,
            trend=trend,
        )


class Square(Statement):
    name = "square"
    source = "Introduction and Eq. 27"
    title = "Correlations grow as the square of the baths' difference"
    text = "That is so at any ν and length."
    limit = "long time"
    proof = "for every ν and length, by test_the_gradient_enters_as_its_square"
    kinds = ("gradient_scaling",)
    expected = 2

    def trials(self) -> Iterator[Trial]:
        def correlation(multiple: int) -> Floats:
            baths = (BATHS[0], BATHS[0] + multiple * DIFFERENCE)
            return stationary_correlation(Chain([3, 1, 11], baths))

        yield Trial("exponent in ΔT", stated=self.expected, model=exponent(correlation, at=2))

    def claims(self, data: FigureData) -> Iterator[Claim]:
        own_and_shared = trends.in_gradient(data.runs)
        return _exponent_claims(data, own_and_shared, against="ΔT", expected=self.expected)


class Size(Statement):
    name = "size"
    source = "After Eq. 27"
    title = "Correlations fall as 1/(N+2)"
    text = "They are taken at fixed shares of the way along the chain."
    limit = "long chain, long time"
    kinds = ("size_scaling",)
    expected = -1

    def trials(self) -> Iterator[Trial]:
        def own_and_shared(bonds: int) -> list[float]:
            i, j = distant_cells(bonds)
            correlation = stationary_correlation(equal_cells(bonds, nu=5))
            return [correlation[j, j], correlation[i, j]]

        # Each exponent compares `bonds` (N + 2) with twice as many. Extrapolate to a long chain.
        slopes = long_chain_limit(lambda bonds: exponent(own_and_shared, at=2 * bonds))
        yield Trial("exponent in N + 2", stated=self.expected, model=slopes)

    def claims(self, data: FigureData) -> Iterator[Claim]:
        own_and_shared = trends.in_size(data.runs)
        return _exponent_claims(data, own_and_shared, against="N + 2", expected=self.expected)
