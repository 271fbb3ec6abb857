"""The paper's energy exchanges, or *events*, in a chain: a few at a time, in four short passes.

A bond's two sides offer the fractions f and g of their energies, and the sum is split u to 1 - u:

    moved = p × left energy - q × right energy,    with the weights p = u f and q = (1 - u) g

The bond and the weights do not depend on the energies, so `draw`, `make_exponentials` and `_weigh`
prepare them for `apply`. A single loop takes 1.5 times as long, as it waits on its own results.

A *hidden* run holds a temperature in place of each energy (docs/model.md). An event moves the left
temperature a fraction p of the way to the right one, and the right one a fraction q the other way.

A *lane* is one realisation, and a *pack* is `WIDTH` lanes that one SIMD instruction serves. In each
*step* every lane has one event, which waits in a *slot* between the passes. A lane that has used up
its events gets weights of 0, which move nothing. layout.py describes the arrays.
"""

import numpy as np

from kmp.simulation.compiled.generator import three_words
from kmp.simulation.compiled.jit import inlined, separate
from kmp.simulation.compiled.layout import BATH_NU, MOST_STEPS_AHEAD, Batch, Process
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
from kmp.simulation.compiled.variates import exponential, pair_fraction, uniform_split
from kmp.simulation.work import WIDTH


@separate
def exchange(process: Process, batch: Batch, packs: int, mean_count: float) -> None:
    """Give each lane as many events as `batch.event_counts` says: `mean_count` on average.

    The first `packs` items of `batch.busy` list the packs that have events, by their first lanes.
    """
    step = 0
    while packs:
        # Taking several steps at once saves overhead, but is wasteful once lanes run out of events.
        steps = MOST_STEPS_AHEAD if step + MOST_STEPS_AHEAD < mean_count else 1
        slots = steps * packs * WIDTH
        for ahead in range(steps):
            draw(process, batch, packs, step + ahead, first_slot=ahead * packs * WIDTH)
        make_exponentials(batch, offset=0, slots=slots)
        make_exponentials(batch, offset=batch.side_offset, slots=slots)
        _weigh(process, batch, slots)
        apply(process, batch, slots)
        step += steps
        if step > mean_count:
            packs = drop_idle_packs(batch, packs, step)


@inlined
def drop_idle_packs(batch: Batch, packs: int, step: int) -> int:
    """Keep in `batch.busy` the packs that have events after `step` steps, and return how many.

    Hardly any pack is idle before `step` passes the mean count, so callers wait until then.
    """
    still_busy = 0
    for lane in batch.busy[:packs]:
        # A branch on a random number would be slow. So every pack is written down, and an idle one
        # is overwritten by the next. An unsigned index skips numba's test for a negative index.
        batch.busy[np.uintp(still_busy)] = lane
        still_busy += any_lane(load(batch.event_counts, lane) > step)
    return still_busy


@inlined
def draw(process: Process, batch: Batch, packs: int, step: int, first_slot: int) -> None:
    """Draw one event for each lane of the busy packs, and start its weights at u and 1 - u.

    A *word* is 32 random bits. Three words an event are enough: one for f, one for g, and one for
    both the bond and u.
    """
    rows_in_pack = reinterpret(lane_numbers() * batch.lane_stride, np.uint32)
    for pack in range(packs):
        lane = batch.busy[pack]
        slot = first_slot + pack * WIDTH
        active = load(batch.event_counts, lane) > step
        left_word, right_word, bond_word = three_words(batch.streams, lane, active)

        # The whole part of bonds × bond_word/2^32 is the bond, and the fractional part the split.
        # The left word's lowest bit, unused by `exponential`, swaps u and 1 - u to cancel any bias.
        bond = high_product(bond_word, process.bonds) + process.first_bond
        u, rest = uniform_split(bond_word * process.bonds, mirror=left_word, active=active)
        store(batch.bond, slot, bond)
        store(batch.left_site, slot, rows_in_pack + lane * batch.lane_stride + bond)
        store(batch.words, slot, left_word)
        store(batch.words, batch.side_offset + slot, right_word)
        store(batch.weights, slot, u)
        store(batch.weights, batch.side_offset + slot, rest)


@inlined
def make_exponentials(batch: Batch, offset: int, slots: int) -> None:
    """Turn the words of one side, whose slots begin at `offset`, into exponential variates."""
    for slot in range(offset, offset + slots, WIDTH):
        store(batch.exponentials, slot, exponential(load(batch.words, slot)))


@inlined
def _weigh(process: Process, batch: Batch, slots: int) -> None:
    """Multiply each side's share of the split by its fraction, f or g.

    The fraction depends on the side's 1/(nu - 1), which is held as two float32s, high + low.
    """
    short_series = process.short_series
    if process.has_equal_cells:
        # Site 0 has the baths' nu and site 1 every cell's, so nothing is looked up lane by lane.
        cell_high = full(process.inverse_high[1])
        cell_low = full(process.inverse_low[1])
        bath_high = full(process.inverse_high[0])
        for side in range(2):
            bath_bond = side * process.cells  # the first bond on the left, the last on the right
            for slot in range(0, slots, WIDTH):
                is_bath = load(batch.bond, slot) == bath_bond
                high = where(is_bath, bath_high, cell_high)
                low = where(is_bath, 0, cell_low)
                _weigh_slot(batch, side * batch.side_offset + slot, high, low, short_series)
    else:
        for slot in range(0, slots, WIDTH):
            left_high, right_high = load_pairs(process.inverse_high, batch.bond, slot)
            left_low, right_low = load_pairs(process.inverse_low, batch.bond, slot)
            _weigh_slot(batch, slot, left_high, left_low, short_series)
            _weigh_slot(batch, batch.side_offset + slot, right_high, right_low, short_series)


@inlined
def _weigh_slot(batch: Batch, slot: int, high: Pack, low: Pack, short_series: bool) -> None:
    fraction = pair_fraction(load(batch.exponentials, slot), high, low, short_series)
    store(batch.weights, slot, fraction * load(batch.weights, slot))


@inlined
def apply(process: Process, batch: Batch, slots: int) -> None:
    """Carry out the events in the first `slots` slots, in order."""
    if process.is_hidden:
        _level_temperatures(process, batch, slots)
    else:
        _move_energy(process, batch, slots)


@inlined
def _move_energy(process: Process, batch: Batch, slots: int) -> None:
    left_bath_energy = BATH_NU * process.baths[0]  # a bath is a cell with a huge nu
    for slot in range(0, slots, WIDTH):
        left, right = load_pairs(batch.energy, batch.left_site, slot)
        p = convert(load(batch.weights, slot), np.float64)
        q = convert(load(batch.weights, batch.side_offset + slot), np.float64)
        # To measure the heat, the left bath's site holds only its gain, and not its whole energy.
        left_energy = where(load(batch.bond, slot) == 0, left_bath_energy, left)
        moved = fma(p, left_energy, q * right * -1)  # packs have no unary minus
        store_pairs(batch.energy, batch.left_site, slot, left - moved, right + moved)


@inlined
def _level_temperatures(process: Process, batch: Batch, slots: int) -> None:
    for slot in range(0, slots, WIDTH):
        left, right = load_pairs(batch.energy, batch.left_site, slot)
        p = convert(load(batch.weights, slot), np.float64)
        q = convert(load(batch.weights, batch.side_offset + slot), np.float64)
        # A bath's temperature is not read from its site. It is the mean times `bath_factor`, which
        # is 1 unless the bath fluctuates.
        bond = load(batch.bond, slot)
        bath_factor = convert(load(batch.bath_factor, slot), np.float64)
        left = where(bond == 0, bath_factor * process.baths[0], left)
        right = where(bond == process.cells, bath_factor * process.baths[1], right)
        gap = right - left
        store_pairs(batch.energy, batch.left_site, slot, fma(p, gap, left), right - q * gap)
