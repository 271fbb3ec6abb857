"""The figure that shows that the conductivity is half the rate (Eq. 22), whatever nu is."""

from __future__ import annotations

from typing import Unpack

import numpy as np
from matplotlib.axes import Axes

from kmp.figure_specs.runs import sets_over_nu
from kmp.plots.common import layout, legends, marks, palette, ticks, wording
from kmp.plots.common.runs import Pick, flattened, runs_by_experiment
from kmp.tables import derived
from kmp.tables.gathering import Results
from kmp.tables.runs import RunTables, Values, length_in_words

_PREDICTED = 0.5  # the conductivity over the rate

# Runs of one nu stand side by side. These are fractions of the gap between two values of nu.
_WIDEST_STEP = 0.12  # from one such run to the next
_WIDEST_CLUSTER = 0.7  # for all of them together


def conductivity(*experiments: Results, ax: Axes | None = None, **pick: Unpack[Pick]) -> Axes:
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
        **pick: Which runs to show. Give one value or a list for any of `nu`, `cells`, `rate`,
            `exchanged`, `baths`, `bath_correlation` and `method`.

    Returns:
        The Axes.

    Raises:
        ValueError: If the runs are not as described, or `pick` matches none. The message says what
            to change.
        TypeError: If an experiment or `ax` is of the wrong type, or a keyword is unknown.
    """
    sets = []  # The runs within a set differ in nu alone.
    for experiment in runs_by_experiment("conductivity", experiments, pick):
        sets += sets_over_nu(experiment)
    runs = flattened(sets)
    labels, title = _labels_and_title(sets)

    nus = sorted({run.nu for run in runs if run.nu is not None})
    log_gap = min(np.diff(np.log(nus)), default=1)  # between the two closest values of nu
    x_of_unequal = max(nus, default=1) * np.exp(log_gap)

    with layout.panels(ax, (layout.COLUMN + 1.6, 2.5)) as (panel,):
        for index, (members, label) in enumerate(zip(sets, labels, strict=True)):
            x = []
            for run in members:
                middle = x_of_unequal if run.nu is None else run.nu
                x.append(middle * _sideways(run, runs, log_gap))
            _draw_set(panel, x, members, index, label)
        prediction = panel.axhline(_PREDICTED, color=palette.ink(), linewidth=0.7, label="Eq. 22")

        ticks.nu_axis(panel, nus)
        if any(run.nu is None for run in runs):
            _mark_unequal(panel, x_of_unequal, has_nu_ticks=bool(nus))
        panel.margins(x=0.08)

        half_height = np.abs(np.subtract(panel.get_ylim(), _PREDICTED)).max()
        panel.set_ylim(_PREDICTED - half_height, _PREDICTED + half_height)
        per_pair = "/k" if any(run.chain.exchanged > 1 for run in runs) else ""
        panel.set_ylabel(rf"conductivity over rate, $\kappa\tau{per_pair}$")
        legends.add(panel, [*panel.containers, prediction], title, **legends.beside())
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
    marks.points(ax, x, values, colour, label=label, marker=palette.marker(index))
    if not runs[0].realisations:
        # Theory alone has no points, so short bars show its values.
        ax.plot(x, values.exact, "_", color=colour, markersize=8, markeredgewidth=2)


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
