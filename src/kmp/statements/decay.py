"""Tests of how the stationary correlations fall as nu grows (Eq. 28).

A *correlation* is the paper's gamma-tilde, and a cell's *own correlation* is with itself. Eq. 28
gives a power of each cell's nu. So it is tested with all the nu growing together, and then with one
nu growing alone. A class's `title` and `expected` (an exponent) give what the paper states, even
where that is false, as in `Lopsided` and `Bystander`. Its `text` gives our own remarks.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from kmp.figure_specs.cells import with_neighbour
from kmp.model import Chain, Floats, differences_from_paper
from kmp.statements.cases import BATHS, exponent, stationary_correlation
from kmp.statements.evidence import Claim, FigureData, trend_at_large_nu
from kmp.statements.statement import Statement, Trial
from kmp.tables import derived, trends


class Decay(Statement):
    name = "decay"
    source = "Eq. 28"
    title = "Correlations fall as 1/ν when all the ν grow together"
    text = (
        "The covariance of two cells' whole energies is ν² times their correlation. It therefore "
        "grows as ν, which is no second test."
    )
    limit = "large ν, long time"
    kinds = ("correlation_decay",)
    expected = -1

    def trials(self) -> Iterator[Trial]:
        def correlation(nu: int, ratios: list[int]) -> Floats:
            return stationary_correlation(Chain(np.multiply(ratios, nu), BATHS))

        for ratios in ([3, 5, 2], [1, 1, 1, 1]):
            slopes = exponent(partial(correlation, ratios=ratios))
            yield Trial("exponent in ν", stated=self.expected, model=slopes)

    def claims(self, data: FigureData) -> Iterator[Claim]:
        pairs = {"neighbours": with_neighbour(data.cell), "own": (data.cell, data.cell)}
        for name, (i, j) in pairs.items():
            correlation = partial(derived.correlation, i=i, j=j)
            yield from data.trend_claim(
                name=f"{name}-exponent",
                equation="28b" if i == j else "28a",
                text=f"exponent in ν of the correlation of {data.in_words(i, j)}",
                expected=self.expected,
                trend=trend_at_large_nu(data.runs_of_papers_model, correlation),
            )


class Lopsided(Statement):
    name = "lopsided"
    source = "Eq. 28a"
    title = "Two cells' correlation falls as one over the root of each ν"
    text = (
        "When one ν grows alone, the correlation falls as one over that ν. It is then smaller than "
        "the paper says, so the paper's conclusion stands."
    )
    limit = "one large ν, long time"
    proof = (
        "for two cells, whatever the ν of the one that stays fixed, "
        "by test_eq_28a_fails_when_one_nu_grows_alone"
    )
    kinds = ("lopsided",)
    expected = -1 / 2

    def trials(self) -> Iterator[Trial]:
        slope = exponent(lambda nu: stationary_correlation(Chain([3, nu], BATHS))[0, 1])
        yield Trial("exponent in that ν", stated=self.expected, model=slope)

    def claims(self, data: FigureData) -> Iterator[Claim]:
        """One measured exponent, compared with the model's -1 and then with the paper's -1/2."""
        if not _one_nu_grows_alone(data):
            return
        for claim in data.trend_claim(  # There is at most one.
            name="exponent",
            equation="ours",
            text="exponent of two neighbours' correlation in the larger ν",
            expected=-1,
            trend=trends.in_larger_nu(data.runs, data.cell_option),
        ):
            yield claim
            yield claim._replace(
                name="exponent-as-printed",
                equation="28a",
                text=f"{claim.text}, as printed",
                expected=self.expected,
                right_value=claim.expected,
                if_excluded="refuted",  # the verdict if the measurement rules out -1/2
            )


def _one_nu_grows_alone(data: FigureData) -> bool:
    """Whether the runs are of the paper's model, and only one measured cell's nu varies."""
    chains = [run.chain for run in data.runs]
    if any(differences_from_paper(chain) for chain in chains):
        return False
    if len({(chain.cells, chain.baths) for chain in chains}) > 1:
        return False
    range_of_each_nu = np.ptp([chain.nu for chain in chains], axis=0)
    growing_cells = np.flatnonzero(range_of_each_nu)
    return len(growing_cells) == 1 and growing_cells[0] in with_neighbour(data.cell)


def _with_a_large_cell_between(nu: int) -> Floats:
    """The stationary correlations of three cells, of which the middle one has this nu."""
    return stationary_correlation(Chain([3, nu, 5], BATHS))


class Bystander(Statement):
    name = "bystander"
    source = "Eq. 28a"
    title = "Two cells' correlation falls with their own ν, and with no other"
    text = (
        "A large cell between two others cuts them off from each other. Their correlation falls "
        "as one over its ν, although neither of them changes. This too makes the correlation "
        "smaller than the paper says."
    )
    limit = "one large ν, long time"
    proof = "for three cells and every ν at the ends, by test_eq_28a_fails_across_a_large_cell"
    kinds = ("lopsided",)
    expected = 0

    def trials(self) -> Iterator[Trial]:
        slope = exponent(lambda nu: _with_a_large_cell_between(nu)[0, 2])
        yield Trial("exponent in the ν between them", stated=self.expected, model=slope)


class Own(Statement):
    name = "own"
    source = "Eq. 28b"
    title = "A cell's own correlation falls as one over its own ν, and with no other"
    text = "Unlike Eq. 28a, this survives when one ν grows alone."
    limit = "one large ν, long time"
    proof = "for three cells and every ν at the ends, by test_eq_28b_survives_a_large_cell"
    kinds = ("lopsided",)
    expected = -1
    expected_in_another_nu = 0

    def trials(self) -> Iterator[Trial]:
        left, middle, right = exponent(lambda nu: np.diag(_with_a_large_cell_between(nu)))
        yield Trial("exponent in its own ν", stated=self.expected, model=middle)
        yield Trial(
            "exponent in its neighbour's ν", stated=self.expected_in_another_nu, model=[left, right]
        )
