"""Tests of what the paper says on the correlations at finite times (Eq. 29 and Fig. 1).

A *correlation* is the paper's gamma-tilde. The chains here have a rate proportional to nu, since a
chain's relaxation time would otherwise grow with nu.
"""

from collections.abc import Iterator
from functools import cache, partial

import numpy as np
from numpy.typing import ArrayLike

from kmp import theory
from kmp.api.solving import solve
from kmp.model import Chain, Floats, Start, is_driven
from kmp.statements.cases import BATHS, RATE, exponent
from kmp.statements.evidence import Claim, FigureData
from kmp.statements.statement import Statement, Trial
from kmp.tables.derived import Source


class InTime(Statement):
    name = "in_time"
    source = "Before Eq. 29"
    title = "Correlations vanish as ν grows, at any time and at any length"
    text = (
        "The paper shows this for one cell. We try chains of 2, 7 and 19 cells, from an uneven "
        "start of either kind, and follow the largest correlation at each time. Time is in units "
        "of ντ."
    )
    limit = "large ν, any time"
    kinds = ("correlation",)
    expected = -1  # the exponent of nu: the correlations fall as 1/nu

    def trials(self) -> Iterator[Trial]:
        for cells in (7, 2, 19):
            uneven = 1.6 + np.sin(1.7 * np.arange(cells))
            for start in (Start.equilibrium(uneven), Start.fixed(uneven)):
                largest_at_nu = partial(_largest_correlation, cells=cells, start=start)
                slopes = exponent(largest_at_nu)  # log-log slopes at large nu, one for each time
                yield Trial(f"exponent in ν in {cells} cells", stated=self.expected, model=slopes)


@cache
def _largest_correlation(nu: int, cells: int, start: Start) -> Floats:
    """The size of the largest correlation in a chain of equal cells, at each of three times."""
    chain = Chain([nu] * cells, BATHS, rate=nu)
    correlation = solve(chain, start, times=[0.9, 7.3, 61]).correlation
    return np.abs(correlation).max(axis=(1, 2))


class SingleCell(Statement):
    name = "single_cell"
    source = "Eq. 29"
    title = "One cell's correlation relaxes exponentially"
    text = (
        "The cell starts in equilibrium at the mean of its baths' temperatures. Time is in units "
        "of ντ, as the text before the equation says."
    )
    limit = "any time"
    proof = "for every ν, by test_eq_29_solves_eq_25a"
    kinds = ("correlation",)

    def expected(self, chain: Chain, times: ArrayLike) -> Floats:
        """The cell's correlation by Eq. 29, [time]."""
        return theory.single_cell_correlation(chain, times)

    def trials(self) -> Iterator[Trial]:
        start = Start.equilibrium(np.mean(BATHS))
        times = [0.17, 0.6, 2.9]
        for nu in (3, 1, 512):
            chain = Chain([nu], BATHS, rate=RATE * nu)
            model = solve(chain, start, times).correlation[:, 0, 0]
            yield Trial(f"γ̃ at ν = {nu}", stated=self.expected(chain, times), model=model)

    def claims(self, data: FigureData) -> Iterator[Claim]:
        """Compare Eq. 29 with the simulations of smallest and largest nu, at their last time."""
        runs = data.runs_of_papers_model
        if len(runs) > 2:
            runs = [runs[0], runs[-1]]
        for run in runs:
            if not _eq_29_applies(run.chain, run.start):
                continue
            nu = run.chain.nu[0]
            yield Claim(
                name="correlation",
                equation="29",
                text=f"ν × correlation of one cell at t = {run.times[-1]:g}",
                expected=nu * self.expected(run.chain, run.times)[-1],
                # Read the simulated correlation of cell 0 with itself, multiplied by nu.
                measurement=data.read(run, Source("correlation", place=0, factor=nu)),
                runs=[run],
            )


def _eq_29_applies(chain: Chain, start: Start) -> bool:
    """Whether one cell starts in equilibrium at the mean of two different baths."""
    if chain.cells != 1 or not is_driven(chain.baths) or start.kind != "equilibrium":
        return False
    return np.allclose(start.temperatures(chain), theory.stationary_temperature(chain), atol=0)
