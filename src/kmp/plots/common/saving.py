"""Saving a figure with fonts that journals accept, and with the same bytes on any date."""

from __future__ import annotations

from os import PathLike
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase
from matplotlib.layout_engine import ConstrainedLayoutEngine

from kmp._util.arguments import number, path_of, shown
from kmp._util.files import replacing
from kmp.plots.common import layout, palette

_SETTINGS: dict[Any, Any] = {
    "pdf.fonttype": 42,  # TrueType, because journals refuse Type 3 fonts
    "svg.hashsalt": "kmp",  # Without it the names within an SVG are random.
    # If either were True, matplotlib would replace the engine that `_freeze_layout` removes.
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
}
# For each format, the metadata that leave the date out.
_UNDATED: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}


def save(
    figure: FigureBase | Axes | layout.Panels,
    path: str | PathLike[str],
    *,
    dpi: float | None = None,
) -> None:
    """Write a figure as a PDF, PNG or SVG as the workflow does: with no dates or Type 3 fonts.

    If the figure uses matplotlib's constrained layout, as those of `kmp.plots` do, saving turns
    that off: the axes then stay where they are.

    Args:
        figure: A matplotlib figure, or the Axes that a function of `kmp.plots` returned.
        path: The file to write or replace. Its ending, .pdf, .png or .svg, chooses the format.
        dpi: Dots per inch, from 10 to 2400. By default it is the style's, which is 400 in ours.

    Raises:
        TypeError: If `figure` is neither a figure nor Axes, or `path` is not a path.
        ValueError: If the path has another ending, or `dpi` is out of range.
        OSError: If the file cannot be written.

    Examples:
        >>> import kmp
        >>> chain = kmp.Chain([4] * 3, baths=(0.5, 1.5))
        >>> solution = kmp.solve(chain, kmp.Start.fixed(0), times=[0, 5, 10])
        >>> ax = kmp.plots.profile(solution)
        >>> kmp.plots.save(ax, "profile.png", dpi=100)
    """
    parts = layout.flat(figure)
    if len(parts) == 0 or not all(isinstance(part, FigureBase | Axes) for part in parts):
        raise TypeError(f"figure is {shown(figure)}: give a Figure or its Axes, and then the path")
    whole_figure = parts[0].get_figure(root=True)

    file = path_of("path", path)
    file_format = file.suffix[1:].lower()
    if file_format not in _UNDATED:
        raise ValueError(f"path is {shown(path)}: end it in .pdf, .png or .svg")
    if dpi is not None:
        dpi = number("dpi", dpi, lowest=10, highest=2400)

    with palette.style_in_force(), mpl.rc_context(_SETTINGS):
        _freeze_layout(whole_figure)
        with replacing(file) as stream:
            metadata = _UNDATED[file_format]
            whole_figure.savefig(stream, format=file_format, dpi=dpi, metadata=metadata)


def _freeze_layout(figure: Figure) -> None:
    """Compute a figure's layout once, and keep it.

    Otherwise each save would refine the layout, and a file would depend on the saves before it.
    """
    engine = figure.get_layout_engine()
    if isinstance(engine, ConstrainedLayoutEngine):
        engine.execute(figure)
        figure.set_layout_engine(None)  # With "none", savefig would draw the figure twice.
