"""What it is that undercuts the correlations: the many degrees of freedom, or the one pair?

The paper's chain exchanges k = 1 pair. These statements set it beside the chain with k = nu.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from kmp.model import Chain, Floats, bilinear_form, chosen_cell, departures
from kmp.selection.points import partnered
from kmp.selection.runs import is_nu, sets_over_nu
from kmp.statements.evidence import Claim, Subject, in_nu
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


def _chain(bonds: int, nu: int, k: int) -> Chain:
    return Chain([nu] * (bonds - 1), BATHS, exchanged=k)


class LongRange(Statement):
    name, source, kinds = "long_range", OURS, ("contrast",)
    title = "In a long chain the long-range correlations fall as 1/ν, with one pair or all"
    text = (
        "The paper concludes that degrees of freedom which take no part in an exchange undercut "
        "the long-range correlations. They are undercut as much when all take part: it is their "
        "number that does it."
    )
    limit = "long chain, long time"

    def expected(self, chain: Chain) -> Floats:
        """Between different cells, for any k."""
        return bilinear_form(chain) / (chain.nu[0] * (chain.cells + 1))

    def trials(self) -> Iterator[Trial]:
        def scaled(correlation: Callable[[Chain], Floats], nu: int, k: int) -> Floats:
            """Between the cells a quarter and three quarters along."""
            return long_chain(
                lambda n: nu * n * correlation(_chain(n, nu, k))[n // 4 - 1, 3 * n // 4 - 1]
            )

        for nu, k in ((16, 16), (16, 1), (4, 4), (4, 1)):
            what = f"ν (N+2) γ̃ at ν = {nu}, k = {k}"
            yield Trial(what, scaled(self.expected, nu, k), scaled(steady, nu, k))

    def claims(self, of: Subject) -> Iterator[Claim]:
        for run in (run for run in of.runs if run.nu and not any(run.chain.bath_correlation)):
            i, j = partnered(run.chain, chosen_cell(run.chain, of.given_cell), of.partner)
            if j - i > 1:
                point = of.point(run, scaling.correlation(run, i, j))
                text = f"correlation of cells {i} and {j}, run by run"
                yield Claim("far", "ours", text, self.expected(run.chain)[i, j], point, [run])


class Contrast(Statement):
    name, source, kinds = "contrast", OURS, ("contrast",)
    title = "Exchanging one pair removes an excess in each cell's own correlation"
    text = (
        "With k = 1 a cell's own correlation falls as 1/ν. With k = ν it levels off, at "
        "ΔT²/(2 (N+2)²) in a long chain. A short chain makes that look large."
    )
    limit = "large ν, long chain, long time"
    with_one, with_all = -1, 0  # the exponents in nu

    def expected(self, chain: Chain) -> float:
        return float(np.ptp(chain.baths or 0) ** 2 / (2 * (chain.cells + 1) ** 2))

    def trials(self) -> Iterator[Trial]:
        def own(n: int, nu: int, k: int) -> float:
            return steady(_chain(n, nu, k))[n // 2 - 1, n // 2 - 1]

        stated = long_chain(lambda n: n * n * self.expected(_chain(n, LARGE, LARGE)))
        excess = long_chain(lambda n: n * n * (own(n, LARGE, LARGE) - own(n, LARGE, 1)))
        yield Trial("(N+2)² × the excess", stated, excess)
        yield Trial("exponent in ν with k = ν", self.with_all, exponent(lambda nu: own(8, nu, nu)))
        yield Trial("exponent in ν with k = 1", self.with_one, exponent(lambda nu: own(8, nu, 1)))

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
