"""The columns of the tidy tables, where measured and exact values first meet. Private."""

from typing import Any

import numpy as np
import pandas as pd

from kmp.model import Chain, Floats
from kmp.results import Measurement, Quantities, Solution, Stationary, pair_indices
from kmp.theory.expansion import pair_energy_tail
from kmp.theory.solver import solve

QUANTITIES = {
    "cells": ("temperature", "spread"),
    "pairs": ("correlation",),
    "bonds": ("heat",),
    "transport": ("conductivity",),
}


def exact_for(measured: Measurement) -> Solution:
    return solve(measured.chain, measured.start, measured.times, pairs=measured._pairs)


def frame(table: str, measured: Measurement | None, exact: Solution) -> pd.DataFrame:
    if table not in QUANTITIES:
        raise ValueError(f"table is {table!r}: use one of {', '.join(QUANTITIES)}")
    cells = exact.chain.cells
    keys: dict[str, Any] = {
        "cells": {"cell": np.arange(cells)},
        "pairs": dict(zip("ij", pair_indices(cells, exact._pairs), strict=True)),
        "bonds": {"bond": np.arange(cells + 1)},
        "transport": {"rate": np.array([exact.chain.rate])},
    }[table]
    columns = {"time": exact.times[:, None], **keys}
    for name in QUANTITIES[table]:
        if measured is not None:
            columns[name] = _values(measured, name)
            columns[f"{name}_error"] = _values(measured.error, name)
        columns[f"{name}_exact"] = _values(exact, name)
    rows = _tidy(exact.chain, columns, measured)
    if table == "transport":
        return rows.dropna(subset="conductivity_exact", ignore_index=True)
    return rows


def stationary_frame(steady: Stationary) -> pd.DataFrame:
    columns = {
        "cell": np.arange(steady.chain.cells),
        "temperature_exact": steady.temperature,
        "spread_exact": steady.spread,
        "correlation_exact": np.diag(steady.correlation),
    }
    return _tidy(steady.chain, columns, None)


def offer_frames(measured: Measurement, exact: Solution) -> dict[str, pd.DataFrame]:
    """The tables "offers" and "histogram", which have no rows unless they were measured."""
    offers, chain = measured._offers, exact.chain
    cells = np.arange(chain.cells if offers else 0)
    i, j = pair_indices(chain.cells, exact._pairs)
    temperature, own = exact.temperature[-1, cells], exact._correlations[-1, i == j][cells]
    none = np.empty(0)
    mean, correlation = (offers.mean, offers.correlation) if offers else ((none, none),) * 2
    moments = {
        "time": exact.times[-1],
        "cell": cells,
        "offer": mean[0],
        "offer_error": mean[1],
        "offer_exact": temperature,
        "offer_correlation": correlation[0],
        "offer_correlation_error": correlation[1],
        "offer_correlation_exact": own,
    }

    edges, p = (offers.edges, offers.probability) if offers else (np.zeros(2), none[:, None])
    with np.errstate(all="ignore"):  # a cell at zero temperature has no such law: NaN
        laws = [pair_energy_tail(edges, temperature[:, None], g) for g in (0.0, own[:, None])]
    bins = {
        "time": exact.times[-1],
        "cell": cells[:, None],
        "lower": edges[:-1],
        "upper": edges[1:],
        "probability": p,
        "probability_error": np.sqrt(p * (1 - p) / (measured.realisations - 1)),
        "probability_degree0": -np.diff(laws[0]),
        "probability_degree2": -np.diff(laws[1]),
    }
    return {"offers": _tidy(chain, moments, measured), "histogram": _tidy(chain, bins, measured)}


def _values(result: Quantities, name: str) -> Floats:
    values = result._correlations if name == "correlation" else getattr(result, name)
    return values.reshape(len(values), -1)


def _tidy(chain: Chain, columns: dict[str, Any], measured: Measurement | None) -> pd.DataFrame:
    flat = [column.ravel() for column in np.broadcast_arrays(*columns.values())]
    rows = pd.DataFrame(dict(zip(columns, flat, strict=True)))
    nu = chain.nu[0] if len(set(chain.nu)) == 1 else None
    rows.insert(0, "nu", pd.Series(nu, index=rows.index, dtype="Int64"))
    if measured is not None:
        rows["realisations"] = rows["realisations_requested"] = measured.realisations
    return rows
