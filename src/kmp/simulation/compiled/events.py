"""The events of a chain, a few in each lane at a time, in four short passes.

A bond's two sides offer the fractions f and g of their energies, and the sum is split u to 1 - u:

    moved = u f x left energy - (1 - u) g x right energy

The bond and the weights u f and (1 - u) g do not depend on the energies, so three passes draw them
and the last applies them. One fused loop takes half as long again: it waits on its own results.

Hidden temperatures follow the transpose. Each side moves towards the other, by its own weight.
"""

import numpy as np

from kmp.simulation.compiled.generator import next_word, resume, suspend
from kmp.simulation.compiled.jit import inlined, separate
from kmp.simulation.compiled.layout import BATH_NU, MOST_STEPS, Batch, Process
from kmp.simulation.compiled.simd import (
    Pack,
    any_lane,
    convert,
    fma,
    full,
    high_product,
    lane_numbers,
    load,
    load_pairs,
    reinterpret,
    store,
    store_pairs,
    where,
)
from kmp.simulation.compiled.variates import exponential, pair_fraction, shares
from kmp.simulation.work import WIDTH


@separate
def exchange(process: Process, batch: Batch, packs: int, mean: float) -> None:
    """Give each lane the events in `batch.counts`. The first `packs` of `batch.busy` have any."""
    step = 0
    while packs:
        # Longer passes start up less often, but near the end they would draw idle events.
        steps = MOST_STEPS if step + MOST_STEPS < mean else 1
        slots = steps * packs * WIDTH
        for ahead in range(steps):
            draw(process, batch, packs, step + ahead, ahead * packs * WIDTH)
        exponentials(batch, 0, slots)
        exponentials(batch, batch.side, slots)
        _weigh(process, batch, slots)
        apply(process, batch, slots)
        step += steps
        if step > mean:
            packs = still_busy(batch, packs, step)


@inlined
def still_busy(batch: Batch, packs: int, step: int) -> int:
    """Drop the packs with no event after `step`. Up to the mean count this is not worth asking."""
    left = 0
    for lane in batch.busy[:packs]:
        batch.busy[np.uintp(left)] = lane
        left += any_lane(load(batch.counts, lane) > step)
    return left


@inlined
def draw(process: Process, batch: Batch, packs: int, step: int, first_slot: int) -> None:
    """Three words an event: one for each side's pair energy, one for the bond and the split."""
    rows = reinterpret(lane_numbers() * batch.stride, np.uint32)
    for pack in range(packs):
        lane, slot = batch.busy[pack], first_slot + pack * WIDTH
        active = load(batch.counts, lane) > step
        first, state = next_word(resume(batch.streams, lane))
        second, state = next_word(state)
        third, state = next_word(state)
        suspend(batch.streams, lane, state, active)

        # The whole part of bonds x third/2^32 is the bond, and the fractional part the split.
        bond = high_product(third, process.bonds) + process.first_bond
        u, rest = shares(third * process.bonds, first, active)
        store(batch.bond, slot, bond)
        store(batch.place, slot, rows + lane * batch.stride + bond)
        store(batch.words, slot, first)
        store(batch.words, batch.side + slot, second)
        store(batch.weights, slot, u)
        store(batch.weights, batch.side + slot, rest)


@inlined
def exponentials(batch: Batch, first: int, slots: int) -> None:
    for slot in range(first, first + slots, WIDTH):
        store(batch.exponents, slot, exponential(load(batch.words, slot)))


@inlined
def _weigh(process: Process, batch: Batch, slots: int) -> None:
    """Multiply each side's share of the split by its pair fraction."""
    high, low, short = process.high, process.low, process.short_series
    if process.equal:
        cell, bath = (full(high[1]), full(low[1])), full(high[0])
        for side in range(2):
            for slot in range(0, slots, WIDTH):
                is_bath = load(batch.bond, slot) == side * process.cells
                parts = where(is_bath, bath, cell[0]), where(is_bath, 0, cell[1])
                _weigh_slot(batch, side * batch.side + slot, parts[0], parts[1], short)
    else:
        for slot in range(0, slots, WIDTH):
            highs, lows = load_pairs(high, batch.bond, slot), load_pairs(low, batch.bond, slot)
            _weigh_slot(batch, slot, highs[0], lows[0], short)
            _weigh_slot(batch, batch.side + slot, highs[1], lows[1], short)


@inlined
def _weigh_slot(batch: Batch, slot: int, high: Pack, low: Pack, short: bool) -> None:
    fraction = pair_fraction(load(batch.exponents, slot), high, low, short)
    store(batch.weights, slot, fraction * load(batch.weights, slot))


@inlined
def apply(process: Process, batch: Batch, slots: int) -> None:
    if process.hidden:
        _level(process, batch, slots)
    else:
        _move(process, batch, slots)


@inlined
def _move(process: Process, batch: Batch, slots: int) -> None:
    left_bath = BATH_NU * process.baths[0]
    for slot in range(0, slots, WIDTH):
        left, right = load_pairs(batch.energy, batch.place, slot)
        p = convert(load(batch.weights, slot), np.float64)
        q = convert(load(batch.weights, batch.side + slot), np.float64)
        # The left bath's site is the heat meter: it holds only what the bath has gained.
        moved = fma(p, where(load(batch.bond, slot) == 0, left_bath, left), q * right * -1)
        store_pairs(batch.energy, batch.place, slot, left - moved, right + moved)


@inlined
def _level(process: Process, batch: Batch, slots: int) -> None:
    for slot in range(0, slots, WIDTH):
        left, right = load_pairs(batch.energy, batch.place, slot)
        p = convert(load(batch.weights, slot), np.float64)
        q = convert(load(batch.weights, batch.side + slot), np.float64)
        bond, warmth = load(batch.bond, slot), convert(load(batch.warmth, slot), np.float64)
        left = where(bond == 0, warmth * process.baths[0], left)
        right = where(bond == process.cells, warmth * process.baths[1], right)
        gap = right - left
        store_pairs(batch.energy, batch.place, slot, fma(p, gap, left), right - q * gap)
