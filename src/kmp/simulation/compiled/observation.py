"""What the kernel does at a sample time: read the observables and add them to the sums."""

import numpy as np

from kmp.run import HISTOGRAM_BINS
from kmp.simulation.compiled.generator import one_word
from kmp.simulation.compiled.jit import inlined, separate
from kmp.simulation.compiled.layout import Batch, Process
from kmp.simulation.compiled.simd import (
    convert,
    fma,
    full,
    lane_numbers,
    load,
    load_strided,
    store,
    total,
    where,
)
from kmp.simulation.compiled.variates import exponential, pair_fraction
from kmp.simulation.sums import Sums
from kmp.simulation.work import GROUPS, WIDTH


@inlined
def observe(process: Process, batch: Batch, lanes: int) -> None:
    """Fill `batch.observed`. What entered a cell and did not stay has left by the next bond.

    Hidden temperatures take the energies' place. Their "heats" mean nothing, and are never shown.
    """
    cells, size, observed = process.cells, batch.size, batch.observed
    for lane in range(0, lanes, WIDTH):
        if process.lone:
            heat = load(batch.inflow, lane)
        else:
            heat = 0 - load_strided(batch.energy, lane * batch.stride, batch.stride)
        all_bonds = heat
        store(observed, cells * size + lane, heat)
        for cell in range(cells):
            if process.lone:
                energy = load(batch.energy, lane)
            else:
                energy = load_strided(batch.energy, lane * batch.stride + 1 + cell, batch.stride)
            heat -= energy - load(batch.initial, cell * size + lane)
            all_bonds += heat
            store(observed, cell * size + lane, energy)
            store(observed, (cells + 1 + cell) * size + lane, heat)
        store(observed, (2 * cells + 1) * size + lane, all_bonds)


@inlined
def add_powers(process: Process, batch: Batch, lanes: int, sums: Sums, time: int) -> None:
    for observable in range(sums.origin.shape[1]):
        origin, row = sums.origin[time, observable], observable * batch.size
        for spare in range(lanes, lanes + -lanes % WIDTH):
            batch.observed[row + spare] = origin  # the unused lanes of the last pack add nothing
        s1 = s2 = s3 = s4 = full(0.0)
        is_energy = observable < process.cells
        for lane in range(0, lanes, WIDTH):
            d = load(batch.observed, row + lane) - origin
            dd = d * d
            s1, s2 = s1 + d, s2 + dd
            if is_energy:
                s3, s4 = fma(dd, d, s3), fma(dd, dd, s4)
        sums.powers[0, time, observable] += total(s1)
        sums.powers[1, time, observable] += total(s2)
        if is_energy:
            sums.powers[2, time, observable] += total(s3)
            sums.powers[3, time, observable] += total(s4)


@separate
def add_to_groups(process: Process, batch: Batch, lanes: int, sums: Sums, time: int) -> None:
    for observable in range(2 * process.cells + 1):
        groups, at = sums.energy_groups, observable
        if observable >= process.cells:
            groups, at = sums.heat_groups, observable - process.cells
        origin, row = sums.origin[time, observable], observable * batch.size
        for lane in range(0, lanes, WIDTH):
            d = where(lane_numbers() < lanes - lane, load(batch.observed, row + lane) - origin, 0)
            power, group = d, lane % GROUPS
            for degree in range(len(groups)):
                so_far = groups[degree, time, at]
                store(so_far, group, load(so_far, group) + power)
                power *= d


@inlined
def add_products(process: Process, batch: Batch, lanes: int, sums: Sums, time: int) -> None:
    pair = 0
    for i in range(process.cells):
        for j in range(i + 1, process.cells):
            xy = xxy = xyy = xxyy = full(0.0)
            for lane in range(0, lanes, WIDTH):
                x = load(batch.observed, i * batch.size + lane) - sums.origin[time, i]
                y = load(batch.observed, j * batch.size + lane) - sums.origin[time, j]
                both = x * y
                xy, xxy, xyy = xy + both, fma(both, x, xxy), fma(both, y, xyy)
                xxyy = fma(both, both, xxyy)
            sums.products[0, time, pair] += total(xy)
            sums.products[1, time, pair] += total(xxy)
            sums.products[2, time, pair] += total(xyy)
            sums.products[3, time, pair] += total(xxyy)
            pair += 1


@inlined
def add_offers(process: Process, batch: Batch, lanes: int, sums: Sums) -> None:
    """Draw the pair energy that each cell would bring to an exchange now, as an event does."""
    for cell in range(process.cells):
        row = cell * batch.size
        high, low = full(process.high[1 + cell]), full(process.low[1 + cell])
        for lane in range(0, lanes, WIDTH):
            exponent = exponential(one_word(batch.streams, lane))
            fraction = pair_fraction(exponent, high, low, process.short_series)
            offer = convert(fraction, np.float64) * load(batch.observed, row + lane)
            store(batch.observed, row + lane, offer)
        for lane in range(lanes):
            offer, power = batch.observed[row + lane], 1.0
            for degree in range(4):
                power *= offer
                sums.offers[degree, cell] += power
            if offer < HISTOGRAM_BINS * process.bin_width:
                sums.counts[cell, min(int(offer / process.bin_width), HISTOGRAM_BINS - 1)] += 1


@separate
def add_chances(process: Process, batch: Batch, lanes: int, sums: Sums) -> None:
    """Given the hidden temperature a pair energy is exponential, so nothing need be drawn."""
    for cell in range(process.cells):
        before = _decay(process.bin_width / process.temperature[cell])
        for lane in range(lanes):
            ratio = _decay(process.bin_width / batch.observed[cell * batch.size + lane])
            chance, at_start = 1 - ratio, 1 - before
            for at in range(HISTOGRAM_BINS):
                sums.chances[0, cell, at] += chance
                sums.chances[1, cell, at] += chance - at_start
                sums.chances[2, cell, at] += (chance - at_start) * (chance - at_start)
                chance, at_start = chance * ratio, at_start * before


@inlined
def _decay(x: float) -> float:
    """exp(-x), to 1e-13. The last bit of a library's depends on the processor."""
    if not 0 <= x < 32:
        return 0.0
    value = 1.0
    for n in range(10, 0, -1):
        value = 1 - value * x / (256 * n)
    for _ in range(8):
        value *= value
    return value
