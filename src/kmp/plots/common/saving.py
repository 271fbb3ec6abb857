"""Figures as files that a journal takes."""

from os import PathLike
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import FigureBase
from matplotlib.layout_engine import ConstrainedLayoutEngine

from kmp._util.arguments import number, path_of, shown
from kmp._util.files import replacing
from kmp.plots.common import palette, style

_SETTINGS: dict[Any, Any] = {
    "pdf.fonttype": 42,
    "svg.hashsalt": "kmp",
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
}
_UNDATED: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}


def save(
    figure: FigureBase | Axes | style.Panels, path: str | PathLike[str], *, dpi: float | None = None
) -> None:
    """Write a PDF, PNG or SVG as the build does: no dates, and no Type 3 fonts.

    Give a figure, or what a function of `kmp.plots` returned. Its layout is fixed from then on.
    """
    parts = style.flat(figure)
    if not len(parts) or not all(isinstance(each, FigureBase | Axes) for each in parts):
        raise TypeError(f"figure is {shown(figure)}: give a Figure or its Axes, and then the path")
    whole, file = parts[0].get_figure(root=True), path_of("path", path)
    if (kind := file.suffix[1:].lower()) not in _UNDATED:
        raise ValueError(f"path is {shown(path)}: end it in .pdf, .png or .svg")
    dpi = None if dpi is None else number("dpi", dpi, 10, 2400)
    with palette.in_force(), mpl.rc_context(_SETTINGS):
        # Each drawing would refine the layout again, so one format would depend on the others.
        if isinstance(layout := whole.get_layout_engine(), ConstrainedLayoutEngine):
            layout.execute(whole)
            whole.set_layout_engine(None)  # with "none", each file would be drawn twice
        with replacing(file) as stream:
            whole.savefig(stream, format=kind, dpi=dpi, metadata=_UNDATED[kind])
