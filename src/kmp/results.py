"""What `simulate`, `solve` and `stationary` return. Boltzmann's constant is 1."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from kmp.model import Chain, Floats, Start

if TYPE_CHECKING:
    from pandas import DataFrame


def pair_indices(cells: int, pairs: bool) -> tuple[NDArray[np.intp], ...]:
    """The i and j of the correlations that are kept: i <= j, or only i = j."""
    return np.triu_indices(cells) if pairs else np.diag_indices(cells)


def conductivity(chain: Chain, times: Floats, heat_of_all_bonds: Floats) -> Floats:
    """The heat through all bonds together, per unit time and unit temperature difference.

    Under Fourier's law the local differences add up to the baths' at every instant, so this is
    the conductivity whatever the start, with no wait for the stationary state.
    """
    left, right = chain.baths or (0, 0)
    drive = (left - right) * times
    return heat_of_all_bonds / np.where(drive == 0, np.nan, drive)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class _Cells:
    temperature: Floats
    spread: Floats
    _correlations: Floats  # [..., entry], in the order of `pair_indices`

    @property
    def _pairs(self) -> bool:
        return self._correlations.shape[-1] > self.temperature.shape[-1]

    @cached_property
    def correlation(self) -> Floats:
        """Gamma-tilde of Eq. 28 in energy^2, [..., cell, cell]. NaN for pairs not asked for."""
        cells = self.temperature.shape[-1]
        matrix = np.full((*self.temperature.shape, cells), np.nan)
        i, j = pair_indices(cells, self._pairs)
        matrix[..., i, j] = matrix[..., j, i] = self._correlations
        return matrix


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Quantities(_Cells):
    """The quantities of a `Measurement`, and also the shape of its standard errors."""

    heat: Floats
    conductivity: Floats

    def __repr__(self) -> str:
        return "<temperature, spread, correlation, heat, conductivity>"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Solution(Quantities):
    """Exact averages in time, with the attributes of a `Measurement` but no errors."""

    chain: Chain
    start: Start
    times: Floats

    def to_frame(self, table: str = "cells") -> DataFrame:
        """The keys and `_exact` columns of the table "cells", "pairs", "bonds" or "transport"."""
        from kmp.frames import frame

        return frame(table, None, self)

    def __repr__(self) -> str:
        return f"<Solution of {self.chain} at {len(self.times)} times>"


@dataclass(frozen=True, eq=False)
class Offers:
    """The pair energies that the cells bring to an exchange at the last time. Private."""

    mean: tuple[Floats, Floats]  # value and error, [cell]
    correlation: tuple[Floats, Floats]  # the left side of Eq. 28b
    edges: Floats  # [bin + 1]
    probability: Floats  # [cell, bin]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Measurement(Quantities):
    """Averages over realisations.

    Attributes:
        temperature: The mean of energy/nu, in units of energy, [time, cell].
        spread: The standard deviation of energy/nu, [time, cell].
        correlation: Gamma-tilde of Eq. 28, in energy^2, [time, cell, cell]. Symmetric; NaN off
            the diagonal unless pairs were measured.
        heat: The mean energy that has crossed from left to right since time 0, [time, bond].
            Bond b is on the left of cell b.
        conductivity: The sum of `heat` over the bonds, divided by the time and by the left bath's
            temperature less the right one's, in 1/time, [time]. NaN where that divides by 0.
        error: The standard error of each of the above: `error.temperature` and so on.
    """

    chain: Chain
    start: Start
    times: Floats
    realisations: int
    error: Quantities
    _offers: Offers | None = None

    def to_frame(self, table: str = "cells") -> DataFrame:
        """The pipeline's table "cells", "pairs", "bonds" or "transport", with its exact columns."""
        from kmp.frames import exact_for, frame

        return frame(table, self, exact_for(self))

    def __repr__(self) -> str:
        counts = f"{len(self.times)} times, {self.realisations:,} realisations"
        return f"<Measurement of {self.chain} at {counts}>"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Stationary(_Cells):
    """The exact state at infinite time.

    Attributes:
        temperature: The mean of energy/nu, in units of energy, [cell].
        spread: The standard deviation of energy/nu, [cell].
        correlation: Gamma-tilde of Eq. 28, in energy^2, [cell, cell].
        current: The mean energy crossing from left to right in unit time, [bond].
    """

    chain: Chain
    current: Floats

    def to_frame(self) -> DataFrame:
        """The pipeline's table "stationary": one row a cell."""
        from kmp.frames import stationary_frame

        return stationary_frame(self)

    def __repr__(self) -> str:
        return f"<Stationary state of {self.chain}>"
