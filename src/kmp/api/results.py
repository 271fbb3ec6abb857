"""What `simulate`, `solve` and `stationary` return. Boltzmann's constant is 1.

pandas and scipy load only when a frame is asked for.
"""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from kmp._util import checked_npz
from kmp._util.arguments import path_of, word
from kmp._util.errors import StudyError
from kmp.model import Chain, Floats, Start
from kmp.parameters import METHODS, parameters_of
from kmp.quantities import AVERAGED, QUANTITIES, TABLES, Arrays, of_each_cell, pair_indices
from kmp.run import Run, Setup

if TYPE_CHECKING:
    from pandas import DataFrame

    from kmp.api.frames import Measured
    from kmp.theory.solver import Solver


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Quantities:
    """Has an attribute for each quantity that it holds."""

    _values: Arrays

    def __getattr__(self, name: str) -> Floats:
        if name not in self._names():
            raise AttributeError(f"{type(self).__name__} has no attribute {name!r}")
        # The caller may change this array in place. Tables, plots and checks do not read it.
        vars(self)[name] = self._copy_of(name)
        return vars(self)[name]

    def _copy_of(self, name: str) -> Floats:
        """A new array of one quantity. The correlations of pairs become a symmetric matrix."""
        values = self._values[name]
        if QUANTITIES[name].table != "pairs":
            return values.copy()
        cells = self._values["temperature"].shape[-1]
        matrix = np.full((*values.shape[:-1], cells, cells), np.nan)
        i, j = pair_indices(cells, pairs=values.shape[-1] > cells)
        matrix[..., i, j] = matrix[..., j, i] = values
        return matrix

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._names()})

    def __repr__(self) -> str:
        return f"<{', '.join(self._names())}>"

    def _names(self) -> list[str]:
        held = vars(self).get("_values", ())  # none while it is being copied
        return [name for name in held if not name.endswith(AVERAGED)]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MeasuredAverages(Quantities):
    error: Quantities


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class InTime(Quantities):
    """What a `Measurement` and a `Solution` share."""

    chain: Chain
    start: Start
    times: Floats
    _setup: Setup

    def to_frame(self, table: str = "cells") -> DataFrame:
        """One of the pipeline's tables, such as "cells", "pairs", "bonds" or "cells_averaged"."""
        from kmp.api import frames

        if word("table", table, TABLES).endswith(AVERAGED):
            self._averages(self._values)
        return frames.with_parameter_columns(
            [self._rows(table)], [parameters_of(self._setup.chain, self._setup.method)]
        )

    def to_xarray(self) -> Any:
        """All the tables as one Dataset. This needs the extra `xarray`."""
        from kmp.api.datasets import dataset

        found = dataset([({}, {table: self._rows(table) for table in TABLES})])
        return found.assign_coords(method="hidden") if self._setup.is_hidden else found

    @property
    def _exact(self) -> Arrays:
        return self._values

    @property
    def _measured(self) -> Measured | None:
        return None

    def _solver(self) -> Solver:
        from kmp.theory.event import event_of
        from kmp.theory.solver import Solver

        return Solver(self._setup, event_of(self._setup.chain))

    def _rows(self, table: str) -> DataFrame:
        from kmp.api import exact, frames

        if table == "stationary":
            return frames.stationary(exact.limits(self._solver()))
        return frames.frame(table, self._setup, self._exact, self._measured)

    def _averages(self, values: Arrays) -> Arrays:
        if self._setup.first_averaged is None:
            raise ValueError("this has no averages: give average_from to simulate or solve")
        return {QUANTITIES[name].column: values[name] for name in values if name.endswith(AVERAGED)}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Solution(InTime):
    """Exact averages in time, with the attributes of a `Measurement` but no errors."""

    @cached_property
    def averaged(self) -> Quantities:
        """The means over the times from `average_from` on."""
        return Quantities(_values=self._averages(self._values))

    def __repr__(self) -> str:
        return f"<Solution of {self._setup.chain} at {len(self.times)} times>"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Measurement(InTime):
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
            It is the same in any state, so it is no test of the stationary current.
        skewness, kurtosis: With `higher_moments`, those of a cell's energy, [time, cell]. The
            kurtosis is the excess over a normal law's. NaN where the energy has no spread.
        correlation3, correlation4: Likewise, a cell's own correlations of those degrees, in those
            powers of energy, [time, cell].
        heat_spread: Likewise, the standard deviation of the heat, [time, bond].
        error: The standard error of each of the above: `error.temperature` and so on.
    """

    realisations: int
    error: Quantities
    _seed: int

    @property
    def method(self) -> str:
        """Either "direct" or "hidden". The latter has NaN for the heat and all made from it."""
        return self._setup.method

    @cached_property
    def averaged(self) -> MeasuredAverages:
        """Means over the times from `average_from` on, with no time axis, and their `error`.

        They are `temperature`, `spread`, `correlation` and each bond's `current`. `higher_moments`
        adds its four of each cell, and each bond's `heat_variance_rate`.
        """
        error = Quantities(_values=self._averages(self.error._values))
        return MeasuredAverages(_values=self._averages(self._values), error=error)

    def save(self, path: str | PathLike[str]) -> None:
        """Write an `.npz` file without pickles, under exactly this name."""
        run = Run(self.chain, self.start, tuple(self._setup.times), self._seed, *self._setup[3:])
        arrays = {f"value:{name}": each for name, each in self._values.items()}
        arrays |= {f"error:{name}": each for name, each in self.error._values.items()}
        about = {"run": json.dumps(asdict(run)), "realisations": self.realisations}
        checked_npz.write(path_of("path", path), "Measurement", arrays | about)

    @staticmethod
    def load(path: str | PathLike[str]) -> Measurement:
        """What `save` wrote, bit for bit."""
        try:
            stored = checked_npz.opened(path_of("path", path), "Measurement")
        except StudyError as error:
            raise ValueError(f"{error}. Give a file written by Measurement.save") from None
        run = json.loads(str(stored["run"]))
        run |= {"chain": Chain(**run["chain"]), "start": Start(**run["start"])}
        values, errors = (
            {name.removeprefix(kind): stored[name] for name in stored if name.startswith(kind)}
            for kind in ("value:", "error:")
        )
        return measurement(Run(**run), int(stored["realisations"]), values, errors)

    @cached_property
    def _exact(self) -> Arrays:
        from kmp.api import exact

        return exact.in_time(self._solver())

    @property
    def _measured(self) -> Measured:
        from kmp.api.frames import Measured

        return Measured(self._values, self.error._values, self.realisations, self.realisations)

    def __repr__(self) -> str:
        counts = f"{len(self.times)} times, {self.realisations:,} realisations"
        how = f", by {METHODS[self.method]}" * self._setup.is_hidden
        return f"<Measurement of {self.chain} at {counts}{how}>"


def measurement(run: Run, realisations: int, values: Arrays, errors: Arrays) -> Measurement:
    return Measurement(
        chain=run.chain,
        start=run.start,
        times=np.array(run.times),
        realisations=realisations,
        error=Quantities(_values=errors),
        _values=values,
        _setup=run.setup,
        _seed=run.seed,
    )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Stationary(Quantities):
    """The exact state at infinite time.

    Attributes:
        temperature: The mean of energy/nu, in units of energy, [cell].
        spread: The standard deviation of energy/nu, [cell].
        correlation: Gamma-tilde of Eq. 28, in energy^2, [cell, cell].
        current: The mean energy crossing from left to right in unit time, [bond].
        skewness, kurtosis, correlation3, correlation4: With `higher_moments`, [cell].
        heat_variance_rate: Likewise, the growth of the heat's variance in unit time, [bond].
    """

    chain: Chain
    _setup: Setup

    def to_frame(self, table: str = "stationary") -> DataFrame:
        """One of the pipeline's tables, at an infinite time. The usual one has one row a cell."""
        from kmp.api import frames

        rows = self._rows(word("table", table, TABLES))
        return frames.with_parameter_columns(
            [rows], [parameters_of(self._setup.chain, self._setup.method)]
        )

    def _rows(self, table: str) -> DataFrame:
        from kmp.api import exact, frames

        if table == "stationary":
            return frames.stationary(of_each_cell(self.chain, self._values))
        return frames.frame(table, self._setup, exact.at_infinite_time(self._setup, self._values))

    def to_xarray(self) -> Any:
        """Its attributes as a Dataset. This needs the extra `xarray`."""
        from kmp.api.datasets import without_time

        return without_time({name: self._copy_of(name) for name in self._values})

    def __repr__(self) -> str:
        return f"<Stationary state of {self._setup.chain}>"
