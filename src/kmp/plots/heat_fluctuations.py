"""The figure that shows that the heat's variance grows as macroscopic fluctuation theory says.

That theory gives a limit for long chains, which is the same whatever nu is.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Unpack

import numpy as np
from matplotlib.axes import Axes

import kmp  # `kmp.theory` loads on first use, so importing this module does not load scipy.
from kmp.figure_specs.curves import ABSCISSAE
from kmp.figure_specs.runs import parameter_value, varying_besides
from kmp.parameters import in_words
from kmp.plots.common import captions, layout, legends, marks, palette, record, ticks, wording
from kmp.plots.common.runs import Options, flattened, runs_by_experiment
from kmp.tables import derived
from kmp.tables.gathering import Results
from kmp.tables.runs import RunTables, Values

_LONG_CHAINS = 31, 63, 127  # cells, to which theory alone continues the lines
_PALE = 0.3  # the opacity of a point that is too noisy to be told from the limit


def heat_fluctuations(
    *experiments: Results, ax: Axes | None = None, **options: Unpack[Options]
) -> Axes:
    """Plot how fast the variance of the heat grows, against the chain's length, for each nu.

    The heat is counted at the centre bond. The growth is multiplied by the number of bonds and
    divided by the rate, so that it has a limit for long chains, drawn as a dashed line. The exact
    lines are continued to longer chains by the stationary solution. A point is pale if its error
    exceeds the distance between its exact value and the limit.

    Args:
        *experiments: Runs between baths, with `higher_moments` and `average_from`, not made with
            `method="hidden"`. Each may have one run for each nu and length, and up to six
            values of nu. Give results, tables or a folder, as for `kmp.tabulate`.
        ax: The Axes to draw on. By default a new figure is made.
        **options: Which runs to show, as in `nu=[4, 16]`, and the look, as in `font_size=12`.
            `help(kmp.plots)` lists these keywords.

    Returns:
        The Axes.

    Raises:
        ValueError: If the runs are not as described, or the options match none. The message
            says what to change.
        TypeError: If an experiment or `ax` is of the wrong type, or a keyword is unknown.
    """
    runs = flattened(runs_by_experiment("heat_fluctuations", experiments, options))
    sets = _sets_by_label(runs)
    lengths = [run.chain.cells for run in runs]
    longer = [cells for cells in _LONG_CHAINS if cells > max(lengths)]

    with layout.panels(ax, (layout.COLUMN + 1.3, 2.7), options) as (panel,):
        for index, (label, members) in enumerate(sets.items()):
            _draw_set(panel, members, index, label)
        _describe(panel, runs)
        for index, (label, members) in enumerate(sets.items()):
            _continue_line(panel, members, longer, index, label)
        one_run_per_limit = {(run.chain.baths, run.chain.exchanged): run for run in runs}
        for run in one_run_per_limit.values():
            marks.level(panel, _limit(run), "long-chain limit", "compare", **marks.dark_dashes())

        ticks.log_x_axis(panel, lengths + longer)
        panel.set_xlabel(ABSCISSAE["cells"].label)
        panel.set_ylabel(
            "growth of the heat's variance,\n"
            r"$(N + 2)\,\tau\;\mathrm{d}\,\mathrm{Var}(Q)/\mathrm{d}t$"
        )
        _add_legend(panel, has_pale_points=any(_is_pale(run) for run in runs))
    return panel


def _sets_by_label(runs: list[RunTables]) -> dict[str, list[RunTables]]:
    """Group runs that differ only in length and rate, in order of nu and then of length."""
    names = varying_besides(runs, "nu", "cells", "rate")
    sets: dict[str, list[RunTables]] = {}
    # `run.nu` is None if nu differs from cell to cell. Such runs come last.
    for run in sorted(runs, key=lambda run: (run.nu or np.inf, run.chain.cells)):
        phrases = [wording.typeset(in_words(name, parameter_value(run, name))) for name in names]
        label = ", ".join([wording.nu_label(run), *phrases])
        sets.setdefault(label, []).append(run)
    return sets


def _growth(run: RunTables) -> Values:
    """The growth of a run's heat variance, times its number of bonds and over its rate."""
    return derived.scaled_heat_variance_rate(run).read(run)


def _limit(run: RunTables) -> float:
    """What `_growth` tends to in a long chain."""
    limit = kmp.theory.long_chain_heat_variance_rate(run.chain)
    return limit * derived.scaled_heat_variance_rate(run).factor


def _is_pale(run: RunTables) -> bool:
    """Whether the error exceeds the exact distance (not the measured one) from the limit."""
    growth = _growth(run)
    return bool(growth.error > np.abs(growth.exact - _limit(run)))


def _draw_set(ax: Axes, runs: list[RunTables], index: int, label: str) -> None:
    cells = np.array([run.chain.cells for run in runs])
    values = Values.stacked([_growth(run) for run in runs])
    colour = palette.category(index)
    marker = palette.marker(index)
    if marks.role_of(values) == "exact":
        marks.line_and_points(ax, cells, values, colour, label, marker=marker, label=label)
        return
    marks.line(ax, cells, values.exact, label, "exact", color=colour)

    # The legend shows the opaque points, or the pale ones if there are no others.
    is_pale = np.array([_is_pale(run) for run in runs])
    pale_style: marks.Style = {"marker": marker, "alpha": _PALE}
    if is_pale.all():
        pale_style["label"] = label
    else:
        opaque = values._replace(measured=np.where(is_pale, np.nan, values.measured))
        marks.points(ax, cells, opaque, colour, label, marker=marker, label=label)

    if is_pale.any():
        pale = np.flatnonzero(is_pale).tolist()
        marks.points(ax, cells[pale], values.at(pale), colour, label, **pale_style)


def _continue_line(
    ax: Axes, runs: list[RunTables], lengths: list[int], index: int, label: str
) -> None:
    """Continue a set's exact line to chains of these lengths, by the stationary theory."""
    longest = runs[-1]
    if longest.nu is None or len(runs) == 1 or not lengths:
        return
    growths = [float(_growth(longest).exact)]
    for cells in lengths:
        chain = replace(longest.chain, nu=(longest.nu,) * cells)
        growths.append(kmp.theory.heat_variance_rate(chain) * (cells + 1) / chain.rate)
    x = [longest.chain.cells, *lengths]
    marks.line(ax, x, growths, f"{label}, continued", "exact", color=palette.category(index))
    continued = "For longer chains than those simulated, only the exact values are shown."
    if continued not in record.of(ax).sentences:
        record.say(ax, continued)


def _describe(ax: Axes, runs: list[RunTables]) -> None:
    record.say(
        ax,
        f"The growth rate of Var(Q), times (N + 2)τ, {captions.when(runs)}. Q is the heat that "
        "has crossed the centre bond.",
        captions.points_and_lines(runs),
        "The dashes are the limit of macroscopic fluctuation theory.",
    )
    if any(_is_pale(run) for run in runs):
        record.say(ax, "A point is pale if its error exceeds the exact distance from that limit.")


def _add_legend(ax: Axes, *, has_pale_points: bool) -> None:
    keys = [
        *legends.series_keys(ax),
        legends.exact_key(),
        legends.dark_dashes_key("long-chain limit"),
    ]
    if has_pale_points:
        keys.append(legends.dot_key("error exceeds the\ndistance to the limit", alpha=_PALE))
    legends.add(ax, keys, place="beside")
