"""The statistical error that theory expects of each measured value (`tails.ExpectedError`).

The error of a moment of degree r needs the moments up to degree 2r. Where theory has not solved
those, they are taken from the Gamma law of `tails.py`. Nothing here uses the simulation's formulas
for its error bars, so the result is an independent test of them.

This file treats what is measured in the cells, and gathers the rest from `heat_errors.py` and
`average_errors.py`. Theory's moments come from `run.fluctuations`, whose entries are described in
`kmp.theory.fluctuations`. Energies are in units of the hottest temperature until
`_in_its_own_units` converts them.

A cell's energy is its *hidden temperature* times a Gamma(nu) variate. A hidden run simulates only
those temperatures, so its values scatter less. A cell's *own correlation* is the diagonal entry of
gamma-tilde (Eq. 28b). Its *jump* is the scale of the large energies that an exchange can bring it,
which sets how heavy the tail of its law is (`jumps.py`).

An `ExpectedError` has the `scatter` of one realisation, the relative `uncertainty` of that scatter,
and a `floor`, which is how far rounding may have moved the exact value.
"""

from functools import partial

import numpy as np

from kmp.model import Floats
from kmp.quantities import QUANTITIES, pair_indices, shape_of, shape_of_hidden
from kmp.run import HISTOGRAM_BINS, bin_edges
from kmp.tables.runs import RunTables
from kmp.verification.average_errors import errors_of_averages
from kmp.verification.heat_errors import errors_of_heat
from kmp.verification.jumps import energy_unit, jumps
from kmp.verification.resolution import with_hidden_floor
from kmp.verification.tails import RESOLUTION, ExpectedError, Law, root

_DEGREES_OF_SHAPE = {"skewness": 3, "kurtosis": 4, "correlation3": 3, "correlation4": 4}
# A skewness or kurtosis is divided by a power of the variance, which magnifies its rounding.
_FLOOR_OF_A_RATIO = 1e-6


def expected_errors(run: RunTables) -> dict[str, ExpectedError]:
    """The expected errors of a run, by the names of its quantities and in their own units.

    For a quantity that `is_compared_as_square`, the error is the error of its square.
    """
    jump = jumps(run, exchanged=run.chain.exchanged)
    with np.errstate(all="ignore"):  # A cell that no energy has reached gives 0/0 throughout.
        errors = _errors_of_cells(run, jump) | errors_of_heat(run, jump)
        if run.setup.first_averaged is not None:
            # The error of an average over time follows from those at the single times.
            errors |= errors_of_averages(run, in_time=errors)
    if run.setup.is_hidden:
        for name, error in errors.items():
            errors[name] = with_hidden_floor(error, QUANTITIES[name].column, run.chain, run.start)
    unit = energy_unit(run)
    return {name: _in_its_own_units(name, error, unit) for name, error in errors.items()}


def is_compared_as_square(quantity: str) -> bool:
    """Whether this is a standard deviation. Its square is an average, which has simpler errors."""
    return QUANTITIES[quantity].column in ("spread", "heat_spread")


def _in_its_own_units(quantity: str, error: ExpectedError, unit: float) -> ExpectedError:
    power = 2 if is_compared_as_square(quantity) else QUANTITIES[quantity].unit.energy
    factor = unit**power
    return error._replace(scatter=error.scatter * factor, floor=error.floor * factor)


def _errors_of_cells(run: RunTables, jump: Floats) -> dict[str, ExpectedError]:
    """The expected errors of all that is made from the cells' energies at one time."""
    nu = np.array(run.chain.nu, dtype=float)
    law = Law(
        nu=nu,
        mean=run.values("temperature").exact / energy_unit(run),
        central=run.fluctuations["central"],
        jump=jump,
        is_hidden=run.setup.is_hidden,
    )
    variance_error = law.error_of(lambda mean, m2: m2, degree=2)
    if run.setup.is_hidden:
        # Here m2 is the variance of the hidden temperature, which equals the own correlation. The
        # Gamma variate adds a second term to the variance of energy/nu.
        own_correlation_error = variance_error
        squared_spread_error = law.error_of(lambda mean, m2: m2 + (m2 + mean**2) / nu, degree=2)
    else:
        own_correlation_error = _error_of_own_correlation(law)
        squared_spread_error = variance_error

    errors = {
        "temperature": law.error_of_mean(),
        "spread": squared_spread_error,
        "correlation": _error_of_pairs(run, law, own_correlation_error),
    }
    if run.setup.higher_moments:
        errors |= _errors_of_shape(law, is_hidden=run.setup.is_hidden)
    if run.setup.histogram:
        if run.setup.is_hidden:
            errors |= _errors_of_hidden_offers(run, law, own_correlation_error)
        else:
            errors |= _errors_of_offers(run, law)
    return errors


def _error_of_own_correlation(law: Law) -> ExpectedError:
    """The expected error of a cell's gamma-tilde, when Eq. 28b gives it from energy/nu."""
    return law.error_of(lambda mean, m2: (law.nu * m2 - mean**2) / (law.nu + 1), degree=2)


def _error_of_pairs(
    run: RunTables, law: Law, own_correlation_error: ExpectedError
) -> ExpectedError:
    """The expected error of the correlation of each pair of cells i <= j, [time, pair].

    For two different cells, a realisation contributes the product of their deviations. In a short
    chain theory knows the variance of that product. Otherwise the variance is taken as

        V_i V_j + C^2 + 6 |C| s_i s_j,

    with the cells' variances V, their covariance C, and the energies s over which their tails fall
    by a factor of e. The first two terms hold for a normal law. The third is the fourth cumulant
    that the cells would have if the part that they share had a Gamma law.

    As rules of thumb, a pair gets the sum of its cells' uncertainties, and the geometric means of
    their kurtoses and of their floors.
    """
    i, j = pair_indices(run.chain.cells, pairs=run.setup.pairs)
    uncertainty_of_cells = np.asarray(own_correlation_error.uncertainty)
    uncertainty = uncertainty_of_cells[:, i] + uncertainty_of_cells[:, j]

    covariance = np.abs(run.values("correlation").exact) / energy_unit(run) ** 2
    scales = law.scale[:, i] * law.scale[:, j]
    variance = law.variance[:, i] * law.variance[:, j] + covariance * (covariance + 6 * scales)
    if "product_variance" in run.fluctuations:
        is_apart = i < j
        # Use theory's variance only where both cells' own errors are exact (no `uncertainty`).
        is_exact = uncertainty[:, is_apart] == 0
        solved = run.fluctuations["product_variance"]
        variance[:, is_apart] = np.where(is_exact, solved, variance[:, is_apart])

    return ExpectedError(
        scatter=np.where(i == j, own_correlation_error.scatter[:, i], root(variance)),
        uncertainty=uncertainty,
        kurtosis=np.sqrt(law.kurtosis[:, i] * law.kurtosis[:, j]),
        degree=2,
        floor=RESOLUTION / np.sqrt(law.nu[i] * law.nu[j]),
    )


def _errors_of_shape(law: Law, *, is_hidden: bool) -> dict[str, ExpectedError]:
    """The expected errors of the skewness, the kurtosis and the higher own correlations."""
    shape_from_moments = shape_of_hidden if is_hidden else shape_of

    def value_of(name: str, *moments: Floats) -> Floats:
        return shape_from_moments(law.nu, *moments)[name]

    errors = {}
    for name, degree in _DEGREES_OF_SHAPE.items():
        # `shape_from_moments` needs the moments up to degree 4, even for a quantity of degree 3.
        error = law.error_of(partial(value_of, name), degree=4)
        is_ratio = QUANTITIES[name].unit.energy == 0
        floor = _FLOOR_OF_A_RATIO if is_ratio else error.floor
        errors[name] = error._replace(degree=degree, floor=floor)
    return errors


def _errors_of_offers(run: RunTables, law: Law) -> dict[str, ExpectedError]:
    """The expected errors of the *offers* at the last time.

    An offer is epsilon, the energy of one pair of degrees of freedom. It has the law of a cell
    with nu = 1.
    """
    law_of_offers = Law(
        nu=np.ones_like(law.nu),
        mean=law.mean[-1:],
        central=run.fluctuations["offer_central"],
        jump=jumps(run, exchanged=1)[-1:],
    )
    return {
        "offer": law_of_offers.error_of_mean(),
        "offer_correlation": _error_of_own_correlation(law_of_offers),
        "probability": _error_of_counted_bins(run),
    }


def _errors_of_hidden_offers(
    run: RunTables, law: Law, own_correlation_error: ExpectedError
) -> dict[str, ExpectedError]:
    """The expected errors of the offers (the energies epsilon) in a hidden run.

    Such a run draws no epsilon. It averages the exact law of epsilon at each hidden temperature,
    so only that temperature scatters.
    """
    mean_error = law.error_of_mean().at_last_time()
    # The chance of bin b changes with the hidden temperature no faster than 1 / (w (b + 1/2)^2),
    # where w is the width of a bin in units of the hottest temperature. The chance also scatters no
    # more than a count would. These are only bounds on the scatter, so its `uncertainty` is
    # infinite.
    bin_width = bin_edges(run.chain, run.start)[1]
    steepest = energy_unit(run) / bin_width / (np.arange(HISTOGRAM_BINS) + 0.5) ** 2
    if_counted = _error_of_counted_bins(run)
    by_slope = np.outer(mean_error.scatter, steepest)  # [cell, bin]
    at_most = np.minimum(if_counted.scatter, by_slope.ravel())
    return {
        "offer": mean_error,
        "offer_correlation": own_correlation_error.at_last_time(),
        "probability": if_counted._replace(scatter=at_most, uncertainty=np.inf),
    }


def _error_of_counted_bins(run: RunTables) -> ExpectedError:
    """The expected error of a histogram, flattened over its cells and bins.

    A realisation falls in a bin with a probability p, so its count has the variance p (1 - p), and
    a kurtosis of about 1 / p if p is small. Theory's p is a truncated series. To be cautious, the
    bound on the terms left out is added to p.
    """
    floor = run.fluctuations["left_out"].ravel() + RESOLUTION
    p = np.clip(run.fluctuations["probability"].ravel() + floor, 0, 1)
    return ExpectedError(
        scatter=root(p * (1 - p)), uncertainty=0, kurtosis=1 / p, degree=1, floor=floor
    )
