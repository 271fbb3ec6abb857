"""How far a measured point may lie from its exact value.

A standard error alone is a poor judge at six sigma. Energies have long tails, and a sample that
misses the tail is both too low and too sure of itself. So each point gets a *yardstick*: the larger
of its measured error and the error that its exact value implies, widened when few realisations
carry the tail. Where too few do, the yardstick is infinite and the point is not judged.

Exact values size the yardsticks only. They never enter a measured value or its error.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from kmp.model import Floats, hottest
from kmp.quantities import AVERAGED, QUANTITIES, pair_indices
from kmp.tables.runs import RunTables, Values

_FEWEST = 20  # effective realisations for a judgement
_RESOLUTION = 1e-9  # of the exact values, relative to the hottest temperature
_EVENT_KURTOSIS = 30  # above that of the energy moved in one event, which is 11 to 16


class Judged(NamedTuple):
    values: Values
    yardstick: Floats

    @property
    def score(self) -> Floats:
        """The deviation in yardsticks: 0 where not judged, infinite where a number is missing."""
        with np.errstate(all="ignore"):
            gap = np.abs(self.values.measured - self.values.exact)
            score = np.where(np.isinf(self.yardstick) | (gap == 0), 0, gap / self.yardstick)
        valid = np.isfinite(self.values.measured + self.values.error) & ~np.isnan(score)
        return np.where(valid, score, np.inf)

    def at(self, *index: int) -> "Judged":
        return Judged(self.values.at(*index), self.yardstick[index])

    def times(self, factor: float) -> "Judged":
        return Judged(self.values.times(factor), self.yardstick * factor)


def judge(run: RunTables, limit: float) -> dict[str, Judged]:
    """Every measured quantity of a run, for a test that allows `limit` yardsticks."""
    with np.errstate(all="ignore"):  # a cell that no energy has reached gives 0/0 throughout
        return _Judge(run, limit).everything()


class _Judge:
    def __init__(self, run: RunTables, limit: float) -> None:
        self.run, self.limit, self.n = run, limit, run.realisations
        self.nu = np.array(run.chain.nu, dtype=float)
        self.hottest = hottest(run.chain, run.start)
        self.student = -special.stdtrit(self.n - 1, special.ndtr(-limit)) / limit
        self.certain = ((run.times == 0) & (run.start.kind == "fixed"))[:, None]

        self.mean, self.spread = run.values("temperature"), run.values("spread")
        s, sigma = self.spread.measured, self.spread.exact
        measured_kurtosis = 1 + 4 * self.n * (self.spread.error / s) ** 2
        kurtosis = np.maximum(measured_kurtosis, _gamma_kurtosis(self.mean.exact, sigma))
        self.effective = np.nan_to_num(self.n / kurtosis)  # [time, cell]
        self.shortfall = np.fmax(1, sigma / s)  # a spread that came out low hides error

    def everything(self) -> dict[str, Judged]:
        tailored = {
            "temperature": lambda: self._mean(self.mean, self.spread.exact),
            "spread": self._spread,
            "correlation": self._correlation,
            "heat": self._heat,
            "conductivity": self._conductivity,
            "offer": lambda: self._mean(*self._offers()),
            "offer_correlation": self._offer_correlation,
            "probability": self._histogram,
        }
        found: dict[str, Judged] = {}
        for name in self.run.quantities:
            if name.endswith(AVERAGED):
                found[name] = self._averaged(name, found)
            else:
                found[name] = tailored[name]() if name in tailored else self._plain(name)
        return found

    def _averaged(self, name: str, in_time: dict[str, Judged]) -> Judged:
        """Its error, enlarged by as much as those of the times that it averages."""
        values, column = self.run.values(name), QUANTITIES[name].column
        window = slice(self.run.grid.first_averaged, None)
        source = in_time["heat" if column == "current" else column]
        yardstick, error = (
            each[window].mean(0) for each in (source.yardstick, source.values.error)
        )
        scaled = np.where(
            (values.error > 0) & (error > 0), values.error * yardstick / error, yardstick
        )
        if column == "current":  # a short window may hold few events
            firings = self.n * self.run.chain.rate * np.ptp(self.run.times[window])
            scaled = self._widened(scaled, np.array(firings / _EVENT_KURTOSIS))
        return Judged(values, scaled + self._floor_of(name))

    def _floor_of(self, name: str) -> Floats | float:
        unit = QUANTITIES[name].unit
        return self._floor(self.hottest**unit.energy / self.run.chain.rate**unit.time)

    def _plain(self, name: str) -> Judged:
        """For any other quantity: its own error, widened as for the cell with the heaviest tail."""
        values = self.run.values(name)
        effective = self.effective.min(axis=1, keepdims=True)[-len(values.error) :]
        return Judged(values, self._widened(values.error, effective) + self._floor_of(name))

    def _widened(self, error: Floats, effective: Floats) -> Floats:
        """Skewness stretches the tail at z sigma by a factor that grows as z/sqrt(effective)."""
        return np.where(effective >= _FEWEST, error * (1 + self.limit / 2 / effective**0.5), np.inf)

    def _floor(self, scale: Floats | float) -> Floats | float:
        return _RESOLUTION * scale / self.limit

    def _mean(self, values: Values, sigma: Floats) -> Judged:
        """Its exact spread is known. Whatever the skew, the larger error is the safe one."""
        error = np.maximum(values.error, sigma / self.n**0.5) * self.student
        return Judged(values, error + self._floor(self.hottest))

    def _spread(self) -> Judged:
        s, error, sigma = self.spread
        implied = sigma**2 * np.sqrt((_gamma_kurtosis(self.mean.exact, sigma) - 1) / self.n)
        of_variance = self._widened(
            np.fmax(2 * s * error * self.shortfall**2, implied), self.effective
        )
        yardstick = (of_variance + self._floor(self.hottest**2 / self.nu)) / (s + sigma)
        yardstick = np.where(np.isnan(yardstick), np.inf, yardstick)
        return Judged(self.spread, np.where(self.certain, self._floor(self.hottest), yardstick))

    def _correlation(self) -> Judged:
        values, (i, j) = (
            self.run.values("correlation"),
            pair_indices(len(self.nu), self.run.grid.pairs),
        )
        sigma = self.spread.exact
        implied = np.where(
            i == j,
            _gamma_noise(self.nu, self.mean.exact, sigma)[:, i],
            sigma[:, i] * sigma[:, j],
        )
        measured = values.error * self.shortfall[:, i] * self.shortfall[:, j]
        effective = np.minimum(self.effective[:, i], self.effective[:, j])
        yardstick = self._widened(np.fmax(measured, implied / self.n**0.5), effective)
        floor = self._floor(self.hottest**2 / np.sqrt(self.nu[i] * self.nu[j]))
        return Judged(values, np.where(self.certain, 0, yardstick) + floor)

    def _heat(self) -> Judged:
        values, chain = self.run.values("heat"), self.run.chain
        firings = self.n * chain.rate * self.run.times[:, None]
        beside = np.pad(self.effective, [(0, 0), (1, 1)], "edge")
        effective = np.minimum(np.minimum(beside[:, :-1], beside[:, 1:]), firings / _EVENT_KURTOSIS)
        beside = np.pad(self.shortfall, [(0, 0), (1, 1)], "edge")
        yardstick = self._widened(values.error * np.fmax(beside[:, :-1], beside[:, 1:]), effective)
        yardstick[self.run.times == 0] = 0
        if not chain.baths:
            yardstick[:, [0, -1]] = 0
        return Judged(values, yardstick + self._floor(self.hottest * self.nu.max()))

    def _conductivity(self) -> Judged:
        values, rate = self.run.values("conductivity"), self.run.chain.rate
        exchanges = rate * self.run.rows["transport"]["time"].to_numpy()[:, None]
        effective = self.n / (3 + _EVENT_KURTOSIS / exchanges)
        return Judged(values, self._widened(values.error, effective) + self._floor(rate))

    def _offers(self) -> tuple[Values, Floats]:
        """The mean pair energies, and their exact spread."""
        mean, own = self.run.values("offer"), self.run.values("offer_correlation")
        return mean, np.sqrt(np.maximum(mean.exact**2 + 2 * own.exact, 0))

    def _offer_correlation(self) -> Judged:
        (mean, sigma), own = self._offers(), self.run.values("offer_correlation")
        effective = np.minimum(self.effective[-1], self.n / _gamma_kurtosis(mean.exact, sigma))
        shortfall = np.fmax(1, sigma**2 / (self.n * mean.error**2))
        error = np.fmax(own.error * shortfall, _gamma_noise(1, mean.exact, sigma) / self.n**0.5)
        return Judged(own, self._widened(error, effective) + self._floor(self.hottest**2))

    def _histogram(self) -> Judged:
        """The law to degree 2 is not exact, so the yardstick includes the terms left out.

        With c the degree-2 coefficient, that of degree 3 is about c times the step that one event
        makes in a relative temperature, and that of degree 4 about 3 c^2. Every Laguerre polynomial
        is below exp(x/2). A cell is judged only if all this is less than the correction itself.
        """
        values, rows = self.run.values("probability"), self.run.rows["histogram"]
        temperature, own = (self.run.values(q).exact[0] for q in ("offer", "offer_correlation"))
        cell = rows["cell"].to_numpy(int)
        largest = np.abs(own).max() / temperature**2
        ratio = (2 * (self.hottest / temperature / self.nu.min() + 3 * largest))[cell]
        lower, upper = (rows[edge].to_numpy() / temperature[cell] for edge in ("lower", "upper"))
        left_out = ratio * largest[cell] * 2 * (np.exp(-lower / 2) - np.exp(-upper / 2))
        p = np.clip(values.exact + left_out, 0, 0.5)
        error = np.maximum(values.error, np.sqrt(p * (1 - p) / self.n)) * self.student
        return Judged(values, np.where(ratio < 1, error + left_out / self.limit, np.inf))


def _gamma_kurtosis(mean: Floats, sigma: Floats) -> Floats:
    """That of the Gamma law with this mean and spread, which is large for a rarely reached cell."""
    return 3 + 6 * (sigma / mean) ** 2


def _gamma_noise(nu: Floats | int, mean: Floats, sigma: Floats) -> Floats:
    """The noise that one realisation brings to Eq. 28b, under that Gamma law."""
    variance = sigma**2
    second = nu * nu * variance**2 * (_gamma_kurtosis(mean, sigma) - 1)
    return np.sqrt(second + 4 * variance * (mean**2 - 2 * nu * variance)) / (nu + 1)
