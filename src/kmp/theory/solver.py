"""The exact values of all that a run measures, in time and in the stationary state."""

from functools import cache, cached_property

import numpy as np

from kmp.model import Floats
from kmp.quantities import Arrays, conductivity, moment_count, pair_indices
from kmp.run import Setup, bin_edges
from kmp.theory import heat_noise, pair_law
from kmp.theory.any_degree.energies import Marginals
from kmp.theory.any_degree.hierarchy import Hierarchy
from kmp.theory.degree_two import DegreeTwo, Numbers
from kmp.theory.event import Event
from kmp.theory.expansion import pair_energy_tail
from kmp.theory.heat import HeatEquation
from kmp.theory.laplace import invert

_FEW_MOMENTS = 1300  # which take a fraction of a second
_FEW_CELLS, _FEW_COVARIANCES = 32, 4_000_000


class Solver:
    """Each part is solved once, when it is first needed."""

    def __init__(self, setup: Setup, event: Event) -> None:
        self.setup, self.event, self.chain = setup, event, setup.chain
        self.heat = HeatEquation(setup.chain, setup.start, event)
        self.exchanges = setup.chain.rate * setup.times
        cells = setup.chain.cells
        self.is_short = cells <= _FEW_CELLS and len(setup.times) * cells**2 <= _FEW_COVARIANCES
        self._all_pairs = setup.pairs or self.is_short
        self.hierarchy = cache(lambda degree: Hierarchy(setup.chain, setup.start, event, degree))
        self.marginals = cache(lambda r: Marginals(self.hierarchy(r), setup.times, setup.pairs))

    def in_time(self) -> Arrays:
        setup, (i, j) = self.setup, pair_indices(self.chain.cells, self._all_pairs)
        crossed = self.heat.heat(self.exchanges)
        values = {
            "temperature": self.temperature,
            "spread": self.spread,
            "correlation": self.correlation if setup.pairs else self.correlation[:, i == j],
            "heat": crossed,
            "conductivity": conductivity(self.chain, setup.times, crossed.sum(axis=1)),
        }
        if setup.higher_moments:
            values |= self.marginals(4).shape()
            values["heat_spread"] = np.sqrt(self.heat_variance[:, :-1])
        return values | (self._offers() if setup.histogram else {})

    @cached_property
    def at_infinity(self) -> Arrays:
        """With the correlations of all pairs."""
        chain, heat, nu = self.chain, self.heat, self.heat.nu
        i, j = pair_indices(chain.cells, pairs=True)
        if chain.baths:
            solved = self._system.stationary()
            correlations = self._system.entries(solved.modal, pairs=True)
        else:
            # Given the total the energies are Dirichlet (Eq. 4), with one gamma-tilde for all
            # pairs.
            variance = nu @ heat.initial**2 if self.setup.start.kind == "equilibrium" else 0.0
            shared = (variance / nu.sum() - heat.limit[0] ** 2) / (nu.sum() + 1)
            correlations = np.full(len(i), shared)
        values = {
            "temperature": heat.limit,
            "spread": _spread(nu, heat.limit, correlations[i == j]),
            "correlation": correlations,
            "current": chain.rate * heat.conductance * heat.limit_drop,
        }
        if self.setup.higher_moments:
            late = Marginals(self.hierarchy(4), np.array([np.inf]), pairs=False).shape()
            values |= {name: each[0] for name, each in late.items()}
            values["heat_variance_rate"] = chain.rate * self.heat_growth[:-1]
        return values

    def affords(self, degree: int) -> bool:
        """Whether that degree costs little, or is paid for already."""
        is_solved = self.setup.higher_moments and degree <= 4
        return is_solved or moment_count(self.chain.cells, degree) <= _FEW_MOMENTS

    @cached_property
    def temperature(self) -> Floats:
        return self.heat.temperature(self.exchanges)

    @cached_property
    def correlation(self) -> Floats:
        """[time, pair]. A short chain has all its pairs here, whether or not the run wants them."""
        return self._degree_two[:, : -self.chain.cells - 2]

    @cached_property
    def own_correlation(self) -> Floats:
        return self.correlation[:, np.equal(*pair_indices(self.chain.cells, self._all_pairs))]

    @cached_property
    def spread(self) -> Floats:
        spread = _spread(self.heat.nu, self.temperature, self.own_correlation)
        if self.setup.start.kind == "fixed":
            spread[self.exchanges == 0] = 0
        return spread

    @cached_property
    def heat_variance(self) -> Floats:
        """[time, bond], and last that of the bonds' sum."""
        variance = np.maximum(self._degree_two[:, -self.chain.cells - 2 :], 0)
        since = np.maximum(self.exchanges - self.heat.settled, 0)
        return variance + np.outer(since, self.heat_growth) if since.any() else variance

    @cached_property
    def heat_growth(self) -> Floats:
        """The growth of `heat_variance` in one exchange, at infinite time."""
        if not self.chain.baths:
            return np.zeros(self.chain.cells + 2)
        return heat_noise.growth(self.chain, self._system, np.zeros(1), self._system.stationary())[
            0
        ]

    @cached_property
    def pair_law(self) -> pair_law.Series:
        """At the last time, to the lowest degree that is enough, or the highest that is cheap."""
        edges, unit = bin_edges(self.chain, self.setup.start), self.heat.hottest
        temperature, own = self.temperature[-1] / unit, self.own_correlation[-1] / unit**2
        found = pair_law.series(edges / unit, temperature, np.array([1 + 0 * own, 0 * own, own]))
        highest = max(filter(self.affords, range(2, 17)), default=2)
        for degree in sorted({min(degree, highest) for degree in (4, 8, 16)} - {2, 3}):
            if not found.is_enough:
                hidden = Marginals(
                    self.hierarchy(degree), self.setup.times[-1:], pairs=False
                ).hidden
                found = pair_law.series(edges / unit, temperature, hidden[:, 0])
        return found

    @cached_property
    def _system(self) -> DegreeTwo:
        return DegreeTwo(self.heat, self.event)

    @cached_property
    def _degree_two(self) -> Floats:
        """Eq. 25 and the heat's variance, side by side."""
        system, (i, j) = self._system, pair_indices(self.chain.cells, self._all_pairs)
        is_fixed = self.setup.start.kind == "fixed"
        initial = 0.0 - is_fixed * self.heat.initial**2 / (self.heat.nu + 1)

        def transform(z: Numbers) -> Numbers:
            solved = system.transform(z, initial)
            variance = heat_noise.growth(self.chain, system, z, solved) / z[:, None]
            return np.hstack([system.entries(solved.modal, self._all_pairs), variance])

        times = np.minimum(self.exchanges, self.heat.settled)
        found = np.zeros((len(times), len(i) + self.chain.cells + 2))
        invert(transform, times, out=found, held=self.chain.cells**3)
        found[np.ix_(times == 0, np.flatnonzero(i == j))] = initial
        return found

    def _offers(self) -> Arrays:
        """The pair energies at the last time (Eqs. 2, 28b and 30)."""
        temperature, own = self.temperature[-1], self.own_correlation[-1]
        edges, mean = bin_edges(self.chain, self.setup.start), temperature[:, None]
        with np.errstate(all="ignore"):  # a cell at zero temperature has no such law: NaN
            values = {
                "offer": temperature,
                "offer_correlation": own,
                "probability_degree0": -np.diff(pair_energy_tail(edges, mean)),
                "probability_degree2": -np.diff(pair_energy_tail(edges, mean, own[:, None])),
            }
        if self.setup.higher_moments:
            values["probability_series"] = self.pair_law.probability
        return values


def _spread(nu: Floats, temperature: Floats, own: Floats) -> Floats:
    """Eq. 28b, solved for the standard deviation of energy/nu."""
    return np.sqrt(np.maximum((nu + 1) * own + temperature**2, 0) / nu)
