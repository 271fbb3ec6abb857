"""Tests of whether modified baths make the stationary correlations bilinear.

A *modified* bath draws its temperature anew for each exchange, with a variance that is the chain's
`bath_correlation`. An *ordinary* bath has a fixed temperature. The correlation of two cells is the
paper's gamma-tilde (Eq. 24). It is *bilinear* if it is A * x * (1 - y), plus a constant where
x = y. Here x <= y are the cells' positions, from 0 to 1 between the baths.

Before Eq. 26 the paper says that the bilinear solutions "cease to be valid" when nu is not 1. That
may mean with the same baths (`Bilinear`), or with any modified baths (`NeverBilinear`).
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations_with_replacement

import numpy as np

from kmp import theory
from kmp.model import Chain, Floats, bath_difference, bilinear_form, ordered_positions
from kmp.statements.cases import BATHS, DIFFERENCE, exponent, stationary_correlation
from kmp.statements.evidence import Claim, FigureData
from kmp.statements.statement import OURS, Statement, Trial
from kmp.tables import derived
from kmp.tables.runs import RunTables, Values
from kmp.theory import formulas
from kmp.verification.tolerances import Judged

_CELLS = 6  # the length of most chains that are solved here


def with_modified_baths(chain: Chain, variance: float) -> Chain:
    """The same chain, with this variance for the temperatures of both baths."""
    return replace(chain, bath_correlation=(variance, variance))


def third_term_variance(nu: int, cells: int, *, as_printed: bool) -> float:
    """The paper's variance for the baths: Eq. 27b at x = 0, where only its third term is left."""
    bonds = cells + 1
    third_term = formulas.large_nu_own(x=0, bonds=bonds, difference=DIFFERENCE)
    variance = third_term / np.sqrt(nu * (nu + 1) / 2)  # Eq. 24 turns gamma into gamma-tilde.
    if not as_printed:
        variance *= formulas.large_nu_correction(bonds)
    return float(variance)


def _remainder(chain: Chain) -> Floats:
    """What is left of the stationary gamma-tilde, once its best bilinear fit is taken away."""
    correlation = stationary_correlation(chain).ravel()
    shapes = np.column_stack([bilinear_form(chain).ravel(), np.eye(chain.cells).ravel()])
    amplitudes = np.linalg.lstsq(shapes, correlation)[0]
    return correlation - shapes @ amplitudes


def _share_not_bilinear(chain: Chain) -> float:
    """The `_remainder` as a share of the whole: 0 for a bilinear solution of any amplitude."""
    share = np.linalg.norm(_remainder(chain)) / np.linalg.norm(stationary_correlation(chain))
    return round(float(share), 10)  # so that the table shows 0, and not a rounding error


def _with_best_baths(ordinary: Chain) -> Chain:
    """The same chain, with the baths' variance that brings it nearest to a bilinear solution.

    The `_remainder` is linear in the variance g. Write it as r + g s, and find r and s from g = 0
    and g = 1. Its norm is least at g = -(r . s) / (s . s), but a variance cannot be negative.
    """
    remainder = _remainder(ordinary)
    slope = _remainder(with_modified_baths(ordinary, variance=1)) - remainder
    best = -float(remainder @ slope / (slope @ slope))
    return with_modified_baths(ordinary, variance=max(best, 0))


def _runs_with_baths(data: FigureData, variance: Callable[[Chain], float]) -> Iterator[RunTables]:
    """The runs that have the paper's `exchanged` = 1, and whose baths have variance(chain)."""
    for run in data.runs:
        chain = run.chain
        if chain.exchanged != 1:
            continue
        # A config may give the variance to only a few digits.
        if np.allclose(chain.bath_correlation, variance(chain), rtol=1e-3, atol=0):
            yield run


def _pair_by_pair(
    data: FigureData, run: RunTables, *, name: str, equation: str, expected: Floats
) -> Iterator[Claim]:
    """A row of claims.csv for gamma-tilde of each two cells i <= j. `expected` is [cell, cell]."""
    for i, j in combinations_with_replacement(range(run.chain.cells), 2):
        yield Claim(
            name=name,
            equation=equation,
            text=f"correlation, pair by pair: cells {i} and {j}",
            expected=expected[i, j],
            measurement=data.read(run, derived.correlation(run, i, j)),
            runs=[run],
            place={"i": i, "j": j},
        )


class Bilinear(Statement):
    name = "bilinear"
    source = "Before Eq. 26, first reading"
    title = "The baths that make ν = 1 bilinear do not make any other ν bilinear"
    text = (
        "The paper cites the solution for ν = 1, and does not print it. Its baths' temperatures "
        "have the variance ΔT²/(2 (N+2) (N+3)). At any other ν, with those same baths, no "
        "bilinear form fits."
    )
    limit = "long time"
    proof = "for every ν and from three cells on, by test_only_the_retuned_baths_are_bilinear"
    kinds = ("modified_baths",)

    def variance(self, chain: Chain) -> float:
        """The baths' variance that makes a chain of this length bilinear at nu = 1."""
        return theory.bilinear_bath_correlation(chain)

    def expected(self, chain: Chain) -> Floats:
        """The stationary gamma-tilde at nu = 1 with those baths, [cell, cell]."""
        return theory.bilinear_correlation(chain)

    def _modified_chain(self, nu: int) -> Chain:
        ordinary = Chain([nu] * _CELLS, BATHS)
        return with_modified_baths(ordinary, self.variance(ordinary))

    def trials(self) -> Iterator[Trial]:
        chain = self._modified_chain(nu=1)
        yield Trial("γ̃ at ν = 1", stated=self.expected(chain), model=stationary_correlation(chain))
        for nu in (2, 7):
            yield Trial(
                f"share of γ̃ that is not bilinear at ν = {nu}, which is said not to be 0",
                stated=0,
                model=_share_not_bilinear(self._modified_chain(nu)),
                is_denied=True,
            )

    def claims(self, data: FigureData) -> Iterator[Claim]:
        for run in _runs_with_baths(data, self.variance):
            if run.nu == 1:
                yield from _pair_by_pair(
                    data,
                    run,
                    name="correlation",
                    equation="text",
                    expected=self.expected(run.chain),
                )
            else:
                yield self._departure(data, run)

    def _departure(self, data: FigureData, run: RunTables) -> Claim:
        """The amplitude A from gamma-tilde[0, 0], less the A from [0, 1]. It is 0 if bilinear."""
        own = derived.bilinear_amplitude(run, 0, 0)
        shared = derived.bilinear_amplitude(run, 0, 1)
        # The two come from the same realisations, so to be safe we add their errors linearly, and
        # also their tolerances (the errors widened for heavy tails).
        difference = Values(
            measured=own.measured - shared.measured,
            error=own.error + shared.error,
            exact=own.exact - shared.exact,
        )
        form = bilinear_form(run.chain)
        tolerance = sum(
            data.read(run, derived.correlation(run, 0, j)).tolerance / form[0, j] for j in (0, 1)
        )
        return Claim(
            name="departure",
            equation="text",
            text="bilinear amplitude of the leftmost cell, less that of it and its neighbour",
            expected=0,  # if the solution were bilinear
            measurement=Judged(difference, np.asarray(tolerance)),
            runs=[run],
            right_value=float(difference.exact),
            if_excluded="departure confirmed",
        )


class NeverBilinear(Statement):
    name = "never_bilinear"
    source = "Before Eq. 26, second reading"
    title = "No modified baths make any other ν bilinear"
    text = (
        "Read so, the sentence is wrong. We search for the baths' variance that comes nearest to "
        "a bilinear solution, and at each common ν we find an exact one."
    )
    limit = "long time"
    proof = "for every ν and length, by test_retuned_baths_are_bilinear"
    kinds = ("modified_baths",)
    expected = 0  # On this reading, the paper denies that `_share_not_bilinear` can be 0.
    chains = (Chain([3] * _CELLS, BATHS), Chain([11] * _CELLS, BATHS))

    def trials(self) -> Iterator[Trial]:
        for ordinary in self.chains:
            yield Trial(
                "least share of γ̃ that is not bilinear, which is said not to be 0",
                stated=self.expected,
                model=_share_not_bilinear(_with_best_baths(ordinary)),
                is_denied=True,
            )


class Retuned(Statement):
    name = "retuned"
    source = OURS
    title = "With the baths retuned, the correlations are bilinear at every ν"
    text = (
        "Each common ν has its own variance, (ν+1) ΔT²/(2 (3ν−1) (N+2) (ν (N+2) + 1)). As ν "
        "grows, this tends to the third term of Eq. 27b, with its prefactor corrected."
    )
    limit = "long time"
    proof = "for every ν and length, by test_retuned_baths_are_bilinear"
    kinds = ("modified_baths",)

    def variance(self, chain: Chain) -> float:
        """The baths' variance that makes this chain of equal cells bilinear."""
        difference = bath_difference(chain)
        return float(formulas.retuned_bath_variance(chain.nu[0], chain.cells + 1, difference))

    def expected(self, chain: Chain) -> Floats:
        """The stationary gamma-tilde with the retuned baths, [cell, cell]."""
        x, y = ordered_positions(chain)
        difference = bath_difference(chain)
        shared = formulas.retuned_bilinear(x, y, chain.nu[0], chain.cells + 1, difference)
        return shared + self.variance(chain) * np.eye(chain.cells)

    def trials(self) -> Iterator[Trial]:
        chains = (Chain([3] * _CELLS, BATHS), Chain([2] * 3, BATHS), Chain([50] * 4, (3.1, 0.23)))
        for ordinary in chains:
            retuned = with_modified_baths(ordinary, self.variance(ordinary))
            yield Trial(
                f"γ̃ at ν = {retuned.nu[0]}",
                stated=self.expected(retuned),
                model=stationary_correlation(retuned),
            )

    def claims(self, data: FigureData) -> Iterator[Claim]:
        for run in _runs_with_baths(data, self.variance):
            # At nu = 1 these are the baths of `Bilinear`, which already reports those runs.
            if run.nu is not None and run.nu > 1:
                yield from _pair_by_pair(
                    data, run, name="retuned", equation="ours", expected=self.expected(run.chain)
                )


class FourierComponents(Statement):
    name = "fourier_components"
    source = "After Eq. 27"
    title = "With the modified baths, what is not bilinear in γ is of order 1/ν"
    text = (
        "That is so with baths made from Eq. 27b as it is printed. It is so with ordinary baths "
        "too. With the prefactor corrected the modified baths do better, and leave order 1/ν². We "
        "take the root of the sum of the squares of the non-trivial Fourier components."
    )
    limit = "large ν, long time"
    kinds = ("modified_baths",)
    expected = -1  # the exponent of nu
    expected_with_corrected_baths = -2

    def trials(self) -> Iterator[Trial]:
        printed = partial(third_term_variance, cells=_CELLS, as_printed=True)
        corrected = partial(third_term_variance, cells=_CELLS, as_printed=False)
        yield Trial("exponent in ν", stated=self.expected, model=_exponent_of_remainder(printed))
        yield Trial(
            "exponent in ν with ordinary baths",
            stated=self.expected,
            model=_exponent_of_remainder(lambda nu: 0),
        )
        yield Trial(
            "exponent in ν with corrected baths",
            stated=self.expected_with_corrected_baths,
            model=_exponent_of_remainder(corrected),
        )


def _exponent_of_remainder(variance: Callable[[int], float]) -> Floats:
    """The p for which gamma's non-bilinear part goes as nu^p, if the baths have variance(nu)."""

    def size(nu: int) -> float:
        chain = Chain([nu] * _CELLS, BATHS, bath_correlation=variance(nu))
        # Gamma goes as nu times gamma-tilde. The norm over the cells equals the norm of the Fourier
        # components, by Parseval's theorem.
        return nu * float(np.linalg.norm(_remainder(chain)))

    # At a larger nu, a remainder of order 1/nu^2 would be lost in rounding.
    return exponent(size, at=2**16)
