"""The arrays that the kernel works on. Compiled code allocates nothing, so they are made here."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from kmp.model import Floats, common_nu
from kmp.run import Run, bin_edges
from kmp.simulation.compiled import poisson
from kmp.simulation.compiled.generator import STATE_WORDS, Words
from kmp.simulation.compiled.variates import SHORT_SERIES_FROM_NU, inverse_others
from kmp.simulation.work import WIDTH, batch_size

# A bath is a cell so large that its pair energy is exponential to the last bit (Eq. 30), and that
# the heat it takes changes its temperature by less than one part in 1e24 of that heat.
BATH_NU = 2.0**80
MOST_STEPS = 3  # events drawn ahead in each lane of a chain


class Process(NamedTuple):
    """The constants of a run. Sites are the left bath, the cells and the right bath."""

    key: tuple[int, int]
    cells: int
    bonds: int  # those that fire
    first_bond: int
    baths: tuple[float, float]
    nu: Floats  # [cell]
    equal: bool
    short_series: bool
    high: NDArray[np.float32]  # [site]: 1/(nu - 1) = high + low
    low: NDArray[np.float32]
    hidden: bool  # whether the state is the hidden temperatures, and not the energies
    equilibrium: bool
    temperature: Floats  # [cell], at the start
    events: Floats  # [time]: the mean number since the time before
    bin_width: float
    first_averaged: int  # among the times; past the last if nothing is averaged
    lone: bool  # whether `single_cell` runs it
    general: bool  # whether `general_events` does, with these:
    exchanged: int
    kept: NDArray[np.float32]  # [site]: the pairs that stay out of an exchange
    split: tuple[np.float32, np.float32]  # 1/(exchanged - 1/2) = high + low
    bath_shapes: tuple[np.float32, np.float32]  # of their temperatures' laws; 0 for a sure one

    @classmethod
    def of(cls, run: Run) -> "Process":
        chain = run.chain
        sites, baths = np.array([BATH_NU, *chain.nu, BATH_NU]), chain.baths or (0.0, 0.0)
        (high, low), split = inverse_others(sites), inverse_others([chain.exchanged + 0.5])
        left, right = map(_bath_shape, baths, chain.bath_correlation)
        return cls(
            key=(np.uint64(int(run.key[:16], 16)), np.uint64(int(run.key[16:], 16))),  # type: ignore[arg-type]
            cells=chain.cells,
            bonds=run.bonds,
            first_bond=0 if chain.baths else 1,
            baths=baths,
            nu=np.array(chain.nu, dtype=float),
            equal=common_nu(chain) is not None,
            short_series=min(chain.nu) >= SHORT_SERIES_FROM_NU,
            high=high,
            low=low,
            hidden=run.setup.is_hidden,
            equilibrium=run.start.kind == "equilibrium",
            temperature=run.start.temperatures(chain),
            events=run.bonds * chain.rate * np.diff(run.times, prepend=0.0),
            bin_width=float(bin_edges(chain, run.start)[1]),
            first_averaged=len(run.times) if run.first_averaged is None else run.first_averaged,
            lone=run.is_single_cell,
            general=run.is_general,
            exchanged=chain.exchanged,
            kept=(sites - chain.exchanged).astype(np.float32),
            split=(split[0][0], split[1][0]),
            bath_shapes=(left, right),
        )


def _bath_shape(temperature: float, variance: float) -> np.float32:
    """A law narrower than the last bit counts as sure."""
    shape = temperature * temperature / variance if variance else 0
    return np.float32(shape if shape < BATH_NU else 0)


class Batch(NamedTuple):
    """The realisations in flight, one a lane, and scratch space for their next events."""

    size: int
    stride: int  # between two lanes' energies
    side: int  # between the slots of a bond's two sides
    streams: Words
    energy: Floats  # [lane, site]; for a single cell just [lane], without the baths
    initial: Floats  # [cell, lane]
    inflow: Floats  # [lane]: the heat that has crossed bond 0 of a single cell
    observed: Floats  # [observable, lane]
    deviation: Floats  # [cell, lane]: from the batch's mean, for averages over time
    influence: Floats  # [entry, lane]: on those averages
    counts: NDArray[np.int32]  # [lane]: events in this stretch of time
    busy: NDArray[np.int64]  # the first lanes of the packs that have events left
    # One slot for each event drawn, and from `words` to `kept` one on each side of its bond:
    bond: Words
    place: Words  # the index in `energy` of the bond's left site
    warmth: NDArray[np.float32]  # the temperature that a bath has drawn, over its mean
    words: Words
    exponents: NDArray[np.float32]
    weights: NDArray[np.float32]
    kept: NDArray[np.float32]  # this and the next three serve `general_events`
    shapes: NDArray[np.float32]
    variates: NDArray[np.float32]
    pending: NDArray[np.int64]
    poisson_weights: Floats
    poisson_thresholds: Words

    @classmethod
    def of(cls, run: Run) -> "Batch":
        size, cells = batch_size(run), run.chain.cells
        stride = (
            1 if run.is_single_cell else (cells + 2) | 1
        )  # odd, to spread lanes over the cache's sets
        slots = size if run.is_single_cell else MOST_STEPS * size
        side = slots + 3 * WIDTH  # addresses 4 KiB apart look alike to the processor
        return cls(
            size=size,
            stride=stride,
            side=side,
            streams=_aligned(STATE_WORDS * size, np.uint32),
            energy=_aligned(stride * size, float),
            initial=_aligned(cells * size, float),
            inflow=_aligned(size, float),
            observed=_aligned(run.observable_count * size, float),
            deviation=_aligned(cells * size * bool(run.average_count), float),
            influence=_aligned(run.average_count * size, float),
            counts=_aligned(size, np.int32),
            busy=_aligned(size // WIDTH, np.int64),
            bond=_aligned(slots, np.uint32),
            place=_aligned(slots, np.uint32),
            warmth=np.ones(slots, np.float32),
            words=_aligned(side + slots, np.uint32),
            exponents=_aligned(side + slots, np.float32),
            weights=_aligned(side + slots, np.float32),
            kept=_aligned((side + slots) * run.is_general, np.float32),
            shapes=_aligned(size * run.is_general, np.float32),
            variates=_aligned(size * run.is_general, np.float32),
            pending=_aligned(size // WIDTH, np.int64),
            poisson_weights=_aligned(poisson.TABLE_SIZE, float),
            poisson_thresholds=_aligned(poisson.TABLE_SIZE, np.uint32),
        )


def _aligned(length: int, dtype: DTypeLike) -> NDArray[Any]:
    """Zeros that begin on a cache line, so that no pack straddles more lines than it must."""
    size = length * np.dtype(dtype).itemsize
    memory = np.zeros(size + 64, np.uint8)
    return memory[-memory.ctypes.data % 64 :][:size].view(dtype)
