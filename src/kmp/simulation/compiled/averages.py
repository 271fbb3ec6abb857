"""The sums from which the errors of averages over time are found.

Successive times are correlated, but realisations are independent. So we add up each realisation's
*influence* on an estimate over the averaged times. The scatter of those totals gives the error,
however long the correlations last. For a *batch* of n realisations that are simulated together,

    influence = (n - 1) × (the estimate from all - the estimate without this realisation)

Only the scatter matters, so terms that all realisations share are left out.

`batch.influence` has one row, or *entry*, for each quantity, in this order: the cells' means, their
spreads, their *own correlations* (gamma-tilde of a cell with itself, Eq. 28b), the bonds' heats,
and the covariances of cells i < j. Nothing is divided by nu here: `estimators` does that.

A *lane* is one realisation, so n is `lanes`. `load` and `store` handle WIDTH lanes at once. The
batch's arrays are flat: row r begins at index r × `batch.size`, and its first `lanes` items count.
"""

import math

from kmp.model import Floats
from kmp.simulation.compiled.jit import inlined, separate
from kmp.simulation.compiled.layout import Batch, Process, is_in_use
from kmp.simulation.compiled.simd import Pack, full, load, sqrt, store, total, where
from kmp.simulation.sums import Sums
from kmp.simulation.work import WIDTH

_FEWEST_LANES = 3  # a variance needs two, and the jackknife leaves one out


@separate
def add_influences(process: Process, batch: Batch, lanes: int, time: int, sums: Sums) -> None:
    """Add the influences of the values in `batch.observed`, at the sample time with index `time`.

    At the last time, the scatter of each entry's totals is added to `sums.scatter`.
    """
    if lanes < _FEWEST_LANES:
        return
    is_first = time == process.first_averaged
    is_last = time == len(process.mean_events) - 1

    if is_first:
        batch.influence[:] = 0
    for cell in range(process.cells):
        _add_cell(process, batch, lanes, cell)
    # The mean current comes from the last time's heat minus the first time's heat.
    if is_last or is_first:
        _add_heats(process, batch, lanes, sign=1 if is_last else -1)
    if sums.products.size:  # empty unless the run records correlations between cells
        _add_pairs(process, batch, lanes)
    if is_last:
        _add_scatter(batch, lanes, sums)


@inlined
def _add_cell(process: Process, batch: Batch, lanes: int, cell: int) -> None:
    """Add the influences on a cell's mean, spread and own correlation.

    With d a realisation's deviation from the mean, the influences are:

        on the mean                         d
        on the spread                       (n - 1) × (spread - spread without this realisation)
        on (nu + 1) × the own correlation   square_weight × d^2 - linear_weight × d

    The last line comes from (nu + 1) × the own correlation = (nu + 1/n) × variance - mean^2. A
    hidden run simulates temperatures in place of energies (docs/model.md), and its last line is the
    influence on the temperature's variance. The d stay in `batch.deviation`, for `_add_pairs`.
    """
    cells = process.cells
    row = cell * batch.size
    mean, squares = _centre(batch.observed, row, lanes, out=batch.deviation, out_row=row)
    nu = process.nu[cell]
    if process.is_hidden:
        # The variance of energy/nu is (1 + 1/nu) × the temperature's variance + its mean^2 / nu.
        variance_weight = 1 + 1 / nu
        mean_weight = 1 / nu
        square_weight = lanes / (lanes - 2)
        linear_weight = 0.0
    else:
        variance_weight = 1.0
        mean_weight = 0.0
        square_weight = (nu * lanes + 2) / (lanes - 2)
        linear_weight = 2 * mean
    spread = math.sqrt(variance_weight * (squares / (lanes - 1)) + mean_weight * (mean * mean))

    for lane in range(0, lanes, WIDTH):
        d = load(batch.deviation, row + lane)
        # The estimates again, each without one realisation.
        variance_without = (squares - d * d * (lanes / (lanes - 1))) * (1 / (lanes - 2))
        variance_without = where(variance_without > 0, variance_without, 0)
        mean_without = mean - d * (1 / (lanes - 1))
        spread_without = sqrt(
            variance_weight * variance_without + mean_weight * (mean_without * mean_without)
        )
        _add(batch, cell, lane, d)
        _add(batch, cells + cell, lane, (spread - spread_without) * (lanes - 1))
        _add(batch, 2 * cells + cell, lane, d * (d * square_weight - linear_weight))


@inlined
def _add_heats(process: Process, batch: Batch, lanes: int, sign: int) -> None:
    """Add sign × each bond's heat. In `batch.observed`, the heats' rows follow the cells' rows."""
    cells = process.cells
    for bond in range(cells + 1):
        for lane in range(0, lanes, WIDTH):
            heat = load(batch.observed, (cells + bond) * batch.size + lane)
            _add(batch, 3 * cells + bond, lane, heat * sign)


@inlined
def _add_pairs(process: Process, batch: Batch, lanes: int) -> None:
    """Add the influence on each covariance: x y n/(n - 2), for the deviations x and y."""
    entry = 4 * process.cells + 1  # after three entries for each cell, and one for each bond
    for i in range(process.cells):
        for j in range(i + 1, process.cells):
            for lane in range(0, lanes, WIDTH):
                x = load(batch.deviation, i * batch.size + lane)
                y = load(batch.deviation, j * batch.size + lane)
                _add(batch, entry, lane, x * y * (lanes / (lanes - 2)))
            entry += 1


@inlined
def _add_scatter(batch: Batch, lanes: int, sums: Sums) -> None:
    for entry in range(len(sums.scatter) - 1):
        # Only the squares are wanted, so `batch.deviation` is mere scratch space here.
        row = entry * batch.size
        _, squares = _centre(batch.influence, row, lanes, out=batch.deviation, out_row=0)
        sums.scatter[entry] += squares
    sums.scatter[-1] += lanes - 1  # the degrees of freedom


@inlined
def _add(batch: Batch, entry: int, lane: int, amount: Pack) -> None:
    index = entry * batch.size + lane
    store(batch.influence, index, load(batch.influence, index) + amount)


@inlined
def _centre(values: Floats, row: int, lanes: int, out: Floats, out_row: int) -> tuple[float, float]:
    """Store a row's deviations from its mean. Return that mean, and the sum of their squares.

    `row` and `out_row` are the indices at which the rows begin.
    """
    # Subtract the first value before summing, so that the mean loses no digits.
    first = values[row]
    offsets = full(0.0)
    for lane in range(0, lanes, WIDTH):
        offsets += where(is_in_use(lane, lanes), load(values, row + lane) - first, 0)
    mean = first + total(offsets) / lanes

    squares = full(0.0)
    for lane in range(0, lanes, WIDTH):
        d = where(is_in_use(lane, lanes), load(values, row + lane) - mean, 0)
        store(out, out_row + lane, d)
        squares += d * d
    return mean, total(squares)
