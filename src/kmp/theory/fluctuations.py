"""How widely one realisation scatters about the exact values.

`kmp.verification` uses this to predict the statistical error of each measured value.

Energies are in units of the hottest temperature. A cell's *deviation* is its energy/nu minus the
mean. Energy/nu is a random *hidden temperature* times a Gamma variate of mean 1 (`event.py`). The
method "hidden" simulates only that temperature, which then takes the place of energy/nu below.
"""

import math

import numpy as np

from kmp.model import Floats, is_local_equilibrium
from kmp.quantities import Arrays
from kmp.run import bin_edges
from kmp.theory.any_degree.energies import energy_weights
from kmp.theory.arrays import symmetric_matrix
from kmp.theory.heat import HeatEquation
from kmp.theory.moment_algebra import central_moments_to_degree_two
from kmp.theory.pair_law import bounded_exponential
from kmp.theory.solver import Solver

_MAX_STEPS = 128  # `_innovations` skips sample times so as to keep at most this many
_MAX_MEMORY_WORK = 1e9  # about how many multiplications `_memory` may take
_TINY = 1e-300  # keeps a cell with no variance from giving 0/0


def fluctuations(solver: Solver) -> Arrays:
    """The arrays that describe the scatter of one realisation, under these names.

    Always:
        heat_variance: The variance of each bond's heat, [time, bond]. A last column has the
            variance of the sum over the bonds.
        central: The central moments of energy/nu to degree 2, 4 or 8, [power, time, cell].
    If degree 4 is cheap to solve (`Solver.affords`):
        product_variance: The variance of the product of two cells' deviations, [time, pair i < j].
    If the run has a histogram:
        offer_central: The central moments of the energy of one pair of degrees of freedom (the pair
            energy) at the last time, to degree 2 or 4, [power, 1, cell].
        probability, left_out: The exact histogram and its truncation error. See `PairLaw`.
    If there are few cells and times (`Solver.is_short`):
        steps, propagator, innovation: See `_innovations`.
        memory, pair_memory: See `_memory`. Only if the run averages over time, and they are cheap.
    """
    setup = solver.setup
    unit = solver.heat.unit
    own_correlation = solver.own_correlation / unit**2  # the hidden temperature's variance
    arrays = {"heat_variance": solver.heat_variance / unit**2}

    if solver.affords(4):
        # The error of a fourth moment depends on the eighth.
        degree = 8 if setup.higher_moments and solver.affords(8) else 4
        marginals = solver.marginals(degree)
        hidden = marginals.hidden[:5]  # the hidden temperature's central moments 0 to 4
        # At infinite nu, energy/nu is the hidden temperature itself.
        nu = np.full(setup.chain.cells, np.inf) if setup.is_hidden else solver.heat.nu
        arrays["central"] = marginals.central(degree, nu)
        arrays["product_variance"] = marginals.product_variance(nu)
    else:
        hidden = central_moments_to_degree_two(own_correlation)
        arrays["central"] = hidden.copy()

    # Either way, overwrite power 2 with the variance of energy/nu that `degree_two.py` gives.
    variance = np.maximum(own_correlation, 0) if setup.is_hidden else (solver.spread / unit) ** 2
    arrays["central"][2] = variance

    if setup.histogram:
        arrays |= _of_pair_energies(solver, hidden)
    if solver.is_short:
        arrays |= _between_times(solver, variance)
    return arrays


def _of_pair_energies(solver: Solver, hidden: Floats) -> Arrays:
    """The pair energies' moments and law, from the hidden central moments [power, time, cell]."""
    setup = solver.setup
    unit = solver.heat.unit
    temperature = solver.temperature[-1] / unit

    # One pair's energy has the law of the energy of a cell with nu = 1.
    weights = energy_weights(nu=1, temperature=temperature[None], degree=len(hidden) - 1)
    at_last_time = hidden[:, -1:]
    central = (weights * at_last_time).sum(axis=1)

    probability, left_out = solver.pair_law
    # That law is a series, and is NaN where it diverges. There, use an exponential law with an
    # error bound. The bound needs a start in local equilibrium: a start with fixed energies gives
    # the hidden temperatures a negative variance, so they are not true random variables.
    if is_local_equilibrium(setup.start):
        edges = bin_edges(setup.chain, setup.start) / unit
        bounded = bounded_exponential(edges, temperature, solver.own_correlation[-1] / unit**2)
        has_failed = np.isnan(probability)
        probability = np.where(has_failed, bounded.probability, probability)
        left_out = np.where(has_failed, bounded.left_out, left_out)
    return {"offer_central": central, "probability": probability, "left_out": left_out}


def _between_times(solver: Solver, variance: Floats) -> Arrays:
    """How the deviations at different times are related, given their variance [time, cell]."""
    cells = solver.chain.cells
    covariance = symmetric_matrix(solver.correlation / solver.heat.unit**2, cells)
    diagonal = np.arange(cells)
    covariance[:, diagonal, diagonal] = variance
    arrays = _innovations(solver.heat, solver.exchanges, covariance)

    if solver.setup.first_averaged is not None:
        window = slice(solver.setup.first_averaged, None)
        times = solver.exchanges[window]
        # Each pair of times costs one matrix product, plus a fixed overhead.
        work = len(times) ** 2 * (10 + cells**3)
        if work < _MAX_MEMORY_WORK:
            arrays |= _memory(solver.heat, times, covariance[window])
    return arrays


def _innovations(heat: HeatEquation, times: Floats, covariance: Floats) -> Arrays:
    """Describe the part of the deviations that cannot be predicted from the previous step.

    The steps are every n-th sample time, and `steps` has their indices. At step s, that part is
    deviations[s] - propagator[s] @ deviations[s - 1]. It is uncorrelated from step to step, and its
    covariance is innovation[s]. `propagator` and `innovation` are [step, cell, cell].
    """
    stride = math.ceil(len(times) / _MAX_STEPS)
    steps = np.arange(0, len(times), stride)
    propagator = _propagators(heat, intervals=np.diff(times[steps], prepend=0))
    propagator[0] = 0  # The first step has no prediction, so before[0] below is ignored.
    now = covariance[steps]
    before = np.roll(now, 1, axis=0)
    predicted = propagator @ before @ propagator.mT
    return {"steps": steps.astype(float), "propagator": propagator, "innovation": now - predicted}


def _memory(heat: HeatEquation, times: Floats, covariance: Floats) -> Arrays:
    """The variance of a time average, divided by its value for perfectly correlated samples.

    `memory` is for polynomials of degrees 1 to 4 in one cell's deviation, [degree, cell], and
    `pair_memory` for the product of two cells' deviations, [cell, cell]. Degree 1 is exact. The
    rest assume that the deviations are Gaussian.

    The variance of a sum over times is the sum of the covariances between every two times. For
    perfectly correlated samples, it is the square of the sum of the standard deviations.
    """
    power_variance = _covariance_of_powers(covariance)
    product_variance = _covariance_of_products(covariance)
    power_total = power_variance.sum(axis=0)
    product_total = product_variance.sum(axis=0)

    propagators = _propagators(heat, intervals=np.diff(times))
    lagged = covariance  # [t, i, j]: between cell i at sample t + lag and cell j at sample t
    for lag in range(1, len(times)):
        lagged = propagators[lag - 1 :] @ lagged[:-1]
        power_total += 2 * _covariance_of_powers(lagged).sum(axis=0)
        product_total += 2 * _covariance_of_products(lagged).sum(axis=0)

    return {
        "memory": power_total / (np.sqrt(power_variance).sum(axis=0) ** 2 + _TINY),
        "pair_memory": product_total / (np.sqrt(product_variance).sum(axis=0) ** 2 + _TINY),
    }


def _covariance_of_powers(lagged: Floats) -> Floats:
    """C_ii^r for r = 1 to 4, [time, degree, cell], from the covariances C between two times.

    For a Gaussian deviation, the covariance of its r-th Hermite polynomial between the two times is
    proportional to this.
    """
    diagonal = np.diagonal(lagged, axis1=1, axis2=2)
    return np.cumprod(np.repeat(diagonal[:, None], 4, axis=1), axis=1, dtype=float)


def _covariance_of_products(lagged: Floats) -> Floats:
    """C_ii C_jj + C_ij C_ji, [time, cell, cell], from the covariances C between two times.

    For a normal law this is the covariance between those times of the product of two cells'
    deviations, by Wick's theorem.
    """
    diagonal = np.diagonal(lagged, axis1=1, axis2=2)
    return diagonal[:, :, None] * diagonal[:, None] + lagged * lagged.mT


def _propagators(heat: HeatEquation, intervals: Floats) -> Floats:
    """Matrices that give the expected deviations after each interval, [interval, cell, cell]."""
    to_modes = heat.shapes.T * heat.nu  # [mode, cell]
    remaining = np.exp(-np.outer(intervals, heat.decay))  # [interval, mode]
    return (heat.shapes * remaining[:, None]) @ to_modes
