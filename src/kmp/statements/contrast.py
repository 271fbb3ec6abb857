"""Tests of how gamma-tilde changes if cells exchange all their energy, and not just a part.

A cell brings k of its nu pairs of degrees of freedom to an exchange, and the paper has k = 1.
Gamma-tilde of two cells is the covariance of their energy/nu. (`conclusion.py` tests the covariance
of the exchanged energies, which equals gamma-tilde only if k = 1.) `bonds` is the paper's N + 2.
A statement's `trials` test it against the exact solution, and its `claims` against simulations.
"""

from collections.abc import Callable, Iterator
from functools import partial

from kmp.figure_specs.cells import chosen_cell, chosen_pair
from kmp.figure_specs.runs import equals_nu, sets_over_nu
from kmp.model import Chain, Floats, bath_difference, differences_from_paper, ordered_positions
from kmp.statements.cases import (
    LARGE_NU,
    distant_cells,
    equal_cells,
    exponent,
    long_chain_limit,
    stationary_correlation,
)
from kmp.statements.evidence import Claim, FigureData, trend_at_large_nu
from kmp.statements.statement import OURS, Statement, Trial
from kmp.tables import derived, trends
from kmp.theory import formulas


class LongRange(Statement):
    name = "long_range"
    source = "Introduction and after Eq. 27"
    title = "In a long chain γ̃ has one long-range shape, whether one pair is exchanged or all"
    text = (
        "For the chains in which all take part, the paper cites this shape from T. Gilbert, "
        "arXiv:1703.01240. γ̃ is the covariance of the energies per pair, and falls as 1/ν. It is "
        "that of the exchanged energies only if one pair is exchanged."
    )
    limit = "long chain, long time"
    kinds = ("contrast", "exchange_coefficient")

    def expected(self, chain: Chain) -> Floats:
        """The stated gamma-tilde for any k, as [cell, cell]. Its diagonal does not apply."""
        x, y = ordered_positions(chain)
        difference = bath_difference(chain)
        return formulas.long_range(x, y, chain.nu[0], chain.cells + 1, difference)

    def trials(self) -> Iterator[Trial]:
        for nu, k in ((5, 5), (5, 1), (3, 3), (3, 1)):
            yield Trial(
                f"ν (N+2) γ̃ at ν = {nu}, k = {k}",
                stated=_in_a_long_chain(self.expected, nu, k),
                model=_in_a_long_chain(stationary_correlation, nu, k),
            )

    def claims(self, data: FigureData) -> Iterator[Claim]:
        """The correlation of the figure's two cells, unless they are neighbours or the same."""
        for run in data.runs:
            if run.nu is None or any(run.chain.bath_correlation):
                continue  # the formula needs equal cells, and baths of fixed temperature
            i, j = chosen_pair(run.chain, data.cell_option, data.partner_option)
            if j - i > 1:
                yield Claim(
                    name="far",
                    equation="ours",
                    text=f"correlation of cells {i} and {j}, run by run",
                    expected=self.expected(run.chain)[i, j],
                    measurement=data.read(run, derived.correlation(run, i, j)),
                    runs=[run],
                )


def _in_a_long_chain(correlation: Callable[[Chain], Floats], nu: int, k: int) -> Floats:
    """The limit of nu (N + 2) times the correlation of two distant cells, as the chain grows."""

    def scaled(bonds: int) -> float:
        i, j = distant_cells(bonds)
        return nu * bonds * correlation(equal_cells(bonds, nu, k))[i, j]

    return long_chain_limit(scaled)


class Contrast(Statement):
    name = "contrast"
    source = OURS
    title = "If every pair is exchanged, a cell's own γ̃ does not vanish as ν grows"
    text = (
        "With k = 1 a cell's own correlation falls as 1/ν. With k = ν it levels off, at "
        "ΔT²/(2 (N+2)²) in a long chain. A short chain makes that look large."
    )
    limit = "large ν, long chain, long time"
    kinds = ("contrast", "exchange_coefficient")
    exponent_with_one_pair = -1
    exponent_with_all_pairs = 0

    def expected(self, chain: Chain) -> float:
        """The *excess*: a cell's gamma-tilde with itself at k = nu, minus its value at k = 1."""
        return float(formulas.own_excess(chain.cells + 1, bath_difference(chain)))

    def trials(self) -> Iterator[Trial]:
        def stated_excess(bonds: int) -> float:
            return self.expected(equal_cells(bonds, LARGE_NU, k=LARGE_NU))

        def exact_excess(bonds: int) -> float:
            with_all_pairs = _own_correlation(bonds, LARGE_NU, k=LARGE_NU)
            return with_all_pairs - _own_correlation(bonds, LARGE_NU, k=1)

        yield Trial(
            "(N+2)² × the excess",
            stated=long_chain_limit(lambda bonds: bonds**2 * stated_excess(bonds)),
            model=long_chain_limit(lambda bonds: bonds**2 * exact_excess(bonds)),
        )
        yield Trial(
            "exponent in ν with k = ν",
            stated=self.exponent_with_all_pairs,
            model=exponent(lambda nu: _own_correlation(bonds=7, nu=nu, k=nu)),
        )
        yield Trial(
            "exponent in ν with k = 1",
            stated=self.exponent_with_one_pair,
            model=exponent(lambda nu: _own_correlation(bonds=7, nu=nu, k=1)),
        )

    def claims(self, data: FigureData) -> Iterator[Claim]:
        """An exponent from each sweep over nu that has k = nu or k = 1."""
        for runs in sets_over_nu(data.runs):
            cell = chosen_cell(runs[0].chain, data.cell_option)
            correlation = partial(derived.own_correlation, degree=2, cell=cell)
            if equals_nu(runs, "exchanged"):
                yield from data.trend_claim(
                    name="all-pairs-exponent",
                    equation="ours",
                    text="exponent in ν of a cell's own correlation with k = ν",
                    expected=self.exponent_with_all_pairs,
                    # Only the plateau at large nu is stated, so fit just the two largest nu.
                    trend=trends.in_nu(runs[-2:], correlation),
                )
            elif not any(differences_from_paper(run.chain) for run in runs):
                yield from data.trend_claim(
                    name="one-pair-exponent",
                    equation="28b",
                    text="exponent in ν of a cell's own correlation with k = 1",
                    expected=self.exponent_with_one_pair,
                    trend=trend_at_large_nu(runs, correlation),
                )


def _own_correlation(bonds: int, nu: int, k: int) -> float:
    """The stationary gamma-tilde of the cell about 5/8 of the way along a chain, with itself."""
    _, cell = distant_cells(bonds)
    return stationary_correlation(equal_cells(bonds, nu, k))[cell, cell]
