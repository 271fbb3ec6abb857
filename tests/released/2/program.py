"""A user's program, written against release 2. It must run unedited for good.

It uses every public name that the release added. `program.json` is what it printed under that
release, in the folder of the study beside it: measured values as their bits, exact ones as numbers.
`study/saved.npz` is what `Measurement.save` wrote there for the first of `RUNS`.
"""

import hashlib
import json
import re
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import kmp
from kmp import Chain, Start, theory

SHAPE = ("skewness", "kurtosis", "correlation3", "correlation4")
IN_TIME = ("temperature", "spread", "correlation", *SHAPE, "heat", "heat_spread", "conductivity")
AVERAGED = ("temperature", "spread", "correlation", *SHAPE, "current", "heat_variance_rate")
THEORY = ("_exact", "_degree0", "_degree2", "_series")
measured_bits, exact_values, layout = {}, {}, {}


def bits(*arrays):
    numbers = [float(x).hex() for array in arrays for x in np.ravel(array)]
    return hashlib.sha256(" ".join(numbers).encode()).hexdigest()[:16]


def all_bits(measured):
    parts = (measured, IN_TIME), (measured.averaged, AVERAGED)
    return [bits(getattr(of, q), getattr(of.error, q)) for of, names in parts for q in names]


def note(name, value):
    exact_values[name] = np.nan_to_num(np.ravel(value)).tolist()[-3:]


# The paths through the kernel that the release added, with all that it learnt to measure.
BATHS, WARM, EMPTY = (0.5, 1.5), Start.equilibrium(1.0), Start.fixed(0)
RUNS = {
    "some pairs": (Chain([4, 9, 3], BATHS, 2, exchanged=3), WARM, [0, 4, 9], 3001),
    "every pair": (Chain([600] * 2, (0, 2), exchanged=600), EMPTY, [4, 5, 8], 1000),
    "modified baths": (Chain([2] * 3, BATHS, bath_correlation=(0.4, 0.01)), WARM, [4, 20], 5000),
    "one cell": (Chain([5], BATHS, 5), WARM, [1, 4, 6], 70_000),
    "the paper's events": (Chain([1, 700, 2], BATHS, 3), EMPTY, [4, 30], 2000),
    "isolated": (Chain([2, 3], None, 2, 2), Start.equilibrium([3, 1]), [0, 4, 5], 999),
}
MORE = {"pairs": True, "average_from": 4, "higher_moments": True}
for name, (chain, start, times, count) in RUNS.items():
    options = {"seed": 2, "threads": 2, "progress": False}
    measured = kmp.simulate(chain, start, times, realisations=count, **MORE, **options)
    exact = kmp.solve(chain, start, times, **MORE)
    steady = kmp.stationary(chain, start, higher_moments=True)
    energies, heat = kmp.sample(chain, start, times, realisations=20, heat=True, **options)
    measured_bits[name] = [*all_bits(measured), bits(energies, heat)]
    layout[name] = [getattr(each.averaged, q).shape for each in (measured, exact) for q in AVERAGED]
    for each in ("correlation", "correlation3", "heat_spread"):
        note(f"{name}: {each}", getattr(exact, each))
    note(f"{name}: current", exact.averaged.current[:-1])
    note(f"{name}: stationary", steady.heat_variance_rate)

    checked = kmp.verify(measured)
    assert isinstance(checked, kmp.Verification) and checked and checked.passed
    assert checked.summary == repr(checked) and checked.summary.startswith("Verification passed")
    layout["verification"] = list(checked.table)

saved = kmp.Measurement.load("saved.npz")
saved.save("again.npz")
measured_bits["saved"] = all_bits(kmp.Measurement.load("again.npz"))
assert measured_bits["saved"] == measured_bits["some pairs"][:-1]
assert (saved.chain.exchanged, saved.chain.bath_correlation) == (3, (0, 0))

swept, general, wall = (kmp.load(f"results/{name}") for name in ("swept", "general", "wall"))
tables = {"swept": swept, "general": general, "wall": wall, "saved": kmp.tabulate("saved.npz")}
for name, each in tables.items():
    for table in ("cells", "pairs", "bonds", "cells_averaged", "pairs_averaged", "bonds_averaged"):
        frame = getattr(each, table)
        columns = [column for column in frame if not column.endswith(THEORY)]
        layout[f"{name}: {table}"] = [len(frame), *frame]
        measured_bits[f"{name}: {table}"] = bits(frame[columns].to_numpy(float, na_value=np.nan))
    data = each.to_xarray()
    layout[f"{name}: xarray"] = [dict(data.sizes), sorted(data.data_vars)]
layout["averages"] = list(saved.to_frame("bonds_averaged"))
layout["xarray"] = [sorted(each.to_xarray().data_vars) for each in (saved, exact, steady)]
assert kmp.verify("results/swept") and kmp.verify(wall)

claims = pd.read_csv("results/claims.csv").set_index("name").sort_index()
layout["claims"] = [list(claims), claims[["statement", "equation", "verdict"]].to_dict("index")]
exact_values["claims"] = claims["expected"].tolist()
numbers = re.findall(r"kmpdefine\{(.*?)\}\{(\w+)\}", Path("results/numbers.tex").read_text())
layout["numbers"] = sorted(numbers)

plots = kmp.plots
_, axes = plt.subplots(3)
shaped = [kmp.solve(Chain([nu] * 2, (0, 1), nu), WARM, [4, 9], **MORE) for nu in (4, 8)]
unequal = [kmp.solve(Chain([4, nu], (0, 2)), WARM, [1e4]) for nu in (8, 64)]
drawn = {
    "contrast": plots.contrast(general, cell=0, bath_correlation=0, ax=axes[1:]),
    "curve": plots.curve(swept, x="bath_difference", y="current", bond=0, fit=True),
    "curve in time": plots.curve(saved, "time", "correlation", series="cell", partner="neighbour"),
    "gradient_scaling": plots.gradient_scaling(swept, cells=3, rate="nu", ax=axes[0]),
    "heat_fluctuations": plots.heat_fluctuations(wall, shaped),
    "higher_correlations": plots.higher_correlations(shaped, cell=1),
    "lopsided": plots.lopsided(*unequal, cell=1),
    "modified_baths": plots.modified_baths("results/general", exchanged=1),
    "size_scaling": plots.size_scaling(swept, baths=(2, 0), rate=1),
}
layout["panels"] = {name: np.shape(each) for name, each in drawn.items()}
plots.save(drawn["curve"], "curve.png", dpi=50)
plt.style.use("kmp.plots.house")

chain = Chain([2, 3, 4], BATHS, 2)
law = theory.expand(chain, WARM, [1, 5], degree=3, bath_correlation=0.1)
assert isinstance(law, theory.Expansion)
note("moment", law.moment({0: 2, 2: 1}))
note("central moment", law.central_moment([1, 1, 0]))
note("three points", law.correlation([1, 1, 1]))
note("Eq. 14", theory.expand(chain, degree=2).gamma({1: 2}))
note("heat's variance", theory.heat_variance(chain, WARM, [1, 5]))
note("its growth", theory.heat_variance_rate(chain))
note("in a long chain", theory.long_chain_heat_variance_rate(chain))
note("relaxation", theory.relaxation_time(chain))

print(json.dumps({"measured": measured_bits, "exact": exact_values, "layout": layout}))
