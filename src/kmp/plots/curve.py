"""Any quantity against time, position or a parameter."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, Unpack

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.scale import get_scale_names

from kmp._util.arguments import flag, plain, reading, word
from kmp.figure_specs.curves import ABSCISSAE, Curve, spelt_out
from kmp.figure_specs.points import Series, lay_out, whereabouts
from kmp.figure_specs.runs import varying
from kmp.model import Floats
from kmp.plots.common import palette, style
from kmp.plots.common.runs import runs_to_draw
from kmp.quantities import QUANTITIES
from kmp.tables import scaling
from kmp.tables.gathering import Results
from kmp.tables.runs import RunTables, Values

_WIDE = 4  # a ratio of largest to smallest, from which an axis may be logarithmic by default
_DENSE = 40  # points in a series
_FAR = 8  # residuals beyond this, as in a cell barely reached, would flatten all the others
_scale = partial(word, choices=get_scale_names())


@reading(
    fit=flag,
    residuals=flag,
    xscale=_scale,
    yscale=_scale,
    time=plain,
    cell=plain,
    bond=plain,
    partner=plain,
)
def curve(
    tables: Results,
    x: str,
    y: str,
    *,
    series: str | None = None,
    time: float | str | None = None,
    cell: int | Iterable[int] | None = None,
    bond: int | Iterable[int] | None = None,
    partner: int | str | None = None,
    fit: bool = False,
    residuals: bool | None = None,
    xscale: str | None = None,
    yscale: str | None = None,
    ax: Axes | style.Panels | None = None,
    **pick: Unpack[style.Pick],
) -> Any:
    """The quantity `y` against `x`: measured points, and the exact line.

    Args:
        x: time, cell, bond, position, nu, cells, rate, exchanged, left_bath, right_bath or
            bath_difference.
        y: A quantity, such as temperature, correlation or current.
        series: A parameter, or time, cell or bond. By default, all in which the runs differ.
        time: A time, "last" or "average". By default the average if there is one, or the last.
        cell, bond: Where. By default at the centre. A list says which ones are the `series`.
        partner: For a correlation, the other cell or "neighbour". By default the cell itself.
        fit: Whether to fit a power law to each series.
        residuals: Whether to add a strip of them, a second panel. By default yes, unless `ax` is
            one Axes or nothing was measured.
        xscale, yscale: "linear" or "log". By default, logarithmic over a wide sweep or a fit.
    """
    x = spelt_out(x)
    spec, runs = (
        Curve(x, y, series, time, cell, bond, partner),
        runs_to_draw("curve", tables, pick),
    )
    lines = lay_out(spec, runs, {})
    data = [_data(line, spec.quantity(runs)) for line in lines]
    xs, exact = (
        np.concatenate(each) for each in zip(*((x, v.exact) for x, v in data), strict=True)
    )
    suits_log = _suits_log(spec, lines[0], xs) or (fit and xs.min() > 0)
    xscale = xscale or ("log" if suits_log else "linear")
    is_power = xscale == "log" and (fit or x != "time") and _is_wide(exact)
    yscale = yscale or ("log" if is_power and all(_clears_zero(v) for _, v in data) else "linear")
    sign = -1 if yscale == "log" and exact.max() <= 0 else 1
    if residuals is None:
        residuals = not isinstance(ax, Axes) and any(run.realisations for run in runs)

    layout = {"nrows": 2, "sharex": True, "height_ratios": (3.6, 1)} if residuals else {}
    with style.panels(ax, (style.COLUMN + 1.5, 2.6 + 0.6 * residuals), **layout) as axes:
        many = len(lines) > len(palette.categories())
        colours = palette.shades(len(lines)) if many else palette.categories()
        noisiness = np.argsort(np.argsort([np.nansum(values.error) for _, values in data]))
        for at, (line, (along, values)) in enumerate(zip(lines, data, strict=True)):
            kept = along > 0 if xscale == "log" else slice(None)
            along, values = along[kept], Values(*(each[kept] for each in values))
            # The noisier a series, the lower it lies, so that it hides no other.
            look = {"marker": palette.marker(at), "zorder": 3 - noisiness[at] / len(lines)}
            look |= {"markersize": 1.6} if len(along) > _DENSE else {}
            axes[0].plot(along, sign * values.exact, color=colours[at], zorder=look["zorder"])
            words = [style.typeset(line.label)] if line.label else []
            words += [_fit(axes[0], along, values, sign, spec)] if fit else []
            label = ", ".join(words) or ("measured" if np.isfinite(values.error).any() else None)
            signed = Values(sign * values.measured, values.error, values.exact)
            bars = (colours[at], 0.3 if len(along) > _DENSE else 1)  # or they merge into a wall
            style.points(axes[0], along, signed, colours[at], label=label, ecolor=bars, **look)
            if residuals:
                gap = sign * (values.measured - values.exact)
                apart = (gap / np.where(values.error > 0, values.error, np.nan)).clip(-_FAR, _FAR)
                axes[1].plot(along, apart, color=colours[at], linestyle="none", **look)

        axes[0].set(yscale=yscale, ylabel="minus the " * (sign < 0) + QUANTITIES[y].label)
        for panel in axes:
            panel.set_xscale(xscale)
        _abscissa(axes[-1], spec, xs)
        if residuals:
            _strip(axes[1])
        _legend(axes[0], spec, runs, fit)
    return axes if residuals else axes[0]


def _data(line: Series[RunTables], quantity: str) -> tuple[Floats, Values]:
    arrays = {run: run.values(quantity) for run in {point.run for point in line.points}}
    found = [
        arrays[run].at(time, run.pair(*place) if len(place) == 2 else place[0])
        for _, run, time, place in line.points
    ]
    return np.array([point.x for point in line.points]), Values(*np.transpose(found))


def _is_wide(values: Floats) -> bool:
    return bool(values.min() > 0 and values.max() >= _WIDE * values.min())


def _clears_zero(values: Values) -> bool:
    return not np.any(values.measured <= 0)


def _suits_log(spec: Curve, line: Series[RunTables], xs: Floats) -> bool:
    """If the values lie more evenly on such an axis."""
    if spec.is_along_chain:
        return False
    points = np.unique([point.x for point in line.points] if spec.x == "time" else xs)
    points = points[1:] if spec.x == "time" and points[0] == 0 else points
    if len(points) < 3 or not _is_wide(points):
        return False
    logs = np.log(points)
    return bool(np.diff(logs).max() / np.ptp(logs) < np.diff(points).max() / np.ptp(points))


def _fit(ax: Axes, x: Floats, values: Values, sign: int, spec: Curve) -> str:
    """Draw the law of the points that are clear of zero, and say its exponent."""
    clear = (np.abs(values.measured) > scaling.CLEAR * values.error) & (values.error > 0) & (x != 0)
    x, (measured, error, exact) = x[clear], (each[clear] for each in values)
    if len(x) < 2 or np.ptp(np.sign(x)) or np.ptp(np.sign(measured)):
        return "no fit"
    with np.errstate(divide="ignore", invalid="ignore"):  # only the measured slope is wanted
        law = scaling.power_law(np.abs(x), Values(np.abs(measured), error, np.abs(exact)))
    fine, slope = np.geomspace(x[0], x[-1], 100), law.slope
    height = sign * np.sign(measured[0]) * law.prefactor * np.abs(fine) ** slope.measured
    ax.plot(fine, height, **style.dashes(), zorder=4)
    # The points of one run share their realisations, so the fit's own error would be wrong.
    known = rf" \pm {slope.error:.3f}" if ABSCISSAE[spec.x].sweep else ""
    return f"slope ${slope.measured:.3f}{known}$"


def _abscissa(ax: Axes, spec: Curve, xs: Floats) -> None:
    ax.set_xlabel(ABSCISSAE[spec.x].label)
    if ax.get_xscale() == "log" and ABSCISSAE[spec.x].sweep:
        style.log_ticks(ax, xs[xs > 0])
    elif ax.get_xscale() == "linear" and spec.x in ("cell", "bond", "cells", "nu"):
        ax.xaxis.set_major_locator(ticker.MaxNLocator(8, integer=True, min_n_ticks=1))


def _strip(ax: Axes) -> None:
    reach = max(3.0, *np.abs(ax.get_ylim()))
    if reach >= _FAR:
        ax.set_yticks([-_FAR, 0, _FAR], [rf"$\leq -{_FAR}$", "0", rf"$\geq {_FAR}$"])
    ax.axhspan(-1, 1, color="0.5", alpha=0.2, linewidth=0)
    ax.axhline(0, color=palette.ink(), linewidth=0.4, zorder=1)
    ax.set(ylim=(-reach, reach), ylabel=r"residual$/\sigma$", label=style.RESIDUALS)


def _legend(ax: Axes, spec: Curve, runs: Sequence[RunTables], fit: bool) -> None:
    """Beside the plot, where it can hide nothing."""
    apart = {*varying(runs), spec.series or ""}
    nu = [] if "nu" in apart else [style.nu_label(runs[0])]
    words = [*nu, *style.picked(runs, *apart), *map(style.typeset, whereabouts(spec, runs))]
    keys = [each for each in ax.containers if not str(each.get_label()).startswith("_")]
    lines, columns = style.line_keys("fit" if fit else None), 1 + (len(keys) > 12)
    style.legend(ax, [*keys, *lines], "\n".join(words), ncols=columns, **style.beside())
