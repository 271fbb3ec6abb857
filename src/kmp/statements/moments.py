"""Checks of Eq. 8, the mean square of the energy exchanged, and Eq. 25, for the correlations.

A *correlation* is the paper's gamma-tilde. A *site* is a cell or a bath: site 0 is the left bath.
"""

from collections.abc import Iterator
from functools import cache
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from kmp import theory
from kmp.model import Chain, Floats, Start
from kmp.statements.cases import BATHS, RATE
from kmp.statements.statement import Statement, Trial
from kmp.theory import formulas

_CHAIN = Chain([3, 2, 7, 5], BATHS, RATE)


class SecondMoment(Statement):
    name = "second_moment"
    source = "Eq. 8"
    title = "The mean square of the energy that an exchange moves is as printed"
    text = "We try it on the kernel, for two unequal cells."
    limit = "any state"
    proof = "for every ν, by test_the_kernels_moments"
    kinds = ("correlation_decay",)

    def expected(self, energies: tuple[float, float], nu: tuple[int, int]) -> float:
        """The paper's f_2 of two cells."""
        return float(formulas.second_moment(*energies, *nu, RATE))

    def trials(self) -> Iterator[Trial]:
        yield self._trial(energies=(2.7, 11.3), nu=(3, 7))
        yield self._trial(energies=(0.43, 1.9), nu=(1, 2))

    def _trial(self, energies: tuple[float, float], nu: tuple[int, int]) -> Trial:
        model = theory.kernel_moment(2, energies, nu, RATE)
        return Trial("f₂", stated=self.expected(energies, nu), model=model)


class _State(NamedTuple):
    """A chain at one time. The arrays run over its sites, so the first and last are the baths."""

    temperature: Floats
    correlation: Floats
    change: Floats  # the time derivative of `correlation`, times tau = 1/rate


@cache
def _state() -> _State:
    """The state of `_CHAIN` at time 3.1, while it is still far from stationary.

    It comes from the general solver for moments, which does not use Eq. 25. The time derivative is
    a central difference.
    """
    times = 3.1 + np.array([-1e-4, 0, 1e-4])
    solved = theory.expand(_CHAIN, Start.fixed([4.1, 0.3, 2.6, 0.8]), times, degree=2)

    # A moment is named by the power of each cell's energy. So row i of `powers` names the mean
    # energy of cell i, and the sum of rows i and j names the correlation of cells i and j.
    powers = np.eye(_CHAIN.cells, dtype=int)
    correlation = np.array([[solved.correlation(a + b) for b in powers] for a in powers])
    before, now, after = np.moveaxis(correlation, -1, 0)  # The last axis is time.
    change = (after - before) / (times[2] - times[0]) / RATE
    energy_now = np.array([solved.moment(row)[1] for row in powers])

    return _State(
        temperature=np.concatenate([BATHS[:1], energy_now / _CHAIN.nu, BATHS[1:]]),
        correlation=np.pad(now, 1),  # The baths' rows and columns are zero.
        change=np.pad(change, 1),
    )


class DegreeTwo(Statement):
    name = "degree_two"
    source = "Eq. 25"
    title = "The correlations change in time as printed"
    text = "We try all three equations on every pair of four unequal cells, far from equilibrium."
    limit = "any state"
    proof = "for every ν and length, by test_eq_25"
    kinds = ("correlation_decay",)

    def expected(self, i: int, j: int) -> float:
        """Tau times the time derivative of gamma-tilde, for the sites i <= j."""
        state = _state()
        nu = (1, *_CHAIN.nu, 1)  # A bath counts as a site with nu = 1.
        return float(change_by_eq_25(i, j, nu, state.temperature, state.correlation))

    def trials(self) -> Iterator[Trial]:
        for i, j in combinations_with_replacement(range(1, _CHAIN.cells + 1), 2):
            yield Trial("τ dγ̃/dt", stated=self.expected(i, j), model=_state().change[i, j])


def change_by_eq_25(
    i: formulas.Value,
    j: formulas.Value,
    nu: formulas.Value,
    temperature: formulas.Value,
    correlation: formulas.Value,
) -> formulas.Value:
    """Tau times the time derivative of the correlation of the sites i <= j, by Eq. 25a, b or c.

    `nu`, `temperature` and `correlation` are indexed by site. test_proofs.py passes sympy symbols.
    """
    if j == i:
        sites = i - 1, i, i + 1
        return formulas.own_change(
            nu=nu[i],
            temperature=[temperature[site] for site in sites],
            own=[correlation[site, site] for site in sites],
            shared=correlation[i - 1, i] + correlation[i, i + 1],
        )
    if j == i + 1:
        return formulas.neighbours_change(
            nu=(nu[i], nu[j]),
            temperature=(temperature[i], temperature[j]),
            own=(correlation[i, i], correlation[j, j]),
            shared=correlation[i, j],
            wider=(correlation[i - 1, j], correlation[i, j + 1]),
        )
    return formulas.distant_change(
        nu=(nu[i], nu[j]),
        shared=correlation[i, j],
        a_moved=correlation[i - 1, j] + correlation[i + 1, j],
        b_moved=correlation[i, j - 1] + correlation[i, j + 1],
    )
