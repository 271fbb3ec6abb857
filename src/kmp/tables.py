"""An experiment's tables: made from measurements, saved by the pipeline, loaded for plotting."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from kmp.files import FORMAT, as_json, replacing, write_text
from kmp.model import Chain, Floats, Start
from kmp.results import Measurement, Solution, Stationary
from kmp.study.paths import DESCRIPTION, TABLES


class Values(NamedTuple):
    """One quantity of one run. Private."""

    measured: Floats
    error: Floats
    exact: Floats

    def at(self, *index: int | slice) -> Values:
        return Values(*(each[index] for each in self))

    def times(self, factor: float) -> Values:
        return Values(*(each * factor for each in self))


@dataclass(frozen=True, eq=False)
class RunTables:
    """The rows that belong to one run. Private."""

    nu: int | None  # the swept value
    chain: Chain
    start: Start
    realisations: int
    requested: int
    rows: dict[str, pd.DataFrame]

    @cached_property
    def times(self) -> Floats:
        return self.rows["cells"]["time"].unique()

    @property
    def has_pairs(self) -> bool:
        return len(self.rows["pairs"]) > len(self.rows["cells"])

    def values(self, quantity: str, exact: str = "exact") -> Values:
        """A quantity as arrays [time, the table's other keys]."""
        rows = next(rows for rows in self.rows.values() if quantity in rows)
        columns = quantity, f"{quantity}_error", f"{quantity}_{exact}"
        shape = (rows["time"].nunique(), -1) if len(rows) else (0, 0)
        return Values(*(rows[name].to_numpy(float).reshape(shape) for name in columns))

    def pair(self, i: int, j: int) -> int:
        """Where cells i and j are in the last axis of the correlation's values."""
        rows = self.rows["pairs"]
        return int(np.flatnonzero((rows["i"] == min(i, j)) & (rows["j"] == max(i, j)))[0])

    def correlation(self, i: int, j: int) -> Values:
        return self.values("correlation").at(slice(None), self.pair(i, j))

    def limit(self, quantity: str) -> Floats:
        """The exact stationary values, [cell]."""
        return self.rows["stationary"][f"{quantity}_exact"].to_numpy(float)


class Tables:
    """The tidy tables of one experiment, as pandas DataFrames. See `load` and `tabulate`.

    Attributes:
        cells: `temperature` and `spread` by nu, time and cell.
        pairs: `correlation` by nu, time and cells i <= j.
        bonds: `heat` by nu, time and bond.
        transport: `conductivity` by nu and time.
        stationary: The exact limits by nu and cell.
        offers: Moments of the pair energies by nu and cell, if a histogram was measured.
        histogram: Their distribution by nu, cell and bin, likewise.
    """

    cells: pd.DataFrame
    pairs: pd.DataFrame
    bonds: pd.DataFrame
    transport: pd.DataFrame
    stationary: pd.DataFrame
    offers: pd.DataFrame
    histogram: pd.DataFrame

    def __init__(self, runs: Iterable[RunTables]) -> None:
        self._runs = tuple(runs)
        for name in TABLES:
            setattr(self, name, pd.concat([r.rows[name] for r in self._runs], ignore_index=True))

    def _select(self, nu: int | Iterable[int] | None = None) -> list[RunTables]:
        """The runs with these values of nu, or all of them, in increasing order."""
        have = {run.nu: run for run in self._runs}
        wanted = list(have) if nu is None else np.ravel(nu).tolist()  # type: ignore[arg-type]
        if not wanted or not set(wanted) <= set(have):
            raise ValueError(f"nu is {nu!r}: choose among {list(have)}")
        return [have[each] for each in sorted(set(wanted), key=lambda each: each or 0)]

    def __repr__(self) -> str:
        first = self._runs[0]
        shape = f"{first.chain.cells} cells, {len(first.times)} times"
        return f"<Tables of {len(self._runs)} run(s): {shape}>"


def tabulate(*measurements: Measurement) -> Tables:
    """The tables that the pipeline would write for these runs, ready for `kmp.plots`.

    Give one measurement, or several of chains that have the same length and each their own nu.
    """
    from kmp.frames import exact_for
    from kmp.theory.solver import stationary

    nus = [each.chain.nu[0] if len(set(each.chain.nu)) == 1 else None for each in measurements]
    lengths = {each.chain.cells for each in measurements}
    if len(lengths) != 1 or len(set(nus)) < len(nus) or (None in nus and len(nus) > 1):
        raise ValueError("give one measurement, or several with equal lengths and different nu")
    return Tables(
        join(nu, m, exact_for(m), stationary(m.chain, m.start), m.realisations)
        for nu, m in zip(nus, measurements, strict=True)
    )


def join(
    nu: int | None, measured: Measurement, exact: Solution, steady: Stationary, requested: int
) -> RunTables:
    from kmp.frames import QUANTITIES, frame, offer_frames, stationary_frame

    rows = {name: frame(name, measured, exact) for name in QUANTITIES}
    rows |= offer_frames(measured, exact)
    rows = {name: each.assign(realisations_requested=requested) for name, each in rows.items()}
    rows["stationary"] = stationary_frame(steady)
    for each in rows.values():
        each["nu"] = pd.Series(nu, index=each.index, dtype="Int64")
    return RunTables(nu, measured.chain, measured.start, measured.realisations, requested, rows)


def save(tables: Tables, folder: Path) -> None:
    for name in TABLES:
        write_csv(folder / f"{name}.csv", getattr(tables, name))
    runs = [
        {
            "nu": run.nu,
            "chain": asdict(run.chain),
            "start": asdict(run.start),
            "realisations": run.realisations,
            "realisations_requested": run.requested,
        }
        for run in tables._runs
    ]
    write_text(folder / DESCRIPTION, as_json({"format": FORMAT, "runs": runs}))


def load(folder: str | PathLike[str]) -> Tables:
    """The tables of a finished experiment, from its folder: `kmp.load("results/chain")`."""
    folder = Path(folder)
    if not (folder / DESCRIPTION).is_file():
        raise FileNotFoundError(
            f"{folder} holds no finished experiment: give a folder such as results/chain, "
            "after building it with snakemake"
        )
    description = json.loads((folder / DESCRIPTION).read_text("utf-8"))
    if description["format"] != FORMAT:
        raise ValueError(f"{folder} has format {description['format']}, not {FORMAT}: upgrade kmp")
    tables = {name: read_csv(folder / f"{name}.csv") for name in TABLES}
    return Tables(
        RunTables(
            run["nu"],
            Chain(**run["chain"]),
            Start(**run["start"]),
            run["realisations"],
            run["realisations_requested"],
            {name: t[t["nu"].fillna(0) == (run["nu"] or 0)] for name, t in tables.items()},
        )
        for run in description["runs"]
    )


def write_csv(path: Path, rows: pd.DataFrame) -> None:
    with replacing(path) as stream:
        rows.to_csv(stream, index=False, lineterminator="\n")


def read_csv(path: Path) -> pd.DataFrame:
    """Floats come back exactly as written, and names such as "NA" or "007" stay names."""
    kinds = {"nu": "Int64", "experiment": str, "figure": str}
    return pd.read_csv(path, dtype=kinds, keep_default_na=False, na_values=[""])
