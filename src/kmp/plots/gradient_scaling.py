"""Correlations grow as the square of the baths' difference."""

from typing import Unpack

from matplotlib.axes import Axes

from kmp.plots.common import power_laws, style
from kmp.plots.common.runs import runs_to_draw
from kmp.tables import scaling
from kmp.tables.gathering import Results


def gradient_scaling(
    tables: Results, *, ax: Axes | None = None, **pick: Unpack[style.Pick]
) -> Axes:
    """Against that difference: the centre cell's own correlation, and that with its neighbour."""
    runs = runs_to_draw("gradient_scaling", tables, pick)
    words = [style.nu_label(runs[0]), *style.picked(runs, "baths")]
    labels = r"baths' difference $|\Delta T|$", "with its neighbour", ", ".join(words)
    return power_laws.own_and_shared(ax, scaling.in_gradient(runs), *labels)
