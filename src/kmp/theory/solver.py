"""Exact first and second moments of any chain, in time and in the stationary state."""

import numpy as np
from numpy.typing import ArrayLike

from kmp.model import Chain, Floats, Start, sample_times
from kmp.results import Solution, Stationary, conductivity, pair_indices
from kmp.theory.degree_two import DegreeTwo
from kmp.theory.heat import HeatEquation
from kmp.theory.laplace import invert


def solve(
    chain: Chain,
    start: Start,
    times: ArrayLike,
    *,
    pairs: bool = True,
    bath_correlation: ArrayLike = 0.0,
) -> Solution:
    """Solve the heat equation (Eq. 20) and the degree-2 system (Eq. 25).

    Args:
        chain: The cells, baths and rate.
        start: The energies at time 0.
        times: Increasing, from 0 or later, in the units of 1/`chain.rate`.
        pairs: Whether to keep the correlations between different cells, which fill the memory of
            a long chain. The other results do not depend on it.
        bath_correlation: The baths' own gamma-tilde, in energy^2: one value, or left and right.
            The exponential baths of Eq. 9, which `simulate` has, have 0.
    """
    times = sample_times(times)
    exchanges = chain.rate * times
    heat = HeatEquation(chain, start.temperatures(chain))
    system = DegreeTwo(heat, _bath_pair(chain, bath_correlation))
    initial = _initial_correlation(chain, start)

    i, j = pair_indices(chain.cells, pairs)
    correlations = np.zeros((len(times), len(i)))
    invert(lambda z: system.transform(z, initial, pairs), exchanges, out=correlations)
    correlations[np.ix_(times == 0, i == j)] = initial

    temperature, crossed = heat.temperature(exchanges), heat.heat(exchanges)
    spread = _spread(heat.nu, temperature, correlations[:, i == j])
    if start.kind == "fixed":
        spread[times == 0] = 0
    return Solution(
        chain=chain,
        start=start,
        times=times,
        temperature=temperature,
        spread=spread,
        _correlations=correlations,
        heat=crossed,
        conductivity=conductivity(chain, times, crossed.sum(axis=1)),
    )


def stationary(
    chain: Chain, start: Start | None = None, *, bath_correlation: ArrayLike = 0.0
) -> Stationary:
    """The limit of `solve` at infinite time.

    An isolated chain keeps its total energy, so it needs a `start`. Baths erase it.
    """
    baths = _bath_pair(chain, bath_correlation)
    if start is None and not chain.baths:
        raise ValueError("an isolated chain keeps its energy: call stationary(chain, start)")
    start = start or Start.fixed(0.0)
    heat = HeatEquation(chain, start.temperatures(chain))
    nu, (i, j) = heat.nu, pair_indices(chain.cells, pairs=True)
    if chain.baths:
        correlations = DegreeTwo(heat, baths).stationary(pairs=True)
    else:
        # Given the total the energies are Dirichlet (Eq. 4), with one gamma-tilde for all pairs.
        variance = nu @ heat.initial**2 if start.kind == "equilibrium" else 0.0
        correlations = np.full(len(i), (variance / nu.sum() - heat.limit[0] ** 2) / (nu.sum() + 1))
    return Stationary(
        chain=chain,
        temperature=heat.limit,
        spread=_spread(nu, heat.limit, correlations[i == j]),
        _correlations=correlations,
        current=chain.rate / 2 * heat.limit_drop,
    )


def _initial_correlation(chain: Chain, start: Start) -> Floats:
    if start.kind == "equilibrium":
        return np.zeros(chain.cells)
    return 0.0 - start.temperatures(chain) ** 2 / np.add(chain.nu, 1)


def _spread(nu: Floats, temperature: Floats, own: Floats) -> Floats:
    """Eq. 28b, solved for the standard deviation of energy/nu."""
    return np.sqrt(np.maximum((nu + 1) * own + temperature**2, 0) / nu)


def _bath_pair(chain: Chain, given: ArrayLike) -> tuple[float, float]:
    values = np.asarray(given)
    if (
        values.shape not in ((), (2,))
        or values.dtype.kind not in "if"
        or not np.isfinite(values).all()
    ):
        raise ValueError(f"bath_correlation is {given!r}: give one finite number, or two")
    if values.any() and not chain.baths:
        raise ValueError(f"bath_correlation is {given!r}, but the chain has no baths: leave it out")
    left, right = np.broadcast_to(values, 2)
    return float(left), float(right)
