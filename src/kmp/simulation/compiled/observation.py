"""What the kernel does at a sample time: read the observables, and add them to the sums.

The *observables* are the energy of each cell, then the heat that has crossed each bond rightwards,
then the sum of those heats. To keep digits, we sum powers of d = observable - *origin*, where the
origin is the observable's value in the first realisation.

A batch has a *lane* for each realisation, and only its first `lanes` lanes are in use. One SIMD
instruction acts on a *pack* of `WIDTH` lanes. `time` is an index of the sample times.
"""

import numpy as np

from kmp.run import HISTOGRAM_BINS
from kmp.simulation.compiled.generator import one_word
from kmp.simulation.compiled.jit import inlined, separate
from kmp.simulation.compiled.layout import Batch, Process, is_in_use, padded
from kmp.simulation.compiled.simd import convert, fma, full, load, load_strided, store, total, where
from kmp.simulation.compiled.variates import exponential, pair_fraction
from kmp.simulation.sums import Sums
from kmp.simulation.work import GROUPS, WIDTH

# `_exp_minus` sums Taylor's series for exp(-x/2^8), then squares that 8 times to get exp(-x).
_LARGEST_EXPONENT = 32  # exp(-32) is about 1e-14, and counts as 0
_SQUARINGS = 8
_REDUCTION = 2**_SQUARINGS
_TAYLOR_DEGREE = 10


@inlined
def observe(process: Process, batch: Batch, lanes: int) -> None:
    """Fill `batch.observed` from the state.

    Only the heat through bond 0 is recorded. The other heats follow from conservation of energy.
    With `method: hidden` the state holds a temperature in place of each energy (docs/model.md),
    so the "heats" mean nothing, and are never shown.
    """
    cells = process.cells
    size = batch.size
    stride = batch.lane_stride
    for lane in range(0, lanes, WIDTH):
        if process.is_single_cell:
            heat = load(batch.inflow, lane)
        else:
            # A lane's `energy` holds what the left bath has gained, then the cells' energies.
            # Packs have no unary minus.
            heat = 0 - load_strided(batch.energy, lane * stride, stride)
        all_bonds = heat
        store(batch.observed, cells * size + lane, heat)
        for cell in range(cells):
            if process.is_single_cell:
                energy = load(batch.energy, lane)
            else:
                energy = load_strided(batch.energy, lane * stride + 1 + cell, stride)
            heat -= energy - load(batch.initial, cell * size + lane)
            all_bonds += heat
            store(batch.observed, cell * size + lane, energy)
            store(batch.observed, (cells + 1 + cell) * size + lane, heat)
        store(batch.observed, (2 * cells + 1) * size + lane, all_bonds)


@inlined
def add_powers(process: Process, batch: Batch, lanes: int, sums: Sums, time: int) -> None:
    """Add d and d^2 of every observable to `sums.powers`, and d^3 and d^4 of the energies."""
    for observable in range(sums.origin.shape[1]):
        origin = sums.origin[time, observable]
        row = observable * batch.size
        # Give the last pack's unused lanes d = 0, so they add nothing here or in `add_products`.
        for unused_lane in range(lanes, padded(lanes)):
            batch.observed[row + unused_lane] = origin

        sum1 = sum2 = sum3 = sum4 = full(0.0)
        is_energy = observable < process.cells
        for lane in range(0, lanes, WIDTH):
            d = load(batch.observed, row + lane) - origin
            dd = d * d
            sum1 += d
            sum2 += dd
            if is_energy:
                sum3 = fma(dd, d, sum3)
                sum4 = fma(dd, dd, sum4)
        sums.powers[0, time, observable] += total(sum1)
        sums.powers[1, time, observable] += total(sum2)
        if is_energy:
            sums.powers[2, time, observable] += total(sum3)
            sums.powers[3, time, observable] += total(sum4)


@separate
def add_to_groups(process: Process, batch: Batch, lanes: int, sums: Sums, time: int) -> None:
    """Sum the powers of d separately in `GROUPS` groups of realisations, for jackknife errors."""
    for observable in range(2 * process.cells + 1):
        if observable >= process.cells:
            groups = sums.heat_groups
            cell_or_bond = observable - process.cells
        else:
            groups = sums.energy_groups
            cell_or_bond = observable
        origin = sums.origin[time, observable]
        row = observable * batch.size
        for lane in range(0, lanes, WIDTH):
            d = where(is_in_use(lane, lanes), load(batch.observed, row + lane) - origin, 0)
            first_group = lane % GROUPS  # the lanes of a pack go to consecutive groups
            power = d
            for degree in range(len(groups)):
                group_sums = groups[degree, time, cell_or_bond]
                store(group_sums, first_group, load(group_sums, first_group) + power)
                power *= d


@inlined
def add_products(process: Process, batch: Batch, lanes: int, sums: Sums, time: int) -> None:
    """Sum products of x and y, the d of cells i < j, in `sums.products`. Run `add_powers` first."""
    pair = 0
    for i in range(process.cells):
        for j in range(i + 1, process.cells):
            sum_xy = sum_xxy = sum_xyy = sum_xxyy = full(0.0)
            for lane in range(0, lanes, WIDTH):
                x = load(batch.observed, i * batch.size + lane) - sums.origin[time, i]
                y = load(batch.observed, j * batch.size + lane) - sums.origin[time, j]
                xy = x * y
                sum_xy += xy
                sum_xxy = fma(xy, x, sum_xxy)
                sum_xyy = fma(xy, y, sum_xyy)
                sum_xxyy = fma(xy, xy, sum_xxyy)
            sums.products[0, time, pair] += total(sum_xy)
            sums.products[1, time, pair] += total(sum_xxy)
            sums.products[2, time, pair] += total(sum_xyy)
            sums.products[3, time, pair] += total(sum_xxyy)
            pair += 1


@inlined
def add_offers(process: Process, batch: Batch, lanes: int, sums: Sums) -> None:
    """Draw each cell's *offer*, and add it to the histogram and to `sums.offers`.

    An offer is the energy of one pair of degrees of freedom, drawn as for an exchange. It
    overwrites the cell's energy in `batch.observed`.
    """
    for cell in range(process.cells):
        row = cell * batch.size
        # high + low is 1/(nu - 1), as two float32s. The left bath has index 0, hence 1 + cell.
        high = full(process.inverse_high[1 + cell])
        low = full(process.inverse_low[1 + cell])
        for lane in range(0, lanes, WIDTH):
            exponent = exponential(one_word(batch.streams, lane))
            fraction = pair_fraction(exponent, high, low, process.short_series)
            offers = convert(fraction, np.float64) * load(batch.observed, row + lane)
            store(batch.observed, row + lane, offers)
        for lane in range(lanes):
            offer = batch.observed[row + lane]
            power = 1.0
            for degree in range(4):
                power *= offer
                sums.offers[degree, cell] += power
            if offer < HISTOGRAM_BINS * process.bin_width:
                # The quotient may round up to the last edge.
                bin_number = min(int(offer / process.bin_width), HISTOGRAM_BINS - 1)
                sums.counts[cell, bin_number] += 1


@separate
def add_chances(process: Process, batch: Batch, lanes: int, sums: Sums) -> None:
    """Add to `sums.chances` the probability that a cell's offer falls in each bin.

    Given the hidden temperature T, an offer is exponential, so nothing need be drawn. Bin n
    has the chance (1 - r) r^n, where r = exp(-bin width/T). The change in that chance since the
    start has the same variance and keeps more digits, so it is summed too, for the error bar.
    """
    for cell in range(process.cells):
        start_ratio = _exp_minus(process.bin_width / process.start_temperature[cell])
        for lane in range(lanes):
            ratio = _exp_minus(process.bin_width / batch.observed[cell * batch.size + lane])
            chance = 1 - ratio
            start_chance = 1 - start_ratio
            for bin_number in range(HISTOGRAM_BINS):
                change = chance - start_chance
                sums.chances[0, cell, bin_number] += chance
                sums.chances[1, cell, bin_number] += change
                sums.chances[2, cell, bin_number] += change * change
                chance *= ratio
                start_chance *= start_ratio


@inlined
def _exp_minus(x: float) -> float:
    """Return exp(-x), to 1e-13. A library's exp would differ between processors in its last bit."""
    if not 0 <= x < _LARGEST_EXPONENT:
        return 0.0
    value = 1.0
    for n in range(_TAYLOR_DEGREE, 0, -1):
        value = 1 - value * x / (_REDUCTION * n)
    for _ in range(_SQUARINGS):
        value *= value
    return value
