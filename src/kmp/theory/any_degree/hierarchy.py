"""The central moments of the hidden temperatures, solved one degree after another.

These are the correlations themselves, so none is formed as a difference of raw moments. At large nu
those of degree 4 are nearly sums of products of two of degree 2, and the kurtosis hangs on the
remainder. So degree 4 is solved for, and returned, as that remainder: the cumulants.
"""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction

import numpy as np

from kmp._util.progress import counted
from kmp.model import Chain, Floats, Start
from kmp.theory.any_degree import monomials, stepping
from kmp.theory.any_degree.generator import Generator
from kmp.theory.any_degree.monomials import Indices
from kmp.theory.event import Event, gamma_moments, rising
from kmp.theory.heat import HeatEquation


class Hierarchy:
    """Its results are in powers of `unit`, the hottest temperature, so that none overflows."""

    def __init__(self, chain: Chain, start: Start, event: Event, degree: int) -> None:
        self.chain, self.start, self.event, self.degree = chain, start, event, degree
        self.heat = HeatEquation(chain, start, event)
        self.unit = self.heat.hottest
        self.powers = monomials.powers_up_to(chain.cells, degree)
        self._generators = {r: Generator(chain, event, r) for r in range(2, degree + 1)}
        self._systems = {r: stepping.System(g.within, g.norm) for r, g in self._generators.items()}

    def at(self, times: Floats, wanted: Indices) -> Floats:
        """[time, ...] for the monomials with these numbers. An infinite time is allowed."""
        times, found = self.chain.rate * times, np.empty((len(times), *wanted.shape))
        state, is_late = self._initial(), times > self.heat.settled
        found[times == 0] = state[wanted]
        for begin, end in counted(list(self._steps(times[(times > 0) & ~is_late])), "step"):
            changes, now = self._step(state, begin, end - begin), (times > begin) & (times <= end)
            between = stepping.interpolation((times[now] - begin) / (end - begin))
            found[now] = state[wanted] + np.moveaxis(changes[wanted] @ between, -1, 0)
            state = state + changes[:, -1]
        if is_late.any():
            found[is_late] = (self._steady() if self.chain.baths else self._mixed())[wanted]
        return found

    def _steps(self, times: Floats) -> Iterator[tuple[float, float]]:
        if len(times):
            first = min(times[0], 1 / (self.degree * self.heat.decay.max()))
            steps = math.ceil(math.log(times[-1] / first, stepping.GROWTH))
            ends = times[-1] / stepping.GROWTH ** np.arange(steps, -1, -1)
            yield from zip([0, *ends], ends, strict=False)

    def _step(self, state: Floats, begin: float, length: float) -> Floats:
        def advance(r: int, slope: Floats) -> Floats:
            return self._systems[r].step(length, slope)

        return self._sweep(state, self.heat.drop(begin + length * stepping.NODES), advance)

    def _steady(self) -> Floats:
        state = np.eye(1, len(self.powers))[0]
        drop = self.heat.limit_drop[None]
        return state + self._sweep(state, drop, lambda r, f: self._systems[r].steady(f))[:, 0]

    def _sweep(self, state: Floats, drop: Floats, solve: Callable[[int, Floats], Floats]) -> Floats:
        """The changes of `state` up to the times of `drop`, [monomial, time]."""
        cells, drops = self.chain.cells, self._drop_powers(drop.T / self.unit)
        moments = np.repeat(state[:, None], len(drop), axis=1)
        changes, slopes = np.zeros((2, *moments.shape))
        for r, generator in self._generators.items():
            own, source = monomials.of_degree(cells, r), generator.source(drops, moments)
            if r == 4:
                moments[own] += paired(cells, moments, moments)
                source -= paired(cells, moments, slopes) + paired(cells, slopes, moments)
            changes[own] = solve(r, generator.within @ moments[own] + source)
            moments[own] += changes[own]
            if r == 2:
                slopes[own] = generator.within @ moments[own] + source
        return changes

    def _drop_powers(self, drop: Floats) -> Floats:
        """[power, bond, time]. A modified bath adds its own scatter to the drop beside it."""
        drops = drop ** np.arange(self.degree + 1)[:, None, None]
        ends = zip((0, -1), self.chain.baths or (), self.event.bath_correlation, strict=False)
        for bond, temperature, variance in (end for end in ends if end[2]):
            scale = (1 + 2 * bond) * variance / (temperature * self.unit) if temperature else 0
            scatter = gamma_moments(variance / self.unit**2, scale, self.degree)
            drops[:, bond] = moments_of_sum(scatter[:, None], drops[:, bond])
        return drops

    def _initial(self) -> Floats:
        """The cells are independent, and each has the moments of its start."""
        cells, is_fixed = self.chain.cells, self.start.kind == "fixed"
        alone = {nu: _central([nu**r for r in range(self.degree + 1)], nu) for nu in self.chain.nu}
        own = np.array([alone[nu] for nu in self.chain.nu])
        floats = own.astype(float) * (is_fixed | (np.arange(self.degree + 1) == 0))
        state = floats[np.arange(cells), self.powers].prod(axis=1)
        if self.degree >= 4:
            state[monomials.of_degree(cells, 4)] = 0
            state[monomials.own(cells, 4)[4]] = is_fixed * (own[:, 4] - 3 * own[:, 2] ** 2)
        return state * ((self.heat.initial / self.unit) ** self.powers).prod(axis=1)

    def _mixed(self) -> Floats:
        """An isolated chain ends with one hidden temperature: that of its total energy (Eq. 4)."""
        total = np.eye(1, self.degree + 1, dtype=int)[0].astype(object)
        for nu, temperature in zip(self.chain.nu, self.heat.initial / self.unit, strict=True):
            size = (lambda nu, r: nu**r) if self.start.kind == "fixed" else rising
            raw = [size(nu, r) * Fraction(temperature) ** r for r in range(self.degree + 1)]
            total = moments_of_sum(total, np.array(raw))
        central = _central(list(total), sum(self.chain.nu))
        if self.degree >= 4:
            central[4] -= 3 * central[2] ** 2
        return np.array(central, float)[self.powers.sum(axis=1)]


def paired(cells: int, first: Floats, second: Floats) -> Floats:
    """For degree 4, the sum over the three pairings of first x second. Monomials come first."""
    one, other = monomials.pairings(cells)
    return (first[one] * second[other]).sum(axis=0)


def moments_of_sum(first: Floats, second: Floats) -> Floats:
    """Those of two independent terms, each [power, ...]."""
    orders = range(len(first))
    return np.array(
        [sum(math.comb(r, j) * first[j] * second[r - j] for j in range(r + 1)) for r in orders]
    )


def _central(raw: list[Fraction | int], nu: int) -> list[Fraction]:
    """The hidden temperature's, from the raw moments of the energy, with no rounding."""
    hidden = [Fraction(each, rising(nu, r)) for r, each in enumerate(raw)]
    shift = [(-hidden[1]) ** r for r in range(len(raw))]
    return list(moments_of_sum(np.array(hidden), np.array(shift)))
