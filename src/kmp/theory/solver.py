"""The exact values of all that a run measures, in time and in the stationary state.

`Solver` gathers them from the files that hold the mathematics:

    heat.py          the temperatures and the mean heat
    degree_two.py    gamma-tilde, called `correlation` here; its diagonal is `own_correlation`
    lyapunov.py      the linear algebra behind degree_two.py
    heat_noise.py    the variance of the heat
    laplace.py       inverts the Laplace transforms from degree_two.py and heat_noise.py
    any_degree/      the moments of degree 3 and above
    pair_law.py      the histogram of the energy of one pair of degrees of freedom (the pair energy)

Results are named as in `kmp.quantities`. An axis [pair] runs over pairs of cells i <= j, in the
order of `kmp.quantities.pair_indices`.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from kmp.model import Floats
from kmp.quantities import MAX_DEGREE, Arrays, conductivity, moment_count, pair_indices
from kmp.run import Setup, bin_edges
from kmp.theory import heat_noise
from kmp.theory.any_degree.energies import Marginals
from kmp.theory.any_degree.hierarchy import Hierarchy
from kmp.theory.arrays import Numbers
from kmp.theory.degree_two import DegreeTwo
from kmp.theory.event import Event
from kmp.theory.expansion import pair_energy_tail
from kmp.theory.heat import HeatEquation
from kmp.theory.laplace import invert
from kmp.theory.moment_algebra import central_moments_to_degree_two
from kmp.theory.pair_law import PairLaw, laguerre_series

_FEW_MOMENTS = 1300  # solving for this many takes a fraction of a second
_FEW_CELLS = 32  # the most cells for which `Solver.is_short` holds
_FEW_COVARIANCES = 4_000_000  # the largest (number of times) × cells^2 for which it holds
_SERIES_DEGREES = (4, 8, 16)  # tried in turn, until the series in `pair_law` converges


class _DegreeTwoInTime(NamedTuple):
    correlation: Floats  # [time, pair]
    heat_variance: Floats  # [time, bond], and a last column for the sum of the heats


class Solver:
    """The exact solution for one setup. Each part is solved once, when it is first needed.

    Attributes:
        heat: The solution of the heat equation.
        exchanges: The sample times counted in exchanges per bond, which is rate × time, [time].
        is_short: Whether the correlations of all pairs of cells cost so little that they are kept
            even if the setup does not ask for them. `fluctuations.py` uses them.
    """

    def __init__(self, setup: Setup, event: Event) -> None:
        self.setup = setup
        self.event = event
        self.chain = setup.chain
        self.heat = HeatEquation(setup.chain, setup.start, event)
        self.exchanges = setup.chain.rate * setup.times
        cells = setup.chain.cells
        self.is_short = cells <= _FEW_CELLS and len(setup.times) * cells**2 <= _FEW_COVARIANCES
        self._keeps_all_pairs = setup.pairs or self.is_short
        self._hierarchies: dict[int, Hierarchy] = {}  # by degree
        self._marginals: dict[int, Marginals] = {}  # by degree

    def in_time(self) -> Arrays:
        """The value of every quantity that the setup measures, at its sample times."""
        setup = self.setup
        mean_heat = self.heat.mean_heat(self.exchanges)
        values = {
            "temperature": self.temperature,
            "spread": self.spread,
            "correlation": self.correlation if setup.pairs else self.own_correlation,
            "heat": mean_heat,
            "conductivity": conductivity(self.chain, setup.times, mean_heat.sum(axis=1)),
        }
        if setup.higher_moments:
            values |= self.marginals(4).higher_moments()
            values["heat_spread"] = np.sqrt(self.heat_variance[:, :-1])
        if setup.histogram:
            values |= self._pair_energies()
        return values

    @cached_property
    def at_infinity(self) -> Arrays:
        """The stationary values, with no axis of time, and with the correlations of all pairs."""
        chain = self.chain
        heat = self.heat
        i, j = pair_indices(chain.cells, pairs=True)
        if chain.baths:
            solution = self._system.stationary()
            correlation = self._system.correlation_of_cells(solution, pairs=True)[:, 0]
        else:
            correlation = np.full(len(i), self._final_correlation_if_isolated())
        values = {
            "temperature": heat.limit,
            "spread": _spread(heat.nu, heat.limit, own_correlation=correlation[i == j]),
            "correlation": correlation,
            "current": chain.rate * heat.conductance * heat.limit_drop,
        }
        if self.setup.higher_moments:
            marginals = Marginals(self._hierarchy(4), times=np.array([np.inf]), pairs=False)
            for name, by_time in marginals.higher_moments().items():
                values[name] = by_time[0]
            values["heat_variance_rate"] = chain.rate * self.heat_variance_growth[:-1]
        return values

    def affords(self, degree: int) -> bool:
        """Whether solving up to that degree is cheap, or has to be done for this setup anyway."""
        is_needed_anyway = self.setup.higher_moments and degree <= 4
        return is_needed_anyway or moment_count(self.chain.cells, degree) <= _FEW_MOMENTS

    def marginals(self, degree: int) -> Marginals:
        """Each cell's moments at the sample times, up to `degree`, which must be at least 4."""
        if degree not in self._marginals:
            hierarchy = self._hierarchy(degree)
            self._marginals[degree] = Marginals(hierarchy, self.setup.times, pairs=self.setup.pairs)
        return self._marginals[degree]

    @cached_property
    def temperature(self) -> Floats:
        """The mean of energy/nu, [time, cell]."""
        return self.heat.temperature(self.exchanges)

    @property
    def correlation(self) -> Floats:
        """Gamma-tilde, [time, pair]: all i <= j if `setup.pairs` or `is_short`, else i = j."""
        return self._degree_two.correlation

    @cached_property
    def own_correlation(self) -> Floats:
        """The gamma-tilde of each cell with itself, [time, cell]."""
        i, j = pair_indices(self.chain.cells, pairs=self._keeps_all_pairs)
        return self.correlation[:, i == j]

    @cached_property
    def spread(self) -> Floats:
        """The standard deviation of energy/nu, [time, cell]."""
        spread = _spread(self.heat.nu, self.temperature, self.own_correlation)
        if self.setup.start.kind == "fixed":
            # The start has no spread, but the square root would magnify rounding errors.
            spread[self.exchanges == 0] = 0
        return spread

    @cached_property
    def heat_variance(self) -> Floats:
        """The variance of each bond's heat, [time, bond], plus a column for the summed heat."""
        variance = np.maximum(self._degree_two.heat_variance, 0)
        # `_degree_two` stops at the time `heat.settled`. After it the variance grows linearly.
        since_settled = np.maximum(self.exchanges - self.heat.settled, 0)
        if np.any(since_settled != 0):
            return variance + np.outer(since_settled, self.heat_variance_growth)
        return variance

    @cached_property
    def heat_variance_growth(self) -> Floats:
        """How much each column of `heat_variance` grows in one exchange per bond, once settled."""
        return heat_noise.growth_limit(self.chain, self._system)

    @cached_property
    def pair_law(self) -> PairLaw:
        """The law of the pair energies at the last time.

        It is a series in the central moments of the cell's hidden temperature (docs/model.md),
        whose variance is gamma-tilde. Degrees are added until it converges or becomes costly.
        """
        unit = self.heat.unit  # a temperature to divide by, so that high moments do not overflow
        edges = bin_edges(self.chain, self.setup.start) / unit
        temperature = self.temperature[-1] / unit
        hidden_moments = central_moments_to_degree_two(self.own_correlation[-1] / unit**2)
        law = laguerre_series(edges, temperature, hidden_moments)
        for degree in self._affordable_series_degrees():
            if law.has_converged:
                break
            marginals = Marginals(self._hierarchy(degree), self.setup.times[-1:], pairs=False)
            law = laguerre_series(edges, temperature, marginals.hidden[:, 0])
        return law

    def _affordable_series_degrees(self) -> list[int]:
        """`_SERIES_DEGREES`, each capped at the highest affordable degree. For 6, it is [4, 6]."""
        affordable = [degree for degree in range(4, MAX_DEGREE + 1) if self.affords(degree)]
        if not affordable:
            return []
        return sorted({min(degree, max(affordable)) for degree in _SERIES_DEGREES})

    def _hierarchy(self, degree: int) -> Hierarchy:
        if degree not in self._hierarchies:
            self._hierarchies[degree] = Hierarchy(self.chain, self.setup.start, self.event, degree)
        return self._hierarchies[degree]

    @cached_property
    def _system(self) -> DegreeTwo:
        return DegreeTwo(self.heat, self.event)

    @cached_property
    def _degree_two(self) -> _DegreeTwoInTime:
        """Solve Eq. 25 and the heat's variance together, since they share their costly part."""
        system = self._system
        cells = self.chain.cells
        i, j = pair_indices(cells, pairs=self._keeps_all_pairs)
        pair_count = len(i)
        initial = self._initial_own_correlation()

        def transform(z: Numbers) -> Numbers:
            """The Laplace transforms of the correlations and heat variances, [z, column]."""
            solution = system.transform(z, initial)
            growth = heat_noise.growth_transform(self.chain, system, z, solution)
            heat_variance = growth / z  # Dividing by z integrates over time.
            correlation = system.correlation_of_cells(solution, pairs=self._keeps_all_pairs)
            return np.vstack([correlation, heat_variance]).T

        times = np.minimum(self.exchanges, self.heat.settled)
        heat_count = cells + 2  # one for each bond, and their sum
        values = np.zeros((len(times), pair_count + heat_count))
        invert(transform, times, out=values, numbers_per_node=cells**2)
        diagonal_columns = np.flatnonzero(i == j)
        values[np.ix_(times == 0, diagonal_columns)] = initial  # `invert` skips time 0.
        return _DegreeTwoInTime(
            correlation=values[:, :pair_count], heat_variance=values[:, pair_count:]
        )

    def _initial_own_correlation(self) -> Floats:
        """Gamma-tilde_ii at time 0, [cell]. Different cells start uncorrelated."""
        if self.setup.start.kind == "equilibrium":
            return np.zeros(self.chain.cells)
        # This is Eq. 28b for an energy with no spread. Writing 0.0 - x, not -x, avoids -0.0.
        return 0.0 - self.heat.initial**2 / (self.heat.nu + 1)

    def _final_correlation_if_isolated(self) -> float:
        """The final gamma-tilde_ij of an isolated chain, which is the same for all i and j.

        Given their total E, the energies are Dirichlet (Eq. 4). With n the sum of all nu and T the
        final temperature, gamma-tilde is then <E^2>/(n (n + 1)) - T^2 = (Var(E)/n - T^2)/(n + 1).
        """
        heat = self.heat
        is_fixed = self.setup.start.kind == "fixed"
        variance_of_total = 0.0 if is_fixed else heat.nu @ heat.initial**2
        n = heat.nu.sum()
        return (variance_of_total / n - heat.limit[0] ** 2) / (n + 1)

    def _pair_energies(self) -> Arrays:
        """The moments and histogram of the pair energies at the last time (Eqs. 2, 28b and 30)."""
        temperature = self.temperature[-1]
        own_correlation = self.own_correlation[-1]
        edges = bin_edges(self.chain, self.setup.start)
        with np.errstate(all="ignore"):  # A cell at zero temperature has no such law, and gets NaN.
            tail_degree0 = pair_energy_tail(edges, temperature[:, None])
            tail_degree2 = pair_energy_tail(edges, temperature[:, None], own_correlation[:, None])
            values = {
                "offer": temperature,  # the tables' name for the mean pair energy
                "offer_correlation": own_correlation,
                "probability_degree0": -np.diff(tail_degree0),
                "probability_degree2": -np.diff(tail_degree2),
            }
        if self.setup.higher_moments:
            values["probability_series"] = self.pair_law.probability
        return values


def _spread(nu: Floats, temperature: Floats, own_correlation: Floats) -> Floats:
    """Eq. 28b, solved for the standard deviation of energy/nu."""
    return np.sqrt(np.maximum((nu + 1) * own_correlation + temperature**2, 0) / nu)
