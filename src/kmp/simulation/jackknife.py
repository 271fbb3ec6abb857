"""The higher moments, with errors from leaving out one group of realisations at a time.

Every estimate is computed again without each group in turn, so a skewness, its average over
time and the growth of a variance all get their errors in the same way.

The last axis of the arrays here is the *sample*. Sample 0 has all the realisations, and sample
g + 1 has all but group g.
"""

import numpy as np

from kmp.model import Floats
from kmp.quantities import Arrays, averaged, shape_of, shape_of_hidden, sum_in_order
from kmp.run import Run
from kmp.simulation.sums import Sums, shifted_powers


def higher_moments(run: Run, sums: Sums) -> tuple[Arrays, Arrays]:
    """Return the higher moments' values and errors, by name. `sums` must be `centred()`."""
    # With few realisations, the last groups are empty.
    group_sizes = sums.group_sizes[sums.group_sizes > 0]
    sample_sizes = sums.realisations - np.append(0, group_sizes)
    weights = sample_sizes[1:] / sample_sizes[0]

    with np.errstate(all="ignore"):  # a cell with no spread gets NaN for skewness and kurtosis
        estimates = _shape_of_energies(run, sums, sample_sizes)
        estimates["heat_spread"] = _heat_spread(run, sums, sample_sizes)
        if run.first_averaged is not None:
            estimates |= averaged(estimates, run.setup.times, run.first_averaged)
        values = {name: samples[..., 0].copy() for name, samples in estimates.items()}
        errors = {name: _error(samples, weights) for name, samples in estimates.items()}
    return values, errors


def _shape_of_energies(run: Run, sums: Sums, sample_sizes: Floats) -> Arrays:
    """Estimate skewness, kurtosis and the correlations of degrees 3 and 4, [time, cell, sample]."""
    nu = np.array(run.chain.nu, float)[:, None]
    unit = run.units[:, None]  # nu, or 1 if the run simulates temperatures in place of energies
    mean_deviation, (_, m2, m3, m4) = _sample_moments(sums.energy_groups, sample_sizes)
    mean = (sums.origin[:, : run.chain.cells, None] + mean_deviation) / unit
    m2 = m2 / (unit * unit)
    m3 = m3 / (unit * unit * unit)
    m4 = m4 / (unit * unit * unit * unit)
    if run.setup.is_hidden:
        return shape_of_hidden(nu, mean, m2, m3, m4)
    return shape_of(nu, mean, m2, m3, m4)


def _heat_spread(run: Run, sums: Sums, sample_sizes: Floats) -> Floats:
    """Estimate the standard deviation of the heat, [time, bond, sample]."""
    _, (_, m2) = _sample_moments(sums.heat_groups, sample_sizes)
    variance = np.maximum(m2, 0) * (sample_sizes / (sample_sizes - 1))
    if not run.chain.baths:
        # No heat crosses an isolated chain's last bond, so its variance is only rounding error.
        variance[:, -1] = 0
    return np.sqrt(variance)


def _sample_moments(group_powers: Floats, sample_sizes: Floats) -> tuple[Floats, Floats]:
    """Return each sample's mean of d, and its central moments m1, m2, ...

    `group_powers` has each group's sums of d, d^2, ..., where d is a value minus `Sums.origin`.
    """
    filled_groups = len(sample_sizes) - 1
    all_groups = _sum_last_axis(group_powers)[..., None]
    all_but_one = all_groups - group_powers[..., :filled_groups]
    powers = np.concatenate([all_groups, all_but_one], axis=-1)
    mean_deviation = powers[0] / sample_sizes
    central_moments = shifted_powers(powers, sample_sizes, -mean_deviation) / sample_sizes
    return mean_deviation, central_moments


def _error(samples: Floats, weights: Floats) -> Floats:
    """Return the jackknife's standard error and its bias, added in quadrature.

    Leaving out a group shifts the estimate. With w the share of the realisations that remain,

        variance = sum of w × shift^2,    bias = sum of w × shift

    The bias is of order 1/realisations. It is included because no averaging over time reduces it.
    """
    shifts = samples[..., 1:] - samples[..., :1]
    # The shifts are scaled to at most 1, because a fourth moment's shift may overflow if squared.
    scale = np.abs(shifts).max(axis=-1)
    shifts = shifts / np.where(scale > 0, scale, 1)[..., None]
    bias = _sum_last_axis(weights * shifts)
    variance = _sum_last_axis(weights * shifts * shifts)
    return scale * np.sqrt(variance + bias * bias)


def _sum_last_axis(array: Floats) -> Floats:
    return sum_in_order(np.moveaxis(array, -1, 0))
