"""What a run is. Private.

A *run* is one chain, with one start and one list of sample times, simulated many times over. Each
of those repetitions is a *realisation*. Three classes describe a run, in growing detail:

- A `Setup` is the chain, its start, the times and what is measured. Theory needs no more.
- A `Run` adds the seed, and refuses what cannot be simulated.
- A `PlannedRun` is one of the runs that a config asks for. It adds the number of realisations.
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
from kmp.model import Chain, Floats, Start, differences_from_paper, hottest, is_local_equilibrium
from kmp.parameters import Parameters
from kmp.quantities import check_higher_moments

MAX_SEED = 2**64 - 1
MAX_REALISATIONS = 10**12
MAX_EVENTS_PER_REALISATION = 1e13

# Errors of averages over time and of higher moments come from the scatter between realisations.
# This is the fewest realisations that they may use.
_FEWEST_TO_SCATTER = 8
# The limit on (sample times * cells) with higher moments, which store 3 kB of sums for each.
_MAX_GROUPED = 40_000

# Limits on bath_correlation / temperature^2. The kernel (the compiled simulation) draws a bath's
# temperature in float32, which cannot resolve a distribution wider than the first limit. With the
# method "hidden", float32's rounding would bias one narrower than the second.
_WIDEST_BATH = 1e4
_NARROWEST_HIDDEN_BATH = 1e-12

# The histogram is of the energy of one pair of degrees of freedom, up to 8 * hottest temperature.
HISTOGRAM_BINS = 48
_BINS_PER_TEMPERATURE = 6


class Setup(NamedTuple):
    """A run without its seed. This decides which rows its tables have, and their exact values.

    Attributes:
        times: The sample times, at which the chain is measured. A stationary state has one, which
            is infinite.
        pairs: Whether the correlations between different cells are kept.
        histogram: Whether the histogram of the energy of one pair of degrees of freedom is kept.
        first_averaged: The index in `times` at which the averages over time begin, or None.
        higher_moments: Whether the moments of degrees 3 and 4 and the heat's spread are kept.
        method: "direct" simulates the paper's energies. "hidden" writes each energy as a hidden
            temperature times a Gamma(nu) variate, and simulates only those temperatures
            (docs/model.md). "exact" is theory alone.
    """

    chain: Chain
    start: Start
    times: Floats
    pairs: bool
    histogram: bool = False
    first_averaged: int | None = None
    higher_moments: bool = False
    method: str = "direct"

    @property
    def is_hidden(self) -> bool:
        return self.method == "hidden"

    @property
    def is_stationary(self) -> bool:
        """Whether it asks for the stationary state, which is marked by an infinite sample time."""
        return bool(np.isinf(self.times[-1:]).any())


@dataclass(frozen=True)
class Run:
    """A setup with a seed, which together fix every realisation. `Setup` explains the fields.

    A saved measurement stores these fields by name, so the names must stay.
    """

    chain: Chain
    start: Start
    times: tuple[float, ...] = field(repr=False)
    seed: int
    pairs: bool = False
    histogram: bool = False
    first_averaged: int | None = None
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
        """Refuse higher moments of more cells or sample times than the memory can hold."""
        check_higher_moments(self.chain, self.higher_moments)
        if self.is_simulated and self.grouped_count > _MAX_GROUPED:
            raise ValueError(
                f"higher moments of {self.chain.cells} cells are measured at up to "
                f"{_MAX_GROUPED // self.chain.cells:,} times, and this run has "
                f"{len(self.times):,}: take fewer, or do without higher_moments"
            )

    @cached_property
    def key(self) -> str:
        """The hash that seeds the run's random numbers. It does not depend on what is measured.

        Stored results are found by this key, so the keys of existing runs must not change. Add a
        new parameter to the hash only when it differs from its default.
        """
        chain = self.chain
        parts: list[object] = [
            chain.nu,
            chain.baths,
            chain.rate,
            self.start.kind,
            self.start.temperatures(chain).tolist(),
            self.times,
            self.seed,
        ]
        parts.extend(differences_from_paper(chain).items())
        if self.method != "direct":
            parts.append(self.method)
        return fingerprint(parts)

    @property
    def is_simulated(self) -> bool:
        return self.method != "exact"

    @property
    def is_general(self) -> bool:
        """Whether it goes beyond the paper's model, with exchanged > 1 or a bath_correlation."""
        return bool(differences_from_paper(self.chain))

    @property
    def is_single_cell(self) -> bool:
        """Whether it is one cell of the paper's model, which has a faster kernel of its own."""
        return self.chain.cells == 1 and not self.is_general

    @cached_property
    def setup(self) -> Setup:
        return Setup(
            chain=self.chain,
            start=self.start,
            times=np.array(self.times),
            pairs=self.pairs,
            histogram=self.histogram,
            first_averaged=self.first_averaged,
            higher_moments=self.higher_moments,
            method=self.method,
        )

    @property
    def units(self) -> Floats:
        """The divisors that turn the kernel's value for each cell into a temperature, [cell].

        A direct run holds energies, and a hidden one holds temperatures already.
        """
        if self.setup.is_hidden:
            return np.ones(self.chain.cells)
        return np.array(self.chain.nu, float)

    @property
    def bonds(self) -> int:
        """How many bonds exchange energy. An isolated chain has no bonds at its ends."""
        if self.chain.baths is None:
            return self.chain.cells - 1
        return self.chain.cells + 1

    @property
    def events(self) -> float:
        """The mean number of events (exchanges of energy across a bond) in one realisation."""
        if not self.is_simulated:
            return 0
        return self.bonds * self.chain.rate * self.times[-1]

    @property
    def observable_count(self) -> int:
        """How many numbers the kernel reads from a realisation at each sample time.

        They are the cells' energies, then the heat through each bond, then the sum of those heats.
        Here there are always cells + 1 bonds: an isolated chain's idle end bonds count too.
        """
        cells = self.chain.cells
        return cells + (cells + 1) + 1

    @property
    def pair_count(self) -> int:
        """How many pairs of different cells have their correlation measured."""
        if not self.pairs:
            return 0
        return self.chain.cells * (self.chain.cells - 1) // 2

    @property
    def average_count(self) -> int:
        """How many quantities are averaged over time.

        Each cell has a temperature, a spread and a correlation with itself. Each of the cells + 1
        bonds has a current, and each measured pair of cells has a correlation.
        """
        if self.first_averaged is None:
            return 0
        cells = self.chain.cells
        return 3 * cells + (cells + 1) + self.pair_count

    @property
    def grouped_count(self) -> int:
        """The product (sample times * cells) if higher moments are measured, and otherwise 0.

        Their errors come from a jackknife, which leaves out one group of realisations at a time. So
        each time and cell needs separate sums for each group.
        """
        if not self.higher_moments:
            return 0
        return len(self.times) * self.chain.cells

    @property
    def fewest_realisations(self) -> int:
        """The fewest realisations from which the run's errors can be estimated."""
        if self.first_averaged is not None or self.higher_moments:
            return _FEWEST_TO_SCATTER
        return 2

    @property
    def value_count(self) -> int:
        """How many means over the realisations the run yields, at all its sample times."""
        return len(self.times) * (self.observable_count + self.pair_count)


@dataclass(frozen=True)
class PlannedRun:
    """One of the runs of an experiment in a config.

    Attributes:
        parameters: The values that tell it from the experiment's other runs, such as its nu.
        realisations: How many are simulated. This is 0 for theory alone.
        requested: How many the config asked for, before its `max_events` capped them.
    """

    parameters: Parameters
    run: Run
    realisations: int
    requested: int

    @property
    def setup(self) -> Setup:
        return self.run.setup

    def exceeds(self, max_events: float | None) -> bool:
        """Whether even the fewest realisations that give an error bar would exceed max_events."""
        if not max_events or self.run.events == 0:
            return False
        return max_events / self.run.events < self.run.fewest_realisations

    @property
    def rows(self) -> int:
        """About how many rows the run adds to its experiment's tables."""
        cells = self.run.chain.cells
        own_correlations = len(self.run.times) * cells
        bins = cells * HISTOGRAM_BINS if self.run.histogram else 0
        return self.run.value_count + own_correlations + bins


def sample_times(times: ArrayLike) -> Floats:
    """Read a caller's sample times into a new array, or raise a ValueError."""
    times = plain("times", times)
    refusal = f"times is {shown(times)}: give a list of finite, increasing times, none below 0"
    try:
        array = np.array(times, dtype=float) + 0.0  # turns -0.0 into 0.0, for the run's hash
    except (TypeError, ValueError, OverflowError):
        raise ValueError(refusal) from None
    if array.ndim != 1 or array.size == 0:
        raise ValueError(refusal)

    # The bound is squared because a first sample time may be far below the shortest duration.
    is_in_range = (array == 0) | ((array >= SMALLEST**2) & (array <= LARGEST))
    if not is_in_range.all() or np.any(np.diff(array) <= 0):
        raise ValueError(refusal)
    return array


def first_averaged(times: Sequence[float] | Floats, average_from: object) -> int | None:
    """The index of the first sample time at or after `average_from`, or None if that is None."""
    if average_from is None:
        return None
    begin = magnitude("average_from", average_from, or_zero=True)
    first = int(np.searchsorted(times, begin * (1 - 1e-9)))  # allows for rounding in the times
    if len(times) - first < 2:
        raise ValueError(
            f"an average from {begin:g} needs two sample times or more, and they end at "
            f"{times[-1]:g}: lower average_from, or take more samples"
        )
    return first


def bin_edges(chain: Chain, start: Start) -> Floats:
    """The bins' edges, for the histogram of the energy of one pair of degrees of freedom.

    They depend only on the start and the baths, so that no prediction enters the measurement.
    """
    scale = hottest(chain, start)
    if scale == 0:  # nothing has any energy, so any width will do
        scale = 1
    width = scale / _BINS_PER_TEMPERATURE
    return width * np.arange(HISTOGRAM_BINS + 1, dtype=float)


def check_baths(chain: Chain) -> None:
    """Refuse a bath whose temperature varies too widely to be simulated."""
    if chain.baths is None:
        return
    for temperature, variance in zip(chain.baths, chain.bath_correlation, strict=True):
        most = _WIDEST_BATH * temperature**2
        if variance > most:
            raise ValueError(
                f"bath_correlation is {variance:g}: to simulate a bath at {temperature:g}, use at "
                f"most {most:g}"
            )


def check_hidden_baths(chain: Chain) -> None:
    """Refuse a bath_correlation so small that the method "hidden" would measure rounding errors.

    A `Run` does not check this itself, because a saved measurement with such a bath must load.
    """
    if chain.baths is None:
        return
    for temperature, variance in zip(chain.baths, chain.bath_correlation, strict=True):
        # This is rounded as the message prints it, so that the advised value is accepted.
        least = float(f"{_NARROWEST_HIDDEN_BATH * temperature**2:g}")
        if 0 < variance < least:
            raise ValueError(
                f"bath_correlation is {variance:g}: for hidden temperatures and a bath at "
                f"{temperature:g}, use 0 or at least {least:g}, or else the method direct"
            )


def check_start(start: Start, method: str) -> None:
    """Refuse the method "hidden" unless each cell starts in equilibrium, or all start empty."""
    if method == "hidden" and not is_local_equilibrium(start):
        raise ValueError(
            f"start is {start}: the method hidden needs an equilibrium start, or an empty one"
        )
