"""The data of the kernel (the compiled event loop): a run's constants and a batch's arrays.

Compiled code allocates nothing, so every array is made here. The kernel's words are these:

- A *batch* is the realisations that are simulated together. A *lane* is one of them. One SIMD
  instruction acts on a *pack* of `WIDTH` consecutive lanes, which is known by its first lane.
- The *sites* are the left bath, the cells and the right bath. Bond b joins sites b and b + 1,
  which are its two *sides*.
- An *event* is one exchange on a bond. It waits in a *slot* of the scratch arrays until applied.
- A *hidden* run holds a temperature in place of each cell's energy (docs/model.md).
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from kmp.model import Floats, common_nu
from kmp.run import Run, bin_edges
from kmp.simulation.compiled import poisson
from kmp.simulation.compiled.generator import STATE_WORDS, Words
from kmp.simulation.compiled.jit import inlined
from kmp.simulation.compiled.simd import Pack, lane_numbers
from kmp.simulation.compiled.variates import SHORT_SERIES_FROM_NU, inverse_other_pairs
from kmp.simulation.work import WIDTH, batch_size

# A bath is a cell with a huge nu. To machine precision, one of its pairs of degrees of freedom then
# has an exponential energy (Eq. 30). A heat Q changes its temperature by less than 1e-24 Q.
BATH_NU = 2.0**80
MOST_STEPS_AHEAD = 3  # events.py draws up to this many events per lane before applying them

_CACHE_LINE = 64  # bytes


class Process(NamedTuple):
    """The constants of a run, in a form that compiled code can read."""

    key: tuple[int, int]  # the run's 128-bit key, which seeds the generators
    cells: int
    bonds: int  # how many bonds have events
    first_bond: int  # the first bond that has events: 0, or 1 in an isolated chain
    baths: tuple[float, float]  # their temperatures, or zeros in an isolated chain
    nu: Floats  # [cell]
    has_equal_cells: bool
    short_series: bool  # whether every cell is large enough for `pair_fraction`'s short series
    inverse_high: NDArray[np.float32]  # [site]: 1/(nu - 1), rounded to float32
    inverse_low: NDArray[np.float32]  # [site]: the remainder that this rounding loses
    is_hidden: bool  # whether the state is the hidden temperatures, and not the energies
    starts_in_equilibrium: bool
    start_temperature: Floats  # [cell]
    mean_events: Floats  # [time]: per realisation, since the previous sample time
    bin_width: float  # of the histogram of pair energies
    first_averaged: int  # an index of the times; past the last if nothing is averaged
    is_single_cell: bool  # whether single_cell.py makes the events
    is_general: bool  # whether general_events.py does. The fields below are for that module.

    exchanged: int  # k, the pairs that each side brings to an exchange
    kept_pairs: NDArray[np.float32]  # [site]: nu - k. For a bath this rounds to BATH_NU.
    split_inverse: tuple[np.float32, np.float32]  # 1/(k - 1/2): rounded value and remainder
    bath_shapes: tuple[np.float32, np.float32]  # see `_bath_shape`

    @classmethod
    def for_run(cls, run: Run) -> Process:
        chain = run.chain
        baths = chain.baths or (0.0, 0.0)
        site_nu = np.array([BATH_NU, *chain.nu, BATH_NU])
        inverse_high, inverse_low = inverse_other_pairs(site_nu)
        split_high, split_low = inverse_other_pairs([chain.exchanged + 0.5])
        key: Any = (np.uint64(int(run.key[:16], 16)), np.uint64(int(run.key[16:], 16)))
        return cls(
            key=key,
            cells=chain.cells,
            bonds=run.bonds,
            first_bond=0 if chain.baths else 1,
            baths=baths,
            nu=np.array(chain.nu, dtype=float),
            has_equal_cells=common_nu(chain) is not None,
            short_series=min(chain.nu) >= SHORT_SERIES_FROM_NU,
            inverse_high=inverse_high,
            inverse_low=inverse_low,
            is_hidden=run.setup.is_hidden,
            starts_in_equilibrium=run.start.kind == "equilibrium",
            start_temperature=run.start.temperatures(chain),
            mean_events=run.bonds * chain.rate * np.diff(run.times, prepend=0.0),
            bin_width=float(bin_edges(chain, run.start)[1]),
            first_averaged=len(run.times) if run.first_averaged is None else run.first_averaged,
            is_single_cell=run.is_single_cell,
            is_general=run.is_general,
            exchanged=chain.exchanged,
            kept_pairs=(site_nu - chain.exchanged).astype(np.float32),
            split_inverse=(split_high[0], split_low[0]),
            bath_shapes=(
                _bath_shape(baths[0], chain.bath_correlation[0]),
                _bath_shape(baths[1], chain.bath_correlation[1]),
            ),
        )


def _bath_shape(temperature: float, variance: float) -> np.float32:
    """Return the shape of the Gamma law of a bath's temperature, or 0 if that is constant.

    A shape of `BATH_NU` or more gives a spread that float32 cannot resolve, and counts as constant.
    """
    shape = temperature * temperature / variance if variance else 0
    return np.float32(shape if shape < BATH_NU else 0)


class Batch(NamedTuple):
    """The state of the realisations in flight, and scratch space for their next events.

    Every array is flat. One that is marked [row, lane] has that item at row * size + lane.
    """

    size: int  # how many lanes there are
    lane_stride: int  # energy[lane, site] is at lane * lane_stride + site
    side_offset: int  # in an array marked [side, slot], the right side is at side_offset + slot
    streams: Words  # the state of each lane's generator
    # [lane, site]: energies, or hidden temperatures. The left bath's site holds only what that
    # bath has gained since time 0. With `is_single_cell`, the baths have no sites.
    energy: Floats
    initial: Floats  # [cell, lane]: the energies at time 0
    inflow: Floats  # [lane]: the heat that has crossed bond 0 of a single cell
    observed: Floats  # [observable, lane]: energies and heats, from observation.py
    deviation: Floats  # [cell, lane]: energy minus its mean over the batch, for averages.py
    influence: Floats  # [quantity, lane]: for the errors of time averages; see averages.py
    event_counts: NDArray[np.int32]  # [lane]: how many events fall in the current interval of time
    busy: NDArray[np.int64]  # the first lanes of the packs that have events left

    # The events that have been drawn:
    bond: Words  # [slot]
    left_site: Words  # [slot]: the index in `energy` of the bond's left side
    bath_factor: NDArray[np.float32]  # [slot]: a bath's random temperature, divided by its mean
    words: Words  # [side, slot]: random bits
    exponentials: NDArray[np.float32]  # [side, slot]: the exponential variates of those bits
    weights: NDArray[np.float32]  # [side, slot]: the share of its energy that a side gives away

    # Scratch space for `general_events`:
    kept_pairs: NDArray[np.float32]  # [side, slot]: nu - k, or 0 in a lane with no event
    gamma_shapes: NDArray[np.float32]  # [slot]
    gamma_variates: NDArray[np.float32]  # [slot]
    pending: NDArray[np.int64]  # the packs that still lack a Gamma variate

    # The table that `event_counts` is drawn from:
    poisson_cumulative: Floats
    poisson_thresholds: Words

    @classmethod
    def for_run(cls, run: Run) -> Batch:
        size = batch_size(run)
        cells = run.chain.cells
        if run.is_single_cell:
            lane_stride = 1
            slots = size
        else:
            # `| 1` rounds up to an odd number, so that lanes do not collide in the CPU's cache.
            lane_stride = (cells + 2) | 1
            slots = MOST_STEPS_AHEAD * size
        # Leave a gap between the sides: a CPU is slowed by addresses a multiple of 4 KiB apart.
        side_offset = slots + 3 * WIDTH
        both_sides = side_offset + slots
        return cls(
            size=size,
            lane_stride=lane_stride,
            side_offset=side_offset,
            streams=_aligned_zeros(STATE_WORDS * size, np.uint32),
            energy=_aligned_zeros(lane_stride * size, float),
            initial=_aligned_zeros(cells * size, float),
            inflow=_aligned_zeros(size, float),
            observed=_aligned_zeros(run.observable_count * size, float),
            deviation=_aligned_zeros(cells * size if run.average_count else 0, float),
            influence=_aligned_zeros(run.average_count * size, float),
            event_counts=_aligned_zeros(size, np.int32),
            busy=_aligned_zeros(size // WIDTH, np.int64),
            bond=_aligned_zeros(slots, np.uint32),
            left_site=_aligned_zeros(slots, np.uint32),
            bath_factor=np.ones(slots, np.float32),
            words=_aligned_zeros(both_sides, np.uint32),
            exponentials=_aligned_zeros(both_sides, np.float32),
            weights=_aligned_zeros(both_sides, np.float32),
            kept_pairs=_aligned_zeros(both_sides if run.is_general else 0, np.float32),
            gamma_shapes=_aligned_zeros(size if run.is_general else 0, np.float32),
            gamma_variates=_aligned_zeros(size if run.is_general else 0, np.float32),
            pending=_aligned_zeros(size // WIDTH, np.int64),
            poisson_cumulative=_aligned_zeros(poisson.TABLE_SIZE, float),
            poisson_thresholds=_aligned_zeros(poisson.TABLE_SIZE, np.uint32),
        )


def _aligned_zeros(length: int, dtype: DTypeLike) -> NDArray[Any]:
    """Make zeros that begin on a cache line, so that no pack straddles more lines than it must."""
    size = length * np.dtype(dtype).itemsize
    memory = np.zeros(size + _CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    return memory[start : start + size].view(dtype)


# Below, `lanes` counts a batch's realisations. The last batch may have fewer than `Batch.size`.
# Whole packs are always simulated, so the lanes beyond `lanes` must be kept out of the sums.


@inlined
def is_in_use(first_lane: int, lanes: int) -> Pack:
    """Tell which lanes of the pack at `first_lane` are among the first `lanes` of the batch."""
    return lane_numbers() < lanes - first_lane


@inlined
def padded(lanes: int) -> int:
    """Round a number of lanes up to whole packs."""
    return lanes + (-lanes) % WIDTH
