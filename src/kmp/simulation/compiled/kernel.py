"""The compiled loop over batches of realisations and over sample times.

No waiting time is ever drawn. Bonds fire independently at one rate, so the number of events
between two times is Poisson and each event picks its bond uniformly.
"""

import math

import numpy as np
from numpy.typing import NDArray

from kmp.model import Floats
from kmp.simulation.compiled import general_events, poisson, single_cell
from kmp.simulation.compiled.averages import add_influences
from kmp.simulation.compiled.events import exchange
from kmp.simulation.compiled.gamma import gamma
from kmp.simulation.compiled.generator import one_word, seed_streams
from kmp.simulation.compiled.jit import entry_point, inlined
from kmp.simulation.compiled.layout import BATH_NU, Batch, Process
from kmp.simulation.compiled.observation import (
    add_chances,
    add_offers,
    add_powers,
    add_products,
    add_to_groups,
    observe,
)
from kmp.simulation.compiled.simd import any_lane, full, store, watch
from kmp.simulation.sums import Sums
from kmp.simulation.work import WIDTH

_SAME_MEAN = 1e-12  # equal steps in time differ by rounding, and share one Poisson table


@entry_point
def realise(
    process: Process,
    batch: Batch,
    first: int,
    sums: Sums,
    raw: Floats,
    events_done: Floats,
    stop: NDArray[np.uint8],
) -> None:
    """Add `sums.realisations` realisations, numbered from `first`, to `sums`.

    Unless it is empty, `raw` [realisation, time, observable] gets the values too. Another thread
    may follow `events_done[0]`, and end the work within milliseconds by setting `stop[0]`.
    """
    for done in range(0, sums.realisations, batch.size):
        lanes = min(batch.size, sums.realisations - done)
        _start(process, batch, lanes, first + done)
        mean, least = 0.0, 0
        for time, events in enumerate(process.events):
            stretches = math.ceil(events / poisson.MAX_MEAN)
            for _ in range(stretches):
                if watch(stop):
                    return
                if abs(events / stretches - mean) > _SAME_MEAN * mean:
                    mean = events / stretches
                    least = poisson.tabulate(mean, batch.poisson_weights, batch.poisson_thresholds)
                packs = _draw_counts(batch, lanes, least)
                if process.lone:
                    single_cell.exchange(process, batch, packs, mean)
                elif process.general:
                    general_events.exchange(process, batch, packs, mean)
                else:
                    exchange(process, batch, packs, mean)
                events_done[0] += lanes * mean
            _measure(process, batch, lanes, done, time, sums, raw)
        if sums.counts.size:
            add_offers(process, batch, lanes, sums)
        if sums.chances.size:
            add_chances(process, batch, lanes, sums)


@inlined
def _start(process: Process, batch: Batch, lanes: int, first: int) -> None:
    cells = process.cells
    for lane in range(0, lanes, WIDTH):
        seed_streams(batch.streams, lane, process.key, first + lane)
        store(batch.inflow, lane, full(0.0))
        for cell in range(cells):
            nu = process.nu[cell]
            if process.hidden:
                amount = full(1.0)
            else:
                amount = gamma(batch.streams, lane, nu) if process.equilibrium else full(nu)
            store(batch.initial, cell * batch.size + lane, amount * process.temperature[cell])

    for lane in range(lanes + -lanes % WIDTH):
        row = lane * batch.stride
        if process.lone:
            batch.energy[row] = batch.initial[lane]
        else:
            batch.energy[row] = 0  # the heat meter
            for cell in range(cells):
                batch.energy[row + 1 + cell] = batch.initial[cell * batch.size + lane]
            batch.energy[row + 1 + cells] = BATH_NU * process.baths[1]


@inlined
def _measure(
    process: Process, batch: Batch, lanes: int, done: int, time: int, sums: Sums, raw: Floats
) -> None:
    is_averaged = time >= process.first_averaged
    is_edge = done == 0 or time == len(process.events) - 1  # for the origin, or the histogram
    if not process.lone or is_edge or raw.size or is_averaged or sums.energy_groups.size:
        observe(process, batch, lanes)
    if is_averaged:
        add_influences(process, batch, lanes, time, sums)
    if done == 0:
        for observable in range(sums.origin.shape[1]):
            sums.origin[time, observable] = batch.observed[observable * batch.size]
    if sums.energy_groups.size:
        add_to_groups(process, batch, lanes, sums, time)
    if process.lone:
        single_cell.add_powers(batch, lanes, sums, time)
    else:
        add_powers(process, batch, lanes, sums, time)
    if sums.products.size:
        add_products(process, batch, lanes, sums, time)
    if raw.size:
        for lane in range(lanes):
            for observable in range(raw.shape[2]):
                raw[done + lane, time, observable] = batch.observed[observable * batch.size + lane]


@inlined
def _draw_counts(batch: Batch, lanes: int, least: int) -> int:
    """Give each lane its number of events. List the packs that have any, and return how many."""
    packs = 0
    for lane in range(0, lanes, WIDTH):
        count = poisson.poisson(one_word(batch.streams, lane), least, batch.poisson_thresholds)
        store(batch.counts, lane, count)
        batch.busy[np.uintp(packs)] = lane
        packs += any_lane(count > 0)
    return packs
