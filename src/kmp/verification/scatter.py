"""Two tests that no single point can make: of the error bars, and of independence.

Each pools the runs of an experiment. Together they tie a measured error to the real scatter: the
one to the variance of a single realisation, the other to that of their mean.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from kmp.model import Floats, hottest
from kmp.tables.runs import RunTables
from kmp.verification.tails import jumps
from kmp.verification.tolerances import Comparison, compare

_STEADY = 100  # realisations, over the kurtosis of what an error averages, for it to be judged
_MOST_DOUBT = 0.12
_LEEWAY = 0.01  # an expected error is right to first order in 1/realisations
_NORMAL = 500  # the variance of a sum of energies, in jumps squared, from which it is normal


class Check(NamedTuple):
    name: str
    ratio: float  # which should be 1
    error: float
    score: float


def checks(runs: Sequence[RunTables]) -> Iterator[Check]:
    """Those that the runs have enough realisations for."""
    ratios: dict[str, list[Floats]] = {}
    for run in runs:
        for name, each in compare(run).items():
            ratios.setdefault(name, []).extend(_error_ratio(each))
    for name, found in ((name, found) for name, found in ratios.items() if found):
        logarithms, doubts, variances = np.transpose(found)
        mean, doubt = np.average([logarithms, doubts], axis=1, weights=1 / variances)
        error = np.hypot(_LEEWAY, np.sum(1 / variances) ** -0.5)
        yield Check(
            f"{name}_error", np.exp(mean), error * np.exp(mean), max(abs(mean) - doubt, 0) / error
        )

    innovations = np.concatenate([[], *map(_innovations, runs)])
    if count := len(innovations):
        ratio, variance = float(np.mean(innovations**2)), 2 / (9 * count)
        score = abs(np.cbrt(ratio) - 1 + variance) / variance**0.5  # Wilson and Hilferty
        yield Check("independence", ratio, (2 / count) ** 0.5, score)


def _error_ratio(each: Comparison) -> Iterator[Floats]:
    """The median logarithm of measured over expected, its doubt, and the variance of a point's."""
    noise, n = each.noise, each.realisations
    with np.errstate(all="ignore"):
        # This fits a power's kurtosis from the normal law to the exponential, and no further.
        kurtosis = np.maximum(noise.tail, 3) ** (1.6 * noise.degree - 0.6)
        kurtosis = np.broadcast_to(kurtosis, each.expected.shape)
        doubt = np.broadcast_to(noise.doubt, kurtosis.shape)
        used = (doubt < _MOST_DOUBT) & (n >= _STEADY * kurtosis) & (each.expected > noise.slack)
        ratio = np.clip(np.nan_to_num(each.values.error / each.expected), 1e-9, 1e9)[used]
    if ratio.size:
        variance = np.median(kurtosis[used]) / (4 * n) + (each.groups < n) / (2 * each.groups - 2)
        yield np.array([np.median(np.log(ratio)), np.median(doubt[used]), variance])


def _innovations(run: RunTables) -> Floats:
    """The mean energies' moves that the time before did not foretell, as standard normal numbers.

    Points on a curve are correlated, but these are not. Realisations that share anything make them
    too large, and realisations that mirror each other make them too small.
    """
    known, nu = run.fluctuations, np.array(run.chain.nu, float)
    if "innovation" not in known:
        return np.empty(0)
    measured, _, exact = run.values("temperature")
    gap = (measured - exact)[known["steps"].astype(int)] / (hottest(run.chain, run.start) or 1)
    news = nu * (gap - np.einsum("tij,tj->ti", known["propagator"], np.roll(gap, 1, axis=0)))
    variances, directions = np.linalg.eigh(np.outer(nu, nu) * known["innovation"])
    least = _NORMAL * jumps(run, run.chain.exchanged).max() ** 2 / run.realisations
    used = variances > max(least, 1e-6 * nu.max())
    used &= np.isfinite(news).all(axis=1, keepdims=True)  # a missing number fails by itself
    along = np.einsum("ti,tik->tk", news, directions)
    return along[used] * np.sqrt(run.realisations / variances[used])
