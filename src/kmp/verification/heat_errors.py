"""The errors that theory expects of the heat, and of all that is made from it.

The *heat* of a bond is the energy that has crossed it since time 0. Theory gives its variance but
no higher moment, so its kurtosis is taken from the Gamma law in `tails.py`. That law needs the
*jump*, the energy that one exchange can move. Energies are in units of the hottest temperature.
In an `ExpectedError`, `scatter` is the standard deviation of one realisation, `uncertainty` is the
relative error of `scatter`, and `floor` allows for rounding. `degree` is 2 for a variance, else 1.
"""

import numpy as np

from kmp.model import Floats
from kmp.quantities import conductivity
from kmp.tables.runs import RunTables
from kmp.verification.jumps import energy_unit
from kmp.verification.tails import (
    RESOLUTION,
    ExpectedError,
    gamma_kurtosis,
    root,
    uncertainty_if_taken_as_normal,
)

# A bond's heat is energy that passed through the chain, plus energy that the cells stored. A span
# of time counts as long if the stored part's variance is under this share of the other part's.
_LITTLE_STORED = 0.25


def errors_of_heat(run: RunTables, jump_of_cells: Floats) -> dict[str, ExpectedError]:
    """The expected errors of the quantities of the bonds, given the cells' jumps, [time, cell]."""
    # Heat accumulates, so a bond takes the largest jump so far of the two cells beside it.
    largest_so_far = np.pad(np.maximum.accumulate(jump_of_cells), [(0, 0), (1, 1)])  # 0 at a bath
    jump = np.maximum(largest_so_far[:, :-1], largest_so_far[:, 1:])  # [time, bond]

    variance = run.fluctuations["heat_variance"][:, :-1]  # The last column is for the heats' sum.
    kurtosis = gamma_kurtosis(variance, jump)
    floor = _floor_of_heat(run)
    errors = {
        "heat": ExpectedError(
            scatter=root(variance), uncertainty=0, kurtosis=kurtosis, degree=1, floor=floor
        ),
        # A squared deviation has the variance (kurtosis - 1) variance^2.
        "heat_spread": ExpectedError(
            scatter=root(kurtosis - 1) * variance,
            uncertainty=_uncertainty_of_squares(variance, kurtosis),
            kurtosis=kurtosis,
            degree=2,
            floor=floor,
        ),
        "conductivity": _error_of_conductivity(run, jump),
    }
    if run.setup.first_averaged is not None:
        errors |= _errors_of_rates(run, run.setup.first_averaged, jump[-1])
    return errors


def _floor_of_heat(run: RunTables) -> float:
    """The heat's rounding error, which is proportional to the energy of the largest cell."""
    return RESOLUTION * max(run.chain.nu)


def _uncertainty_of_squares(variance: Floats, kurtosis: Floats) -> Floats:
    """How uncertain the scatter of a squared heat is. It is 0 if the heat never varies."""
    return np.where(variance > 0, uncertainty_if_taken_as_normal(kurtosis, degree=2), 0)


def _error_of_conductivity(run: RunTables, jump: Floats) -> ExpectedError:
    """The conductivity is a multiple of the sum of all the heats, at each time after 0."""
    is_after_start = run.times > 0
    variance_of_sum = run.fluctuations["heat_variance"][is_after_start, -1:]
    times = run.times[is_after_start, np.newaxis]
    # `conductivity` divides by the baths' unscaled temperatures, so undo the heat's scaling.
    scatter_of_sum = energy_unit(run) * root(variance_of_sum)
    return ExpectedError(
        scatter=abs(conductivity(run.chain, times, scatter_of_sum)),
        uncertainty=0,
        kurtosis=gamma_kurtosis(variance_of_sum, jump.max()),
        degree=1,
        floor=RESOLUTION * run.chain.rate,
    )


def _errors_of_rates(run: RunTables, first_averaged: int, jump: Floats) -> dict[str, ExpectedError]:
    """The expected errors of the mean current, and of the growth of the heat's variance, [bond].

    Both compare the heat at the two ends of the averaged span, where its variances are `before` and
    `after`. The errors depend on `gained`, the variance of the heat that crosses in between, which
    theory does not give. Over a long span (see `_LITTLE_STORED`) it is close to `passed + stored`.
    Over a short one we use its lower bound, (sqrt(after) - sqrt(before))^2.
    """
    ends = [first_averaged, -1]
    span = np.ptp(run.times[ends])
    before, after = run.fluctuations["heat_variance"][ends, :-1]

    passed = _variance_passed_through(run, ends)
    stored = _variance_stored(run, ends)
    is_long = np.logical_and(run.chain.baths is not None, stored < _LITTLE_STORED * passed)
    gained = np.where(is_long, passed + stored, np.square(root(after) - root(before)))
    uncertainty_if_short = np.where(after > 0, np.inf, 0)
    # `gained` may be wrong by all of `stored`. Its square root has half that relative error.
    uncertainty = np.where(is_long, stored / passed / 2, uncertainty_if_short)
    kurtosis = gamma_kurtosis(gained, jump)
    floor = _floor_of_heat(run) / span

    # The variance grows by the mean of the difference of two squared deviations. For a normal law
    # that difference has the variance 2 (before^2 + after^2) - (2 C)^2, where the covariance C of
    # the two heats follows from gained = before + after - 2 C. The fourth cumulant is added to it.
    if_normal = 2 * (before**2 + after**2) - np.square(before + after - gained)
    variance_of_growth = if_normal + (kurtosis - 3) * gained**2
    return {
        "current_averaged": ExpectedError(
            scatter=root(gained) / span,
            uncertainty=uncertainty,
            kurtosis=kurtosis,
            degree=1,
            floor=floor,
        ),
        "heat_variance_rate_averaged": ExpectedError(
            scatter=root(variance_of_growth) / span,
            uncertainty=uncertainty + _uncertainty_of_squares(after, kurtosis),
            kurtosis=kurtosis,
            degree=2,
            floor=floor,
        ),
    }


def _variance_passed_through(run: RunTables, ends: list[int]) -> Floats:
    """The variance of the bonds' average heat, counting only what crosses between two times.

    Between baths, the expected currents of all the bonds add up to a constant, whatever the state.
    So the increments of the heats' sum are uncorrelated, and their variances add.
    """
    sum_before, sum_after = run.fluctuations["heat_variance"][ends, -1]
    bonds = run.chain.cells + 1
    return (sum_after - sum_before) / bonds**2


def _variance_stored(run: RunTables, ends: list[int]) -> Floats:
    """The variance of the difference between one bond's heat and the mean of all, [bond].

    They differ by what the cells on either side have stored between the two sample times. On each
    side, the cells have the weights 1/bonds, 2/bonds, ... from the chain's end towards the bond.
    Cells and times are taken as independent, and a cell's larger variance is used for both times.
    """
    bonds = run.chain.cells + 1
    variance_of_energy_over_nu = run.fluctuations["central"][2, ends].max(axis=0)
    variance_of_energy = np.square(run.chain.nu, dtype=float) * variance_of_energy_over_nu
    squared_weights = np.square(np.arange(1, bonds) / bonds)
    on_the_left = np.append(0, np.cumsum(squared_weights * variance_of_energy))
    on_the_right = np.append(0, np.cumsum(squared_weights * variance_of_energy[::-1]))[::-1]
    return 2 * (on_the_left + on_the_right)
