"""Exchanges (*events*) of k pairs of degrees of freedom a side, or with random bath temperatures.

A bond's two sides offer the fractions f and g of their energies, and the sum is split u to 1 - u.
So u f × left energy - (1 - u) g × right energy moves to the right; u f and (1 - u) g are the
*weights*. Here u is Beta(k, k), and a fraction is Beta(k, nu - k). A fraction is made as A/(A + B),
where A is a Gamma(k) variate and B is a Gamma(nu - k) variate. `events` has the paper's k = 1.

A *lane* is one realisation, and a *pack* is `WIDTH` lanes that one instruction serves. An event
waits in a *slot* of the scratch arrays while its weights are drawn. `layout` describes the arrays.
"""

import numpy as np

from kmp.simulation.compiled.events import apply, draw, drop_idle_packs
from kmp.simulation.compiled.general_variates import centred_beta, draw_gammas
from kmp.simulation.compiled.jit import inlined, separate
from kmp.simulation.compiled.layout import BATH_NU, Batch, Process
from kmp.simulation.compiled.simd import Pack, full, load, load_pairs, store, where
from kmp.simulation.compiled.variates import exponential, pair_fraction
from kmp.simulation.work import WIDTH


@separate
def exchange(process: Process, batch: Batch, packs: int, mean_count: float) -> None:
    """Give each lane as many events as `batch.event_counts` says: `mean_count` on average.

    The first `packs` items of `batch.busy` list the packs that have events. A lane with no event
    has weights of 0, and uses no random numbers.
    """
    step = 0
    while packs:
        draw(process, batch, packs, step, first_slot=0)
        _split(process, batch, packs)
        for side in range(2):
            _weigh(process, batch, packs, offset=side * batch.side_offset)
        if process.bath_shapes[0] or process.bath_shapes[1]:  # a constant bath has the shape 0
            _vary_baths(process, batch, packs)
        apply(process, batch, slots=packs * WIDTH)
        step += 1
        if step > mean_count:  # before this, hardly any pack has used up its events
            packs = drop_idle_packs(batch, packs, step)


@inlined
def _split(process: Process, batch: Batch, packs: int) -> None:
    """Turn the uniform u from `draw` into Beta(k, k), and store each side's nu - k kept pairs."""
    high = full(process.split_inverse[0])  # high + low is 1/(k - 1/2), held as two float32s
    low = full(process.split_inverse[1])
    for slot in range(0, packs * WIDTH, WIDTH):
        right_slot = batch.side_offset + slot
        u = load(batch.weights, slot)
        rest = load(batch.weights, right_slot)  # 1 - u
        centred = centred_beta(u - rest, exponential(load(batch.words, slot)), high, low)
        # `centred` is 2 Beta(k, k) - 1. In a lane with no event u = rest = 0, and so `half` is 0.
        half = where(u + rest > 0, full(np.float32(0.5)), 0)
        left_kept, right_kept = load_pairs(process.kept_pairs, batch.bond, slot)
        store(batch.weights, slot, half + half * centred)
        store(batch.weights, right_slot, half - half * centred)
        store(batch.kept_pairs, slot, where(half > 0, left_kept, 0))
        store(batch.kept_pairs, right_slot, where(half > 0, right_kept, 0))


@inlined
def _weigh(process: Process, batch: Batch, packs: int, offset: int) -> None:
    """Multiply one side's weight, u or 1 - u, by its fraction. Its slots begin at `offset`.

    A side that keeps no pair back has the fraction 1, and draws nothing.
    """
    busy = batch.busy[:packs]
    slots = range(0, packs * WIDTH, WIDTH)
    k = full(np.float32(process.exchanged))
    offers = batch.exponentials  # borrowed as scratch space for A

    # A is Gamma(k), for the pairs that are exchanged. A shape of 0 draws nothing.
    for slot in slots:
        kept = load(batch.kept_pairs, offset + slot)
        store(batch.gamma_shapes, slot, where(kept > 0, k, 0))
    draw_gammas(batch.streams, busy, batch.gamma_shapes, batch.pending, out=offers)

    # B is Gamma(nu - k), for the kept pairs. A bath has so many, BATH_NU, that B is just its mean.
    for slot in slots:
        kept = load(batch.kept_pairs, offset + slot)
        store(batch.gamma_shapes, slot, where(kept < BATH_NU, kept, 0))
    draw_gammas(batch.streams, busy, batch.gamma_shapes, batch.pending, out=batch.gamma_variates)

    for slot in slots:
        kept = load(batch.kept_pairs, offset + slot)
        offered = load(offers, slot)
        whole = offered + where(kept < BATH_NU, load(batch.gamma_variates, slot), kept)
        _scale_weight(batch, offset + slot, only_where=kept > 0, factor=offered / whole)


@inlined
def _vary_baths(process: Process, batch: Batch, packs: int) -> None:
    """Multiply a bath's weight by its random temperature divided by its mean temperature.

    For a law of shape a, that factor is Gamma(a)/a. `draw_gammas` needs a shape of 1 or more, so
    Gamma(a) is made as Gamma(a + 1) × U^(1/a), where U is uniform.
    """
    busy = batch.busy[:packs]
    slots = range(0, packs * WIDTH, WIDTH)
    for slot in slots:
        a = _bath_shape(process, batch, slot)
        store(batch.gamma_shapes, slot, where(a > 0, a + 1, 0))
    draw_gammas(batch.streams, busy, batch.gamma_shapes, batch.pending, out=batch.gamma_variates)

    for slot in slots:
        a = _bath_shape(process, batch, slot)
        # With U = exp(-exponent), `pair_fraction` gives 1 - U^(1/a). The exponent is made from the
        # right side's random bits, because `_split` has used the left side's.
        exponent = exponential(load(batch.words, batch.side_offset + slot))
        root_of_uniform = 1 - pair_fraction(exponent, high=1 / a, low=0 * a, short_series=False)
        factor = load(batch.gamma_variates, slot) / a * root_of_uniform
        store(batch.bath_factor, slot, where(a > 0, factor, 1))  # only hidden runs read this
        for offset in (0, batch.side_offset):
            is_bath = load(batch.kept_pairs, offset + slot) == BATH_NU
            _scale_weight(batch, offset + slot, only_where=(a > 0) & is_bath, factor=factor)


@inlined
def _bath_shape(process: Process, batch: Batch, slot: int) -> Pack:
    """Return the bath's Gamma shape in each lane, or 0 where the event has no varying bath."""
    is_left_bath = load(batch.kept_pairs, slot) == BATH_NU
    is_right_bath = load(batch.kept_pairs, batch.side_offset + slot) == BATH_NU
    right_shape = where(is_right_bath, full(process.bath_shapes[1]), 0)
    return where(is_left_bath, process.bath_shapes[0], right_shape)


@inlined
def _scale_weight(batch: Batch, slot: int, only_where: Pack, factor: Pack) -> None:
    weight = load(batch.weights, slot)
    store(batch.weights, slot, where(only_where, weight * factor, weight))
