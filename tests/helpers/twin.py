"""The process as the paper tells it, one event at a time: the fast kernel's plain twin.

It shares nothing with the kernel, not even the generator. Its options plant errors, so that a test
can show that it would notice them.
"""

from typing import NamedTuple

import numba
import numpy as np

from kmp.run import Run
from kmp.simulation.sums import Sums

from helpers.stages import measured


class _Model(NamedTuple):
    """A chain and the errors planted in it, in a form that compiled code can read."""

    nu: np.ndarray
    baths: np.ndarray  # their temperatures; empty for an isolated chain
    bath_variances: np.ndarray
    rate: float
    exchanged: int
    extra_pairs: int
    split_shape: int


@numba.njit
def _realisation(rng, model, energy, times):
    """Evolve `energy` in place. Bond b joins cells b - 1 and b."""
    cells = len(model.nu)
    has_baths = len(model.baths) > 0
    first_bond = 0 if has_baths else 1
    bonds = cells + 1 if has_baths else cells - 1
    heat = np.zeros(cells + 1)
    history = np.empty((len(times), 2 * cells + 1))

    def offer(cell):
        """Draw the energy that a cell brings to an exchange. The baths are cells -1 and `cells`."""
        if cell == -1 or cell == cells:
            side = 0 if cell == -1 else 1
            temperature = model.baths[side]
            variance = model.bath_variances[side]
            if variance:
                temperature = rng.gamma(temperature**2 / variance, variance / temperature)
            return rng.gamma(model.exchanged, temperature)
        kept_pairs = model.nu[cell] - model.exchanged + model.extra_pairs
        fraction = rng.beta(model.exchanged, kept_pairs) if kept_pairs else 1.0
        return energy[cell] * fraction

    mean_wait = 1 / (bonds * model.rate)
    next_event = rng.exponential(mean_wait)
    for sample, time in enumerate(times):
        while next_event <= time:
            bond = first_bond + int(rng.random() * bonds)
            left = offer(bond - 1)
            right = offer(bond)
            shape = model.split_shape
            split = rng.random() if shape == 1 else rng.beta(shape, shape)

            moved = left - split * (left + right)
            if bond > 0:
                energy[bond - 1] -= moved
            if bond < cells:
                energy[bond] += moved
            heat[bond] += moved
            next_event += rng.exponential(mean_wait)

        # These are loops because assigning to a slice would take seconds to compile.
        for cell in range(cells):
            history[sample, cell] = energy[cell]
        for bond in range(cells + 1):
            history[sample, cells + bond] = heat[bond]
    return history


@numba.njit
def _realisations(rng, model, energies, times):
    """Loop in compiled code, since handing it the generator costs more than a realisation does."""
    return [_realisation(rng, model, energy, times) for energy in energies]


def histories(chain, start, times, realisations, seed, rate_factor=1, extra_pairs=0, split_shape=0):
    """Return the cells' energies and then the bonds' heats, [realisation, time, observable].

    Three options plant errors. `rate_factor` multiplies the rate. A cell makes its offer as if it
    had `extra_pairs` more pairs. Unless `split_shape` is 0, it replaces k in the Beta(k, k) split.
    """
    rng = np.random.default_rng(seed)
    nu = np.array(chain.nu)
    shape = (realisations, chain.cells)
    if start.kind == "equilibrium":
        energies = rng.gamma(nu, size=shape) * start.temperatures(chain)
    else:
        energies = np.broadcast_to(nu, shape) * start.temperatures(chain)
    model = _Model(
        nu=nu,
        baths=np.array(chain.baths or (), float),
        bath_variances=np.array(chain.bath_correlation),
        rate=chain.rate * rate_factor,
        exchanged=chain.exchanged,
        extra_pairs=extra_pairs,
        split_shape=split_shape or chain.exchanged,
    )
    return np.array(_realisations(rng, model, energies, np.array(times, float)))


def sums_of(run, history):
    """Return the sums that the kernel would have accumulated from these realisations."""
    cells = run.chain.cells
    heat_of_all_bonds = history[:, :, cells:].sum(axis=2)
    observables = np.dstack([history, heat_of_all_bonds])
    d = observables - observables[0]
    i, j = np.triu_indices(cells if run.pairs else 0, 1)
    x = d[:, :, i]
    y = d[:, :, j]
    return Sums.zeros(run, len(history))._replace(
        origin=observables[0],
        powers=np.array([d, d * d, d * d * d, d * d * d * d]).sum(axis=1),
        products=np.array([x * y, x * x * y, x * y * y, x * x * y * y]).sum(axis=1),
    )


def measure(chain, start, times, realisations, seed, **errors):
    """Do with the twin what `kmp.simulate` does with pairs. `errors` are those of `histories`."""
    run = Run(chain, start, tuple(times), seed, pairs=True)
    history = histories(chain, start, times, realisations, seed, **errors)
    return measured(run, sums_of(run, history))
