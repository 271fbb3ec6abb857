"""The kernel for one cell between two baths (Fig. 1). It is faster than a chain's kernel.

An exchange, or *event*, moves p × bath's temperature - q × cell's energy into the cell. With u the
uniform split, p = u × an exponential variate, and q = (1 - u) × the *pair fraction*: the share of
the cell's energy in one pair of degrees of freedom, which is 1 when nu = 1. A hidden run holds a
temperature in place of the energy (docs/model.md), and needs only q.

A *lane* is one realisation, and a *pack* is `WIDTH` lanes that one instruction serves. A *word* is
32 random bits. The scratch arrays `words`, `exponentials` and `weights` hold each lane's next
event: the bath's number at the index `slot`, and the cell's at `batch.side_offset + slot`.
"""

import numpy as np

from kmp.simulation.compiled.events import drop_idle_packs, make_exponentials
from kmp.simulation.compiled.generator import next_word, resume, suspend
from kmp.simulation.compiled.jit import inlined
from kmp.simulation.compiled.layout import Batch, Process, is_in_use
from kmp.simulation.compiled.simd import convert, fma, full, load, store, total, where
from kmp.simulation.compiled.variates import pair_fraction, uniform_split
from kmp.simulation.sums import Sums
from kmp.simulation.work import WIDTH

# The observables, in the order of observation.py. Both heats count as positive from left to right.
_ENERGY, _LEFT_HEAT, _RIGHT_HEAT, _BOTH_HEATS = range(4)


@inlined
def exchange(process: Process, batch: Batch, packs: int, mean_count: float) -> None:
    """Give each lane as many events as `batch.event_counts` says: `mean_count` on average.

    The first `packs` items of `batch.busy` list the packs that have events.
    """
    offers_everything = process.nu[0] == 1  # the pair fraction is 1, so it is not drawn
    # A hidden run needs no p, so its pair fraction is made from the bath's word.
    cell_word_offset = 0 if process.is_hidden else batch.side_offset
    step = 0
    while packs:
        slots = packs * WIDTH
        _draw(batch, packs, step, skips_cell_word=offers_everything or process.is_hidden)
        if not process.is_hidden:
            make_exponentials(batch, offset=0, slots=slots)
        if not offers_everything:
            make_exponentials(batch, offset=cell_word_offset, slots=slots)
            _weigh(process, batch, cell_word_offset, slots)
        _apply(process, batch, packs)
        step += 1
        if step > mean_count:  # Before this, hardly any pack has finished its events.
            packs = drop_idle_packs(batch, packs, step)


@inlined
def _draw(batch: Batch, packs: int, step: int, skips_cell_word: bool) -> None:
    """Draw the words of one event for each lane, and store u and 1 - u in `batch.weights`."""
    for pack in range(packs):
        lane = batch.busy[pack]
        slot = pack * WIDTH
        active = load(batch.event_counts, lane) > step
        split_word, state = next_word(resume(batch.streams, lane))
        u, rest = uniform_split(split_word, mirror=split_word, active=active)
        bath_word, state = next_word(state)
        if not skips_cell_word:
            cell_word, state = next_word(state)
            store(batch.words, batch.side_offset + slot, cell_word)
        suspend(batch.streams, lane, state, active)
        store(batch.words, slot, bath_word)
        store(batch.weights, slot, u)
        store(batch.weights, batch.side_offset + slot, rest)


@inlined
def _weigh(process: Process, batch: Batch, cell_word_offset: int, slots: int) -> None:
    """Turn the cell's weight from 1 - u into q, by multiplying it by the pair fraction."""
    high = full(process.inverse_high[1])  # high + low is the cell's 1/(nu - 1); it is site 1
    low = full(process.inverse_low[1])
    for slot in range(0, slots, WIDTH):
        exponent = load(batch.exponentials, cell_word_offset + slot)
        fraction = pair_fraction(exponent, high, low, process.short_series)
        cell_slot = batch.side_offset + slot
        store(batch.weights, cell_slot, fraction * load(batch.weights, cell_slot))


@inlined
def _apply(process: Process, batch: Batch, packs: int) -> None:
    for pack in range(packs):
        lane = batch.busy[pack]
        slot = pack * WIDTH
        # The bath is chosen by the lowest bit of its word, which the exponential variate ignores.
        is_left = (load(batch.words, slot) & 1) == 0
        bath = where(is_left, full(process.baths[0]), process.baths[1])
        cell = load(batch.energy, lane)
        inflow = load(batch.inflow, lane)
        q = convert(load(batch.weights, batch.side_offset + slot), np.float64)
        if process.is_hidden:
            store(batch.energy, lane, fma(q, bath - cell, cell))
        else:
            p = convert(load(batch.weights, slot) * load(batch.exponentials, slot), np.float64)
            gained = fma(p, bath, q * cell * -1)  # packs have no unary minus
            store(batch.energy, lane, cell + gained)
            store(batch.inflow, lane, where(is_left, inflow + gained, inflow))


@inlined
def add_powers(batch: Batch, lanes: int, sums: Sums, time: int) -> None:
    """Add the powers of (observable - origin) at one sample time to `sums.powers`.

    This is a faster `observation.add_powers`, since sample times can outnumber events tenfold.
    """
    origin = sums.origin[time]  # a value near each observable's mean
    # The digit in each name is the power that it sums.
    energy1 = energy2 = energy3 = energy4 = full(0.0)
    left1 = left2 = right1 = right2 = left_times_right = full(0.0)
    for lane in range(0, lanes, WIDTH):
        in_use = is_in_use(lane, lanes)
        energy = load(batch.energy, lane)
        left_heat = load(batch.inflow, lane)
        right_heat = left_heat - (energy - load(batch.initial, lane))

        d = where(in_use, energy - origin[_ENERGY], 0)
        dd = d * d
        energy1 += d
        energy2 += dd
        energy3 = fma(dd, d, energy3)
        energy4 = fma(dd, dd, energy4)

        left = where(in_use, left_heat - origin[_LEFT_HEAT], 0)
        right = where(in_use, right_heat - origin[_RIGHT_HEAT], 0)
        left1 += left
        right1 += right
        left2 = fma(left, left, left2)
        right2 = fma(right, right, right2)
        left_times_right = fma(left, right, left_times_right)
    both1 = left1 + right1
    both2 = left2 + right2 + 2 * left_times_right

    sums.powers[0, time, _ENERGY] += total(energy1)
    sums.powers[1, time, _ENERGY] += total(energy2)
    sums.powers[2, time, _ENERGY] += total(energy3)
    sums.powers[3, time, _ENERGY] += total(energy4)
    sums.powers[0, time, _LEFT_HEAT] += total(left1)
    sums.powers[0, time, _RIGHT_HEAT] += total(right1)
    sums.powers[0, time, _BOTH_HEATS] += total(both1)
    sums.powers[1, time, _LEFT_HEAT] += total(left2)
    sums.powers[1, time, _RIGHT_HEAT] += total(right2)
    sums.powers[1, time, _BOTH_HEATS] += total(both2)
