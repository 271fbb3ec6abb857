"""The process as the paper tells it, one event at a time: the fast kernel's plain twin.

It shares nothing with the kernel, not even the generator. Its options plant errors.
"""

import numba
import numpy as np

from kmp.run import Run
from kmp.simulation.sums import Sums

from helpers.stages import measured


@numba.njit
def _realisation(rng, energy, nu, baths, rate, times, k, variances, extra_pairs, split_shape):
    cells = len(nu)
    first, last = (0, cells) if len(baths) else (1, cells - 1)
    heat = np.zeros(cells + 1)
    history = np.empty((len(times), 2 * cells + 1))

    def offer(site):
        if site in (-1, cells):
            temperature, variance = baths[0 if site < 0 else 1], variances[0 if site < 0 else 1]
            if variance:
                temperature = rng.gamma(temperature**2 / variance, variance / temperature)
            return rng.gamma(k, temperature)
        others = nu[site] - k + extra_pairs
        return energy[site] * (rng.beta(k, others) if others else 1.0)

    mean_wait = 1 / ((last - first + 1) * rate)
    now = rng.exponential(mean_wait)
    for sample, time in enumerate(times):
        while now <= time:
            bond = first + int(rng.random() * (last - first + 1))
            left, right = offer(bond - 1), offer(bond)
            split = rng.random() if split_shape == 1 else rng.beta(split_shape, split_shape)
            moved = left - split * (left + right)
            if bond > 0:
                energy[bond - 1] -= moved
            if bond < cells:
                energy[bond] += moved
            heat[bond] += moved
            now += rng.exponential(mean_wait)
        for at in range(2 * cells + 1):  # a slice would take seconds to compile
            history[sample, at] = energy[at] if at < cells else heat[at - cells]
    return history


@numba.njit
def _each(rng, energies, constants):
    """Handing the generator to compiled code costs more than a realisation does."""
    return [_realisation(rng, energy, *constants) for energy in energies]


def histories(chain, start, times, realisations, seed, rate_factor=1, extra_pairs=0, split_shape=0):
    """The cells' energies and then the bonds' heats, [realisation, time, observable]."""
    rng, nu = np.random.default_rng(seed), np.array(chain.nu)
    shape = realisations, chain.cells
    amounts = (
        rng.gamma(nu, size=shape) if start.kind == "equilibrium" else np.broadcast_to(nu, shape)
    )
    fixed = nu, np.array(chain.baths or (), float), chain.rate * rate_factor, np.array(times, float)
    energies = amounts * start.temperatures(chain)
    event = chain.exchanged, np.array(chain.bath_correlation), extra_pairs
    split = split_shape or chain.exchanged
    return np.array(_each(rng, energies, (*fixed, *event, split)))


def sums_of(run, history):
    """What the kernel would have accumulated from these realisations."""
    cells = run.chain.cells
    values = np.dstack([history, history[:, :, cells:].sum(axis=2)])
    d = values - values[0]
    i, j = np.triu_indices(cells if run.pairs else 0, 1)
    x, y = d[:, :, i], d[:, :, j]
    return Sums.zeros(run, len(history))._replace(
        origin=values[0],
        powers=np.array([d, d * d, d * d * d, d * d * d * d]).sum(axis=1),
        products=np.array([x * y, x * x * y, x * y * y, x * x * y * y]).sum(axis=1),
    )


def measure(chain, start, times, realisations, seed, **errors):
    run = Run(chain, start, tuple(times), seed, pairs=True)
    return measured(run, sums_of(run, histories(chain, start, times, realisations, seed, **errors)))
