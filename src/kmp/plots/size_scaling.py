"""Correlations fall as one over the chain's length."""

from typing import Unpack

from matplotlib.axes import Axes

from kmp.figure_specs.runs import over
from kmp.plots.common import power_laws, style
from kmp.tables import scaling
from kmp.tables.experiment import runs_of
from kmp.tables.gathering import Results, tabulate


def size_scaling(tables: Results, *, ax: Axes | None = None, **pick: Unpack[style.Pick]) -> Axes:
    """Against N + 2: the centre cell's correlation with itself, and with one halfway to a bath."""
    runs = over("cells")(runs_of(tabulate(tables)), pick)
    words = [style.nu_label(runs[0]) + " in every cell", *style.picked(runs, "cells")]
    labels = "number of bonds, $N + 2$", "with the cell halfway to the left bath", ", ".join(words)
    return power_laws.own_and_shared(ax, scaling.in_size(runs), *labels)
