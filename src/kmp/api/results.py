"""What `simulate`, `solve` and `stationary` return. Boltzmann's constant is 1.

pandas and scipy load only when a frame is asked for.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from kmp.model import Chain, Floats, Start
from kmp.quantities import QUANTITIES, Arrays, of_each_cell, pair_indices
from kmp.simulation.work import Run

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Quantities:
    """Has an attribute for each quantity that it holds."""

    _values: Arrays

    def __getattr__(self, name: str) -> Floats:
        if name not in vars(self).get("_values", ()):  # there are none while it is being copied
            raise AttributeError(f"{type(self).__name__} has no attribute {name!r}")
        if QUANTITIES[name].table != "pairs":
            return self._values[name]
        values, cells = self._values[name], self.temperature.shape[-1]
        matrix = vars(self)[name] = np.full((*values.shape[:-1], cells, cells), np.nan)
        i, j = pair_indices(cells, pairs=values.shape[-1] > cells)
        matrix[..., i, j] = matrix[..., j, i] = values
        return matrix

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._values})

    def __repr__(self) -> str:
        return f"<{', '.join(self._values)}>"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Solution(Quantities):
    """Exact averages in time, with the attributes of a `Measurement` but no errors."""

    chain: Chain
    start: Start
    times: Floats

    def to_frame(self, table: str = "cells") -> DataFrame:
        """The keys and `_exact` columns of the table "cells", "pairs", "bonds" or "transport"."""
        from kmp.api import frames

        pairs = self._values["correlation"].shape[-1] > self.chain.cells
        grid = frames.Grid(self.chain, self.start, self.times, pairs)
        return frames.of_one_run(table, grid, self._values)

    def __repr__(self) -> str:
        return f"<Solution of {self.chain} at {len(self.times)} times>"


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
    _run: Run

    def to_frame(self, table: str = "cells") -> DataFrame:
        """The pipeline's table "cells", "pairs", "bonds" or "transport", with its exact columns."""
        from kmp.api import exact, frames

        measured = frames.Measured(self._values, self.error._values, *[self.realisations] * 2)
        grid = frames.Grid.of(self._run)
        return frames.of_one_run(table, grid, exact.in_time(self._run), measured)

    def __repr__(self) -> str:
        counts = f"{len(self.times)} times, {self.realisations:,} realisations"
        return f"<Measurement of {self.chain} at {counts}>"


def measurement(run: Run, realisations: int, values: Arrays, errors: Arrays) -> Measurement:
    return Measurement(
        chain=run.chain,
        start=run.start,
        times=np.array(run.times),
        realisations=realisations,
        error=Quantities(_values=errors),
        _values=values,
        _run=run,
    )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Stationary(Quantities):
    """The exact state at infinite time.

    Attributes:
        temperature: The mean of energy/nu, in units of energy, [cell].
        spread: The standard deviation of energy/nu, [cell].
        correlation: Gamma-tilde of Eq. 28, in energy^2, [cell, cell].
        current: The mean energy crossing from left to right in unit time, [bond].
    """

    chain: Chain

    def to_frame(self) -> DataFrame:
        """The pipeline's table "stationary": one row a cell."""
        from kmp.api import frames

        rows = frames.stationary(self.chain, of_each_cell(self.chain, self._values))
        return frames.keyed(rows, frames.key_of(self.chain))

    def __repr__(self) -> str:
        return f"<Stationary state of {self.chain}>"
