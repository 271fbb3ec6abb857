"""Tests of the paper's conclusion, and of our formula for it (`ExchangeLaw`).

A cell brings k of its nu pairs of degrees of freedom to an exchange. The paper's chain has k = 1.
The *coefficient* of two cells is the stationary correlation coefficient of the energies they bring.
"""

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from kmp import theory
from kmp.figure_specs.cells import chosen_pair
from kmp.figure_specs.runs import equals_nu, sets_over_nu
from kmp.model import Chain, Floats, differences_from_paper
from kmp.statements.cases import distant_cells, equal_cells, exponent, long_chain_limit
from kmp.statements.evidence import Claim, FigureData, exponent_claim
from kmp.statements.statement import OURS, Statement, Trial
from kmp.tables import derived
from kmp.tables.runs import RunTables
from kmp.theory.closed_forms import exchange_law, exchange_law_applies
from kmp.verification.tolerances import Judged

_exact_coefficient = cache(theory.exchange_coefficient)


def _in_a_long_chain(coefficient: Callable[[Chain], Floats], nu: int, k: int) -> Floats:
    """The long-chain limit of bonds * (the coefficient of two distant cells); bonds is N + 2."""

    def scaled(bonds: int) -> float:
        i, j = distant_cells(bonds)
        return bonds * coefficient(equal_cells(bonds, nu, k))[i, j]

    return long_chain_limit(scaled)


def _chosen_cells(data: FigureData, run: RunTables) -> tuple[int, int]:
    """The two cells of this run that the figure is about."""
    return chosen_pair(run.chain, data.cell_option, data.partner_option)


def _runs_for_our_law(data: FigureData) -> list[RunTables]:
    """The runs to which our law applies: equal cells, between fixed and different temperatures."""
    return [run for run in data.runs if exchange_law_applies(run.chain, *_chosen_cells(data, run))]


def _measured_coefficient(data: FigureData, run: RunTables) -> Judged:
    """A run's coefficient, with the same ratio of tolerance to error as its gamma-tilde has."""
    i, j = _chosen_cells(data, run)
    values = derived.exchange_coefficient(run, i, j)
    correlation = data.read(run, derived.correlation(run, i, j))
    with np.errstate(invalid="ignore", divide="ignore"):
        tolerance = values.error * correlation.tolerance / correlation.values.error
    tolerance = np.where(np.isnan(tolerance), np.inf, tolerance)  # Infinite means no comparison.
    return Judged(values, tolerance)


class Conclusion(Statement):
    name = "conclusion"
    source = "Title and conclusions"
    title = "Degrees of freedom that take no part undercut the exchanged energies' correlations"
    text = (
        "With one pair in an exchange, the correlation coefficient of two cells' exchanged "
        "energies falls as 1/ν. The control is a long chain in which every pair takes part. There "
        "the coefficient does not fall, so it is the idle degrees of freedom that undercut it."
    )
    limit = "long chain, long time"
    kinds = ("exchange_coefficient",)
    expected = -1
    expected_with_all_pairs = 0

    def trials(self) -> Iterator[Trial]:
        # With k = nu the chain must be long compared with nu, so nu is kept small: `at=6` takes
        # the exponent between nu = 3 and nu = 6.
        with_one_pair = exponent(lambda nu: _in_a_long_chain(_exact_coefficient, nu, k=1), at=6)
        with_all_pairs = exponent(lambda nu: _in_a_long_chain(_exact_coefficient, nu, k=nu), at=6)
        yield Trial("exponent in ν with k = 1", stated=self.expected, model=with_one_pair)
        yield Trial(
            "exponent in ν with k = ν", stated=self.expected_with_all_pairs, model=with_all_pairs
        )

        in_six_cells = exponent(lambda nu: _exact_coefficient(equal_cells(bonds=7, nu=nu))[0, 3])
        yield Trial("exponent at large ν in 6 cells", stated=self.expected, model=in_six_cells)

    def claims(self, data: FigureData) -> Iterator[Claim]:
        """An exponent from each sweep over nu that has k = nu or k = 1."""
        suitable_runs = _runs_for_our_law(data)
        if not suitable_runs:
            return
        for runs in sets_over_nu(suitable_runs):
            if equals_nu(runs, "exchanged"):
                name = "all-pairs-coefficient-exponent"
                k = "ν"
                expected = self.expected_with_all_pairs
            elif not any(differences_from_paper(run.chain) for run in runs):  # the paper's model
                name = "one-pair-coefficient-exponent"
                k = "1"
                expected = self.expected
            else:
                continue
            yield from exponent_claim(
                name=name,
                equation="text",
                text=f"exponent in ν of the exchanged energies' coefficient with k = {k}",
                expected=expected,
                x=np.array([run.nu for run in runs], float),
                measurements=[_measured_coefficient(data, run) for run in runs],
                runs=runs,
            )


class ExchangeLaw(Statement):
    name = "exchange_law"
    source = OURS
    title = "The exchanged energies' correlation coefficient is the plain KMP chain's times k/ν"
    text = (
        "This is the paper's conclusion as a law, and k/ν is the share of the degrees of freedom "
        "that take part. For two cells at the places x < y, from 0 to 1 between the baths, the "
        "coefficient is (k/ν) ΔT² x (1 − y) / ((N+2) T(x) T(y)). If k grows with ν, the chain "
        "must be long before ν is large."
    )
    limit = "long chain, long time"
    kinds = ("exchange_coefficient",)

    def expected(self, chain: Chain) -> Floats:
        """The coefficient of each two different cells, [cell, cell]."""
        return exchange_law(chain)

    def trials(self) -> Iterator[Trial]:
        for nu, k in ((5, 3), (5, 1), (5, 5), (1, 1)):
            yield Trial(
                f"(N+2) × the coefficient at ν = {nu}, k = {k}",
                stated=_in_a_long_chain(self.expected, nu, k),
                model=_in_a_long_chain(_exact_coefficient, nu, k),
            )

    def claims(self, data: FigureData) -> Iterator[Claim]:
        for run in _runs_for_our_law(data):
            i, j = _chosen_cells(data, run)
            yield Claim(
                name="coefficient",
                equation="ours",
                text=f"correlation coefficient of what cells {i} and {j} exchange, run by run",
                expected=self.expected(run.chain)[i, j],
                measurement=_measured_coefficient(data, run),
                runs=[run],
            )
