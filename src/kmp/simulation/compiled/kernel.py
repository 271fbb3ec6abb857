"""The compiled loop over batches of realisations and over sample times.

No waiting time is ever drawn. Bonds fire independently at one rate, so the number of exchanges, or
*events*, between two times is Poisson, and each picks its bond uniformly. That number is drawn from
a table of limited size, so an interval with too many events is cut into equal *stretches*.

A *batch* is the realisations that are simulated together. Each has a *lane*, and `WIDTH` lanes make
a *pack*, which one SIMD instruction serves. layout.py describes the arrays.
"""

import math

import numpy as np
from numpy.typing import NDArray

from kmp.model import Floats
from kmp.simulation.compiled import events, general_events, poisson, single_cell
from kmp.simulation.compiled.averages import add_influences
from kmp.simulation.compiled.gamma import gamma
from kmp.simulation.compiled.generator import one_word, seed_streams
from kmp.simulation.compiled.jit import entry_point, inlined
from kmp.simulation.compiled.layout import BATH_NU, Batch, Process, padded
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

# Equal steps in time differ by rounding, so means within this relative gap share a Poisson table.
_SAME_MEAN = 1e-12


@entry_point
def realise(
    process: Process,
    batch: Batch,
    first_realisation: int,
    sums: Sums,
    samples: Floats,
    events_done: Floats,
    stop: NDArray[np.uint8],
) -> None:
    """Simulate `sums.realisations` realisations, and add them to `sums`.

    Args:
        process: The constants of the run.
        batch: Working space, which no other thread may share.
        first_realisation: The number in the run of the first one. Each is seeded by its number.
        sums: Zeros, to be filled in.
        samples: Unless empty, it gets every observed value, [realisation, time, observable].
        events_done: One item, which counts the events so far. Another thread may read it.
        stop: One item. Another thread may set it to 1, which ends the work within milliseconds.
    """
    for batch_start in range(0, sums.realisations, batch.size):
        lanes = min(batch.size, sums.realisations - batch_start)
        _draw_start(process, batch, lanes, first_realisation + batch_start)
        _fill_sites(process, batch, lanes)

        mean_count = 0.0  # events per stretch: the mean for which the Poisson table was last made
        least_count = 0  # the smallest count in that table
        for time, mean_events in enumerate(process.mean_events):  # `time` is an index
            stretches = math.ceil(mean_events / poisson.MAX_MEAN)
            for _ in range(stretches):
                if watch(stop):
                    return
                if abs(mean_events / stretches - mean_count) > _SAME_MEAN * mean_count:
                    mean_count = mean_events / stretches
                    least_count = poisson.tabulate(
                        mean_count, batch.poisson_cumulative, batch.poisson_thresholds
                    )
                packs = _draw_event_counts(batch, lanes, least_count)
                if process.is_single_cell:
                    single_cell.exchange(process, batch, packs, mean_count)
                elif process.is_general:
                    general_events.exchange(process, batch, packs, mean_count)
                else:
                    events.exchange(process, batch, packs, mean_count)
                events_done[0] += lanes * mean_count
            _measure(process, batch, lanes, batch_start, time, sums, samples)

        # These make the histogram, from the last time's `batch.observed`. Unwanted sums are empty.
        if sums.counts.size:
            add_offers(process, batch, lanes, sums)
        if sums.chances.size:
            add_chances(process, batch, lanes, sums)


@inlined
def _draw_start(process: Process, batch: Batch, lanes: int, first_realisation: int) -> None:
    """Seed each lane's generator, and put its state at time 0 in `batch.initial`."""
    for lane in range(0, lanes, WIDTH):
        seed_streams(batch.streams, lane, process.key, first_realisation + lane)
        store(batch.inflow, lane, full(0.0))
        for cell in range(process.cells):
            nu = process.nu[cell]
            if process.is_hidden:
                factor = full(1.0)  # `method: hidden` evolves temperatures, not energies
            elif process.starts_in_equilibrium:
                factor = gamma(batch.streams, lane, nu)
            else:
                factor = full(nu)
            store(batch.initial, cell * batch.size + lane, factor * process.start_temperature[cell])


@inlined
def _fill_sites(process: Process, batch: Batch, lanes: int) -> None:
    """Copy `batch.initial` to `batch.energy`, with a site for each bath at the ends of a chain."""
    cells = process.cells
    for lane in range(padded(lanes)):
        row = lane * batch.lane_stride
        if process.is_single_cell:
            batch.energy[row] = batch.initial[lane]
        else:
            batch.energy[row] = 0  # the left bath's site holds only what that bath has gained
            for cell in range(cells):
                batch.energy[row + 1 + cell] = batch.initial[cell * batch.size + lane]
            batch.energy[row + 1 + cells] = BATH_NU * process.baths[1]  # a bath is a huge cell


@inlined
def _draw_event_counts(batch: Batch, lanes: int, least_count: int) -> int:
    """Draw `batch.event_counts`. List the packs with events in `batch.busy`; return how many."""
    packs = 0
    for lane in range(0, lanes, WIDTH):
        word = one_word(batch.streams, lane)
        count = poisson.poisson(word, least_count, batch.poisson_thresholds)
        store(batch.event_counts, lane, count)
        # To avoid a slow branch, every pack is written, and the next one overwrites an idle pack.
        batch.busy[np.uintp(packs)] = lane
        packs += any_lane(count > 0)
    return packs


@inlined
def _measure(
    process: Process,
    batch: Batch,
    lanes: int,
    batch_start: int,
    time: int,
    sums: Sums,
    samples: Floats,
) -> None:
    """Add the batch's state at one sample time to the sums, and to the samples."""
    is_averaged = time >= process.first_averaged
    gives_origin = batch_start == 0  # the sums are of differences from the first realisation
    is_last_time = time == len(process.mean_events) - 1  # which the histogram reads

    # A single cell's powers are summed straight from its state, so it can often skip `observe`.
    if (
        not process.is_single_cell
        or gives_origin
        or is_last_time
        or samples.size
        or is_averaged
        or sums.energy_groups.size
    ):
        observe(process, batch, lanes)

    if is_averaged:
        add_influences(process, batch, lanes, time, sums)
    if gives_origin:
        for observable in range(sums.origin.shape[1]):
            sums.origin[time, observable] = batch.observed[observable * batch.size]
    if sums.energy_groups.size:
        add_to_groups(process, batch, lanes, sums, time)
    if process.is_single_cell:
        single_cell.add_powers(batch, lanes, sums, time)
    else:
        add_powers(process, batch, lanes, sums, time)
    if sums.products.size:
        add_products(process, batch, lanes, sums, time)
    if samples.size:
        for lane in range(lanes):
            for observable in range(samples.shape[2]):
                value = batch.observed[observable * batch.size + lane]
                samples[batch_start + lane, time, observable] = value
