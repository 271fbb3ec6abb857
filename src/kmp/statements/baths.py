"""Modified baths, and whether they make the stationary correlations exactly bilinear.

*Bilinear* means A x (1 - y) for two cells at the places x <= y, plus one constant for any cell with
itself. The paper's sentence before Eq. 26 can be read in two ways, and each has a statement here.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from kmp import theory
from kmp.model import Chain, Floats, bilinear_form, places
from kmp.statements.evidence import Claim, Subject
from kmp.statements.statement import (
    BATHS,
    DIFFERENCE,
    OURS,
    Statement,
    Trial,
    exponent,
    steady,
)
from kmp.tables import scaling
from kmp.tables.runs import RunTables, Values
from kmp.theory import formulas
from kmp.verification.tolerances import Judged

_CELLS = 6


def _modified(nu: int, variance: float) -> Chain:
    return Chain([nu] * _CELLS, BATHS, bath_correlation=variance)


def _not_bilinear(chain: Chain) -> Floats:
    """What is left of the stationary gamma-tilde, once its best bilinear fit is taken away."""
    correlation = steady(chain).ravel()
    shapes = np.column_stack([bilinear_form(chain).ravel(), np.eye(chain.cells).ravel()])
    amplitudes = np.linalg.lstsq(shapes, correlation)[0]
    return correlation - shapes @ amplitudes


def _share_not_bilinear(chain: Chain) -> float:
    """That remainder as a share of the whole. It is 0 for a bilinear solution of any amplitude."""
    share = np.linalg.norm(_not_bilinear(chain)) / np.linalg.norm(steady(chain))
    return round(float(share), 10)


def third_term_variance(nu: int, cells: int, *, as_printed: bool) -> float:
    """The baths' variance that the paper asks for after Eq. 27: Eq. 27b at a bath's own place."""
    bonds = cells + 1
    variance = formulas.large_nu_own(0, bonds, DIFFERENCE) / np.sqrt(nu * (nu + 1) / 2)  # Eq. 24
    return float(variance if as_printed else variance * formulas.large_nu_correction(bonds))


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
    name, source, kinds = "bilinear", "Before Eq. 26, first reading", ("modified_baths",)
    title = "The baths that make ν = 1 bilinear do not make any other ν bilinear"
    text = (
        "The paper cites the solution for ν = 1, and does not print it. Its baths' temperatures "
        "have the variance ΔT²/(2 (N+2) (N+3)). At any other ν, with those same baths, no "
        "bilinear form fits."
    )
    limit, expected = "long time", staticmethod(theory.bilinear_correlation)
    proof = "for every ν and from three cells on, by test_only_the_retuned_baths_are_bilinear"

    def variance(self, chain: Chain) -> float:
        return theory.bilinear_bath_correlation(chain)

    def trials(self) -> Iterator[Trial]:
        for nu in (1, 2, 7):
            ordinary = Chain([nu] * _CELLS, BATHS)
            chain = _modified(nu, self.variance(ordinary))
            if nu == 1:
                yield Trial("γ̃ at ν = 1", self.expected(ordinary), steady(chain))
            else:
                what = f"share of γ̃ that is not bilinear at ν = {nu}, which is said not to be 0"
                yield Trial(what, 0, _share_not_bilinear(chain), is_denied=True)

    def claims(self, of: Subject) -> Iterator[Claim]:
        for run in _with_baths(of, self.variance):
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
        wide = sum(of.point(run, scaling.correlation(run, *p)).tolerance / form[p] for p in pairs)
        text = "bilinear amplitude of the leftmost cell, less that of it and its neighbour"
        claim = Claim("departure", "text", text, 0, Judged(gap, np.asarray(wide)), [run])
        return claim._replace(instead=float(gap.exact), if_excluded="departure confirmed")


class NeverBilinear(Statement):
    name, source, kinds = "never_bilinear", "Before Eq. 26, second reading", ("modified_baths",)
    title = "No modified baths make any other ν bilinear"
    text = (
        "Read so, the sentence is wrong. We search for the baths' variance that comes nearest to "
        "a bilinear solution, and at each common ν we find an exact one."
    )
    limit, expected = "long time", 0  # which the share that is not bilinear is said not to be
    proof = "for every ν and length, by test_retuned_baths_are_bilinear"
    nus = [3] * _CELLS, [11] * _CELLS

    def trials(self) -> Iterator[Trial]:
        for nu in self.nus:
            share = _share_not_bilinear(_with_best_baths(Chain(nu, BATHS)))
            what = "least share of γ̃ that is not bilinear, which is said not to be 0"
            yield Trial(what, self.expected, share, is_denied=True)


def _with_best_baths(ordinary: Chain) -> Chain:
    """The remainder is linear in the baths' variance, so two solutions find its least."""
    remainder = _not_bilinear(ordinary)
    slope = _not_bilinear(replace(ordinary, bath_correlation=(1, 1))) - remainder
    best = max(-float(remainder @ slope / (slope @ slope)), 0)
    return replace(ordinary, bath_correlation=(best, best))


class Retuned(Statement):
    name, source, kinds = "retuned", OURS, ("modified_baths",)
    title = "With the baths retuned, the correlations are bilinear at every ν"
    text = (
        "Each common ν has its own variance, (ν+1) ΔT²/(2 (3ν−1) (N+2) (ν (N+2) + 1)). As ν "
        "grows, this tends to the third term of Eq. 27b, with its prefactor corrected."
    )
    limit = "long time"
    proof = "for every ν and length, by test_retuned_baths_are_bilinear"

    def variance(self, chain: Chain) -> float:
        difference = np.ptp(chain.baths or 0)
        return float(formulas.retuned_bath_variance(chain.nu[0], chain.cells + 1, difference))

    def expected(self, chain: Chain) -> Floats:
        x, y = places(chain)
        difference = np.ptp(chain.baths or 0)
        shared = formulas.retuned_bilinear(x, y, chain.nu[0], chain.cells + 1, difference)
        return shared + self.variance(chain) * np.eye(chain.cells)

    def trials(self) -> Iterator[Trial]:
        chains = Chain([3] * _CELLS, BATHS), Chain([2] * 3, BATHS), Chain([50] * 4, (3.1, 0.23))
        for ordinary in chains:
            variance = self.variance(ordinary)
            model = steady(replace(ordinary, bath_correlation=(variance, variance)))
            yield Trial(f"γ̃ at ν = {ordinary.nu[0]}", self.expected(ordinary), model)

    def claims(self, of: Subject) -> Iterator[Claim]:
        for run in (run for run in _with_baths(of, self.variance) if (run.nu or 1) > 1):
            yield from _pair_by_pair(of, run, "retuned", "ours", self.expected(run.chain))


class FourierComponents(Statement):
    name, source, kinds = "fourier_components", "After Eq. 27", ("modified_baths",)
    title = "With the modified baths, what is not bilinear in γ is of order 1/ν"
    text = (
        "That is so with baths made from Eq. 27b as it is printed. It is so with ordinary baths "
        "too. With the prefactor corrected the modified baths do better, and leave order 1/ν². We "
        "take the root of the sum of the squares of the non-trivial Fourier components."
    )
    limit, expected = "large ν, long time", -1
    with_corrected_baths = -2
    _AT = 2**16  # at a larger nu, a remainder of order 1/nu^2 would be lost in rounding

    def trials(self) -> Iterator[Trial]:
        def slope(variance: Callable[[int], float]) -> Floats:
            # Gamma is nu times gamma-tilde, and by Parseval's theorem any basis has the same norm.
            def size(nu: int) -> float:
                return nu * float(np.linalg.norm(_not_bilinear(_modified(nu, variance(nu)))))

            return exponent(size, at=self._AT)

        printed = slope(lambda nu: third_term_variance(nu, _CELLS, as_printed=True))
        corrected = slope(lambda nu: third_term_variance(nu, _CELLS, as_printed=False))
        yield Trial("exponent in ν", self.expected, printed)
        yield Trial("exponent in ν with ordinary baths", self.expected, slope(lambda _: 0))
        yield Trial("exponent in ν with corrected baths", self.with_corrected_baths, corrected)
