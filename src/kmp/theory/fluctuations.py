"""How widely one realisation scatters about the exact values. Verification measures by this.

Energies are in units of the hottest temperature. What would be costly for a chain is left out.
In a hidden run, the hidden temperature takes the place of energy/nu.
"""

from typing import Any

import numpy as np

from kmp.model import Floats, is_local_equilibrium
from kmp.quantities import Arrays, pair_indices
from kmp.run import bin_edges
from kmp.theory.any_degree.energies import to_energy
from kmp.theory.heat import HeatEquation
from kmp.theory.pair_law import Series, about_exponential
from kmp.theory.solver import Solver

_MOST_STEPS, _MOST_WORK = 128, 1e9


def fluctuations(solver: Solver) -> Arrays:
    """By these names:

    central: The central moments of energy/nu to degree 2, 4 or 8, [power, time, cell].
    offer_central: Those of the pair energies at the last time, to degree 2 or 4.
    product_variance: That of the product of two cells' deviations, [time, pair i < j].
    heat_variance: [time, bond], and last that of the bonds' sum.
    probability, left_out: See `pair_law.Series`.
    memory, pair_memory: See `_memory`.
    steps, propagator, innovation: See `_between_times`.
    """
    setup, unit = solver.setup, solver.heat.hottest
    temperature, own = solver.temperature / unit, solver.own_correlation / unit**2
    found = {"heat_variance": solver.heat_variance / unit**2}
    nu = solver.heat.nu * (np.inf if setup.is_hidden else 1)
    if solver.affords(4):
        degree = 8 if setup.higher_moments and solver.affords(8) else 4
        marginals = solver.marginals(degree)
        hidden, found["central"] = marginals.hidden[:5], marginals.central(degree, nu)
        found["product_variance"] = marginals.product_variance(nu)
    else:
        hidden = np.array([1 + 0 * own, 0 * own, own])
        found["central"] = hidden.copy()
    found["central"][2] = np.maximum(own, 0) if setup.is_hidden else (solver.spread / unit) ** 2
    if setup.histogram:
        weights = to_energy(1, temperature[-1:], len(hidden) - 1)
        found["offer_central"] = (weights * hidden[:, -1:]).sum(axis=1)
        law = solver.pair_law
        if is_local_equilibrium(setup.start):
            edges = bin_edges(setup.chain, setup.start) / unit
            bounded = about_exponential(edges, temperature[-1], own[-1])
            law = Series(*np.where(np.isnan(law.probability), bounded, law))
        found |= law._asdict()
    if solver.is_short:
        cells, (i, j) = np.arange(setup.chain.cells), pair_indices(setup.chain.cells, pairs=True)
        covariance = np.empty((len(setup.times), len(cells), len(cells)))
        covariance[:, i, j] = covariance[:, j, i] = solver.correlation / unit**2
        covariance[:, cells, cells] = found["central"][2]
        found |= _between_times(solver.heat, solver.exchanges, covariance)
        window = slice(setup.first_averaged, None)
        work = len(setup.times[window]) ** 2 * (10 + len(cells) ** 3)
        if setup.first_averaged is not None and work < _MOST_WORK:
            found |= _memory(solver.heat, solver.exchanges[window], covariance[window])
    return found


def _between_times(heat: HeatEquation, times: Floats, covariance: Floats) -> Arrays:
    """At some of the times, `steps`, the part of energy/nu that the step before did not foretell.

    It is the deviation from the mean, less `propagator` times the deviation before. Its covariance
    is `innovation`, and it is uncorrelated from step to step. Both are [step, cell, cell].
    """
    steps = np.arange(0, len(times), -(-len(times) // _MOST_STEPS))
    propagator = _on_cells(heat, np.exp(-np.outer(np.diff(times[steps], prepend=0), heat.decay)))
    propagator[0] = 0
    now = covariance[steps]
    foretold = propagator @ np.roll(now, 1, axis=0) @ propagator.swapaxes(1, 2)
    return {"steps": steps.astype(float), "propagator": propagator, "innovation": now - foretold}


def _memory(heat: HeatEquation, times: Floats, covariance: Floats) -> Arrays:
    """The variance of an average over these times, over what it would be if nothing were forgotten.

    `memory` is for the degrees 1 to 4 in one cell, [degree, cell], and `pair_memory` for a product,
    [cell, cell]. Degree 1 is exact, and the others are so for a normal law.
    """

    def of_powers(lagged: Floats) -> tuple[Any, Floats]:
        own = np.diagonal(lagged, axis1=1, axis2=2)
        shared = own[:, :, None] * own[:, None] + lagged * lagged.swapaxes(1, 2)
        return np.cumprod(np.repeat(own[:, None], 4, axis=1), axis=1), shared

    ahead, lagged = _on_cells(heat, np.exp(-np.outer(np.diff(times), heat.decay))), covariance
    totals = [each.sum(axis=0) for each in of_powers(covariance)]
    for lag in range(len(times) - 1):
        lagged = ahead[lag:] @ lagged[:-1]
        for total, more in zip(totals, of_powers(lagged), strict=True):
            total += 2 * more.sum(axis=0)
    whole = [np.sqrt(each).sum(axis=0) ** 2 + 1e-300 for each in of_powers(covariance)]
    return {"memory": totals[0] / whole[0], "pair_memory": totals[1] / whole[1]}


def _on_cells(heat: HeatEquation, factors: Floats) -> Floats:
    """The matrices that multiply the modes by these, from [time, mode] to [time, cell, cell]."""
    return heat.shapes * factors[:, None] @ (heat.shapes.T * heat.nu)
