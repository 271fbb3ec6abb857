"""The kinds of figure: what each asks of its experiment, and what its caption says.

Each is drawn by the function of the same name in `kmp.plots`.
"""

from collections.abc import Callable
from typing import NamedTuple

from kmp.config.experiment import Experiment
from kmp.model import is_driven


class Need(NamedTuple):
    text: str
    met: Callable[[Experiment], bool]


class Kind(NamedTuple):
    caption: str
    options: tuple[str, ...] = ("nu",)
    needs: tuple[Need, ...] = ()
    one_run: bool = False
    many_experiments: bool = False


_BATHS = Need("baths", lambda e: e.baths is not None)
_DRIVEN = Need("baths at two different temperatures", lambda e: is_driven(e.baths))
_PAIRS = Need("pairs: true and two cells or more", lambda e: e.pairs and e.length > 1)
_SWEEP = Need("two values of nu or more", lambda e: len(e.nu or ()) > 1)
_HISTOGRAM = Need("histogram: true", lambda e: e.histogram)

KINDS = {
    "correlation": Kind(
        "A cell's own correlation (Eq. 28b) times ν, in time. Colours are measured, with a pale "
        "band of one standard error each side. White dashes are exact, and the thin horizontal "
        "lines are the stationary values.",
        options=("nu", "cell"),
    ),
    "profile": Kind(
        "The cells' temperatures in time. Each red band reaches one measured standard deviation of "
        "energy/ν each side of the measured mean. White dashes solve the heat equation (Eq. 20), "
        "and black dashes are the stationary temperatures.",
        one_run=True,
    ),
    "spread": Kind(
        "How energy/ν scatters in the left, centre and right cells. Each band reaches one measured "
        "standard deviation each side of the measured mean, for one value of ν. White dashes solve "
        "the heat equation (Eq. 20)."
    ),
    "conductivity": Kind(
        "Conductivity over rate, with one standard error: the energy that crossed all the bonds, "
        "divided by the time, the baths' temperature difference and the rate. The line is Eq. 22. "
        "Points are shifted sideways a little, and unequal cells count as their geometric mean.",
        options=(),
        needs=(_DRIVEN,),
        many_experiments=True,
    ),
    "pair_correlations": Kind(
        "The correlations of Eq. 28, times ν, at the last sample time. (a) Measured and (b) exact, "
        "on one colour scale. (c) Rows of that matrix: points are measured, with one standard "
        "error, lines are exact, and dashes are the stationary bilinear form that holds at large ν "
        "(Eq. 27 with the prefactor 1/(N+2)).",
        needs=(_BATHS, _PAIRS),
        one_run=True,
    ),
    "correlation_decay": Kind(
        "Correlations at the last sample time, against ν. (a) Those of the exchange energies "
        "(Eq. 28). (b) The covariance of the two neighbours' whole energies. Points are measured, "
        "with one standard error, lines are exact, and dashes are power laws fitted to the points.",
        options=("nu", "cell"),
        needs=(_DRIVEN, _PAIRS, _SWEEP),
    ),
    "exchange_energies": Kind(
        "The energy that a cell brings to an exchange, drawn at the last sample time. (a) Its "
        "density, beside the exponential of Eq. 30. (b) The ratio of the two. Points are measured, "
        "with one standard error, and lines add the degree-2 Laguerre term to the exponential.",
        options=("nu", "cell"),
        needs=(_HISTOGRAM,),
    ),
    "overview": Kind(
        "(a) Temperature and (b) its spread along the chain, and (c) the heat that has crossed "
        "each bond, at several times. Points are measured, with one standard error, and lines are "
        "exact.",
        one_run=True,
    ),
}
