"""Drawing and saving a figure as a config asks, so that the same tables give the same bytes.

The Snakemake workflow makes its figures with `export`. Private.
"""

import logging
import re
import textwrap
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import Any, Literal

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import font_family_aliases

from kmp._util.files import as_utf8
from kmp.figure_specs.kinds import PANEL_LETTERS
from kmp.plots.common import layout, palette, ticks
from kmp.plots.common.saving import save

_PREVIEW_DPI = 170
_TITLE_LETTERS_PER_INCH = 15
_LOG_CAPACITY = 10**6  # log records; large, because a full BufferingHandler discards them all

# matplotlib reports a missing font in either of these ways.
_MISSING_FONT = re.compile(r"Font family \[?'(.*?)'\]? not found|families were found: (.*)")
_MISSING_GLYPH = re.compile(r"Glyph (\d+) .* missing")


@dataclass(frozen=True)
class Look:
    """What a config says of a figure's appearance.

    Attributes:
        title: Plain text to put above the figure.
        size: The width and height, in inches.
        colours: The colours to use in place of the style's.
        styles: The paths of style files, whose settings override kmp's own style.
        axes: Settings for all the panels: any of xlim, ylim, xscale, yscale, xlabel and ylabel.
        panels: Such settings for single panels, by their letters. They override `axes`.
    """

    title: str | None = None
    size: tuple[float, float] | None = None
    colours: Sequence[str] | None = None
    styles: Sequence[str] = ()
    axes: Mapping[str, Any] = field(default_factory=dict)
    panels: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)


def export(draw: Callable[[], Any], look: Look, paths: list[Path], preview: Path) -> list[str]:
    """Draw a figure with this look, and save it to each path and as a small preview.

    `draw` makes the figure and returns its Axes. The result is a list of messages about anything
    that matplotlib could not draw as asked, such as a missing font.
    """
    font_logger = logging.getLogger("matplotlib.font_manager")
    font_log = BufferingHandler(_LOG_CAPACITY)
    font_logger.addHandler(font_log)
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            _draw_and_save(draw, look, paths, preview)
    finally:
        font_logger.removeHandler(font_log)

    complaints = [record.getMessage() for record in font_log.buffer]
    for warning in caught:
        # catch_warnings hid the warning, so show it now.
        warnings.showwarning(warning.message, warning.category, warning.filename, warning.lineno)
        complaints.append(str(warning.message))
    return list(_flaws("\n".join(complaints)))


def _flaws(complaints: str) -> Iterator[str]:
    """Turn matplotlib's complaints into messages that say what to do."""
    fonts = {"".join(groups) for groups in _MISSING_FONT.findall(complaints)}
    # An alias, such as "serif", is not a font that could be installed.
    for font in sorted(fonts - font_family_aliases):
        yield f"there is no font {font!r} here. Install it, or name another."

    codes = dict.fromkeys(_MISSING_GLYPH.findall(complaints))
    if codes:
        letters = "".join(chr(int(code)) for code in codes)
        yield f"its fonts lack {letters}, drawn as boxes. Set font.family in a style file."

    if "constrained_layout not applied" in complaints:
        yield "its labels do not fit, and may be cut off. Give it a larger size or a smaller font."


def _draw_and_save(draw: Callable[[], Any], look: Look, paths: list[Path], preview: Path) -> None:
    plt.switch_backend("agg")
    with _style_of(look):
        panels = np.ravel(draw())
        for letter, panel in zip(PANEL_LETTERS, panels, strict=False):
            settings = {key: value for key, value in look.axes.items() if _applies(key, panel)}
            settings.update(look.panels.get(letter, {}))
            _adjust_axis(panel, "x", settings)
            _adjust_axis(panel, "y", settings)
            ticks.use_one_notation(panel)

        figure = plt.gcf()
        if look.size:
            figure.set_size_inches(look.size)
        if look.title:
            letters_per_line = int(_TITLE_LETTERS_PER_INCH * figure.get_figwidth())
            figure.suptitle(textwrap.fill(look.title, letters_per_line), parse_math=False)

        save(figure, preview, dpi=_PREVIEW_DPI)
        for path in paths:
            save(figure, path)
        plt.close(figure)


@contextmanager
def _style_of(look: Look) -> Iterator[None]:
    """Apply kmp's style, then the look's style files, and then the look's size and colours."""
    overrides: dict[Any, Any] = {}
    if look.size:
        overrides["savefig.bbox"] = "standard"  # A style's "tight" would change the size.
    if look.colours:
        overrides["axes.prop_cycle"] = plt.cycler(color=look.colours)

    with ExitStack() as stack:
        files = [stack.enter_context(as_utf8(path)) for path in look.styles]
        # "default" comes first, to undo whatever the user's matplotlibrc says.
        with plt.style.context(["default", palette.HOUSE, *files, overrides]):
            yield


def _applies(key: str, panel: Axes) -> bool:
    """Whether a setting for the whole figure, such as "ylim", applies to this panel."""
    if key == "xlabel":
        # Only replace an existing label: of stacked panels, only the lowest has one.
        return bool(panel.get_xlabel())
    # A panel of residuals takes the settings for x, but not those for y.
    return key.startswith("x") or panel.get_label() != layout.RESIDUALS


def _adjust_axis(panel: Axes, axis: Literal["x", "y"], settings: Mapping[str, Any]) -> None:
    scale = settings.get(f"{axis}scale")
    limits = settings.get(f"{axis}lim")
    label = settings.get(f"{axis}label")

    reaches_zero = any(end is not None and end <= 0 for end in limits or ())
    if reaches_zero and not scale:
        scale = "linear"  # A logarithmic axis cannot reach zero.
    current_scale = panel.get_xscale() if axis == "x" else panel.get_yscale()
    if scale and scale != current_scale:
        panel.set(**{f"{axis}scale": scale})
        panel.autoscale(axis=axis)

    if limits:
        panel.set(**{f"{axis}lim": limits})
    if label is not None:
        set_label = panel.set_xlabel if axis == "x" else panel.set_ylabel
        set_label(label, parse_math=False)
