"""The Kipnis-Marchioro-Presutti chain with many degrees of freedom per cell, simulated and solved.

After T. Gilbert, "Absence of correlations in the energy exchanges of an exactly solvable model of
heat transport with many degrees of freedom". Equation numbers are that paper's.

The public names are those in `__all__` here, in `kmp.theory` and in `kmp.plots`. Every other
module is private.

Examples:
    Simulate a chain of three cells that starts with no energy, and solve it exactly.

    >>> import kmp
    >>> chain = kmp.Chain([4] * 3, baths=(0.5, 1.5), rate=4)
    >>> start = kmp.Start.fixed(0)
    >>> measured = kmp.simulate(chain, start, times=[50], realisations=10_000, seed=1)
    >>> measured.temperature[-1].round(3).tolist()
    [0.753, 1.0, 1.242]
    >>> measured.error.temperature[-1].round(3).tolist()
    [0.004, 0.005, 0.006]
    >>> kmp.solve(chain, start, times=[50]).temperature[-1].round(3).tolist()
    [0.75, 1.0, 1.25]
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from kmp import plots, theory
    from kmp.api.measuring import sample, simulate
    from kmp.api.results import Measurement, Solution, Stationary
    from kmp.api.solving import solve, stationary
    from kmp.model import Chain, Start
    from kmp.tables.experiment import Tables
    from kmp.tables.folder import load
    from kmp.tables.gathering import tabulate
    from kmp.verification.verdicts import Verification, verify

__version__ = "3.0.0"

__all__ = [
    "Chain",
    "Measurement",
    "Solution",
    "Start",
    "Stationary",
    "Tables",
    "Verification",
    "load",
    "plots",
    "sample",
    "simulate",
    "solve",
    "stationary",
    "tabulate",
    "theory",
    "verify",
]

# The module that defines each name. It is imported when the name is first used, so that the
# Snakefile can plan its jobs without numba or matplotlib, which are slow to load.
_HOMES = {
    "model": ("Chain", "Start"),
    "api.measuring": ("sample", "simulate"),
    "api.results": ("Measurement", "Solution", "Stationary"),
    "api.solving": ("solve", "stationary"),
    "tables.experiment": ("Tables",),
    "tables.gathering": ("tabulate",),
    "verification.verdicts": ("Verification", "verify"),
    "tables.folder": ("load",),
}


def __getattr__(name: str) -> Any:
    if name in ("plots", "theory"):
        return import_module(f"kmp.{name}")
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"kmp.{home}"), name)
    raise AttributeError(f"module 'kmp' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
