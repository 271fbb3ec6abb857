"""Correlations fall as one over the chain's length."""

from typing import Unpack

from matplotlib.axes import Axes

from kmp.plots.common import power_laws, style
from kmp.plots.common.runs import runs_to_draw
from kmp.tables import scaling
from kmp.tables.gathering import Results


def size_scaling(tables: Results, *, ax: Axes | None = None, **pick: Unpack[style.Pick]) -> Axes:
    """Against N + 2: the centre cell's correlation with itself, and with one halfway to a bath."""
    runs = runs_to_draw("size_scaling", tables, pick)
    words = [style.nu_label(runs[0]) + " in every cell", *style.picked(runs, "cells")]
    labels = "number of bonds, $N + 2$", "with the cell halfway to the left bath", ", ".join(words)
    return power_laws.own_and_shared(ax, scaling.in_size(runs), *labels)
