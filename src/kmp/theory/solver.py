"""Exact first and second moments of any chain, in time and in the stationary state."""

import numpy as np

from kmp.model import Chain, Floats, Start, bin_edges
from kmp.quantities import Arrays, conductivity, pair_indices
from kmp.theory.degree_two import DegreeTwo
from kmp.theory.expansion import pair_energy_tail
from kmp.theory.heat import HeatEquation
from kmp.theory.laplace import invert


def in_time(
    chain: Chain, start: Start, times: Floats, pairs: bool, baths: tuple[float, float] = (0, 0)
) -> Arrays:
    """Eqs. 20 and 25. `baths` holds their own gamma-tilde."""
    exchanges = chain.rate * times
    heat = HeatEquation(chain, start.temperatures(chain))
    system = DegreeTwo(heat, baths)
    initial = _initial_correlation(chain, start)

    i, j = pair_indices(chain.cells, pairs)
    correlations = np.zeros((len(times), len(i)))
    invert(lambda z: system.transform(z, initial, pairs), exchanges, out=correlations)
    correlations[np.ix_(times == 0, i == j)] = initial

    temperature, crossed = heat.temperature(exchanges), heat.heat(exchanges)
    spread = _spread(heat.nu, temperature, correlations[:, i == j])
    if start.kind == "fixed":
        spread[times == 0] = 0
    return {
        "temperature": temperature,
        "spread": spread,
        "correlation": correlations,
        "heat": crossed,
        "conductivity": conductivity(chain, times, crossed.sum(axis=1)),
    }


def offers(chain: Chain, start: Start, temperature: Floats, own: Floats) -> Arrays:
    """The pair energies of cells with these temperatures and own correlations (Eqs. 2, 28b, 30)."""
    edges, mean = bin_edges(chain, start), temperature[:, None]
    with np.errstate(all="ignore"):  # a cell at zero temperature has no such law: NaN
        return {
            "offer": temperature,
            "offer_correlation": own,
            "probability_degree0": -np.diff(pair_energy_tail(edges, mean)),
            "probability_degree2": -np.diff(pair_energy_tail(edges, mean, own[:, None])),
        }


def at_infinity(chain: Chain, start: Start, baths: tuple[float, float] = (0, 0)) -> Arrays:
    """The stationary state, with the correlations of all pairs."""
    heat = HeatEquation(chain, start.temperatures(chain))
    nu, (i, j) = heat.nu, pair_indices(chain.cells, pairs=True)
    if chain.baths:
        correlations = DegreeTwo(heat, baths).stationary(pairs=True)
    else:
        # Given the total the energies are Dirichlet (Eq. 4), with one gamma-tilde for all pairs.
        variance = nu @ heat.initial**2 if start.kind == "equilibrium" else 0.0
        correlations = np.full(len(i), (variance / nu.sum() - heat.limit[0] ** 2) / (nu.sum() + 1))
    return {
        "temperature": heat.limit,
        "spread": _spread(nu, heat.limit, correlations[i == j]),
        "correlation": correlations,
        "current": chain.rate / 2 * heat.limit_drop,
    }


def _initial_correlation(chain: Chain, start: Start) -> Floats:
    if start.kind == "equilibrium":
        return np.zeros(chain.cells)
    return 0.0 - start.temperatures(chain) ** 2 / np.add(chain.nu, 1)


def _spread(nu: Floats, temperature: Floats, own: Floats) -> Floats:
    """Eq. 28b, solved for the standard deviation of energy/nu."""
    return np.sqrt(np.maximum((nu + 1) * own + temperature**2, 0) / nu)
