"""Any joint moment of the energies, and any coefficient of Eq. 14: `expand` and its result.

Each cell's energy is a random *hidden temperature* times an independent Gamma(nu) variate
(`event.py`). `any_degree/` solves for the joint central moments of the hidden temperatures, the
*hidden moments*. This file converts them to moments of the energies, and to gamma.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from kmp._util.arguments import flag, plain, reading, shown, whole_number
from kmp._util.progress import solving
from kmp.model import Chain, Floats, Start, a_chain, a_start
from kmp.quantities import MAX_DEGREE, longest_chain, moment_count
from kmp.run import sample_times
from kmp.theory.any_degree import monomials
from kmp.theory.any_degree.energies import energy_weights
from kmp.theory.any_degree.generator import norms
from kmp.theory.any_degree.hierarchy import Hierarchy, sum_over_pairings
from kmp.theory.any_degree.monomials import Indices
from kmp.theory.event import Event, event_of, start_or_default
from kmp.theory.moment_algebra import moments_of_sum

Powers: TypeAlias = Iterable[int] | Mapping[int, int]

_MAX_VALUES = 5 * 10**7  # the limit on (number of times) × (number of moments): 400 MB


class Expansion:
    """The joint law of a chain's energies, up to one degree. Make one with `expand`.

    Each method takes a power for every cell, as in `[2, 0, 1]`, or for some, as in `{0: 2, 2: 1}`.
    It returns an array [time], or one number for the stationary state.
    """

    def __init__(
        self, chain: Chain, start: Start, event: Event, degree: int, times: Floats
    ) -> None:
        self._chain = chain
        self._degree = degree
        self._shape = times.shape  # of a result; the stationary state's one time has no axis
        times = times.ravel()

        hierarchy = Hierarchy(chain, start, event, degree)
        # Temperatures are held divided by this unit of energy, and moments of degree d by unit^d.
        self._unit = np.float64(hierarchy.heat.unit)
        self._temperature = hierarchy.temperature(times).T  # [cell, time]

        every_monomial = np.arange(len(hierarchy.powers))
        hidden = hierarchy.solve(times, every_monomial).T
        if degree >= 4:
            # At degree 4, `solve` gives cumulants. Add <ab><cd> + <ac><bd> + <ad><bc> for moments.
            quartic = monomials.of_degree(chain.cells, 4)
            hidden[quartic] += sum_over_pairings(chain.cells, hidden)
        # The hidden moments, [monomial, time]. `monomials.number(n)` is the row for the powers n.
        self._hidden = hidden

    def moment(self, powers: Powers) -> Floats:
        """The mean of the product of the cells' energies, each raised to its power.

        Args:
            powers: A power for every cell, as in `[2, 0, 1]`, or for some, as in `{0: 2, 2: 1}`.

        Returns:
            The moment, in energy to the sum of the powers: [time], or one number if stationary.

        Raises:
            ValueError: If the powers do not fit the chain, or add up to more than the degree.
        """
        return self._moment_of_energies(self._read_powers(powers), is_central=False)

    def central_moment(self, powers: Powers) -> Floats:
        """The mean of the product of the energies less their means, each raised to its power.

        Args:
            powers: A power for every cell, as in `[2, 0, 1]`, or for some, as in `{0: 2, 2: 1}`.

        Returns:
            The moment, in energy to the sum of the powers: [time], or one number if stationary.

        Raises:
            ValueError: If the powers do not fit the chain, or add up to more than the degree.
        """
        return self._moment_of_energies(self._read_powers(powers), is_central=True)

    def correlation(self, powers: Powers) -> Floats:
        """The correlation gamma-tilde, of any degree. It is 0 in local equilibrium.

        At degree 2 this is Eq. 28. A power of 3 or 4 in a single cell gives the `correlation3` or
        `correlation4` of `kmp.solve`. If no power exceeds 1, it is the joint central moment of the
        cells' energy/nu.

        Args:
            powers: A power for every cell, as in `[2, 0, 1]`, or for some, as in `{0: 2, 2: 1}`.

        Returns:
            Gamma-tilde, in energy to the sum of the powers: [time], or one number if stationary.

        Raises:
            ValueError: If the powers do not fit the chain, or add up to more than the degree.
        """
        n = self._read_powers(powers)
        return self._as_result(self._hidden[monomials.number(n)] * self._unit ** n.sum())

    def gamma(self, powers: Powers) -> Floats:
        """A coefficient gamma of the expansion about local equilibrium (Eq. 14).

        Args:
            powers: The degree of each cell's polynomial: for every cell, as in `[2, 0, 1]`, or for
                some, as in `{0: 2, 2: 1}`.

        Returns:
            Gamma, without dimension: [time], or one number if stationary. It is NaN while a cell
            with a non-zero power is at zero temperature.

        Raises:
            ValueError: If the powers do not fit the chain, or add up to more than the degree.
        """
        n = self._read_powers(powers)
        # Eq. 24 at any degree: gamma-tilde = gamma × (the product over cells of (-T)^n) / norm.
        factor = ((-self._temperature) ** n[:, None]).prod(axis=0) / norms(self._chain, n)
        factor = np.where(factor == 0, np.nan, factor)
        return self._as_result(self._hidden[monomials.number(n)] / factor)

    def _moment_of_energies(self, n: Indices, *, is_central: bool) -> Floats:
        """A moment of the energies, with the powers n [cell], about their means or about 0.

        It is a sum over the hidden moments whose powers are at most n in every cell. The cells'
        Gamma variates are independent, so a term's weight has one factor for each cell.
        """
        hidden_powers = np.array(list(np.ndindex(*(n + 1))))  # [term, cell]
        terms = self._hidden[monomials.number(hidden_powers)]  # [term, time]
        for cell in np.flatnonzero(n):
            nu = self._chain.nu[cell]
            power = n[cell]
            temperature = self._temperature[cell]
            origin = temperature if is_central else 0
            # about_mean[r, j] is the weight of <(hidden temperature - T)^j> in <(energy/nu - T)^r>.
            # The binomial theorem in T - origin gives its weight in <(energy/nu - origin)^power>.
            about_mean = energy_weights(nu, temperature, degree=power)
            shift_powers = (temperature - origin) ** np.arange(power + 1)[:, None]
            weights = moments_of_sum(about_mean, shift_powers)[power]  # [j, time]
            terms = terms * weights[hidden_powers[:, cell]] * (nu * self._unit) ** power
        return self._as_result(terms.sum(axis=0))

    def _as_result(self, values: Floats) -> Floats:
        # Adding 0.0 turns -0.0 into 0.0, and an array with no axis into a number.
        return values.reshape(self._shape) + 0.0

    def _read_powers(self, powers: Powers) -> Indices:
        """Check a user's powers, and return one for every cell."""
        cells = self._chain.cells
        if isinstance(powers, Mapping):
            listed = [0] * cells
            for cell, power in powers.items():
                listed[whole_number("a cell", cell, lowest=0, highest=cells - 1)] = power
            powers = listed
        powers = plain("powers", powers)
        if not isinstance(powers, list) or len(powers) != cells:
            raise ValueError(
                f"powers is {shown(powers)}: give a list with one for each of {cells} cells, "
                "or a dict such as {0: 2}"
            )
        n = np.array(
            [whole_number("a power", power, lowest=0, highest=MAX_DEGREE) for power in powers]
        )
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
    """Solve for every joint moment of the energies up to a degree, in time or when stationary.

    Args:
        chain: The cells, baths and rate. At most 100,000 moments can be solved for, which
            limits the chain to 36 cells at degree 4, and 11 at degree 8.
        start: The energies at time 0. The stationary state between baths needs none.
        times: Increasing times, from 0 or later, in the unit in which `chain.rate` is given. Leave
            them out for the stationary state.
        degree: The highest sum of powers that will be asked for, from 1 to 16.
        bath_correlation: Overrides `chain.bath_correlation`, the variance of the baths'
            temperatures in energy^2: one value, or left and right. It may be negative only if
            `degree` is 1 or 2.
        progress: Whether to show progress on standard error, if solving takes over two seconds.

    Returns:
        An `Expansion`, whose methods give the moments and the coefficients of Eq. 14.

    Raises:
        ValueError: If the chain is too long for the degree, if there are too many times, or if
            `start` is needed and missing.

    Examples:
        One cell with nu = 1, in its stationary state:

        >>> import kmp
        >>> law = kmp.theory.expand(kmp.Chain([1], baths=(0.5, 1.5)), degree=3)
        >>> print(law.moment([3]).round(4))
        8.25

        The three-point correlation of three cells, at two times:

        >>> chain = kmp.Chain([2, 2, 2], baths=(0.5, 1.5))
        >>> law = kmp.theory.expand(chain, kmp.Start.fixed(1), [0, 2], degree=3)
        >>> law.correlation({0: 1, 1: 1, 2: 1}).round(4).tolist()
        [0.0, 0.0138]
    """
    degree = whole_number("degree", degree, lowest=1, highest=MAX_DEGREE)
    if start is None and times is not None:
        raise ValueError("start is None: give one, or no times for the stationary state")
    event = event_of(chain, bath_correlation, degree)
    time_grid = np.array(np.inf) if times is None else sample_times(times)
    _check_size(cells=chain.cells, degree=degree, time_count=time_grid.size)
    with solving(progress):
        return Expansion(chain, start_or_default(chain, start), event, degree, time_grid)


def _check_size(*, cells: int, degree: int, time_count: int) -> None:
    max_cells = longest_chain(degree)
    if cells > max_cells:
        raise ValueError(
            f"degree {degree} is solved for up to {max_cells} cells, and this chain has {cells}: "
            "shorten it, or lower the degree"
        )
    values = time_count * moment_count(cells, degree)
    if values > _MAX_VALUES:
        raise ValueError(
            f"this asks for {values:,} moments, and the limit is {_MAX_VALUES:,}: use fewer times"
        )
