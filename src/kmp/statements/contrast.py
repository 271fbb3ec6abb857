"""The correlations of energy per pair, gamma-tilde, when one pair or every pair is exchanged.

The paper's chain exchanges k = 1 pair, and there gamma-tilde is the covariance of the exchanged
energies. With k = nu it is not, so these statements do not bear on the paper's conclusion:
`conclusion.py` has that.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from kmp.figure_specs.cells import chosen_cell, chosen_pair
from kmp.figure_specs.runs import is_nu, sets_over_nu
from kmp.model import Chain, Floats, departures, places
from kmp.statements.evidence import Claim, Subject, in_nu
from kmp.statements.statement import (
    LARGE,
    OURS,
    Statement,
    Trial,
    equal_cells,
    exponent,
    long_chain,
    steady,
    two_cells,
)
from kmp.tables import scaling
from kmp.theory import formulas


class LongRange(Statement):
    name, kinds = "long_range", ("contrast", "exchange_coefficient")
    source = "Introduction and after Eq. 27"
    title = "In a long chain γ̃ has one long-range shape, whether one pair is exchanged or all"
    text = (
        "For the chains in which all take part, the paper cites this shape from T. Gilbert, "
        "arXiv:1703.01240. γ̃ is the covariance of the energies per pair, and falls as 1/ν. It is "
        "that of the exchanged energies only if one pair is exchanged."
    )
    limit = "long chain, long time"

    def expected(self, chain: Chain) -> Floats:
        """Between different cells, for any k."""
        difference = np.ptp(chain.baths or 0)
        return formulas.long_range(*places(chain), chain.nu[0], chain.cells + 1, difference)

    def trials(self) -> Iterator[Trial]:
        def scaled(correlation: Callable[[Chain], Floats], nu: int, k: int) -> Floats:
            return long_chain(lambda n: nu * n * correlation(equal_cells(n, nu, k))[two_cells(n)])

        for nu, k in ((5, 5), (5, 1), (3, 3), (3, 1)):
            what = f"ν (N+2) γ̃ at ν = {nu}, k = {k}"
            yield Trial(what, scaled(self.expected, nu, k), scaled(steady, nu, k))

    def claims(self, of: Subject) -> Iterator[Claim]:
        for run in (run for run in of.runs if run.nu and not any(run.chain.bath_correlation)):
            i, j = chosen_pair(run.chain, of.given_cell, of.partner)
            if j - i > 1:
                point = of.point(run, scaling.correlation(run, i, j))
                text = f"correlation of cells {i} and {j}, run by run"
                yield Claim("far", "ours", text, self.expected(run.chain)[i, j], point, [run])


class Contrast(Statement):
    name, source, kinds = "contrast", OURS, ("contrast", "exchange_coefficient")
    title = "If every pair is exchanged, a cell's own γ̃ does not vanish as ν grows"
    text = (
        "With k = 1 a cell's own correlation falls as 1/ν. With k = ν it levels off, at "
        "ΔT²/(2 (N+2)²) in a long chain. A short chain makes that look large."
    )
    limit = "large ν, long chain, long time"
    with_one, with_all = -1, 0  # the exponents in nu

    def expected(self, chain: Chain) -> float:
        return float(formulas.own_excess(chain.cells + 1, np.ptp(chain.baths or 0)))

    def trials(self) -> Iterator[Trial]:
        def own(bonds: int, nu: int, k: int) -> float:
            _, cell = two_cells(bonds)
            return steady(equal_cells(bonds, nu, k))[cell, cell]

        stated = long_chain(lambda n: n * n * self.expected(equal_cells(n, LARGE, LARGE)))
        excess = long_chain(lambda n: n * n * (own(n, LARGE, LARGE) - own(n, LARGE, 1)))
        yield Trial("(N+2)² × the excess", stated, excess)
        yield Trial("exponent in ν with k = ν", self.with_all, exponent(lambda nu: own(7, nu, nu)))
        yield Trial("exponent in ν with k = 1", self.with_one, exponent(lambda nu: own(7, nu, 1)))

    def claims(self, of: Subject) -> Iterator[Claim]:
        text = "exponent in ν of a cell's own correlation"
        for runs in sets_over_nu(of.runs):
            cell = chosen_cell(runs[0].chain, of.given_cell)
            own = partial(scaling.own_correlation, degree=2, cell=cell)
            if is_nu(runs, "exchanged"):  # the limit is the last of them, however it is approached
                trend, words = scaling.in_nu(runs[-2:], own), f"{text} with k = ν"
                yield from of.slope("all-pairs-exponent", "ours", words, self.with_all, trend)
            elif not any(departures(run.chain) for run in runs):
                trend, words = in_nu(runs, own), f"{text} with k = 1"
                yield from of.slope("one-pair-exponent", "28b", words, self.with_one, trend)
