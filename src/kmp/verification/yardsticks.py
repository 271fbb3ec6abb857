"""How far a measured point may lie from its exact value.

A standard error alone is a poor judge at six sigma. Energies have long tails, and a sample that
misses the tail is both too low and too sure of itself. So a point's *yardstick* is the larger of
its measured error and the one that theory expects. Where that is only a guess, the yardstick is
widened as fewer realisations carry the tail. Where too few do, it is infinite and the point is not
judged.

Exact values size the yardsticks only. They never enter a measured value or its error.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from kmp.model import Floats
from kmp.quantities import AVERAGED, HIGHER, QUANTITIES, SHAPE
from kmp.simulation.work import GROUPS
from kmp.tables.runs import RunTables, Values
from kmp.verification.noise import Noise, expected_noise

_FEWEST = 20  # effective realisations, their number over the kurtosis, for a guess to be trusted


class Judged(NamedTuple):
    values: Values
    yardstick: Floats

    @property
    def score(self) -> Floats:
        """The deviation in yardsticks: 0 where not judged, infinite where a number is missing."""
        with np.errstate(all="ignore"):
            gap = np.abs(self.values.measured - self.values.exact)
            score = np.where(gap == 0, 0, gap / self.yardstick)
        valid = np.isfinite(self.values.measured + self.values.error) & ~np.isnan(score)
        return np.where(np.isinf(self.yardstick), 0, np.where(valid, score, np.inf))

    def at(self, *index: int) -> "Judged":
        return Judged(self.values.at(*index), self.yardstick[index])

    def times(self, factor: float) -> "Judged":
        return Judged(self.values.times(factor), self.yardstick * abs(factor))


class Comparison(NamedTuple):
    """One quantity of a run, beside the error that theory expects of it."""

    values: Values
    noise: Noise
    realisations: int
    groups: int  # whose scatter gave the measured error

    @property
    def expected(self) -> Floats:
        return np.broadcast_to(
            self.noise.deviation / self.realisations**0.5, self.values.error.shape
        )


def compare(run: RunTables) -> dict[str, Comparison]:
    """Every measured quantity. A spread is compared as its square, which is an average."""
    n, noises, found = run.realisations, expected_noise(run), dict[str, Comparison]()
    for name in run.quantities:
        values, column = run.values(name), QUANTITIES[name].column
        if name == "probability":
            values = values._replace(exact=run.fluctuations["probability"].reshape(1, -1))
        elif "spread" in name:
            values = Values(values.measured**2, 2 * values.measured * values.error, values.exact**2)
        if name in noises:
            noise = noises[name]
        elif name.endswith(AVERAGED):
            noise = _of_average(run, found[column].noise)
        else:  # a quantity that theory expects nothing of has the heaviest tail among the cells
            tail = noises["temperature"].tail.max(axis=1, keepdims=True)[-len(values.error) :]
            noise = Noise(np.zeros_like(tail), np.inf, tail, 1, 0.0)
        found[name] = Comparison(values, noise, n, min(n, GROUPS) if column in HIGHER else n)
    return found


def _of_average(run: RunTables, in_time: Noise) -> Noise:
    """Where theory expects no error: the least that it can be."""
    window = slice(run.grid.first_averaged, None)
    deviation, tail = in_time.deviation[window], in_time.tail[window]
    least = deviation.mean(axis=0) / len(deviation) ** 0.5
    return in_time._replace(deviation=least, doubt=np.inf, tail=tail.max(axis=0))


def judge(run: RunTables, limit: float) -> dict[str, Judged]:
    """Every measured quantity of a run, for a test that allows `limit` yardsticks."""
    found = {}
    with np.errstate(all="ignore"):
        for name, each in compare(run).items():
            values, yardstick = each.values, _yardstick(each, name in SHAPE, limit)
            if "spread" in name:
                values = run.values(name)
                both = values.measured + values.exact
                yardstick = np.where(both > 0, yardstick / both, np.sqrt(yardstick))
            found[name] = Judged(values, np.where(np.isnan(yardstick), np.inf, yardstick))
    return found


def _yardstick(each: Comparison, is_curved: bool, limit: float) -> Floats:
    noise, effective = each.noise, each.realisations / each.noise.tail
    # Skewness stretches the tail at z sigma by a factor that grows as z/sqrt(effective).
    wider = np.where(effective >= _FEWEST, 1 + limit / 2 / effective**0.5, np.inf)
    is_sure = (noise.doubt == 0) & ((each.expected == 0) | (not is_curved))
    freedom = np.where(noise.doubt == 0, each.realisations, each.groups) - 1
    student = -special.stdtrit(freedom, special.ndtr(-limit)) / limit
    error = np.fmax(each.values.error, each.expected) * student
    return error * np.where(is_sure, 1, wider) + noise.slack / limit + 0 * each.values.exact
