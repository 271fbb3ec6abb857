"""A user's program, written against release 3. It must run unedited for good.

It uses every public name that the release added. `program.json` is what it printed under that
release, in the folder of the study beside it: measured values as their bits, exact ones as numbers.
`study/saved.npz` is what `Measurement.save` wrote there for the first of `RUNS`.
"""

import hashlib
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd

import kmp
from kmp import Chain, Start

OF_CELLS = (
    "temperature",
    "spread",
    "correlation",
    "skewness",
    "kurtosis",
    "correlation3",
    "correlation4",
)
TABLES = ("cells", "pairs", "bonds", "stationary", "offers", "cells_averaged", "pairs_averaged")
THEORY = ("_exact", "_degree0", "_degree2", "_series")

measured_bits = {}
exact_values = {}
layout = {}


def bits(*arrays):
    numbers = [float(x).hex() for array in arrays for x in np.ravel(array)]
    return hashlib.sha256(" ".join(numbers).encode()).hexdigest()[:16]


def all_bits(measured):
    found = []
    for part in (measured, measured.averaged):
        for name in OF_CELLS:
            found.append(bits(getattr(part, name), getattr(part.error, name)))
    return found


def note(name, value):
    exact_values[name] = np.nan_to_num(np.ravel(value)).tolist()[-3:]


# Hidden temperatures, on each path through the kernel.
BATHS = (0.5, 1.5)
WARM = Start.equilibrium(1.0)
EMPTY = Start.fixed(0)
RUNS = {
    "the paper's events": (Chain([1, 700, 2], BATHS, 3), EMPTY, [4, 30], 2000),
    "one cell": (Chain([5], BATHS, 5), WARM, [1, 4, 6], 70_000),
    "some pairs": (Chain([4, 9, 3], BATHS, 2, exchanged=3), WARM, [0, 4, 9], 3001),
    "modified baths": (Chain([2] * 3, BATHS, bath_correlation=(0.4, 0.01)), WARM, [4, 20], 5000),
    "isolated": (Chain([2, 3], None, 2), Start.equilibrium([3, 1]), [0, 4, 5], 999),
}
MORE = {"pairs": True, "average_from": 4, "higher_moments": True}
OPTIONS = {"seed": 3, "method": "hidden", "progress": False}
measurements = {}
for name, (chain, start, times, count) in RUNS.items():
    measured = kmp.simulate(chain, start, times, realisations=count, **MORE, **OPTIONS)
    hidden_temperatures = kmp.sample(chain, start, times, realisations=20, **OPTIONS)
    assert measured.method == "hidden"
    assert np.isnan(measured.heat).all()
    assert kmp.verify(measured)
    measurements[name] = measured
    measured_bits[name] = [*all_bits(measured), bits(hidden_temperatures)]
    note(f"{name}: in time", kmp.solve(chain, start, times, progress=False).correlation)
    note(f"{name}: stationary", kmp.stationary(chain, start, progress=False).correlation)

saved = kmp.Measurement.load("saved.npz")
assert saved.method == "hidden"
assert all_bits(saved) == all_bits(measurements["the paper's events"])
layout["saved"] = [list(saved.to_frame()), sorted(saved.to_xarray().coords)]

# The study's tables: hidden runs, a sweep over the methods, and theory alone.
for experiment in ("hidden", "every_method", "steady", "cooling"):
    tables = kmp.load(f"results/{experiment}")
    for table in TABLES:
        name = f"{experiment}: {table}"
        frame = getattr(tables, table)
        layout[name] = [len(frame), list(frame), frame["method"].unique().tolist()]
        columns = [column for column in frame if not column.endswith((*THEORY, "method"))]
        measured_bits[name] = bits(frame[columns].to_numpy(float, na_value=np.nan))
    note(f"{experiment}: pairs", tables.pairs["correlation_exact"])
    data = tables.to_xarray(compact=True)
    layout[f"{experiment}: xarray"] = [dict(data.sizes), sorted(data.data_vars)]
assert kmp.verify("results/hidden")

# Stationary states go wherever other results do.
states = [kmp.stationary(Chain([4] * cells, BATHS)) for cells in (3, 7)]
gathered = kmp.tabulate(states)
layout["stationary states"] = [list(gathered.pairs), list(states[0].to_frame("pairs_averaged"))]
note("stationary states", gathered.pairs_averaged["correlation_exact"])
drawn = {
    "curve": kmp.plots.curve(states, x="cells", y="correlation"),
    "methods": kmp.plots.curve("results/every_method", x="cell", y="spread", series="method"),
    "one method": kmp.plots.profile("results/every_method", method="hidden"),
    "contrast": kmp.plots.contrast("results/hidden", cell=0, partner=3),
    "size_scaling": kmp.plots.size_scaling("results/steady"),
}
layout["panels"] = {name: np.shape(panels) for name, panels in drawn.items()}

# The files that sum up a build.
statements = pd.read_csv("results/statements.csv").set_index("statement")
layout["statements"] = [list(statements), statements[["finding", "simulation"]].to_dict("index")]
claims = pd.read_csv("results/claims.csv").set_index("name").sort_index()
layout["claims"] = [list(claims), claims[["statement", "verdict"]].to_dict("index")]
layout["checksums"] = list(pd.read_csv("results/shard_checksums.csv"))
numbers = re.findall(r"kmpdefine\{(.*?)\}\{(\w+)\}", Path("results/numbers.tex").read_text())
layout["numbers"] = sorted(numbers)

print(json.dumps({"measured": measured_bits, "exact": exact_values, "layout": layout}))
