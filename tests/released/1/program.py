"""A user's program, written against release 1. It must run unedited for good.

It uses every public name. `program.json` is what it printed under that release, in the folder of
the study beside it: measured values as their bits, exact ones as numbers.
"""

import hashlib
import json

import matplotlib.pyplot as plt
import numpy as np

import kmp
from kmp import Chain, Start, theory

QUANTITIES = ("temperature", "spread", "correlation", "heat", "conductivity")
measured_bits, exact_values, layout = {}, {}, {}


def bits(*arrays):
    numbers = [float(x).hex() for array in arrays for x in np.ravel(array)]
    return hashlib.sha256(" ".join(numbers).encode()).hexdigest()[:16]


def note(name, value):
    exact_values[name] = np.nan_to_num(np.ravel(value)).tolist()[-3:]


# Every path through the kernel, and every way of dividing the realisations.
BATHS, WARM, EMPTY = (0.5, 1.5), Start.equilibrium(1.0), Start.fixed(0)
RUNS = {
    "one cell, nu = 1": (Chain([1], BATHS), WARM, [0, 0.1, 5], 300_000),
    "one cell, nu = 7": (Chain([7], BATHS, 7), EMPTY, [1, 2], 3001),
    "one cell, nu = 512": (Chain([512], BATHS, 512), WARM, [0.5], 2000),
    "one isolated cell": (Chain([3]), WARM, [1], 50),
    "equal": (Chain(nu=[4] * 9, baths=BATHS, rate=4.0), EMPTY, np.linspace(0, 30, 7), 40_000),
    "equal and large": (Chain([2**24] * 2, BATHS, 1e5), WARM, [0, 1], 100),
    "unequal": (Chain([1, 5, 2, 900], (3, 0), 2.5), Start.fixed([2, 0, 1, 0.5]), [1, 3], 777),
    "unequal and large": (Chain([512, 4096], (1e-20, 3e-20), 50), EMPTY, [2], 130),
    "isolated": (Chain([2, 3, 4], None, 2), Start.equilibrium([3, 0, 1]), [0, 2], 1000),
    "long": (Chain([2] * 40, BATHS, 2), WARM, [5, 10], 333),
}
for name, (chain, start, times, count) in RUNS.items():
    options = {"seed": 2**64 - 1, "threads": 2, "progress": False}
    measured = kmp.simulate(chain, start, times, realisations=count, pairs=True, **options)
    exact, steady = kmp.solve(chain, start, times, pairs=True), kmp.stationary(chain, start)
    assert isinstance(measured, kmp.Measurement) and measured.realisations == count
    assert isinstance(exact, kmp.Solution) and isinstance(steady, kmp.Stationary)
    assert measured.chain == exact.chain == steady.chain == chain
    assert measured.start == exact.start == start
    assert list(measured.times) == list(exact.times) == list(times)
    measured_bits[name] = {
        "values": bits(*(getattr(measured, each) for each in QUANTITIES)),
        "errors": bits(*(getattr(measured.error, each) for each in QUANTITIES)),
        "sample": bits(kmp.sample(chain, start, times, realisations=20, **options)),
    }
    layout[name] = [getattr(each, q).shape for each in (measured, exact) for q in QUANTITIES]
    if name in ("equal", "unequal", "isolated"):
        for each in QUANTITIES:
            note(f"{name}: {each}", getattr(exact, each))
        for each in ("temperature", "spread", "correlation", "current"):
            note(f"{name}: stationary {each}", getattr(steady, each))

chain = Chain([1] * 3, BATHS, rate=2)
assert (chain.cells, chain.nu, chain.baths, chain.rate) == (3, (1, 1, 1), BATHS, 2)
assert (WARM.kind, WARM.temperature, list(WARM.temperatures(chain))) == ("equilibrium", 1, [1] * 3)
runs = [
    kmp.simulate(Chain([nu] * 3, BATHS, nu), WARM, [0, 6], realisations=500, seed=1, pairs=True)
    for nu in (4, 2)
]
gathered, loaded = kmp.tabulate(*runs), kmp.load("results/three")
assert isinstance(gathered, kmp.Tables) and isinstance(loaded, kmp.Tables)
frames = {"steady": kmp.stationary(chain).to_frame(), "default": runs[0].to_frame()}
for table in ("cells", "pairs", "bonds", "transport"):
    frames[f"measured {table}"] = runs[0].to_frame(table)
    frames[f"exact {table}"] = kmp.solve(chain, WARM, [0, 1], pairs=False).to_frame(table=table)
for table in ("cells", "pairs", "bonds", "transport", "stationary", "offers", "histogram"):
    frames[f"gathered {table}"] = getattr(gathered, table)
    frames[f"loaded {table}"] = getattr(loaded, table)
for name, frame in frames.items():
    layout[name] = [len(frame), *frame]
    columns = [c for c in frame if not c.endswith(("_exact", "_degree0", "_degree2"))]
    measured_bits[name] = bits(frame[columns].to_numpy(float))

plots = kmp.plots
_, axes = plt.subplots(4)
drawn = {
    "correlation": plots.correlation(loaded, nu=[2], cell=0, ax=axes[0]),
    "profile": plots.profile(gathered, nu=2),
    "spread": plots.spread(loaded, ax=axes[1:]),
    "conductivity": plots.conductivity(loaded, gathered, kmp.load("results/unequal")),
    "pair_correlations": plots.pair_correlations(loaded, nu=2),
    "correlation_decay": plots.correlation_decay(gathered, cell=1),
    "exchange_energies": plots.exchange_energies(tables=loaded, cell=2),
    "overview": plots.overview(kmp.load("results/unequal")),
}
layout["panels"] = {name: np.shape(each) for name, each in drawn.items()}

coefficient = theory.bilinear_bath_correlation(chain)
steady = kmp.stationary(chain, bath_correlation=coefficient)
moments = [1, 1, 1], steady.temperature, steady.correlation
note("modified baths", steady.correlation)
note("in time", kmp.solve(chain, WARM, [1], bath_correlation=[0.1, 0.2]).correlation)
note("bilinear", theory.bilinear_correlation(chain))
note("density", theory.density_to_degree_two([1, 2, 0.5], *moments))
note("balance", theory.detailed_balance(0.1, (1, 2), (2, 3), rate=2))
note("dirichlet", theory.dirichlet_density([1, 2], [2, 3]))
note("gamma", theory.gamma_density(1.0, 3, 0.5))
note("Eq. 24", theory.gamma_from_correlation(moments[2], *moments[:2]))
note("kernel", theory.kernel_density(0.1, (1, 2), (2, 3), 2))
note("moment", theory.kernel_moment(2, (1, 2), (2, 3)))
note("laguerre", theory.laguerre(2, 3, [0.5, 1]))
note("Eq. 27", theory.large_nu_gamma(chain, as_printed=True))
note("pair energy", theory.pair_energy_density(0.5, 2.0, 4))
note("tail", theory.pair_energy_tail(0.5, 1.0, correlation=0.1))
note("power", theory.power_in_laguerre_basis(2, 3))
note("Eq. 29", theory.single_cell_correlation(Chain([2], BATHS, 2), [1, 2]))
note("current", theory.stationary_current(chain))
note("profile", theory.stationary_temperature(chain))

print(json.dumps({"measured": measured_bits, "exact": exact_values, "layout": layout}))
