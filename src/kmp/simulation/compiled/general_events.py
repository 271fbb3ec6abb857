"""Events in which each side brings k pairs, or in which a bath's temperature is itself random.

They move what `events` moves, with other weights. The split u is Beta(k, k). A side's fraction is
Beta(k, nu - k): a Gamma(k) variate, over itself plus a Gamma(nu - k) one.
"""

import numpy as np

from kmp.simulation.compiled.events import apply, draw, still_busy
from kmp.simulation.compiled.general_variates import centred_beta, gammas
from kmp.simulation.compiled.jit import inlined, separate
from kmp.simulation.compiled.layout import BATH_NU, Batch, Process
from kmp.simulation.compiled.simd import Pack, full, load, load_pairs, store, where
from kmp.simulation.compiled.variates import exponential, pair_fraction
from kmp.simulation.work import WIDTH


@separate
def exchange(process: Process, batch: Batch, packs: int, mean: float) -> None:
    """As `events.exchange`. A lane with no event has weights of 0, and draws nothing for them."""
    step = 0
    while packs:
        draw(process, batch, packs, step, 0)
        _split(process, batch, packs)
        for side in range(2):
            _weigh(process, batch, packs, side * batch.side)
        if process.bath_shapes[0] or process.bath_shapes[1]:
            _vary_baths(process, batch, packs)
        apply(process, batch, packs * WIDTH)
        step += 1
        if step > mean:
            packs = still_busy(batch, packs, step)


@inlined
def _split(process: Process, batch: Batch, packs: int) -> None:
    """Turn the uniform split into Beta(k, k), and look up the pairs that each side keeps back."""
    high, low = full(process.split[0]), full(process.split[1])
    for slot in range(0, packs * WIDTH, WIDTH):
        u, rest = load(batch.weights, slot), load(batch.weights, batch.side + slot)
        centred = centred_beta(u - rest, exponential(load(batch.words, slot)), high, low)
        half, kept = (
            where(u + rest > 0, full(np.float32(0.5)), 0),
            load_pairs(process.kept, batch.bond, slot),
        )
        store(batch.weights, slot, half + half * centred)
        store(batch.weights, batch.side + slot, half - half * centred)
        store(batch.kept, slot, where(half > 0, kept[0], 0))
        store(batch.kept, batch.side + slot, where(half > 0, kept[1], 0))


@inlined
def _weigh(process: Process, batch: Batch, packs: int, side: int) -> None:
    """Multiply a side's share of the split by its fraction. What a bath keeps has no scatter."""
    slots, k = range(0, packs * WIDTH, WIDTH), full(np.float32(process.exchanged))
    for slot in slots:
        store(batch.shapes, slot, where(load(batch.kept, side + slot) > 0, k, 0))
    gammas(batch.streams, batch.busy[:packs], batch.shapes, batch.exponents, batch.pending)
    for slot in slots:
        kept = load(batch.kept, side + slot)
        store(batch.shapes, slot, where(kept < BATH_NU, kept, 0))
    gammas(batch.streams, batch.busy[:packs], batch.shapes, batch.variates, batch.pending)
    for slot in slots:
        kept, offered = load(batch.kept, side + slot), load(batch.exponents, slot)
        whole = offered + where(kept < BATH_NU, load(batch.variates, slot), kept)
        _scale(batch, side + slot, kept > 0, offered / whole)


@inlined
def _vary_baths(process: Process, batch: Batch, packs: int) -> None:
    """Multiply a bath's weight by Gamma(a)/a, which for any a is Gamma(a + 1) uniform^(1/a)/a."""
    slots = range(0, packs * WIDTH, WIDTH)
    for slot in slots:
        a = _bath_shape(process, batch, slot)
        store(batch.shapes, slot, where(a > 0, a + 1, 0))
    gammas(batch.streams, batch.busy[:packs], batch.shapes, batch.variates, batch.pending)
    for slot in slots:
        a, exponent = (
            _bath_shape(process, batch, slot),
            exponential(load(batch.words, batch.side + slot)),
        )
        factor = load(batch.variates, slot) / a * (1 - pair_fraction(exponent, 1 / a, 0 * a, False))
        store(batch.warmth, slot, where(a > 0, factor, 1))
        for side in (0, batch.side):
            _scale(batch, side + slot, (a > 0) & (load(batch.kept, side + slot) == BATH_NU), factor)


@inlined
def _bath_shape(process: Process, batch: Batch, slot: int) -> Pack:
    left, right = load(batch.kept, slot) == BATH_NU, load(batch.kept, batch.side + slot) == BATH_NU
    return where(left, process.bath_shapes[0], where(right, full(process.bath_shapes[1]), 0))


@inlined
def _scale(batch: Batch, slot: int, lanes: Pack, factor: Pack) -> None:
    weight = load(batch.weights, slot)
    store(batch.weights, slot, where(lanes, weight * factor, weight))
