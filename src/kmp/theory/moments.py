"""Any moment of the energies, any coefficient of Eq. 14, and the heat's variance."""

from collections.abc import Iterable, Mapping
from itertools import product
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from kmp._util.arguments import flag, plain, reading, shown, whole_number
from kmp._util.progress import solving
from kmp.model import Chain, Floats, Start, a_chain, a_start
from kmp.quantities import MAX_DEGREE, longest_chain, moment_count
from kmp.run import Setup, sample_times
from kmp.theory.any_degree import monomials
from kmp.theory.any_degree.energies import to_energy
from kmp.theory.any_degree.generator import norms
from kmp.theory.any_degree.hierarchy import Hierarchy, moments_of_sum, paired
from kmp.theory.any_degree.monomials import Indices
from kmp.theory.event import Event, event_of, start_of
from kmp.theory.solver import Solver

Powers: TypeAlias = Iterable[int] | Mapping[int, int]

_MAX_VALUES = 5 * 10**7


class Expansion:
    """The law of a chain's energies up to one degree. Make one with `expand`.

    Each method takes a power for every cell, as in `[2, 0, 1]`, or for some, as in `{0: 2, 2: 1}`.
    It returns an array [time], or one number for the stationary state.
    """

    def __init__(
        self, chain: Chain, start: Start, event: Event, degree: int, times: Floats
    ) -> None:
        self._chain, self._degree = chain, degree
        hierarchy = Hierarchy(chain, start, event, degree)
        self._unit, self._shape = np.float64(hierarchy.unit), times.shape
        self._temperature = hierarchy.heat.temperature(chain.rate * times.ravel()).T / self._unit
        self._hidden = hidden = hierarchy.at(times.ravel(), np.arange(len(hierarchy.powers))).T
        if degree >= 4:
            hidden[monomials.of_degree(chain.cells, 4)] += paired(chain.cells, hidden, hidden)

    def moment(self, powers: Powers) -> Floats:
        """The mean of the product of the cells' energies, each to its power."""
        return self._of_energies(self._checked(powers), about=0)

    def central_moment(self, powers: Powers) -> Floats:
        """The same for the energies less their means."""
        return self._of_energies(self._checked(powers), about=1)

    def correlation(self, powers: Powers) -> Floats:
        """Gamma-tilde of any degree, in that power of energy. It is 0 in local equilibrium.

        At degree 2 this is Eq. 28, and one cell's are `correlation3` and `correlation4`. With no
        power above 1 it is the central moment of the pair energies, or of energy/nu.
        """
        n = self._checked(powers)
        return self._result(self._hidden[monomials.number(n)] * self._unit ** n.sum())

    def gamma(self, powers: Powers) -> Floats:
        """The coefficient in Eq. 14, without dimension. NaN for a cell at zero temperature."""
        n = self._checked(powers)
        scale = ((-self._temperature) ** n[:, None]).prod(axis=0) / norms(self._chain, n)
        return self._result(self._hidden[monomials.number(n)] / np.where(scale, scale, np.nan))

    def _of_energies(self, n: Indices, about: int) -> Floats:
        """About the means, or about 0."""
        lower = np.array(list(product(*map(range, n + 1))))
        terms = self._hidden[monomials.number(lower)]
        for cell in np.flatnonzero(n):
            nu, temperature = self._chain.nu[cell], self._temperature[cell]
            shift = ((1 - about) * temperature) ** np.arange(n[cell] + 1)[:, None]
            weights = moments_of_sum(to_energy(nu, temperature, n[cell]), shift)[-1]
            terms = terms * weights[lower[:, cell]] * (nu * self._unit) ** n[cell]
        return self._result(terms.sum(axis=0))

    def _result(self, values: Floats) -> Floats:
        return values.reshape(self._shape) + 0.0

    def _checked(self, powers: Powers) -> Indices:
        cells = self._chain.cells
        if isinstance(powers, Mapping):
            given = {whole_number("a cell", cell, 0, cells - 1): powers[cell] for cell in powers}
            powers = [given.get(cell, 0) for cell in range(cells)]
        if not isinstance(powers := plain("powers", powers), list) or len(powers) != cells:
            raise ValueError(
                f"powers is {shown(powers)}: give a list with one for each of {cells} cells, "
                "or a dict such as {0: 2}"
            )
        n = np.array([whole_number("a power", each, 0, MAX_DEGREE) for each in powers])
        if n.sum() > self._degree:
            raise ValueError(f"the powers add up to {n.sum()}: call expand with that degree")
        return n

    def __repr__(self) -> str:
        return f"<Expansion of {self._chain} to degree {self._degree}>"


@reading(chain=a_chain, start=a_start, progress=flag)
def expand(
    chain: Chain,
    start: Start | None = None,
    times: ArrayLike | None = None,
    *,
    degree: int,
    bath_correlation: ArrayLike | None = None,
    progress: bool = True,
) -> Expansion:
    """Solve the moment equations up to `degree`, at `times` or else in the stationary state.

    There may be 100,000 moments of that degree or less: 36 cells at degree 4, and 11 at degree 8.
    The other arguments are those of `kmp.solve` and `kmp.stationary`.
    """
    degree = whole_number("degree", degree, 1, MAX_DEGREE)
    if start is None and times is not None:
        raise ValueError("start is None: give one, or no times for the stationary state")
    event = event_of(chain, bath_correlation, degree)
    time_grid = np.array(np.inf) if times is None else sample_times(times)
    if chain.cells > (most := longest_chain(degree)):
        raise ValueError(
            f"degree {degree} is solved for up to {most} cells, and this chain has {chain.cells}: "
            "shorten it, or lower the degree"
        )
    if (values := time_grid.size * moment_count(chain.cells, degree)) > _MAX_VALUES:
        raise ValueError(
            f"this asks for {values:,} moments, and the limit is {_MAX_VALUES:,}: use fewer times"
        )
    with solving(progress):
        return Expansion(chain, start_of(chain, start), event, degree, time_grid)


@reading(chain=a_chain, start=a_start, progress=flag)
def heat_variance(
    chain: Chain,
    start: Start,
    times: ArrayLike,
    *,
    bath_correlation: ArrayLike | None = None,
    progress: bool = True,
) -> Floats:
    """That of the energy which has crossed each bond since time 0, [time, bond], at any length."""
    setup = Setup(chain, start, sample_times(times), pairs=False)
    with solving(progress):
        return Solver(setup, event_of(chain, bath_correlation)).heat_variance[:, :-1]


@reading(chain=a_chain, progress=flag)
def heat_variance_rate(
    chain: Chain, *, bath_correlation: ArrayLike | None = None, progress: bool = True
) -> float:
    """The growth of `heat_variance` in unit time, at long times. It is the same in every bond."""
    setup = Setup(chain, Start.fixed(0), np.empty(0), pairs=False)
    with solving(progress):
        return float(chain.rate * Solver(setup, event_of(chain, bath_correlation)).heat_growth[0])
