"""Turns the sums over a run's realisations into the measured quantities and their standard errors.

Throughout, n is the number of realisations, and m2, m3 and m4 are the sample's central moments. A
cell's *own correlation* is the paper's gamma-tilde of that cell with itself (Eq. 28b).

A hidden run simulates each cell's *hidden temperature* in place of its energy. The energy is that
temperature times an independent Gamma(nu) variate. The own correlation is then the variance of the
hidden temperature. `run.units` is each cell's nu, or 1 in a hidden run.
"""

from typing import NamedTuple

import numpy as np

from kmp.model import Floats
from kmp.quantities import QUANTITIES, Arrays, averaged, conductivity, mean_in_order, pair_indices
from kmp.run import Run
from kmp.simulation.jackknife import higher_moments
from kmp.simulation.sums import Sums


class _Estimate(NamedTuple):
    value: Floats
    error: Floats  # the standard error

    def at_last_time(self) -> "_Estimate":
        return _Estimate(self.value[-1], self.error[-1])


class _Moments(NamedTuple):
    """The mean and the central moments of a sample of n values."""

    n: int
    mean: Floats
    m2: Floats
    m3: Floats
    m4: Floats


def estimate(run: Run, sums: Sums) -> tuple[Arrays, Arrays]:
    """Return the values of all that the run measures, and their standard errors, by name."""
    sums = sums.centred()
    estimates = _at_sample_times(run, sums)
    values = {name: quantity.value for name, quantity in estimates.items()}
    errors = {name: quantity.error for name, quantity in estimates.items()}

    if run.first_averaged is not None:
        values |= averaged(values, run.setup.times, run.first_averaged)
        errors |= _errors_of_averages(run, sums, estimates["spread"])
    if run.higher_moments:
        higher_values, higher_errors = higher_moments(run, sums)
        values |= higher_values
        errors |= higher_errors
    if run.setup.is_hidden:
        # Hidden temperatures say nothing of the heat.
        for name in values:
            if QUANTITIES[name].needs_heat:
                values[name] = np.full(values[name].shape, np.nan)
                errors[name] = np.full(values[name].shape, np.nan)
    return values, errors


def _at_sample_times(run: Run, sums: Sums) -> dict[str, _Estimate]:
    """Estimate all but the averages over time and the higher moments, from sums about the mean."""
    cells = run.chain.cells
    means = _means(sums)
    moments = _cell_moments(run, sums)
    temperature = _Estimate(moments.mean, means.error[:, :cells] / run.units)

    if run.setup.is_hidden:
        own_correlation = _variance(moments)
        # The variance of energy/nu is ((nu + 1) m2 + mean^2)/nu: Eq. 28b with -nu - 1 for nu.
        variance = _own_correlation(moments, nu=-1.0 - np.array(run.chain.nu))
    else:
        own_correlation = _own_correlation(moments, nu=run.units)
        variance = _variance(moments)

    estimates = {
        "temperature": temperature,
        "spread": _spread(variance),
        "correlation": _correlations(run, sums, moments, own_correlation),
        "heat": _heat(run, means),
        "conductivity": _conductivity(run, means),
    }
    if run.histogram and run.setup.is_hidden:
        estimates |= _offers_of_hidden(sums, temperature, own_correlation)
    elif run.histogram:
        estimates |= _offers(sums)
    return estimates


def _means(sums: Sums) -> _Estimate:
    """Estimate each observable's mean, [time, observable]: the origin of the centred sums."""
    n = sums.realisations
    m2 = np.maximum(sums.powers[1] / n, 0)
    return _Estimate(sums.origin, np.sqrt(m2 / (n - 1)))


def _cell_moments(run: Run, sums: Sums) -> _Moments:
    """Return the moments of energy/nu, or of the hidden temperature, [time, cell]."""
    n = sums.realisations
    cells = run.chain.cells
    _, m2, m3, m4 = sums.powers[:, :, :cells] / n
    unit = run.units
    unit2 = unit * unit
    return _Moments(
        n,
        mean=sums.origin[:, :cells] / unit,
        m2=np.maximum(m2, 0) / unit2,
        m3=m3 / (unit2 * unit),
        m4=m4 / (unit2 * unit2),
    )


def _variance(moments: _Moments) -> _Estimate:
    n = moments.n
    return _Estimate(moments.m2 * (n / (n - 1)), _root(_variance_of_variance(moments)))


def _variance_of_variance(moments: _Moments) -> Floats:
    n, _, m2, _, m4 = moments
    return (m4 - m2 * m2 * ((n - 3) / (n - 1))) / n


def _spread(variance: _Estimate) -> _Estimate:
    spread = _root(variance.value)
    error = variance.error / np.where(spread > 0, 2 * spread, 1)
    return _Estimate(spread, error)


def _own_correlation(moments: _Moments, nu: Floats | int) -> _Estimate:
    """Estimate Eq. 28b, (nu × variance - mean^2)/(nu + 1), from the moments of energy/nu.

    We use the measured mean, because its noise cancels most of the noise in the second moment. With
    the exact mean, the same error bar would need 900 times the realisations at nu = 512.
    """
    n, mean, m2, m3, _ = moments
    variance = m2 * (n / (n - 1))
    squared_mean = mean * mean - variance / n  # without bias
    value = (nu * variance - squared_mean) / (nu + 1)

    # This propagates the errors, with Var(mean) = variance/n and Cov(mean, variance) = m3/n.
    noise_from_variance = nu * nu * _variance_of_variance(moments)
    noise_from_mean = 4 * mean * (mean * variance - nu * m3) / n
    return _Estimate(value, _root(noise_from_variance + noise_from_mean) / np.abs(nu + 1))


def _correlations(run: Run, sums: Sums, moments: _Moments, own_correlation: _Estimate) -> _Estimate:
    """Estimate gamma-tilde, [time, pair of cells]. For different cells it is the covariance."""
    n = sums.realisations
    i, j = pair_indices(run.chain.cells, run.pairs)
    value = np.empty((len(run.times), len(i)))
    error = np.empty_like(value)
    value[:, i == j] = own_correlation.value
    error[:, i == j] = own_correlation.error

    # m11 and m22 are the means of xy and x^2 y^2, for the deviations x and y of the two cells.
    apart = i < j
    unit = run.units[i[apart]] * run.units[j[apart]]
    m11 = sums.products[0] / (n * unit)
    m22 = sums.products[3] / (n * unit * unit)
    finite_size_term = (moments.m2[:, i[apart]] * moments.m2[:, j[apart]] + m11 * m11) / (n - 1)
    value[:, apart] = m11 * (n / (n - 1))
    error[:, apart] = _root((m22 - m11 * m11 + finite_size_term) / n)
    return _Estimate(value, error)


def _heat(run: Run, means: _Estimate) -> _Estimate:
    bonds = slice(run.chain.cells, -1)  # the observables are energies, heats, and the total heat
    heat = _Estimate(means.value[:, bonds], means.error[:, bonds])
    if not run.chain.baths:
        # No heat leaves an isolated chain, so the last bond holds only a rounding error.
        heat.value[:, -1] = 0
        heat.error[:, -1] = 0
    return heat


def _conductivity(run: Run, means: _Estimate) -> _Estimate:
    """Estimate the conductivity from the last observable, the heat through all bonds together."""
    value = conductivity(run.chain, run.setup.times, means.value[:, -1])
    error = conductivity(run.chain, run.setup.times, means.error[:, -1])
    return _Estimate(value, np.abs(error))


def _offers(sums: Sums) -> dict[str, _Estimate]:
    """Estimate the law of each cell's *offer* at the last time.

    An offer is the energy of one pair of degrees of freedom, which the cell brings to an exchange.
    """
    n = sums.realisations
    # Offers scatter as widely as their mean, so moments about 0 lose no digits.
    mean, raw2, raw3, raw4 = sums.offers / n
    moments = _Moments(
        n,
        mean,
        m2=raw2 - mean * mean,
        m3=raw3 - mean * (3 * raw2 - 2 * mean * mean),
        m4=raw4 - mean * (4 * raw3 - mean * (6 * raw2 - 3 * mean * mean)),
    )
    p = sums.counts / n
    return {
        "offer": _Estimate(mean, _root(moments.m2 / (n - 1))),
        "offer_correlation": _own_correlation(moments, nu=1),  # Eq. 28b's left side
        "probability": _Estimate(p, np.sqrt(p * (1 - p) / (n - 1))),
    }


def _offers_of_hidden(
    sums: Sums, temperature: _Estimate, own_correlation: _Estimate
) -> dict[str, _Estimate]:
    """Estimate the law of each cell's offer at the last time, from hidden temperatures.

    An offer is the hidden temperature times an exponential variate.
    """
    n = sums.realisations
    # A bin's chance has the same variance as its change since the start, which loses fewer digits.
    chance, change, squared_change = sums.chances / n
    return {
        "offer": temperature.at_last_time(),
        "offer_correlation": own_correlation.at_last_time(),
        "probability": _Estimate(chance, _root((squared_change - change * change) / (n - 1))),
    }


def _errors_of_averages(run: Run, sums: Sums, spread: _Estimate) -> Arrays:
    """Find the errors of the averages over time, from the scatter between realisations.

    `compiled.averages` gives the order and the units of `sums.scatter`. That module sums each
    quantity over the sample times, so the errors are divided here by the number of times.
    """
    cells = run.chain.cells
    unit = run.units
    window = slice(run.first_averaged, None)
    times = run.times[window]

    squares = sums.scatter[:-1]
    degrees_of_freedom = sums.scatter[-1]
    errors_of_sums = np.sqrt(squares / (degrees_of_freedom * sums.realisations))
    ends = np.cumsum([cells, cells, cells, cells + 1])
    mean_error, spread_error, own_error, heat_error, pair_error = np.split(errors_of_sums, ends)
    if not run.chain.baths:
        heat_error[-1] = 0  # nothing leaves an isolated chain

    i, j = pair_indices(cells, run.pairs)
    correlation_error = np.empty(len(i))
    correlation_error[i == j] = own_error if run.setup.is_hidden else own_error / (unit + 1)
    correlation_error[i < j] = pair_error

    # A spread is biased low by error^2/(2 spread). Averaging keeps that, so it joins the error.
    bias_in_time = spread.error * spread.error / np.where(spread.value > 0, 2 * spread.value, 1)
    bias = mean_in_order(bias_in_time[window])
    spread_error = spread_error / (unit * len(times))
    return {
        "temperature_averaged": mean_error / (unit * len(times)),
        "spread_averaged": np.sqrt(spread_error * spread_error + bias * bias),
        "correlation_averaged": correlation_error / (unit[i] * unit[j] * len(times)),
        "current_averaged": heat_error / (times[-1] - times[0]),
    }


def _root(variance: Floats) -> Floats:
    """Take the square root of an estimated variance, which may have come out a little below 0."""
    return np.sqrt(np.maximum(variance, 0))
