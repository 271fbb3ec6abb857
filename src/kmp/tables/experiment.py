"""The public class `Tables`, which holds the tables of all the runs of one experiment.

A *run* is one chain with one start, list of times, method and seed. An *experiment* is a set of
runs that differ in their parameters, such as one run for each nu.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from kmp._util.arguments import flag, shown
from kmp.api import datasets, frames
from kmp.tables.runs import RunTables


class Tables:
    """The tables of a set of runs, as pandas DataFrames. Make them with `tabulate` or `load`.

    The tables are the attributes `cells`, `pairs`, `bonds`, `transport`, `stationary`, `offers`,
    `histogram`, `cells_averaged`, `pairs_averaged` and `bonds_averaged`.

    Each table begins with the column `nu`, and with any other parameter in which the runs differ.
    Then come the columns that tell a run's rows apart, such as `time` and `cell`. A quantity such
    as the spread has the columns `spread`, `spread_error` and `spread_exact`. Results of `solve`
    and `stationary` have only `spread_exact`. A table of something that was not measured has no
    rows.

    Examples:
        >>> import kmp
        >>> chains = [kmp.Chain([nu] * 3, baths=(0.5, 1.5)) for nu in (1, 4)]
        >>> tables = kmp.tabulate(kmp.stationary(chain) for chain in chains)
        >>> centre = tables.stationary.query("cell == 1")
        >>> centre["nu"].tolist()
        [1, 4]
        >>> centre["spread_exact"].round(3).tolist()
        [1.067, 0.522]
    """

    def __init__(self, runs: Iterable[RunTables]) -> None:
        self._runs = tuple(runs) if np.iterable(runs) else ()
        if not self._runs or not all(isinstance(run, RunTables) for run in self._runs):
            raise TypeError(f"runs is {shown(runs)}: make Tables with kmp.tabulate or kmp.load")

    @property
    def seed(self) -> int | tuple[int, ...] | None:
        """The seed of the simulated runs, or a tuple of their seeds if they differ.

        It is None for theory alone, and for a folder that has not been built since release 3.
        """
        return _one_or_several([run.seed for run in self._runs if run.seed is not None])

    @property
    def method(self) -> str | tuple[str, ...]:
        """The runs' method, "direct", "hidden" or "exact", or a tuple if they differ."""
        methods = [run.setup.method if run.realisations else "exact" for run in self._runs]
        return _one_or_several(methods)

    @cached_property
    def cells(self) -> pd.DataFrame:
        """The `temperature` and `spread` by time and cell, and any higher moments of the cells."""
        return self._joined("cells")

    @cached_property
    def pairs(self) -> pd.DataFrame:
        """The `correlation` of cells i <= j at each time. With `pairs=False` it has only i = j."""
        return self._joined("pairs")

    @cached_property
    def bonds(self) -> pd.DataFrame:
        """The `heat` that has crossed rightwards, by time and bond. Bond b is left of cell b."""
        return self._joined("bonds")

    @cached_property
    def transport(self) -> pd.DataFrame:
        """The `conductivity` by time, for the runs whose baths differ in temperature."""
        return self._joined("transport")

    @cached_property
    def stationary(self) -> pd.DataFrame:
        """Each cell's exact temperature, spread and correlation with itself at infinite time."""
        return self._joined("stationary")

    @cached_property
    def offers(self) -> pd.DataFrame:
        """Moments of epsilon by cell at the last time, if a histogram was measured.

        Epsilon is the energy of one pair of degrees of freedom, which a cell offers in an exchange.
        """
        return self._joined("offers")

    @cached_property
    def histogram(self) -> pd.DataFrame:
        """The `probability` of epsilon (see `offers`) by cell and bin, if it was measured."""
        return self._joined("histogram")

    @cached_property
    def cells_averaged(self) -> pd.DataFrame:
        """The `temperature` and `spread` by cell, averaged over the times from `average_from`."""
        return self._joined("cells_averaged")

    @cached_property
    def pairs_averaged(self) -> pd.DataFrame:
        """The `correlation` of cells i <= j, averaged over the times from `average_from`."""
        return self._joined("pairs_averaged")

    @cached_property
    def bonds_averaged(self) -> pd.DataFrame:
        """The rightward `current` by bond, averaged over the times from `average_from`."""
        return self._joined("bonds_averaged")

    def to_xarray(self, *, compact: bool = False) -> Any:
        """Gather all the tables into one xarray Dataset.

        Args:
            compact: By default `nu` and each other parameter of the runs is a dimension. With
                True there is one dimension, `run`, and the parameters are its coordinates. That
                saves memory if few combinations of the parameters' values were run.

        Returns:
            A Dataset with a variable for each column of the tables. Averages and limits have
            `_averaged` or `_stationary` after the name of the quantity. If the runs have different
            times, the dimension `sample` numbers them, and `time` is a coordinate. Its `attrs`
            hold the `method` and any `seed`.

        Raises:
            ImportError: If the optional package xarray is not installed.

        Warns:
            UserWarning: If at most half of those combinations were run, and the Dataset takes over
                100 MB.
        """
        runs = [(run.parameters, run.rows) for run in self._runs]
        lay_out = datasets.along_runs if flag("compact", compact) else datasets.on_a_grid
        return datasets.with_origin(lay_out(runs), method=self.method, seed=self.seed)

    def _joined(self, table: str) -> pd.DataFrame:
        return frames.with_parameter_columns(
            frames=[run.rows[table] for run in self._runs],
            parameters=[run.parameters for run in self._runs],
        )

    def __repr__(self) -> str:
        shortest = min(run.chain.cells for run in self._runs)
        longest = max(run.chain.cells for run in self._runs)
        cells = str(shortest) if shortest == longest else f"{shortest} to {longest}"
        times = len(self._runs[0].times)
        return f"<Tables of {len(self._runs)} run(s): {cells} cells, {times} times>"


def _one_or_several(values: list[Any]) -> Any:
    """The one value that all have, or else a tuple of the distinct ones. It is None for none."""
    distinct = tuple(dict.fromkeys(values))
    if len(distinct) > 1:
        return distinct
    return distinct[0] if distinct else None


def runs_of(tables: Tables) -> tuple[RunTables, ...]:
    """The tables of each run. This is not a method, to keep it out of the public API."""
    return tables._runs
