"""Tests of whether each cell tends to local equilibrium as nu grows (Eq. 30 and after).

The energy of one pair of degrees of freedom, the paper's epsilon, becomes exponential, and the
cell's energy/nu stops fluctuating. The tables call that pair's energy the cell's *offer*.
"""

import math
from collections.abc import Iterator

from kmp.api.solving import solve
from kmp.model import Chain, Floats, Start, differences_from_paper
from kmp.statements.cases import BATHS, LARGE_NU, exponent, three_cells_to_degree_four
from kmp.statements.evidence import Claim, FigureData, trend_at_large_nu
from kmp.statements.statement import Statement, Trial
from kmp.tables.derived import Source
from kmp.theory import formulas


class Exponential(Statement):
    name = "exponential"
    source = "Eqs. 2 and 30"
    title = "A pair's energy tends to the exponential law"
    text = (
        "Its mean is the temperature at any ν. Exact theory tries its first four moments, and the "
        "simulation its first two."
    )
    limit = "large ν, long time"
    kinds = ("exchange_energies",)
    needs_energies = True

    def expected(self, n: int, temperature: float) -> float:
        """The mean of a pair's energy to the power n, by Eq. 30."""
        return float(formulas.exponential_moment(n, temperature))

    def trials(self) -> Iterator[Trial]:
        state = three_cells_to_degree_four(LARGE_NU)
        # `state.moment({0: n})` is <xi^n>, where xi is the energy of cell 0.
        temperature = float(state.moment({0: 1})) / LARGE_NU
        for n in (4, 3, 2, 1):
            # By Eq. 2, <epsilon^n> is <xi^n> over the binomial coefficient (nu + n - 1 choose n).
            moment = state.moment({0: n}) / float(math.comb(LARGE_NU + n - 1, n))
            yield Trial(f"moment {n} of ε", stated=self.expected(n, temperature), model=moment)

    def claims(self, data: FigureData) -> Iterator[Claim]:
        """The mean of epsilon, and its *excess* <epsilon^2>/2 - <epsilon>^2 (Eq. 28b).

        The excess is 0 for an exponential law. The tables call it "offer_correlation".
        """
        smallest_nu_run = data.runs[0]
        largest_nu_run = data.runs[-1]

        mean = data.read(largest_nu_run, Source("offer", place=data.cell, factor=1))
        temperature = float(mean.values.exact)
        yield Claim(
            name="mean",
            equation="2",
            text="the mean pair energy is the temperature",
            expected=self.expected(1, temperature),
            measurement=mean,
            runs=[largest_nu_run],
        )

        excess = Source("offer_correlation", place=data.cell, factor=1)
        excess_in_words = "⟨ε²⟩/2 − ⟨ε⟩² of a pair's energy"
        at_smallest_nu = data.read(smallest_nu_run, excess)
        yield Claim(
            name="excess",
            equation="28b",
            text=f"{excess_in_words} is the correlation",
            expected=float(at_smallest_nu.values.exact),  # gamma-tilde of the cell with itself
            measurement=at_smallest_nu,
            runs=[smallest_nu_run],
        )
        if not differences_from_paper(largest_nu_run.chain):  # the chain follows the paper's rules
            yield Claim(
                name="limit",
                equation="30",
                text=f"{excess_in_words} tends to an exponential's",
                expected=self.expected(2, temperature) / 2 - self.expected(1, temperature) ** 2,
                measurement=data.read(largest_nu_run, excess),
                runs=[largest_nu_run],
                scale=temperature**2,
            )


class Spread(Statement):
    name = "spread"
    source = "After Eq. 30"
    title = "The spread of energy/ν falls as 1/√ν"
    text = "Each realisation then follows the heat equation by itself."
    limit = "large ν"
    kinds = ("spread",)
    needs_energies = True
    expected = -1 / 2  # the exponent of nu

    def trials(self) -> Iterator[Trial]:
        def spread(nu: int) -> Floats:
            chain = Chain([nu] * 3, BATHS, rate=nu)
            return solve(chain, Start.fixed(0.21), times=[2.3, 19]).spread

        yield Trial("exponent in ν", stated=self.expected, model=exponent(spread))

    def claims(self, data: FigureData) -> Iterator[Claim]:
        spread = Source("spread", place=data.cell, factor=1)
        yield from data.trend_claim(
            name="exponent",
            equation="28b",
            text=f"exponent in ν of the spread of {data.in_words(data.cell)}",
            expected=self.expected,
            trend=trend_at_large_nu(data.runs_of_papers_model, lambda run: spread),
        )
