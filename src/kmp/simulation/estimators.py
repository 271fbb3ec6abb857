"""From sums to averages and their standard errors."""

import numpy as np

from kmp.model import Floats
from kmp.quantities import QUANTITIES, Arrays, averaged, conductivity, mean_in_order, pair_indices
from kmp.run import Run
from kmp.simulation.jackknife import higher_moments
from kmp.simulation.sums import Sums


def estimate(run: Run, sums: Sums) -> tuple[Arrays, Arrays]:
    """The values of all that the run measures, and their standard errors."""
    n, cells, times = sums.realisations, run.chain.cells, np.array(run.times)
    nu = run.units
    sums = sums.centred()
    mean, (_, m2, m3, m4) = sums.origin, sums.powers / n
    m2 = np.maximum(m2, 0)
    mean_error = np.sqrt(m2 / (n - 1))
    heat, heat_error = mean[:, cells:-1], mean_error[:, cells:-1]
    if not run.chain.baths:
        heat[:, -1] = heat_error[:, -1] = 0  # conservation leaves a rounding error here

    # From here on the moments are those of energy/nu, or of the hidden temperature.
    nu2 = nu * nu
    temperature = mean[:, :cells] / nu
    m2, m3, m4 = m2[:, :cells] / nu2, m3[:, :cells] / (nu2 * nu), m4[:, :cells] / (nu2 * nu2)
    variance = m2 * (n / (n - 1)), _root(_variance_of_variance(n, m2, m4))
    if run.setup.is_hidden:  # Eq. 28b, solved for the variance, is itself with -nu - 1 for nu
        minus = -1.0 - np.array(run.chain.nu)
        own, variance = variance, _own_correlation(n, minus, temperature, m2, m3, m4)
    else:
        own = _own_correlation(n, nu, temperature, m2, m3, m4)
    spread = _root(variance[0])
    spread_error = variance[1] / np.where(spread > 0, 2 * spread, 1)

    i, j = pair_indices(cells, run.pairs)
    correlation, correlation_error = np.empty((2, len(times), len(i)))
    correlation[:, i == j], correlation_error[:, i == j] = own
    apart, scale = i < j, (nu[i] * nu[j])[i < j]
    m11, m22 = sums.products[0] / (n * scale), sums.products[3] / (n * scale * scale)
    finite_size = (m2[:, i[apart]] * m2[:, j[apart]] + m11 * m11) / (n - 1)
    correlation[:, apart] = m11 * (n / (n - 1))
    correlation_error[:, apart] = _root((m22 - m11 * m11 + finite_size) / n)

    all_bonds = [conductivity(run.chain, times, each[:, -1]) for each in (mean, mean_error)]
    found = {
        "temperature": (temperature, mean_error[:, :cells] / nu),
        "spread": (spread, spread_error),
        "correlation": (correlation, correlation_error),
        "heat": (heat, heat_error),
        "conductivity": (all_bonds[0], np.abs(all_bonds[1])),
    }
    if run.histogram:
        found |= _chances(sums, found["temperature"], own) if run.setup.is_hidden else _offers(sums)
    values, errors = ({name: both[at] for name, both in found.items()} for at in (0, 1))
    if run.first_averaged is not None:
        values |= averaged(values, run.setup.times, run.first_averaged)
        errors |= _errors_of_averages(run, sums, spread, spread_error)
    if run.higher_moments:
        higher, their_errors = higher_moments(run, sums)
        values, errors = values | higher, errors | their_errors
    for name in (name for name in values if run.setup.is_hidden and QUANTITIES[name].needs_heat):
        values[name], errors[name] = np.full((2, *values[name].shape), np.nan)
    return values, errors


def _errors_of_averages(run: Run, sums: Sums, spread: Floats, spread_error: Floats) -> Arrays:
    """From the scatter between realisations: see `compiled.averages`."""
    cells, nu, window = run.chain.cells, run.units, slice(run.first_averaged, None)
    times = run.times[window]
    of_sum = np.sqrt(sums.scatter[:-1] / (sums.scatter[-1] * sums.realisations))
    mean, width, own, heat, shared = np.split(of_sum, np.cumsum([cells, cells, cells, cells + 1]))
    if not run.chain.baths:
        heat[-1] = 0  # as its value is
    i, j = pair_indices(cells, run.pairs)
    correlation = np.empty(len(i))
    correlation[i == j], correlation[i < j] = own if run.setup.is_hidden else own / (nu + 1), shared
    # The root of a noisy variance is a little low at every time, which no averaging cures.
    bias = mean_in_order(
        (spread_error * spread_error / np.where(spread > 0, 2 * spread, 1))[window]
    )
    width = width / (nu * len(times))
    return {
        "temperature_averaged": mean / (nu * len(times)),
        "spread_averaged": np.sqrt(width * width + bias * bias),
        "correlation_averaged": correlation / (nu[i] * nu[j] * len(times)),
        "current_averaged": heat / (times[-1] - times[0]),
    }


def _root(variance: Floats) -> Floats:
    return np.sqrt(np.maximum(variance, 0))


def _variance_of_variance(n: int, m2: Floats, m4: Floats) -> Floats:
    return (m4 - m2 * m2 * ((n - 3) / (n - 1))) / n


def _own_correlation(
    n: int, nu: Floats | int, mean: Floats, m2: Floats, m3: Floats, m4: Floats
) -> tuple[Floats, Floats]:
    """Eq. 28b without bias, and its error, from the mean and central moments of energy/nu.

    The mean is the measured one. Its noise cancels most of the second moment's: at nu = 512 the
    exact mean would need 900 times the realisations for the same error bar.
    """
    variance = m2 * (n / (n - 1))
    value = (nu * variance - (mean * mean - variance / n)) / (nu + 1)
    noise = nu * nu * _variance_of_variance(n, m2, m4) + 4 * mean * (mean * variance - nu * m3) / n
    return value, _root(noise) / np.abs(nu + 1)


def _offers(sums: Sums) -> dict[str, tuple[Floats, Floats]]:
    """The pair energies that the cells bring to an exchange at the last time."""
    n = sums.realisations
    mean, raw2, raw3, raw4 = sums.offers / n  # as wide as their mean, so no digits are lost
    m2 = raw2 - mean * mean
    m3 = raw3 - mean * (3 * raw2 - 2 * mean * mean)
    m4 = raw4 - mean * (4 * raw3 - mean * (6 * raw2 - 3 * mean * mean))
    p = sums.counts / n
    return {
        "offer": (mean, _root(m2 / (n - 1))),
        "offer_correlation": _own_correlation(n, 1, mean, m2, m3, m4),  # Eq. 28b's left side
        "probability": (p, np.sqrt(p * (1 - p) / (n - 1))),
    }


def _chances(
    sums: Sums, temperature: tuple[Floats, Floats], own: tuple[Floats, Floats]
) -> dict[str, tuple[Floats, Floats]]:
    """Likewise from the hidden temperatures. A pair energy is one times an exponential variate."""
    p, shift, square = sums.chances / sums.realisations
    return {
        "offer": (temperature[0][-1], temperature[1][-1]),
        "offer_correlation": (own[0][-1], own[1][-1]),
        "probability": (p, _root((square - shift * shift) / (sums.realisations - 1))),
    }
