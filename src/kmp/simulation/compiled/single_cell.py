"""The kernel for one cell between two baths (Fig. 1), where nothing is looked up lane by lane.

An event needs one pair fraction instead of two, and none when nu = 1. A hidden temperature needs
no offer from the bath. Samples can outnumber events tenfold, so the observables are summed straight
from the state.
"""

import numpy as np

from kmp.simulation.compiled.events import exponentials, still_busy
from kmp.simulation.compiled.generator import next_word, resume, suspend
from kmp.simulation.compiled.jit import inlined
from kmp.simulation.compiled.layout import Batch, Process
from kmp.simulation.compiled.simd import convert, fma, full, lane_numbers, load, store, total, where
from kmp.simulation.compiled.variates import pair_fraction, shares
from kmp.simulation.sums import Sums
from kmp.simulation.work import WIDTH


@inlined
def exchange(process: Process, batch: Batch, packs: int, mean: float) -> None:
    """As `events.exchange`. The first side of the bond is the bath, the second the cell."""
    whole_cell, step = process.nu[0] == 1, 0
    own = 0 if process.hidden else batch.side  # where the cell's word is
    while packs:
        slots = packs * WIDTH
        _draw(batch, packs, step, whole_cell or process.hidden)
        if not process.hidden:
            exponentials(batch, 0, slots)
        if not whole_cell:
            exponentials(batch, own, slots)
            _weigh(process, batch, own, slots)
        _apply(process, batch, packs)
        step += 1
        if step > mean:
            packs = still_busy(batch, packs, step)


@inlined
def _draw(batch: Batch, packs: int, step: int, two_words: bool) -> None:
    for pack in range(packs):
        lane, slot = batch.busy[pack], pack * WIDTH
        active = load(batch.counts, lane) > step
        split, state = next_word(resume(batch.streams, lane))
        u, rest = shares(split, split, active)
        bath, state = next_word(state)
        if not two_words:
            cell, state = next_word(state)
            store(batch.words, batch.side + slot, cell)
        suspend(batch.streams, lane, state, active)
        store(batch.words, slot, bath)
        store(batch.weights, slot, u)
        store(batch.weights, batch.side + slot, rest)


@inlined
def _weigh(process: Process, batch: Batch, own: int, slots: int) -> None:
    high, low = full(process.high[1]), full(process.low[1])
    for slot in range(0, slots, WIDTH):
        fraction = pair_fraction(load(batch.exponents, own + slot), high, low, process.short_series)
        store(batch.weights, batch.side + slot, fraction * load(batch.weights, batch.side + slot))


@inlined
def _apply(process: Process, batch: Batch, packs: int) -> None:
    for pack in range(packs):
        lane, slot = batch.busy[pack], pack * WIDTH
        is_left = load(batch.words, slot) & 1 == 0  # the bit that the exponential ignores
        bath = where(is_left, full(process.baths[0]), process.baths[1])
        held, inflow = load(batch.energy, lane), load(batch.inflow, lane)
        q = convert(load(batch.weights, batch.side + slot), np.float64)
        if process.hidden:
            store(batch.energy, lane, fma(q, bath - held, held))
        else:
            p = convert(load(batch.weights, slot) * load(batch.exponents, slot), np.float64)
            gained = fma(p, bath, q * held * -1)
            store(batch.energy, lane, held + gained)
            store(batch.inflow, lane, where(is_left, inflow + gained, inflow))


@inlined
def add_powers(batch: Batch, lanes: int, sums: Sums, time: int) -> None:
    """`observation.observe` and `observation.add_powers` in one pass."""
    origin = sums.origin[time]
    e1 = e2 = e3 = e4 = l1 = l2 = r1 = r2 = lr = full(0.0)
    for lane in range(0, lanes, WIDTH):
        used = lane_numbers() < lanes - lane
        energy, left = load(batch.energy, lane), load(batch.inflow, lane)
        right = left - (energy - load(batch.initial, lane))
        d = where(used, energy - origin[0], 0)
        dd = d * d
        e1, e2, e3, e4 = e1 + d, e2 + dd, fma(dd, d, e3), fma(dd, dd, e4)
        left, right = where(used, left - origin[1], 0), where(used, right - origin[2], 0)
        l1, r1 = l1 + left, r1 + right
        l2, r2, lr = fma(left, left, l2), fma(right, right, r2), fma(left, right, lr)
    b1, b2 = l1 + r1, l2 + r2 + 2 * lr  # both bonds together
    for power, value in enumerate((total(e1), total(e2), total(e3), total(e4))):
        sums.powers[power, time, 0] += value
    for at, value in enumerate((total(l1), total(r1), total(b1), total(l2), total(r2), total(b2))):
        sums.powers[at // 3, time, 1 + at % 3] += value
