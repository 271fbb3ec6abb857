"""A run, and how its realisations are divided. Imports no compiler, so that planning is quick.

    pack < batch < task < shard < run

A pack fills the vector registers, a batch fills the cache, a task keeps a thread busy and a shard
keeps a job busy. Their sizes fix the order of every floating-point sum. They follow from the run
alone, so threads, cores and the number of realisations asked for change no bit.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from kmp._util.fingerprint import fingerprint
from kmp.model import Chain, Floats, Start, departures, is_local_equilibrium
from kmp.quantities import Grid, check_higher_moments

WIDTH = 16  # realisations in a pack
GROUPS = 64  # of the jackknife. Realisation n is in group n mod 64, and every batch begins at 0.

_FEWEST_TO_SCATTER = 8  # realisations, where their scatter gives the errors
_MAX_GROUPED = 40_000  # times x cells, at 3 kB each
_WIDEST_BATH = 1e4  # its variance over its temperature squared, which float32 still resolves
_NARROWEST_HIDDEN_BATH = 1e-12  # in the same units; below it, float32 biases a hidden run
MAX_SEED = 2**64 - 1
MAX_REALISATIONS = 10**12
MAX_EVENTS_PER_REALISATION = 1e13

# Costs are counted in events, each about a nanosecond.
_TASK_COST = 2e7
_SHARD_COST = 1.2e10
_GENERAL_COST = 4  # of an event that is not the paper's
_MERGE_COST = 2000  # per stored value: keeps the merging, in Python, a small part of a task


def _power_of_two_from(least: float) -> int:
    return 1 << (max(int(least), 1) - 1).bit_length()


def slices(whole: range, size: int) -> Iterator[range]:
    """Consecutive pieces of `whole`, all but the last of length `size`."""
    return (whole[at : at + size] for at in range(0, len(whole), size))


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
        if self.is_simulated and self.grouped > _MAX_GROUPED:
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
    def is_lone(self) -> bool:
        """Whether it is the paper's single cell, which has a kernel of its own."""
        return self.chain.cells == 1 and not self.is_general

    @cached_property
    def grid(self) -> Grid:
        measures = self.pairs, self.histogram, self.first_averaged, self.higher_moments
        return Grid(self.chain, self.start, np.array(self.times), *measures, self.method)

    @property
    def units(self) -> Floats:
        """What the kernel holds for each cell, over its temperature."""
        return np.ones(self.chain.cells) if self.grid.is_hidden else np.array(self.chain.nu, float)

    @property
    def bonds(self) -> int:
        """The bonds that fire: an isolated chain has none at its ends."""
        return self.chain.cells + (1 if self.chain.baths else -1)

    @property
    def events(self) -> float:
        """The mean number of events in one realisation."""
        return self.bonds * self.chain.rate * self.times[-1] if self.is_simulated else 0

    @property
    def observables(self) -> int:
        """Energies of the cells, then heats of the bonds, then the sum of those heats."""
        return 2 * self.chain.cells + 2

    @property
    def measured_pairs(self) -> int:
        return self.chain.cells * (self.chain.cells - 1) // 2 if self.pairs else 0

    @property
    def averages(self) -> int:
        """How many quantities are averaged over time."""
        return 0 if self.first_averaged is None else 4 * self.chain.cells + 1 + self.measured_pairs

    @property
    def grouped(self) -> int:
        """How many times and cells have sums for each group."""
        return len(self.times) * self.chain.cells * self.higher_moments

    @property
    def fewest(self) -> int:
        """The realisations that its errors need."""
        return _FEWEST_TO_SCATTER if self.averages or self.higher_moments else 2

    @property
    def values(self) -> int:
        """How many averages the run yields."""
        return len(self.times) * (self.observables + self.measured_pairs)

    @property
    def cost(self) -> float:
        """The work of one realisation."""
        events = self.events * (_GENERAL_COST if self.is_general else 1)
        return events + self.values / 3 + 10 * self.chain.cells

    @property
    def batch_size(self) -> int:
        return 1024 if self.is_lone else 128 if self.chain.cells <= 32 else 64

    @property
    def task_size(self) -> int:
        wanted = (_TASK_COST + _MERGE_COST * self.values) / self.cost
        return max(self.batch_size, _power_of_two_from(wanted))

    @property
    def shard_size(self) -> int:
        return max(self.task_size, _power_of_two_from(_SHARD_COST / self.cost))

    def shards(self, realisations: int) -> Iterator[range]:
        return slices(range(realisations), self.shard_size)
