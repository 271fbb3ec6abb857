"""Correlations grow as the square of the baths' difference."""

from typing import Unpack

from matplotlib.axes import Axes

from kmp.figure_specs.runs import over
from kmp.model import is_driven
from kmp.plots.common import power_laws, style
from kmp.tables import scaling
from kmp.tables.experiment import runs_of
from kmp.tables.gathering import Results, tabulate


def gradient_scaling(
    tables: Results, *, ax: Axes | None = None, **pick: Unpack[style.Pick]
) -> Axes:
    """Against that difference: the centre cell's own correlation, and that with its neighbour."""
    runs = over("baths")(runs_of(tabulate(tables)), pick)
    if not all(is_driven(run.chain.baths) for run in runs):
        raise ValueError("give tables of chains whose baths have two different temperatures")
    words = [style.nu_label(runs[0]), *style.picked(runs, "baths")]
    labels = r"baths' difference $|\Delta T|$", "with its neighbour", ", ".join(words)
    return power_laws.own_and_shared(ax, scaling.in_gradient(runs), *labels)
