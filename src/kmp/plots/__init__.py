"""The figures, drawn from `kmp.Tables` alone.

Each function draws on `ax` if it is given, one Axes for each panel, and otherwise makes a figure
of a journal's size. It returns the Axes, or an array of them. `nu` chooses among the runs.
"""

from kmp.plots.conductivity import conductivity
from kmp.plots.correlation import correlation
from kmp.plots.correlation_decay import correlation_decay
from kmp.plots.exchange_energies import exchange_energies
from kmp.plots.overview import overview
from kmp.plots.pair_correlations import pair_correlations
from kmp.plots.profile import profile
from kmp.plots.spread import spread

__all__ = [
    "conductivity",
    "correlation",
    "correlation_decay",
    "exchange_energies",
    "overview",
    "pair_correlations",
    "profile",
    "spread",
]
