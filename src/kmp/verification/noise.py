"""The error that theory expects of each measured value.

It is exact wherever theory knows the moments of twice the value's degree. Elsewhere the
missing ones are a Gamma law's. None of this uses the estimators' formulas for errors.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from kmp.model import Floats, hottest
from kmp.quantities import AVERAGED, QUANTITIES, SHAPE, Arrays, conductivity, pair_indices, shape_of
from kmp.tables.runs import RunTables
from kmp.theory.event import gamma_moments

_RESOLUTION = 1e-9  # of the exact values, relative to their scale
_JUMP = 10  # above the fourth cumulant of an energy over its second, in units of `reach`
_EVENT_KURTOSIS = 30  # above that of the energy moved in one event, which is 11 to 16
_LITTLE_STORED = 0.25  # of the heat's variance


class Noise(NamedTuple):
    """Each part broadcasts to the quantity's values."""

    deviation: Floats  # the standard error times the root of the realisations
    doubt: Any  # the relative error of that: 0 if it is exact, infinite for a mere guess
    tail: Floats  # the kurtosis of the energy or heat behind it, or a bound
    degree: int  # in that energy or heat
    slack: Floats | float  # how far the exact value itself may be out


def expected_noise(run: RunTables) -> dict[str, Noise]:
    """A spread's is that of its square. Until the last step, the hottest temperature is 1."""
    known, unit = run.fluctuations, hottest(run.chain, run.start) or 1.0
    with np.errstate(all="ignore"):  # a cell that no energy has reached gives 0/0 throughout
        found = _of_cells(run, known, unit) | _of_bonds(run, known, unit)
        found |= _of_averages(run, known, found) if "memory" in known else {}
        found |= {} if run.grid.first_averaged is None else _of_paces(run, known, found)
    powers = {name: QUANTITIES[name].unit.energy + ("spread" in name) for name in found}
    scales = {name: unit**power for name, power in powers.items()}
    return {
        name: each._replace(
            deviation=each.deviation * scales[name], slack=each.slack * scales[name]
        )
        for name, each in found.items()
    }


def reach(run: RunTables) -> float:
    """The scale of the largest energies that an event moves. In the paper's model it is 1."""
    unit = hottest(run.chain, run.start) or 1.0
    return run.chain.exchanged * max(
        [1, *((t + 3 * g / t) / unit for t, g in _modified_baths(run))]
    )


def _event_kurtosis(run: RunTables) -> float:
    shapes = [t * t / g for t, g in _modified_baths(run)]
    return _EVENT_KURTOSIS * max([1, *((a + 2) * (a + 3) / (a * (a + 1)) for a in shapes)])


def _modified_baths(run: RunTables) -> list[tuple[float, float]]:
    ends = zip(run.chain.baths or (), run.chain.bath_correlation, strict=False)
    return [(temperature, variance) for temperature, variance in ends if variance]


class _Law:
    """Of energy/nu in each cell, from as many central moments as theory gave."""

    def __init__(self, nu: Floats, mean: Floats, central: Floats, reach: float) -> None:
        self.reach = reach
        self.nu, self.mean, self.central, self.variance = nu, mean, central, central[2]
        moments, is_exact = self._moments(4)
        bound = 3 + _JUMP * reach**2 / (nu * nu * self.variance)
        self.tail = np.where(is_exact & (self.variance > 0), moments[4] / self.variance**2, bound)

    def of_mean(self) -> Noise:
        return Noise(_root(self.variance), 0, self.tail, 1, _RESOLUTION)

    def of_own_correlation(self) -> Noise:
        return self.of(lambda mean, m2: (self.nu * m2 - mean**2) / (self.nu + 1), 2)

    def of(self, value: Callable[..., Floats], degree: int) -> Noise:
        """For a function of the mean and of the central moments up to `degree`, to first order."""
        m, is_exact = self._moments(2 * degree)
        point, slopes = np.array([self.mean, *m[2 : degree + 1]]), []
        for one in np.eye(degree)[..., None, None]:  # a complex step: no difference is taken
            slopes.append(value(*(point + 1e-60j * one)).imag / 1e-60)
        slopes[0] = slopes[0] - sum(r * m[r - 1] * slopes[r - 1] for r in range(3, degree + 1))
        terms = list(enumerate(slopes, 1))
        variance = sum(a * b * (m[p + q] - m[p] * m[q]) for p, a in terms for q, b in terms)
        slack = _RESOLUTION * 10 ** (degree - 2) / self.nu ** (degree / 2)
        return Noise(_root(variance), np.where(is_exact, 0, np.inf), self.tail, degree, slack)

    def _moments(self, degree: int) -> tuple[Floats, Any]:
        """Up to that degree, and where they are exact."""
        scale = np.where(self.mean > 0, self.variance / self.mean, 0)
        guessed, is_certain = gamma_moments(self.variance, scale, degree), self.variance == 0
        given = min(degree, len(self.central) - 1)
        if given < 4:
            return guessed, is_certain
        # Just after a fixed start, and in a cell barely reached, rounding takes the high moments.
        relative = self.nu * self.variance
        is_known = (relative > 1e-6) & ((relative / self.mean**2) ** (given / 2) > 1e-9)
        moments = _continued(self.central[: given + 1], self.reach / self.nu, degree)
        return np.where(is_known, moments, guessed), is_certain | (is_known & (given == degree))


def _continued(central: Floats, scale: Floats, degree: int) -> Floats:
    """Moments beyond the fourth, with the longest tail that there can be: the hottest cell's."""
    m = list(central)
    k = [0, 0, m[2], m[3], m[4] - 3 * m[2] ** 2]  # the cumulants
    for r in range(len(m), degree + 1):
        k.append((r - 1) * scale * abs(k[-1]))
        m.append(sum(math.comb(r - 1, j - 1) * k[j] * m[r - j] for j in range(2, r + 1)))
    return np.array(m)


def _of_cells(run: RunTables, known: Arrays, unit: float) -> dict[str, Noise]:
    nu, mean = np.array(run.chain.nu, float), run.values("temperature").exact / unit
    law = _Law(nu, mean, known["central"], reach(run))
    found = {
        "temperature": law.of_mean(),
        "spread": law.of(lambda _, m2: m2, 2),
        "correlation": _of_pairs(run, law, known),
    }
    for name in SHAPE if run.grid.higher_moments else ():
        noise = law.of(lambda *moments, name=name: shape_of(nu, *moments)[name], 4)
        is_ratio, degree = QUANTITIES[name].unit.energy == 0, 3 + SHAPE.index(name) % 2
        found[name] = noise._replace(degree=degree, slack=1e-6 if is_ratio else noise.slack)
    if run.grid.histogram:
        offers = _Law(
            np.ones_like(nu), mean[-1:], known["offer_central"], law.reach / run.chain.exchanged
        )
        p, slack = known["probability"].ravel(), known["left_out"].ravel() + _RESOLUTION
        most = np.clip(p + slack, 0, 1)
        tail = np.where(slack < p / 100, 1 / p, np.inf)
        found["offer"], found["offer_correlation"] = offers.of_mean(), offers.of_own_correlation()
        found["probability"] = Noise(_root(most * (1 - most)), 0, tail, 1, slack)
    return found


def _of_pairs(run: RunTables, law: _Law, known: Arrays) -> Noise:
    own, (i, j) = law.of_own_correlation(), pair_indices(run.chain.cells, run.grid.pairs)
    doubt = own.doubt[:, i] + own.doubt[:, j]
    variance = law.variance[:, i] * law.variance[:, j]
    if "product_variance" in known:
        apart = i < j
        variance[:, apart] = np.where(
            doubt[:, apart] == 0, known["product_variance"], variance[:, apart]
        )
    deviation = np.where(i == j, own.deviation[:, i], _root(variance))
    tail = np.maximum(law.tail[:, i], law.tail[:, j])
    return Noise(deviation, doubt, tail, 2, _RESOLUTION / np.sqrt(law.nu[i] * law.nu[j]))


def _of_bonds(run: RunTables, known: Arrays, unit: float) -> dict[str, Noise]:
    variance, together = known["heat_variance"][:, :-1], known["heat_variance"][run.times > 0, -1:]
    jump = _JUMP * reach(run) ** 2
    tail, slack = 3 + jump / variance, _RESOLUTION * max(run.chain.nu)
    of_sum = conductivity(run.chain, run.times[run.times > 0, None], unit * _root(together))
    doubt = np.where(variance > 0, _if_normal(tail, 2), 0)
    return {
        "heat": Noise(_root(variance), 0, tail, 1, slack),
        "heat_spread": Noise(np.sqrt(2) * variance, doubt, tail, 2, slack),
        "conductivity": Noise(abs(of_sum), 0, 3 + jump / together, 1, _RESOLUTION * run.chain.rate),
    }


def _of_averages(run: RunTables, known: Arrays, in_time: dict[str, Noise]) -> dict[str, Noise]:
    """Beyond degree 1 these are right only where the law is steady and nearly normal."""
    window, found = slice(run.grid.first_averaged, None), {}
    variance, nu = known["central"][2, window], np.array(run.chain.nu)
    is_steady = variance.max(axis=0) < 1.2 * variance.min(axis=0)
    for name, noise in ((n, each) for n, each in in_time.items() if n + AVERAGED in QUANTITIES):
        i, j = pair_indices(run.chain.cells, name == "correlation" and run.grid.pairs)
        memory = np.where(i == j, known["memory"][noise.degree - 1, i], known["pair_memory"][i, j])
        deviation, tail = noise.deviation[window].mean(axis=0), noise.tail[window].max(axis=0)
        doubt = noise.doubt if noise.degree == 1 else noise.doubt[window].max(axis=0)
        if noise.degree > 1:
            # Large jumps are far from a normal process even where the kurtosis is near 3.
            jumps = 6 * (run.chain.exchanged - 1) / np.minimum(nu[i], nu[j])
            doubt = doubt + _if_normal(3 + abs(tail - 3) + jumps, noise.degree)
            doubt = np.where(is_steady[i] & is_steady[j], doubt, np.inf)
        deviation = deviation * _root(memory)
        found[name + AVERAGED] = noise._replace(deviation=deviation, doubt=doubt, tail=tail)
    return found


def _of_paces(run: RunTables, known: Arrays, in_time: dict[str, Noise]) -> dict[str, Noise]:
    """Over a long span these are nearly right. Otherwise they are the least that they can be.

    Between baths the bonds' mean heat drifts alike in any state, so its variance adds up over time.
    One bond's heat differs from that mean by what the cells on either side have stored.
    """
    ends, bonds = [run.grid.first_averaged or 0, -1], run.chain.cells + 1
    span, (before, after) = np.ptp(run.times[ends]), known["heat_variance"][ends]
    energies = np.square(run.chain.nu, dtype=float) * known["central"][2, ends].max(axis=0)
    shares = np.square(np.arange(1, bonds) / bonds)
    left, right = (np.append(0, np.cumsum(shares * each)) for each in (energies, energies[::-1]))
    passed, stored = (after[-1] - before[-1]) / bonds**2, 2 * (left + right[::-1])
    before, after = before[:-1], after[:-1]
    is_long = bool(run.chain.baths) & (stored < _LITTLE_STORED * passed)
    gained = np.where(is_long, passed + stored, np.square(_root(after) - _root(before)))
    squares = 2 * (before**2 + after**2) - np.square(before + after - gained)  # for a normal law

    doubt = np.where(is_long, stored / passed / 2, np.where(after > 0, np.inf, 0))
    tail = in_time["heat"].tail[-1] + _event_kurtosis(run) / (run.chain.rate * span)
    of_squares = doubt + np.where(after > 0, _if_normal(tail, 2), 0)
    slack = in_time["heat"].slack / span
    return {
        "current_averaged": Noise(_root(gained) / span, doubt, tail, 1, slack),
        "heat_variance_rate_averaged": Noise(_root(squares) / span, of_squares, tail, 2, slack),
    }


def _if_normal(tail: Floats, degree: int) -> Floats:
    """The doubt in an error that takes a law with this kurtosis to be normal."""
    return np.abs(tail - 3) * degree / 8


def _root(variance: Any) -> Floats:
    return np.sqrt(np.maximum(variance, 0))
