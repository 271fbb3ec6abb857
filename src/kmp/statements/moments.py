"""The equations of degree 2: the kernel's second moment, and the correlations (Eqs. 8 and 25)."""

from collections.abc import Iterator
from functools import cache
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from kmp import theory
from kmp.model import Chain, Floats, Start
from kmp.statements.statement import BATHS, RATE, Statement, Trial
from kmp.theory import formulas

_KINDS = ("correlation_decay",)
_CHAIN = Chain([3, 2, 7, 5], BATHS, RATE)


class SecondMoment(Statement):
    name, source, kinds = "second_moment", "Eq. 8", _KINDS
    title = "The mean square of the energy that an exchange moves is as printed"
    text = "We try it on the kernel, for two unequal cells."
    limit = "any state"
    proof = "for every ν, by test_the_kernels_moments"

    def expected(self, energies: tuple[float, float], nu: tuple[int, int]) -> float:
        return float(formulas.second_moment(*energies, *nu, RATE))

    def trials(self) -> Iterator[Trial]:
        for energies, nu in (((2.7, 11.3), (3, 7)), ((0.43, 1.9), (1, 2))):
            model = theory.kernel_moment(2, energies, nu, RATE)
            yield Trial("f₂", self.expected(energies, nu), model)


class _State(NamedTuple):
    """A chain at one time. The arrays run over its sites, so the first and last are the baths."""

    temperature: Floats
    correlation: Floats
    change: Floats  # tau times the time derivative of `correlation`


@cache
def _state() -> _State:
    """Soon after an uneven start. The solver of any degree knows nothing of Eq. 25."""
    times = 3.1 + np.array([-1e-4, 0, 1e-4])
    solved = theory.expand(_CHAIN, Start.fixed([4.1, 0.3, 2.6, 0.8]), times, degree=2)

    one_cell = np.eye(_CHAIN.cells, dtype=int)
    correlation = np.array([[solved.correlation(a + b) for b in one_cell] for a in one_cell])
    before, now, after = np.moveaxis(correlation, -1, 0)
    change = (after - before) / (times[2] - times[0]) / RATE

    energy = np.array([solved.moment(powers)[1] for powers in one_cell])
    temperature = np.concatenate([BATHS[:1], energy / _CHAIN.nu, BATHS[1:]])
    return _State(temperature, np.pad(now, 1), np.pad(change, 1))


class DegreeTwo(Statement):
    name, source, kinds = "degree_two", "Eq. 25", _KINDS
    title = "The correlations change in time as printed"
    text = "We try all three equations on every pair of four unequal cells, far from equilibrium."
    limit = "any state"
    proof = "for every ν and length, by test_eq_25"

    def expected(self, i: int, j: int) -> float:
        """Tau times the time derivative of gamma-tilde, for the sites i <= j."""
        temperature, correlation, _ = _state()
        return float(change_by_eq_25(i, j, (1, *_CHAIN.nu, 1), temperature, correlation))

    def trials(self) -> Iterator[Trial]:
        for i, j in combinations_with_replacement(range(1, _CHAIN.cells + 1), 2):
            yield Trial("τ dγ̃/dt", self.expected(i, j), _state().change[i, j])


def change_by_eq_25(
    i: formulas.Value,
    j: formulas.Value,
    nu: formulas.Value,
    temperature: formulas.Value,
    correlation: formulas.Value,
) -> formulas.Value:
    """Whichever of Eqs. 25a to c governs the sites i <= j. The others are indexed by site."""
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
