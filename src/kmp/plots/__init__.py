"""The figures. Each takes what `kmp.tabulate` takes, and has its points from those tables.

Each function draws on `ax` if it is given, one Axes for each panel, and otherwise makes a figure
of a journal's size. It returns the Axes, or an array of them. `nu`, `cells` and a chain's other
parameters choose among the runs. The style is the caller's if they have changed matplotlib's
defaults.
"""

from kmp.plots.common.saving import save
from kmp.plots.conductivity import conductivity
from kmp.plots.contrast import contrast
from kmp.plots.correlation import correlation
from kmp.plots.correlation_decay import correlation_decay
from kmp.plots.curve import curve
from kmp.plots.exchange_coefficient import exchange_coefficient
from kmp.plots.exchange_energies import exchange_energies
from kmp.plots.gradient_scaling import gradient_scaling
from kmp.plots.heat_fluctuations import heat_fluctuations
from kmp.plots.higher_correlations import higher_correlations
from kmp.plots.lopsided import lopsided
from kmp.plots.modified_baths import modified_baths
from kmp.plots.overview import overview
from kmp.plots.pair_correlations import pair_correlations
from kmp.plots.profile import profile
from kmp.plots.size_scaling import size_scaling
from kmp.plots.spread import spread

__all__ = [
    "conductivity",
    "contrast",
    "correlation",
    "correlation_decay",
    "curve",
    "exchange_coefficient",
    "exchange_energies",
    "gradient_scaling",
    "heat_fluctuations",
    "higher_correlations",
    "lopsided",
    "modified_baths",
    "overview",
    "pair_correlations",
    "profile",
    "save",
    "size_scaling",
    "spread",
]
