"""The paper's conclusion, and the law behind it. Both are about the energies that are exchanged.

Each side brings k of its nu pairs to an exchange. The paper's chain has k = 1.
"""

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from kmp import theory
from kmp.figure_specs.cells import chosen_pair
from kmp.figure_specs.runs import is_nu, sets_over_nu
from kmp.model import Chain, Floats, departures
from kmp.statements.evidence import Claim, Subject, exponent_claim
from kmp.statements.statement import (
    OURS,
    Statement,
    Trial,
    equal_cells,
    exponent,
    long_chain,
    two_cells,
)
from kmp.tables import scaling
from kmp.tables.runs import RunTables
from kmp.theory.closed_forms import exchange_law, exchange_law_applies
from kmp.verification.tolerances import Judged

_KINDS = ("exchange_coefficient",)
_exact = cache(theory.exchange_coefficient)


def _in_a_long_chain(coefficient: Callable[[Chain], Floats], nu: int, k: int) -> Floats:
    """N + 2 times the coefficient of two distant cells, as the chain grows."""
    return long_chain(lambda n: n * coefficient(equal_cells(n, nu, k))[two_cells(n)])


def _pair(of: Subject, run: RunTables) -> tuple[int, int]:
    return chosen_pair(run.chain, of.given_cell, of.partner)


def _suitable(of: Subject) -> list[RunTables]:
    return [run for run in of.runs if exchange_law_applies(run.chain, *_pair(of, run))]


def _measured(of: Subject, run: RunTables) -> Judged:
    """A run's coefficient. Its tolerance is to its error as that of the two cells' correlation."""
    i, j = _pair(of, run)
    values = scaling.exchange_coefficient(run, i, j)
    correlation = of.point(run, scaling.correlation(run, i, j))
    with np.errstate(invalid="ignore", divide="ignore"):
        tolerance = values.error * correlation.tolerance / correlation.values.error
    return Judged(values, np.where(np.isnan(tolerance), np.inf, tolerance))


class Conclusion(Statement):
    name, source, kinds = "conclusion", "Title and conclusions", _KINDS
    title = "Degrees of freedom that take no part undercut the exchanged energies' correlations"
    text = (
        "With one pair in an exchange, the correlation coefficient of two cells' exchanged "
        "energies falls as 1/ν. The control is a long chain in which every pair takes part. There "
        "the coefficient does not fall, so it is the idle degrees of freedom that undercut it."
    )
    limit, expected = "long chain, long time", -1
    with_all = 0  # the exponent in nu when every pair takes part

    def trials(self) -> Iterator[Trial]:
        with_one = exponent(lambda nu: _in_a_long_chain(_exact, nu, k=1), at=6)
        with_all = exponent(lambda nu: _in_a_long_chain(_exact, nu, k=nu), at=6)
        in_a_short_chain = exponent(lambda nu: _exact(equal_cells(7, nu, 1))[0, 3])
        yield Trial("exponent in ν with k = 1", self.expected, with_one)
        yield Trial("exponent in ν with k = ν", self.with_all, with_all)
        yield Trial("exponent at large ν in 6 cells", self.expected, in_a_short_chain)

    def claims(self, of: Subject) -> Iterator[Claim]:
        suitable = _suitable(of)
        for runs in sets_over_nu(suitable) if suitable else []:
            if is_nu(runs, "exchanged"):
                name, words, power = "all-pairs-coefficient", "k = ν", self.with_all
            elif not any(departures(run.chain) for run in runs):
                name, words, power = "one-pair-coefficient", "k = 1", self.expected
            else:
                continue
            text = f"exponent in ν of the exchanged energies' coefficient with {words}"
            nus = np.array([run.nu for run in runs], float)
            points = [_measured(of, run) for run in runs]
            yield from exponent_claim(f"{name}-exponent", "text", text, power, nus, points, runs)


class Law(Statement):
    name, source, kinds = "exchange_law", OURS, _KINDS
    title = "The exchanged energies' correlation coefficient is the plain KMP chain's times k/ν"
    text = (
        "This is the paper's conclusion as a law, and k/ν is the share of the degrees of freedom "
        "that take part. For two cells at the places x < y, from 0 to 1 between the baths, the "
        "coefficient is (k/ν) ΔT² x (1 − y) / ((N+2) T(x) T(y)). If k grows with ν, the chain "
        "must be long before ν is large."
    )
    limit, expected = "long chain, long time", staticmethod(exchange_law)

    def trials(self) -> Iterator[Trial]:
        for nu, k in ((5, 3), (5, 1), (5, 5), (1, 1)):
            stated = _in_a_long_chain(self.expected, nu, k)
            model = _in_a_long_chain(_exact, nu, k)
            yield Trial(f"(N+2) × the coefficient at ν = {nu}, k = {k}", stated, model)

    def claims(self, of: Subject) -> Iterator[Claim]:
        for run in _suitable(of):
            i, j = _pair(of, run)
            text = f"correlation coefficient of what cells {i} and {j} exchange, run by run"
            expected = self.expected(run.chain)[i, j]
            yield Claim("coefficient", "ours", text, expected, _measured(of, run), [run])
