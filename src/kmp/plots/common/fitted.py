"""Fitting a power law for a figure, and saying how well it describes the points. Private."""

import math
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from kmp.model import Floats
from kmp.plots.common import flaws, marks, record
from kmp.tables import fits
from kmp.tables.runs import Values

# A fit is poor if a true power law would give so large a chi-squared less often than this. It is
# the chance of straying by five standard errors, which is also the limit for the paper's claims.
_UNLIKELY = math.erfc(5 / math.sqrt(2))
# Exact values have no errors, so their fit is poor if it misses one by more than this share.
_VISIBLE_MISS = 0.05


class Fit(NamedTuple):
    """A power law, y = prefactor * x^slope, and the words for it."""

    prefactor: float
    slope: float
    label: str  # for a legend


def fit(ax: Axes, x: Floats, values: Values, series: str, *, are_independent: bool) -> Fit:
    """Fit the measured values, or else the exact ones. Those that are fitted must be positive.

    The result goes into the caption too, and a poor fit gets a warning. `are_independent` says that
    the points come from different runs. If they share realisations, the slope's error is not known.
    """
    if marks.role_of(values) == "exact":
        slope, log_prefactor = np.polyfit(np.log(x), np.log(values.exact), deg=1)
        prefactor = np.exp(log_prefactor)
        miss = np.abs(prefactor * x**slope / values.exact - 1).max()
        slope_text = f"{slope:.3f}"
        goodness = (
            f"off by up to {_two_digits(100 * miss)}%" if miss > 1e-6 else "to rounding error"
        )
        is_poor = miss > _VISIBLE_MISS
    else:
        # An exact value may be zero, which does no harm: only the measured slope is wanted.
        with np.errstate(divide="ignore", invalid="ignore"):
            law = fits.power_law(x, values)
        prefactor = law.prefactor
        slope = float(law.slope.measured)
        error = float(law.slope.error)
        slope_text = _with_error(slope, error) if are_independent else f"{slope:.3f}"
        goodness = f"χ²/dof = {_two_digits(law.chi_squared)}/{len(x) - 2}"
        is_poor = _is_too_large(law.chi_squared, len(x), are_independent=are_independent)

    name = "“" + series + "”"
    if len(x) == 2:
        label = f"slope ${slope_text}$"
        record.say(ax, f"The line through the two points of {name} has the slope {slope_text}.")
    elif is_poor:
        label = f"slope ${slope:.2f}$,\nbut not a power law: {goodness}"
        sentence = f"power law does not describe {name}: {goodness}, at a slope of {slope:.2f}."
        record.say(ax, f"A {sentence}")
        flaws.warn(f"a {sentence}")
    else:
        label = f"slope ${slope_text}$, {goodness}"
        record.say(ax, f"A power law fitted to {name} has the slope {slope_text} ({goodness}).")
    typeset = label.replace("±", r"\pm").replace("χ²", r"$\chi^2$")
    return Fit(float(prefactor), float(slope), typeset)


def _two_digits(number: float) -> str:
    """A number to two significant digits, but with all the digits of its whole part."""
    return f"{number:.2g}" if number < 10 else f"{number:.0f}"


def _with_error(slope: float, error: float) -> str:
    decimals = max(3, -int(np.floor(np.log10(error))))  # enough for the first digit of the error
    return f"{slope:.{decimals}f} ± {error:.{decimals}f}"


def _is_too_large(chi_squared: float, point_count: int, *, are_independent: bool) -> bool:
    from scipy.special import chdtri  # This is slow to load, and only a fit needs it.

    if are_independent:
        return bool(chi_squared > chdtri(max(point_count - 2, 1), _UNLIKELY))
    # If the points are fully correlated, chi-squared is their number times one squared deviation.
    return bool(chi_squared > point_count * chdtri(1, _UNLIKELY))
