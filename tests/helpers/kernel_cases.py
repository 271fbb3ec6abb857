"""Chains and starts that between them take every path through the kernel."""

from kmp import Chain, Start
from kmp.run import Run

BATHS = (0.5, 1.5)

# Each is a chain, a start and the sample times.
DIRECT_CASES = {
    "kmp": (Chain([1] * 4, BATHS), Start.fixed(0), [2.0, 9.0]),
    "unequal": (
        Chain([1, 5, 2, 900], (3, 0.2), rate=2.5),
        Start.equilibrium([2, 0, 1, 0.5]),
        [0.5, 3],
    ),
    "isolated": (Chain([2, 3, 1]), Start.fixed([3, 0, 0]), [1.0, 4.0]),
    "isolated equal": (Chain([4, 4]), Start.fixed([3, 0]), [1.0, 4.0]),
    "large": (Chain([512] * 2, BATHS, rate=512), Start.fixed(0.2), [0.01, 0.2]),
    "large unequal": (Chain([512, 2**20], BATHS, rate=100), Start.fixed(0.2), [0.1, 1]),
    "one cell, nu 1": (Chain([1], BATHS), Start.equilibrium(1), [0.05, 2.0]),
    "one cell, nu 3": (Chain([3], (2, 0), rate=3), Start.fixed(1), [0.3, 2.0]),
    "one cell, nu 512": (Chain([512], BATHS, rate=512), Start.fixed(1), [0.01, 0.1]),
    "every pair": (Chain([6] * 3, BATHS, exchanged=6), Start.fixed(0), [1.0, 5.0]),
    "some pairs": (Chain([2, 3, 900], (3, 0), exchanged=2), Start.fixed([1, 0, 2]), [1.0, 5.0]),
    "many pairs": (Chain([2**24] * 2, (1, 2), exchanged=2**23), Start.equilibrium(1), [3.0]),
    "isolated, some pairs": (Chain([3, 8], exchanged=3), Start.fixed([3, 0]), [0.5, 4.0]),
    "modified baths": (
        Chain([1, 2], BATHS, bath_correlation=(0.02, 5)),
        Start.fixed(0),
        [1.0, 6.0],
    ),
    "one cell, both": (
        Chain([3], BATHS, exchanged=2, bath_correlation=(1, 0)),
        Start.equilibrium(1),
        [0.3, 4.0],
    ),
}

# Each is a chain, and a start that hidden temperatures can have.
HIDDEN_CASES = {
    "one pair": (Chain([1], BATHS), Start.equilibrium(1)),
    "one cell": (Chain([6], (2, 0), rate=3), Start.fixed(0)),
    "a heavy cell": (Chain([512], BATHS, rate=200), Start.equilibrium(1)),
    "equal cells": (Chain([3] * 3, BATHS, rate=3), Start.fixed(0)),
    "unequal cells": (Chain([1, 5, 2, 90], (3, 0), rate=2), Start.equilibrium([2, 0, 1, 0.5])),
    "isolated": (Chain([1, 5, 2], rate=2), Start.equilibrium([3, 0, 1])),
    "some pairs": (Chain([3, 5], BATHS, exchanged=2), Start.equilibrium(1)),
    "every pair": (Chain([4] * 2, BATHS, exchanged=4), Start.equilibrium(1)),
    "modified baths": (Chain([1, 2], BATHS, bath_correlation=(0.1, 0.6)), Start.equilibrium(1)),
}
HIDDEN_TIMES = (0.0, 1.0, 2.0, 4.0, 8.0)
HIDDEN_OPTIONS = {"method": "hidden", "seed": 1, "progress": False}


def full_hidden_run(chain, start, seed=1, times=HIDDEN_TIMES):
    """Make a run of hidden temperatures that measures all that it can."""
    return Run(
        chain,
        start,
        times,
        seed,
        pairs=True,
        histogram=True,
        first_averaged=2,
        higher_moments=True,
        method="hidden",
    )
