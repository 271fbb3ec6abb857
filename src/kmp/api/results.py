"""The results that `simulate`, `solve` and `stationary` return.

A result shows its quantities as arrays, and can lay them out as the workflow's CSV tables.
Boltzmann's constant is 1, so a temperature is an energy. A cell's *own correlation* of degree n is
the paper's gamma-tilde_{i:n}, which involves cell i alone (Eq. 28b for n = 2). The base class
`Quantities` turns the dict `_values` into attributes, such as `result.temperature`.

pandas and scipy are slow to load, so they are imported only when a table is asked for.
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
from kmp.api.attributes import MeasuredAverages, Quantities, arrays_of
from kmp.model import Chain, Floats, Start
from kmp.parameters import METHODS, Parameters, parameters_of
from kmp.quantities import AVERAGED, QUANTITIES, TABLES, Arrays, of_each_cell
from kmp.run import Run, Setup

if TYPE_CHECKING:
    from pandas import DataFrame

    from kmp.api.frames import Measured
    from kmp.theory.solver import Solver

# In a saved measurement, these come before the name of a quantity.
_VALUE_PREFIX = "value:"
_ERROR_PREFIX = "error:"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(Quantities):
    """What all three kinds of result have. `Measurement` overrides both properties."""

    @property
    def method(self) -> str:
        """How the result was made. It is "exact" for theory alone."""
        return "exact"

    @property
    def seed(self) -> int | None:
        """The seed of the simulation. It is None for theory alone, where nothing is random."""
        return None


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class InTime(Result):
    """A result with a time axis: the common part of `Measurement` and `Solution`."""

    chain: Chain
    start: Start
    times: Floats
    _setup: Setup

    def to_frame(self, table: str = "cells") -> DataFrame:
        """Lay this result out as one of the tables that the workflow writes.

        Args:
            table: "cells", "pairs", "bonds", "transport", "stationary", "offers", "histogram",
                "cells_averaged", "pairs_averaged" or "bonds_averaged". `kmp.Tables` describes
                each of them.

        Returns:
            A pandas DataFrame. It begins with `nu` and the columns that tell its rows apart, such
            as `time` and `cell`. Each quantity has a column of exact values, such as
            `spread_exact`. A measurement also has `spread` and `spread_error`, and solves the
            theory when a table is first asked for.

        Raises:
            ValueError: If there is no such table, or if it is one of averages and the result was
                made without `average_from`.
        """
        word("table", table, TABLES)
        if table.endswith(AVERAGED):
            self._require_averages()
        return _with_parameters(self._rows(table), self._setup)

    def to_xarray(self) -> Any:
        """Gather all the tables of this result into one xarray Dataset.

        Returns:
            A Dataset with a variable for each column of the tables, such as `temperature_exact`.
            Its dimensions are `time`, `cell`, `bond`, and `i` and `j` for pairs of cells. Averages
            and limits have `_averaged` or `_stationary` after the name of the quantity. Its
            `attrs` hold the `method` and any `seed`.

        Raises:
            ImportError: If the optional package xarray is not installed.
        """
        from kmp.api import datasets

        no_parameters: Parameters = {}
        dataset = datasets.on_a_grid([(no_parameters, tables_of(self))])
        if self._setup.is_hidden:
            dataset = dataset.assign_coords(method="hidden")
        return datasets.with_origin(dataset, method=self.method, seed=self.seed)

    @property
    def _exact(self) -> Arrays:
        """Theory's values. A `Measurement` overrides this, because its `_values` are measured."""
        return self._values

    @property
    def _measured(self) -> Measured | None:
        """The measured values and their errors, which only a `Measurement` has."""
        return None

    def _solver(self) -> Solver:
        from kmp.api import exact

        return exact.solver_for(self._setup)

    def _rows(self, table: str) -> DataFrame:
        from kmp.api import exact, frames

        if table == "stationary":
            return frames.frame_of_limits(exact.limits(self._solver()))
        return frames.frame(table, self._setup, self._exact, self._measured)

    def _require_averages(self) -> None:
        if self._setup.first_averaged is None:
            raise ValueError("this has no averages: give average_from to simulate or solve")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Solution(InTime):
    """The exact moments of a chain at a list of times, as `kmp.solve` returns them.

    The arrays are copies, so changing them does not affect the result's tables and plots. The
    attributes from `skewness` on exist only with `higher_moments`.

    Attributes:
        chain: The `Chain` that was solved.
        start: Its `Start`.
        times: The times of the solution, [time].
        temperature: The mean of energy/nu, in units of energy, [time, cell].
        spread: The standard deviation of energy/nu, in units of energy, [time, cell].
        correlation: Gamma-tilde of Eq. 28, in energy^2, [time, cell, cell]. It is symmetric, and
            NaN off the diagonal if `pairs` was False.
        heat: The mean energy that has crossed from left to right since time 0, [time, bond].
            Bond b is on the left of cell b.
        conductivity: The sum of `heat` over the bonds, divided by time * (T_left - T_right), in
            1/time, [time]. It is NaN where that divisor is 0.
        skewness: The skewness of a cell's energy, [time, cell]. It is NaN where the energy has no
            spread.
        kurtosis: The kurtosis of a cell's energy minus 3, [time, cell], with the same NaNs.
        correlation3: A cell's own correlation of degree 3, in energy^3, [time, cell].
        correlation4: A cell's own correlation of degree 4, in energy^4, [time, cell].
        heat_spread: The standard deviation of the heat, in units of energy, [time, bond].

    Examples:
        >>> import kmp
        >>> chain = kmp.Chain([4] * 3, baths=(0.5, 1.5))
        >>> exact = kmp.solve(chain, kmp.Start.fixed(1.0), times=[0, 10])
        >>> exact.correlation.shape
        (2, 3, 3)
        >>> exact.heat[-1].round(2).tolist()
        [-1.71, -0.79, -0.79, -1.71]
    """

    @cached_property
    def averaged(self) -> Quantities:
        """The exact means over the times from `average_from` on, with no time axis.

        Its attributes are `temperature` and `spread`, [cell], `correlation`, [cell, cell], and
        `current`, the heat that crosses rightwards in unit time, [bond]. `higher_moments` adds
        `skewness`, `kurtosis`, `correlation3` and `correlation4`, [cell], and
        `heat_variance_rate`, the growth of the heat's variance in unit time, [bond].

        Raises:
            ValueError: If the solution was made without `average_from`.
        """
        self._require_averages()
        return Quantities(_values=_averages_among(self._values))

    def __repr__(self) -> str:
        return f"<Solution of {self._setup.chain} at {len(self.times)} times>"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Measurement(InTime):
    """Averages over simulated realisations, with their errors, as `kmp.simulate` returns them.

    The arrays are copies, so changing them does not affect the result's tables, plots, checks or
    saved files. The attributes from `skewness` to `heat_spread` exist only with `higher_moments`.

    Attributes:
        chain: The `Chain` that was simulated.
        start: Its `Start`.
        times: The times of the measurements, [time].
        realisations: How many realisations were averaged.
        temperature: The mean of energy/nu, in units of energy, [time, cell].
        spread: The standard deviation of energy/nu, in units of energy, [time, cell].
        correlation: Gamma-tilde of Eq. 28, in energy^2, [time, cell, cell]. It is symmetric, and
            NaN off the diagonal unless `pairs` was True.
        heat: The mean energy that has crossed from left to right since time 0, [time, bond].
            Bond b is on the left of cell b.
        conductivity: The sum of `heat` over the bonds, divided by time * (T_left - T_right), in
            1/time, [time]. It is NaN where that divisor is 0. Its exact value is the same before
            the chain has relaxed as after, so it does not test the stationary current.
        skewness: The skewness of a cell's energy, [time, cell]. It is NaN where the energy has no
            spread.
        kurtosis: The kurtosis of a cell's energy minus 3, [time, cell], with the same NaNs.
        correlation3: A cell's own correlation of degree 3, in energy^3, [time, cell].
        correlation4: A cell's own correlation of degree 4, in energy^4, [time, cell].
        heat_spread: The standard deviation of the heat, in units of energy, [time, bond].
        offer: With `histogram`, the mean energy epsilon of one pair at the last time, [cell].
        offer_correlation: With `histogram`, <epsilon^2>/2 - <epsilon>^2, in energy^2, [cell].
        probability: With `histogram`, the share of epsilon in each bin, [cell, bin]. The bins'
            edges are in `to_frame("histogram")`.
        error: The standard error of each quantity, with the same axes: `error.temperature` and
            so on.

    Examples:
        >>> import kmp
        >>> chain = kmp.Chain([4] * 3, baths=(0.5, 1.5))
        >>> start = kmp.Start.fixed(1.0)
        >>> measured = kmp.simulate(chain, start, times=[0, 10], realisations=1000, seed=1)
        >>> print(f"{measured.spread[-1, 0]:.3f} +- {measured.error.spread[-1, 0]:.3f}")
        0.381 +- 0.012
        >>> list(measured.to_frame("bonds"))[:6]
        ['nu', 'time', 'bond', 'heat', 'heat_error', 'heat_exact']
    """

    realisations: int
    error: Quantities
    _seed: int

    @property
    def method(self) -> str:
        """How the chain was simulated, which is "direct" or "hidden".

        `kmp.simulate` explains both. With "hidden", the heat, current and conductivity are NaN,
        and so are the heat's fluctuations.
        """
        return self._setup.method

    @property
    def seed(self) -> int:
        """The seed that the simulation was given."""
        return self._seed

    @cached_property
    def averaged(self) -> MeasuredAverages:
        """The measured means over the times from `average_from` on, with no time axis.

        Its attributes are `temperature` and `spread`, [cell], `correlation`, [cell, cell], and
        `current`, the heat that crosses rightwards in unit time, [bond]. `higher_moments` adds
        `skewness`, `kurtosis`, `correlation3` and `correlation4`, [cell], and
        `heat_variance_rate`, the growth of the heat's variance in unit time, [bond]. Their
        standard errors are `averaged.error.temperature` and so on.

        Raises:
            ValueError: If the measurement was made without `average_from`.
        """
        self._require_averages()
        error = Quantities(_values=_averages_among(arrays_of(self.error)))
        return MeasuredAverages(_values=_averages_among(self._values), error=error)

    def save(self, path: str | PathLike[str]) -> None:
        """Write this measurement to an `.npz` file without pickles, for `kmp.load`.

        Args:
            path: The name of the file. No suffix is added, and an existing file is replaced.
        """
        setup = self._setup
        run = Run(
            chain=self.chain,
            start=self.start,
            times=tuple(setup.times),
            seed=self._seed,
            pairs=setup.pairs,
            histogram=setup.histogram,
            first_averaged=setup.first_averaged,
            higher_moments=setup.higher_moments,
            method=setup.method,
        )
        contents = {
            **_with_prefix(_VALUE_PREFIX, self._values),
            **_with_prefix(_ERROR_PREFIX, arrays_of(self.error)),
            "run": json.dumps(asdict(run)),
            "realisations": self.realisations,
        }
        checked_npz.write(path_of("path", path), "Measurement", contents)

    @staticmethod
    def load(path: str | PathLike[str]) -> Measurement:
        """Read a measurement from a file that `Measurement.save` wrote.

        Args:
            path: The name of the file.

        Returns:
            The `Measurement` that was saved, bit for bit.

        Raises:
            FileNotFoundError: If there is no such file.
            ValueError: If the file is of another kind, or has been cut short or altered.
        """
        try:
            stored = checked_npz.opened(path_of("path", path), "Measurement")
        except StudyError as error:
            raise ValueError(f"{error}. Give a file written by Measurement.save") from None
        fields = json.loads(str(stored["run"]))
        fields["chain"] = Chain(**fields["chain"])
        fields["start"] = Start(**fields["start"])
        return measurement(
            Run(**fields),
            realisations=int(stored["realisations"]),
            values=_stored_under(_VALUE_PREFIX, stored),
            errors=_stored_under(_ERROR_PREFIX, stored),
        )

    @cached_property
    def _exact(self) -> Arrays:
        from kmp.api import exact

        return exact.in_time(self._solver())

    @property
    def _measured(self) -> Measured:
        from kmp.api.frames import Measured

        return Measured(
            values=self._values,
            errors=arrays_of(self.error),
            realisations=self.realisations,
            requested=self.realisations,
        )

    def __repr__(self) -> str:
        details = f"{len(self.times)} times, {self.realisations:,} realisations"
        if self._setup.is_hidden:
            details += f", by {METHODS[self.method]}"
        return f"<Measurement of {self.chain} at {details}>"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Stationary(Result):
    """The exact state of a chain at infinite time, as `kmp.stationary` returns it.

    The arrays are copies, so changing them does not affect the result's tables and plots. The
    attributes from `skewness` on exist only with `higher_moments`.

    Attributes:
        chain: The `Chain` that was solved.
        temperature: The mean of energy/nu, in units of energy, [cell].
        spread: The standard deviation of energy/nu, in units of energy, [cell].
        correlation: Gamma-tilde of Eq. 28, in energy^2, [cell, cell].
        current: The mean energy that crosses from left to right in unit time, [bond]. Bond b is
            on the left of cell b.
        skewness: The skewness of a cell's energy, [cell].
        kurtosis: The kurtosis of a cell's energy minus 3, [cell].
        correlation3: A cell's own correlation of degree 3, in energy^3, [cell].
        correlation4: A cell's own correlation of degree 4, in energy^4, [cell].
        heat_variance_rate: The growth of the heat's variance, in energy^2/time, [bond].

    Examples:
        >>> import kmp
        >>> steady = kmp.stationary(kmp.Chain([4] * 3, baths=(0.5, 1.5)))
        >>> steady.current.round(3).tolist()
        [-0.125, -0.125, -0.125, -0.125]
        >>> list(steady.to_frame())
        ['nu', 'cell', 'temperature_exact', 'spread_exact', 'correlation_exact']
    """

    chain: Chain
    _setup: Setup

    def to_frame(self, table: str = "stationary") -> DataFrame:
        """Lay this state out as one of the tables that the workflow writes.

        Args:
            table: "stationary", which has one row for each cell, or another of the tables that
                `kmp.Tables` describes. The correlations of all pairs are in "pairs", and the
                currents in "bonds_averaged".

        Returns:
            A pandas DataFrame. It begins with `nu` and the columns that tell its rows apart, and
            has a column such as `spread_exact` for each quantity. Its `time`, if any, is infinite.

        Raises:
            ValueError: If there is no such table.
        """
        word("table", table, TABLES)
        return _with_parameters(self._rows(table), self._setup)

    def to_xarray(self) -> Any:
        """Gather the arrays of this state into one xarray Dataset.

        Returns:
            A Dataset with a variable such as `temperature_exact` for each quantity. Its dimensions
            are `cell`, `bond`, and `i` and `j` for pairs of cells.

        Raises:
            ImportError: If the optional package xarray is not installed.
        """
        from kmp.api import datasets

        dataset = datasets.without_time({name: self._copy_of(name) for name in self._values})
        return datasets.with_origin(dataset, method=self.method, seed=self.seed)

    def _rows(self, table: str) -> DataFrame:
        from kmp.api import exact, frames

        if table == "stationary":
            return frames.frame_of_limits(of_each_cell(self.chain, self._values))
        return frames.frame(table, self._setup, exact.at_infinite_time(self._setup, self._values))

    def __repr__(self) -> str:
        return f"<Stationary state of {self._setup.chain}>"


def measurement(run: Run, realisations: int, values: Arrays, errors: Arrays) -> Measurement:
    """Wrap the estimates from a run's realisations as a `Measurement`."""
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


# The next two are for the rest of kmp. They are not methods, to keep them out of the public API.


def setup_of(result: InTime | Stationary) -> Setup:
    """The chain, start, times and options that a result was made with."""
    return result._setup


def tables_of(result: InTime | Stationary) -> dict[str, DataFrame]:
    """All the tables of a result by their names, without the columns of its parameters."""
    return {table: result._rows(table) for table in TABLES}


def _with_parameters(rows: DataFrame, setup: Setup) -> DataFrame:
    from kmp.api import frames

    return frames.with_parameter_columns([rows], [parameters_of(setup.chain, setup.method)])


def _averages_among(arrays: Arrays) -> Arrays:
    """The averages over time, with `spread_averaged` renamed to `spread` and so on."""
    return {QUANTITIES[name].column: arrays[name] for name in arrays if name.endswith(AVERAGED)}


def _with_prefix(prefix: str, arrays: Arrays) -> Arrays:
    return {prefix + name: array for name, array in arrays.items()}


def _stored_under(prefix: str, stored: Any) -> Arrays:
    """Undo `_with_prefix`: keep the stored arrays that have the prefix, and remove it."""
    return {name.removeprefix(prefix): stored[name] for name in stored if name.startswith(prefix)}
