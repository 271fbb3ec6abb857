"""The figure that shows that the conductivity is half the rate (Eq. 22), whatever nu is."""

from __future__ import annotations

from typing import Unpack

import numpy as np
from matplotlib.axes import Axes

from kmp.figure_specs.runs import sets_over_nu
from kmp.plots.common import captions, layout, legends, marks, palette, record, ticks, wording
from kmp.plots.common.runs import Options, flattened, runs_by_experiment
from kmp.tables import derived
from kmp.tables.gathering import Results
from kmp.tables.runs import RunTables, Values, length_in_words

_PREDICTED = 0.5  # the conductivity over the rate

# Runs of one nu stand side by side. These are fractions of the gap between two values of nu.
_WIDEST_STEP = 0.12  # from one such run to the next
_WIDEST_CLUSTER = 0.7  # for all of them together


def conductivity(*experiments: Results, ax: Axes | None = None, **options: Unpack[Options]) -> Axes:
    """Plot the conductivity over the rate against nu, beside the 1/2 of Eq. 22.

    Each run has one point, and runs that differ in nu alone share a colour. Chains of unequal cells
    have no single nu, and get their own tick on the right. The conductivity comes from the centre
    bond if the run is averaged over time, and otherwise from all bonds together. If a chain
    exchanges k pairs of degrees of freedom at a time, its value is divided by k.

    Args:
        *experiments: Runs between baths at two different temperatures, and not made with
            `method="hidden"`. Each may have up to six sets of runs that differ in nu alone. Give
            results, tables or a folder, as for `kmp.tabulate`.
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
    sets = []  # The runs within a set differ in nu alone.
    for experiment in runs_by_experiment("conductivity", experiments, options):
        sets += sets_over_nu(experiment)
    runs = flattened(sets)
    labels, title = _labels_and_title(sets)

    nus = sorted({run.nu for run in runs if run.nu is not None})
    log_gap = min(np.diff(np.log(nus)), default=1)  # between the two closest values of nu
    x_of_unequal = max(nus, default=1) * np.exp(log_gap)

    with layout.panels(ax, (layout.COLUMN + 1.6, 2.5), options) as (panel,):
        for index, (members, label) in enumerate(zip(sets, labels, strict=True)):
            x = []
            for run in members:
                middle = x_of_unequal if run.nu is None else run.nu
                x.append(middle * _sideways(run, runs, log_gap))
            _draw_set(panel, x, members, index, label)
        thin: marks.Style = {"color": palette.ink(), "linewidth": 0.7, "label": "Eq. 22"}
        prediction = marks.level(panel, _PREDICTED, "Eq. 22", "compare", **thin)
        _describe(panel, runs)

        ticks.nu_axis(panel, nus)
        if any(run.nu is None for run in runs):
            _mark_unequal(panel, x_of_unequal, has_nu_ticks=bool(nus))
        panel.margins(x=0.08)

        half_height = np.abs(np.subtract(panel.get_ylim(), _PREDICTED)).max()
        panel.set_ylim(_PREDICTED - half_height, _PREDICTED + half_height)
        per_pair = "/k" if any(run.chain.exchanged > 1 for run in runs) else ""
        panel.set_ylabel(rf"conductivity over rate, $\kappa\tau{per_pair}$")
        legends.add(panel, [*legends.series_keys(panel), prediction], title, place="beside")
    return panel


def _labels_and_title(sets: list[list[RunTables]]) -> tuple[list[str], str]:
    """A legend's label for each set, and a title with the parameters that all the sets share."""
    openings = [length_in_words(runs[0]) for runs in sets]
    labels, shared = wording.labels_and_shared_phrases(sets, openings, without="cells")
    return labels, "\n".join(shared)


def _sideways(run: RunTables, runs: list[RunTables], log_gap: float) -> float:
    """The factor that moves a run along the logarithmic axis, clear of others with the same nu."""
    cluster = [other for other in runs if other.nu == run.nu]
    steps_from_middle = cluster.index(run) - (len(cluster) - 1) / 2
    step = log_gap * min(_WIDEST_STEP, _WIDEST_CLUSTER / len(cluster))
    return np.exp(step * steps_from_middle)


def _draw_set(ax: Axes, x: list[float], runs: list[RunTables], index: int, label: str) -> None:
    values = Values.stacked([_conductivity_over_rate(run) for run in runs])
    colour = palette.category(index)
    marks.points(ax, x, values, colour, label, label=label, marker=palette.marker(index))
    record.annotate(ax, nu=[run.nu or np.nan for run in runs])  # x is moved aside from it


def _describe(ax: Axes, runs: list[RunTables]) -> None:
    record.say(ax, "The conductivity divided by the rate, against ν, one point for each run.")
    if any(run.chain.exchanged > 1 for run in runs):
        record.say(ax, "It is divided by k, the number of pairs that each side exchanges.")
    record.say(ax, captions.points(runs))
    if len({run.nu for run in runs}) < len(runs):
        record.say(ax, "Points with the same ν are shifted sideways.")

    averaged = [run for run in runs if run.setup.first_averaged is not None]
    of_one_bond = "is the centre bond's mean current, divided by the linear profile's drop."
    of_all_bonds = (
        "is the heat through all bonds, divided by the time and the baths' difference. "
        "That ratio is the same in any state."
    )
    if len(averaged) == len(runs):
        record.say(ax, f"The conductivity {of_one_bond}")
    elif averaged:
        record.say(ax, f"In runs that are averaged over time, it {of_one_bond}")
        record.say(ax, f"In the others, it {of_all_bonds}")
    else:
        record.say(ax, f"The conductivity {of_all_bonds}")
    record.say(ax, "The line is Eq. 22.")


def _conductivity_over_rate(run: RunTables) -> Values:
    """A run's conductivity divided by its rate, and by the number of pairs exchanged, k."""
    if run.setup.first_averaged is None:
        source = derived.Source("conductivity", place=0, factor=1 / run.chain.rate)
    else:
        # The bonds' currents are strongly correlated, so only the centre one is shown.
        source = derived.bond_conductivity(run, run.chain.cells // 2)
    return source.read(run).scaled(1 / run.chain.exchanged)


def _mark_unequal(ax: Axes, x: float, *, has_nu_ticks: bool) -> None:
    """Add a tick for the chains of unequal cells, after the ticks of nu."""
    nu_ticks = ax.get_xticklabels() if has_nu_ticks else []
    positions = [tick.get_position()[0] for tick in nu_ticks]
    texts = [tick.get_text() for tick in nu_ticks]
    ax.set_xticks([*positions, x], [*texts, "unequal"])
