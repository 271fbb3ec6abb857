"""What a run is, at three levels. Each holds the one before it. Private.

- A `Setup` is a chain, its start, its sample times and what is measured. Theory needs no more.
- A `Run` adds a seed, and is checked against what can be simulated. It names the random streams.
- A `PlannedRun` is a run of an experiment in a config, with its number of realisations.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from kmp._util.arguments import plain, shown
from kmp._util.fingerprint import fingerprint
from kmp._util.model_arguments import LARGEST, SMALLEST, magnitude
from kmp.model import Chain, Floats, Start, departures, hottest, is_local_equilibrium
from kmp.parameters import Parameters
from kmp.quantities import check_higher_moments

_FEWEST_TO_SCATTER = 8  # realisations, where their scatter gives the errors
_MAX_GROUPED = 40_000  # times x cells, at 3 kB each
_WIDEST_BATH = 1e4  # its variance over its temperature squared, which float32 still resolves
_NARROWEST_HIDDEN_BATH = 1e-12  # in the same units; below it, float32 biases a hidden run
MAX_SEED = 2**64 - 1
MAX_REALISATIONS = 10**12
MAX_EVENTS_PER_REALISATION = 1e13
HISTOGRAM_BINS, _BINS_PER_TEMPERATURE = 48, 6


class Setup(NamedTuple):
    """What decides which rows a run has."""

    chain: Chain
    start: Start
    times: Floats
    pairs: bool
    histogram: bool = False
    first_averaged: int | None = None  # among the times
    higher_moments: bool = False
    method: str = "direct"

    @property
    def is_hidden(self) -> bool:
        return self.method == "hidden"

    @property
    def is_stationary(self) -> bool:
        """Whether its one time is infinite. The state then is also its average over time."""
        return bool(np.isinf(self.times[-1:]).any())


@dataclass(frozen=True)
class Run:
    """One chain, start, time grid and seed, and what is measured of them."""

    chain: Chain
    start: Start
    times: tuple[float, ...] = field(repr=False)
    seed: int
    pairs: bool = False
    histogram: bool = False
    first_averaged: int | None = None  # among the times
    higher_moments: bool = False
    method: str = "direct"

    def __post_init__(self) -> None:
        check_start(self.start, self.method)
        if self.is_simulated:
            check_baths(self.chain)
        if self.events > MAX_EVENTS_PER_REALISATION:
            raise ValueError(
                f"one realisation would take {self.events:.1e} events, and the limit is "
                f"{MAX_EVENTS_PER_REALISATION:.0e}: lower the duration or the rate"
            )

    def check_measurable(self) -> None:
        check_higher_moments(self.chain, self.higher_moments)
        if self.is_simulated and self.grouped_count > _MAX_GROUPED:
            raise ValueError(
                f"higher moments of {self.chain.cells} cells are measured at up to "
                f"{_MAX_GROUPED // self.chain.cells:,} times, and this run has "
                f"{len(self.times):,}: take fewer, or do without higher_moments"
            )

    @cached_property
    def key(self) -> str:
        """What the random streams are made from. What is measured has no part in it."""
        chain, start = self.chain, self.start
        temperatures = start.temperatures(chain).tolist()
        parts = [chain.nu, chain.baths, chain.rate, start.kind, temperatures, self.times, self.seed]
        method = [self.method] * (self.method != "direct")
        return fingerprint([*parts, *departures(chain).items(), *method])

    @property
    def is_simulated(self) -> bool:
        return self.method != "exact"

    @property
    def is_general(self) -> bool:
        """Whether its events are other than the paper's."""
        return bool(departures(self.chain))

    @property
    def is_single_cell(self) -> bool:
        """Whether it is the paper's single cell, which has a kernel of its own."""
        return self.chain.cells == 1 and not self.is_general

    @cached_property
    def setup(self) -> Setup:
        measures = self.pairs, self.histogram, self.first_averaged, self.higher_moments
        return Setup(self.chain, self.start, np.array(self.times), *measures, self.method)

    @property
    def units(self) -> Floats:
        """What the kernel holds for each cell, over its temperature."""
        return np.ones(self.chain.cells) if self.setup.is_hidden else np.array(self.chain.nu, float)

    @property
    def bonds(self) -> int:
        """The bonds that fire: an isolated chain has none at its ends."""
        return self.chain.cells + (1 if self.chain.baths else -1)

    @property
    def events(self) -> float:
        """The mean number of events in one realisation."""
        return self.bonds * self.chain.rate * self.times[-1] if self.is_simulated else 0

    @property
    def observable_count(self) -> int:
        """Energies of the cells, then heats of the bonds, then the sum of those heats."""
        return 2 * self.chain.cells + 2

    @property
    def pair_count(self) -> int:
        return self.chain.cells * (self.chain.cells - 1) // 2 if self.pairs else 0

    @property
    def average_count(self) -> int:
        """How many quantities are averaged over time."""
        return 0 if self.first_averaged is None else 4 * self.chain.cells + 1 + self.pair_count

    @property
    def grouped_count(self) -> int:
        """How many times and cells have sums for each group."""
        return len(self.times) * self.chain.cells * self.higher_moments

    @property
    def fewest_realisations(self) -> int:
        """The realisations that its errors need."""
        return _FEWEST_TO_SCATTER if self.average_count or self.higher_moments else 2

    @property
    def value_count(self) -> int:
        """How many averages the run yields."""
        return len(self.times) * (self.observable_count + self.pair_count)


@dataclass(frozen=True)
class PlannedRun:
    parameters: Parameters
    run: Run
    realisations: int
    requested: int  # before max_events

    @property
    def setup(self) -> Setup:
        return self.run.setup

    def exceeds(self, max_events: float | None) -> bool:
        """Whether that cap leaves too few realisations for an error bar."""
        events = self.run.events
        return bool(max_events and events and max_events / events < self.run.fewest_realisations)

    @property
    def rows(self) -> int:
        cells = self.run.chain.cells
        bins = cells * HISTOGRAM_BINS if self.run.histogram else 0
        return self.run.value_count + len(self.run.times) * cells + bins


def sample_times(times: ArrayLike) -> Floats:
    """`times` as a fresh array, or a ValueError that says what is wrong with them."""
    times = plain("times", times)
    try:
        array = np.array(times, dtype=float) + 0.0
    except (TypeError, ValueError, OverflowError):
        array = np.empty(0)
    if (
        array.ndim != 1
        or array.size == 0
        or not np.all((array == 0) | ((array >= SMALLEST**2) & (array <= LARGEST)))
        or np.any(np.diff(array) <= 0)
    ):
        raise ValueError(
            f"times is {shown(times)}: give a list of finite, increasing times, none below 0"
        )
    return array


def first_averaged(times: Sequence[float] | Floats, average_from: object) -> int | None:
    """Where among the times an average begins. A time that misses only by rounding counts."""
    if average_from is None:
        return None
    begin = magnitude("average_from", average_from, or_zero=True)
    first = int(np.searchsorted(times, begin * (1 - 1e-9)))
    if first > len(times) - 2:
        raise ValueError(
            f"an average from {begin:g} needs two sample times or more, and they end at "
            f"{times[-1]:g}: lower average_from, or take more samples"
        )
    return first


def bin_edges(chain: Chain, start: Start) -> Floats:
    """Of the pair energies' histogram. Their scale comes from the inputs, not from a prediction."""
    width = (hottest(chain, start) or 1) / _BINS_PER_TEMPERATURE
    return width * np.arange(HISTOGRAM_BINS + 1, dtype=float)


def check_baths(chain: Chain) -> None:
    for temperature, variance in zip(chain.baths or (), chain.bath_correlation, strict=False):
        if variance > _WIDEST_BATH * temperature**2:
            raise ValueError(
                f"bath_correlation is {variance:g}: to simulate a bath at {temperature:g}, use at "
                f"most {_WIDEST_BATH * temperature**2:g}"
            )


def check_hidden_baths(chain: Chain) -> None:
    """Refuse a bath that is so narrow that a hidden run would measure its rounding.

    A `Run` does not check this itself, because a saved measurement with such a bath must load.
    """
    for temperature, variance in zip(chain.baths or (), chain.bath_correlation, strict=False):
        least = float(f"{_NARROWEST_HIDDEN_BATH * temperature**2:g}")  # as the message gives it
        if 0 < variance < least:
            raise ValueError(
                f"bath_correlation is {variance:g}: for hidden temperatures and a bath at "
                f"{temperature:g}, use 0 or at least {least:g}, or else the method direct"
            )


def check_start(start: Start, method: str) -> None:
    if method == "hidden" and not is_local_equilibrium(start):
        raise ValueError(
            f"start is {start}: the method hidden needs an equilibrium start, or an empty one"
        )
