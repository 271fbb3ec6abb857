"""The higher moments, with errors from leaving out one group of realisations at a time.

Whatever is made from the sums is made again without each group, so a skewness, its average over
time and the growth of a variance all get their errors in the same way.
"""

import numpy as np

from kmp.model import Floats
from kmp.quantities import Arrays, averaged, shape_of, shape_of_hidden, sum_in_order
from kmp.run import Run
from kmp.simulation.sums import Sums, shifted_powers


def higher_moments(run: Run, sums: Sums) -> tuple[Arrays, Arrays]:
    """The values and their errors, from sums about the mean."""
    sizes = sums.group_sizes[sums.group_sizes > 0]
    kept = sums.realisations - np.append(0, sizes)  # all of them first
    with np.errstate(all="ignore"):  # a cell with no spread has no shape: NaN
        found = _from_groups(run, sums, kept)
        if run.first_averaged is not None:
            found |= averaged(found, run.setup.times, run.first_averaged)
        values = {name: each[..., 0].copy() for name, each in found.items()}
        return values, {name: _error(each, kept[1:] / kept[0]) for name, each in found.items()}


def _from_groups(run: Run, sums: Sums, kept: Floats) -> Arrays:
    """[time, cell or bond, sample], with so many realisations in each sample."""

    def moments(groups: Floats) -> tuple[Floats, Floats]:
        whole = _total(groups)[..., None]
        powers = np.concatenate([whole, whole - groups[..., : len(kept) - 1]], axis=-1)
        offset = powers[0] / kept
        return offset, shifted_powers(powers, kept, -offset) / kept

    nu, unit = np.array(run.chain.nu, float)[:, None], run.units[:, None]
    offset, (_, m2, m3, m4) = moments(sums.energy_groups)
    mean = (sums.origin[:, : run.chain.cells, None] + offset) / unit
    central = m2 / (unit * unit), m3 / (unit * unit * unit), m4 / (unit * unit * unit * unit)
    found = (shape_of_hidden if run.setup.is_hidden else shape_of)(nu, mean, *central)
    variance = np.maximum(moments(sums.heat_groups)[1][1], 0) * (kept / (kept - 1))
    if not run.chain.baths:
        variance[:, -1] = 0  # conservation leaves a rounding error here
    return found | {"heat_spread": np.sqrt(variance)}


def _error(samples: Floats, weights: Floats) -> Floats:
    """It includes the bias, of order 1/realisations, which no averaging over time would reduce."""
    shifts = samples[..., 1:] - samples[..., :1]
    unit = np.abs(shifts).max(axis=-1)  # lest the square of a fourth power overflow
    shifts = shifts / np.where(unit > 0, unit, 1)[..., None]
    bias = _total(weights * shifts)
    return unit * np.sqrt(_total(weights * shifts * shifts) + bias * bias)


def _total(groups: Floats) -> Floats:
    return sum_in_order(np.moveaxis(groups, -1, 0))
