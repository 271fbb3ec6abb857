"""Tests of our own results on how fast the correlations of degrees 3 and 4 vanish as nu grows.

A cell's *own correlation* of degree n measures how far the nth moment of its energy departs from
local equilibrium, beyond what the lower moments explain. Degree 2 is gamma-tilde of Eq. 28b.
In each class, `trials` tests the exponent `expected` on the exact solution. `claims`, if present,
measures it in a figure's simulated runs.
"""

from collections.abc import Iterator
from functools import partial

from kmp.figure_specs.cells import chosen_or_first_cell
from kmp.model import Floats
from kmp.statements.cases import exponent, three_cells_to_degree_four
from kmp.statements.decay import Decay
from kmp.statements.evidence import Claim, FigureData, trend_at_large_nu
from kmp.statements.statement import OURS, Statement, Trial
from kmp.tables import derived


def _own_correlation(nu: int, degree: int) -> Floats:
    """The stationary own correlation of the leftmost of three cells."""
    return three_cells_to_degree_four(nu).correlation({0: degree})  # {cell: power}


class Higher(Statement):
    name = "higher"
    source = OURS
    title = "Correlations of degrees 3 and 4 fall as 1/ν²"
    text = (
        "The paper says that they vanish, and not how fast. Degree 4 is nearly three times the "
        "square of degree 2, so its exponent only repeats Eq. 28b."
    )
    limit = "large ν, long time"
    kinds = ("higher_correlations",)
    expected = -2

    def trials(self) -> Iterator[Trial]:
        slopes = [exponent(partial(_own_correlation, degree=degree)) for degree in (3, 4)]
        yield Trial("exponent in ν", stated=self.expected, model=slopes)

    def claims(self, data: FigureData) -> Iterator[Claim]:
        """The exponents of degrees 3 and 4, and of degree 2, which `Decay` takes from the paper."""
        cell = chosen_or_first_cell(data.runs[-1].chain, data.cell_option)  # cell 0 by default
        for degree in (2, 3, 4):
            correlation = partial(derived.own_correlation, degree=degree, cell=cell)
            yield from data.trend_claim(
                name=f"degree-{degree}-exponent",
                equation="28b" if degree == 2 else "ours",
                text=f"exponent in ν of degree {degree} in {data.in_words(cell)}",
                expected=Decay.expected if degree == 2 else self.expected,
                trend=trend_at_large_nu(data.runs_of_papers_model, correlation),
            )


class Connected(Statement):
    name = "connected"
    source = OURS
    title = "The connected part of degree 4 falls as 1/ν³"
    text = (
        "That is degree 4 less three times the square of degree 2. It is far below the "
        "simulation's noise."
    )
    limit = "large ν, long time"
    kinds = ("higher_correlations",)
    expected = -3

    def trials(self) -> Iterator[Trial]:
        def connected(nu: int) -> Floats:
            return _own_correlation(nu, degree=4) - 3 * _own_correlation(nu, degree=2) ** 2

        yield Trial("exponent in ν", stated=self.expected, model=exponent(connected))
