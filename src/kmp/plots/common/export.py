"""Drawing and saving a figure for the workflow, so that the same tables give the same bytes."""

import logging
import re
import warnings
from collections.abc import Callable, Iterator
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.font_manager import font_family_aliases

from kmp.plots.common import layout, record
from kmp.plots.common.flaws import FigureWarning
from kmp.plots.common.saving import save

_PREVIEW_DPI = 170
_LOG_CAPACITY = 10**6  # log records; large, because a full BufferingHandler discards them all

# matplotlib reports a missing font in either of these ways.
_MISSING_FONT = re.compile(r"Font family \[?'(.*?)'\]? not found|families were found: (.*)")
_MISSING_GLYPH = re.compile(r"Glyph (\d+) .* missing")


class Exported(NamedTuple):
    """What there is to say of a figure that has been saved."""

    data: pd.DataFrame  # all that it shows
    caption: str
    flaws: list[str]  # a message on each thing that is amiss, such as a missing font or a poor fit


def export(draw: Callable[[], Any], paths: list[Path], preview: Path) -> Exported:
    """Draw a figure, and save it to each path and as a small preview.

    `draw` makes the figure and returns its Axes.
    """
    plt.switch_backend("agg")
    font_logger = logging.getLogger("matplotlib.font_manager")
    font_log = BufferingHandler(_LOG_CAPACITY)
    font_logger.addHandler(font_log)
    try:
        # The style "default" undoes whatever the user's matplotlibrc says.
        with warnings.catch_warnings(record=True) as caught, plt.style.context("default"):
            warnings.simplefilter("always")
            panels = list(layout.flat(draw()))
            save(panels, preview, dpi=_PREVIEW_DPI)
            for path in paths:
                save(panels, path)
            plt.close(panels[0].figure)
    finally:
        font_logger.removeHandler(font_log)

    flaws = []
    complaints = [entry.getMessage() for entry in font_log.buffer]
    for warning in caught:
        if warning.category is FigureWarning:
            flaws.append(str(warning.message))
        else:
            # catch_warnings hid the warning, so show it now.
            warnings.showwarning(
                warning.message, warning.category, warning.filename, warning.lineno
            )
            complaints.append(str(warning.message))
    flaws += _flaws_of_fonts("\n".join(complaints))
    return Exported(record.table(panels), record.caption(panels), flaws)


def _flaws_of_fonts(complaints: str) -> Iterator[str]:
    """Turn matplotlib's complaints into messages that say what to do."""
    fonts = {"".join(groups) for groups in _MISSING_FONT.findall(complaints)}
    # An alias, such as "serif", is not a font that could be installed.
    for font in sorted(fonts - font_family_aliases):
        yield f"there is no font {font!r} here. Install it, or name another."

    codes = dict.fromkeys(_MISSING_GLYPH.findall(complaints))
    if codes:
        letters = "".join(chr(int(code)) for code in codes)
        yield f"its fonts lack {letters}, drawn as boxes. Set font.family in a style file."
