"""Saving a figure with fonts that journals accept, and with the same bytes on any date."""

from __future__ import annotations

import io
import re
from os import PathLike
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase
from matplotlib.layout_engine import ConstrainedLayoutEngine
from PIL import Image

from kmp._util.arguments import number, path_of, shown
from kmp._util.files import replacing
from kmp.figure_specs.look_checks import DOTS_PER_INCH
from kmp.plots.common import layout, palette, record
from kmp.plots.common.opaque import without_transparency
from kmp.plots.common.style import style_of

_SETTINGS: dict[Any, Any] = {
    "pdf.fonttype": 42,  # TrueType, because journals refuse Type 3 fonts
    "ps.fonttype": 42,
    "svg.hashsalt": "kmp",  # Without it the names within an SVG are random.
    # If either were True, matplotlib would replace the engine that `_freeze_layout` removes.
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
}
_ENDINGS = ("pdf", "png", "svg", "eps", "tiff", "tif")
# The metadata that leave the date out, for the formats that allow that.
_UNDATED: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


def save(
    figure: FigureBase | Axes | layout.Panels,
    path: str | PathLike[str],
    *,
    dpi: float | None = None,
) -> None:
    """Write a figure to a file as the workflow does: with no dates, and no Type 3 fonts.

    If the figure uses matplotlib's constrained layout, as those of `kmp.plots` do, saving turns
    that off: the axes then stay where they are.

    Args:
        figure: A matplotlib figure, or the Axes that a function of `kmp.plots` returned.
        path: The file to write or replace. Its ending chooses the format: .pdf, .png, .svg, .eps
            or .tiff. EPS has no transparency, so there a pale band hides any band behind it.
        dpi: Dots per inch, from 10 to 2400. By default it is the `dpi` that the plot was given, or
            else that of your settings, or else 400.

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
    whole_figure = _parts_of(figure)[0].get_figure(root=True)
    file = path_of("path", path)
    ending = file.suffix[1:].lower()
    if ending not in _ENDINGS:
        raise ValueError(f"path is {shown(path)}: end it in .pdf, .png, .svg, .eps or .tiff")
    if dpi is not None:
        dpi = number("dpi", dpi, *DOTS_PER_INCH)

    with style_of(layout.look_of(whole_figure)), mpl.rc_context(_SETTINGS):
        _freeze_layout(whole_figure)
        content = _file_content(whole_figure, ending, dpi or _usual_dpi(whole_figure))
    with replacing(file) as stream:
        stream.write(content)


def source_data(figure: FigureBase | Axes | layout.Panels) -> pd.DataFrame:
    """Tabulate all that a figure shows, as a build does in figures/data.

    Args:
        figure: The Axes that a function of `kmp.plots` returned, or their figure.

    Returns:
        A DataFrame with a row for each point, and the columns `panel`, `series`, `role`, `x`, `y`
        and `error`. The role is "measured", "exact", "fit" or "compare". A horizontal line has no
        x. A band of one standard deviation adds the column `spread`, and a matrix adds `value`.

    Raises:
        TypeError: If `figure` is neither a figure nor Axes.
        ValueError: If no function of `kmp.plots` has drawn there.

    Examples:
        >>> import kmp
        >>> steady = kmp.stationary(kmp.Chain([4] * 3, baths=(0.5, 1.5)))
        >>> ax = kmp.plots.curve(steady, x="position", y="temperature")
        >>> kmp.plots.source_data(ax)[["role", "x", "y"]].to_numpy().tolist()
        [['exact', 0.25, 0.75], ['exact', 0.5, 1.0], ['exact', 0.75, 1.25]]
    """
    panels = []
    for part in _parts_of(figure):
        all_axes = [part] if isinstance(part, Axes) else part.axes
        panels += [ax for ax in all_axes if record.of(ax).data]
    if not panels:
        raise ValueError(
            "figure shows nothing of kmp's: give what a function of kmp.plots returned"
        )
    return record.table(panels)


def _parts_of(figure: Any) -> list[Any]:
    parts = layout.flat(figure)
    if len(parts) == 0 or not all(isinstance(part, FigureBase | Axes) for part in parts):
        raise TypeError(f"figure is {shown(figure)}: give a Figure or its Axes first")
    return list(parts)


def _usual_dpi(figure: Figure) -> float:
    """The dpi of the settings in force. Our own 400 never lowers that of the caller's figure."""
    dpi = mpl.rcParams["savefig.dpi"]
    if dpi == "figure":
        return figure.dpi
    is_our_default = dpi == palette.house()["savefig.dpi"] and not layout.look_of(figure).dpi
    return float(max(dpi, figure.dpi) if is_our_default else dpi)


def _file_content(figure: Figure, ending: str, dpi: float) -> bytes:
    memory = io.BytesIO()
    if ending == "eps":
        with without_transparency(figure):
            figure.savefig(memory, format="eps", dpi=dpi)
        return re.sub(rb"%%CreationDate:.*\n", b"", memory.getvalue(), count=1)

    if ending in ("tiff", "tif"):
        # Journals ask for RGB with LZW compression. Matplotlib would add a channel for opacity.
        picture = Image.open(io.BytesIO(_file_content(figure, "png", dpi)))
        page = Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture)
        page.convert("RGB").save(memory, "tiff", compression="tiff_lzw", dpi=(dpi, dpi))
    else:
        figure.savefig(memory, format=ending, dpi=dpi, metadata=_UNDATED.get(ending))
    return memory.getvalue()


def _freeze_layout(figure: Figure) -> None:
    """Compute a figure's layout once, and keep it.

    Otherwise each save would refine the layout, and a file would depend on the saves before it.
    """
    engine = figure.get_layout_engine()
    if isinstance(engine, ConstrainedLayoutEngine):
        engine.execute(figure)
        figure.set_layout_engine(None)  # With "none", savefig would draw the figure twice.
