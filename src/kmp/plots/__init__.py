"""The figures: one function for each kind, with `save` and `source_data` to write them out.

Each function takes what `kmp.tabulate` takes: measurements, solutions, stationary states, tables,
a folder of results, or a list of these. The results for one chain are a *run*. The keywords `nu`,
`profile`, `cells`, `rate`, `exchanged`, `baths`, `bath_correlation` and `method` choose among the
runs. Each takes one value or a list.

Every function takes these keywords too, which set the look as a figure's keys do in a config:

    title            a line above the figure
    legend_title     the heading of the legend, in place of ours
    size             the width and the height, in inches
    font_size        the size of the labels in points, which all other text follows
    mathtext         True lets the title and the labels hold $...$; otherwise they are plain text
    colours          a list of colours, or the name of a colour map, such as "gray"
    style            the path of a matplotlib style file
    inset            False leaves out any inset
    dpi              the dots per inch at which `save` writes a PNG or TIFF
    xlim, ylim       the two ends of an axis, with None for one that is left free
    xscale, yscale   "linear" or "log"
    xlabel, ylabel   the label of an axis
    panels           the last six for single panels, as in {"b": {"ylim": (0, 2)}}

To draw in your own figure, pass one Axes for each panel as `ax`. Its text then keeps your font.
Otherwise the function makes a figure sized for a journal. It returns the Axes, or an array of them.
It uses kmp's style, unless you have changed matplotlib's settings. It warns if the text does not
fit, or if a fitted power law does not describe the points.

A "correlation" is the paper's gamma-tilde (Eq. 28), in energy^2. For two cells it is the covariance
of their values of energy/nu. A cell's "own" correlation is its gamma-tilde with itself:
(variance of energy/nu - T^2/nu) / (1 + 1/nu), which is zero in local equilibrium at temperature T.
"""

from kmp.plots.common.saving import save, source_data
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
    "source_data",
    "spread",
]
