"""The errors of averages over time.

A realisation's times are correlated, but realisations are independent. So each one's *influence*
on a quantity, its pseudo-value in a jackknife over its batch, is summed over the times of the
average. The scatter of those sums gives the error, however long the correlations last.

Influences come in the order temperature, spread and own correlation of each cell, heat of each
bond, and correlation of each pair. They are in units of whole energies, or of hidden temperatures.
"""

import math

from kmp.model import Floats
from kmp.simulation.compiled.jit import inlined, separate
from kmp.simulation.compiled.layout import Batch, Process
from kmp.simulation.compiled.simd import Pack, full, lane_numbers, load, sqrt, store, total, where
from kmp.simulation.sums import Sums
from kmp.simulation.work import WIDTH

FEWEST_LANES = 3  # a variance needs two, and the jackknife leaves one out


@separate
def add_influences(process: Process, batch: Batch, lanes: int, time: int, sums: Sums) -> None:
    """From `batch.observed`, at one of the times of the average."""
    cells, size, is_last = process.cells, batch.size, time == len(process.events) - 1
    if lanes < FEWEST_LANES:
        return
    if time == process.first_averaged:
        batch.influence[:] = 0
    for cell in range(cells):
        _add_own(process, batch, lanes, cell)
    if is_last or time == process.first_averaged:
        for bond in range(cells + 1):
            for lane in range(0, lanes, WIDTH):
                heat = load(batch.observed, (cells + bond) * size + lane)
                _add(batch, 3 * cells + bond, lane, heat * (1 if is_last else -1))
    entry = 4 * cells + 1
    for i in range(cells if sums.products.size else 0):
        for j in range(i + 1, cells):
            for lane in range(0, lanes, WIDTH):
                x, y = (
                    load(batch.deviation, i * size + lane),
                    load(batch.deviation, j * size + lane),
                )
                _add(batch, entry, lane, x * y * (lanes / (lanes - 2)))
            entry += 1
    if is_last:
        for entry in range(len(sums.scatter) - 1):
            _, squares = _centre(batch.influence, entry * size, batch.deviation, 0, lanes)
            sums.scatter[entry] += squares
        sums.scatter[-1] += lanes - 1


@inlined
def _add_own(process: Process, batch: Batch, lanes: int, cell: int) -> None:
    cells, row = process.cells, cell * batch.size
    mean, squares = _centre(batch.observed, row, batch.deviation, row, lanes)
    nu = process.nu[cell]
    # The shares of the variance and the squared mean in the squared spread, and the weights of d^2
    # and d in the own correlation's estimator.
    if process.hidden:
        whole, gamma, weight, offset = 1 + 1 / nu, 1 / nu, lanes / (lanes - 2), 0.0
    else:
        whole, gamma, weight, offset = 1.0, 0.0, (nu * lanes + 2) / (lanes - 2), 2 * mean
    spread = math.sqrt(whole * (squares / (lanes - 1)) + gamma * (mean * mean))
    for lane in range(0, lanes, WIDTH):
        d = load(batch.deviation, row + lane)
        others = (squares - d * d * (lanes / (lanes - 1))) * (1 / (lanes - 2))
        centre = mean - d * (1 / (lanes - 1))
        without = sqrt(whole * where(others > 0, others, 0) + gamma * (centre * centre))
        _add(batch, cell, lane, d)
        _add(batch, cells + cell, lane, (spread - without) * (lanes - 1))
        _add(batch, 2 * cells + cell, lane, d * (d * weight - offset))


@inlined
def _add(batch: Batch, entry: int, lane: int, amount: Pack) -> None:
    at = entry * batch.size + lane
    store(batch.influence, at, load(batch.influence, at) + amount)


@inlined
def _centre(values: Floats, row: int, out: Floats, to: int, lanes: int) -> tuple[float, float]:
    """Store a row's deviations from its mean. Return that mean, and the sum of their squares."""
    first, offsets, squares = values[row], full(0.0), full(0.0)
    for lane in range(0, lanes, WIDTH):
        offsets += where(lane_numbers() < lanes - lane, load(values, row + lane) - first, 0)
    mean = first + total(offsets) / lanes
    for lane in range(0, lanes, WIDTH):
        d = where(lane_numbers() < lanes - lane, load(values, row + lane) - mean, 0)
        store(out, to + lane, d)
        squares += d * d
    return mean, total(squares)
