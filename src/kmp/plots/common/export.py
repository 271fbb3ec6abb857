"""Saving a figure as the config wants it, so that the same tables give the same bytes. Private."""

import logging
import re
import textwrap
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import font_family_aliases

from kmp._util.files import as_utf8
from kmp.plots.common.palette import HOUSE
from kmp.plots.common.saving import save
from kmp.plots.common.style import RESIDUALS, one_notation


@dataclass(frozen=True)
class Look:
    title: str | None = None
    size: tuple[float, float] | None = None
    colours: Sequence[str] | None = None
    styles: Sequence[str] = ()
    axes: Mapping[str, Any] = field(default_factory=dict)  # limits, scales and labels
    panels: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # likewise, by letter


def export(draw: Callable[[], Any], look: Look, paths: list[Path], preview: Path) -> list[str]:
    """Returns what matplotlib could not draw as it was asked to."""
    fonts, searches = logging.getLogger("matplotlib.font_manager"), BufferingHandler(10**6)
    fonts.addHandler(searches)
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            _export(draw, look, paths, preview)
    finally:
        fonts.removeHandler(searches)
    for each in caught:
        warnings.showwarning(each.message, each.category, each.filename, each.lineno)
    said = [*(each.getMessage() for each in searches.buffer), *(each.message for each in caught)]
    return list(_flaws("\n".join(map(str, said))))


def _flaws(said: str) -> Iterator[str]:
    absent = re.findall(r"Font family \[?'(.*?)'\]? not found|families were found: (.*)", said)
    for name in sorted({"".join(each) for each in absent} - font_family_aliases):
        yield f"there is no font {name!r} here. Install it, or name another."
    if codes := dict.fromkeys(re.findall(r"Glyph (\d+) .* missing", said)):
        missing = "".join(chr(int(code)) for code in codes)
        yield f"its fonts lack {missing}, drawn as boxes. Set font.family in a style file."
    if "constrained_layout not applied" in said:
        yield "its labels do not fit, and may be cut off. Give it a larger size or a smaller font."


def _export(draw: Callable[[], Any], look: Look, paths: list[Path], preview: Path) -> None:
    plt.switch_backend("agg")
    own: dict[Any, Any] = {"savefig.bbox": "standard"} if look.size else {}
    own |= {"axes.prop_cycle": plt.cycler(color=look.colours)} if look.colours else {}
    with ExitStack() as stack:
        styles = [stack.enter_context(as_utf8(path)) for path in look.styles]
        # "default" comes first, whatever the user's matplotlibrc says.
        stack.enter_context(plt.style.context(["default", HOUSE, *styles, own]))
        for letter, panel in zip("abc", np.ravel(draw()), strict=False):
            shared = {name: each for name, each in look.axes.items() if _is_for(panel, name)}
            _adjust(panel, shared | dict(look.panels.get(letter, {})))
        figure = plt.gcf()
        if look.size:
            figure.set_size_inches(look.size)
        if look.title:
            lines = textwrap.fill(look.title, int(15 * figure.get_figwidth()))
            figure.suptitle(lines, parse_math=False)
        save(figure, preview, dpi=170)
        for path in paths:
            save(figure, path)
        plt.close(figure)


def _is_for(panel: Axes, name: str) -> bool:
    """Stacked panels have one label below them, and residuals keep their own y axis."""
    if name == "xlabel":
        return bool(panel.get_xlabel())
    return name[0] == "x" or panel.get_label() != RESIDUALS


def _adjust(panel: Axes, settings: Mapping[str, Any]) -> None:
    for axis in "xy":
        scale, ends, label = (settings.get(axis + name) for name in ("scale", "lim", "label"))
        if not scale and any(end is not None and end <= 0 for end in ends or ()):
            scale = "linear"
        if scale and scale != getattr(panel, f"get_{axis}scale")():
            panel.set(**{f"{axis}scale": scale})
            panel.autoscale(axis=axis)  # type: ignore[arg-type]
        if ends:
            panel.set(**{f"{axis}lim": ends})
        if label is not None:
            getattr(panel, f"set_{axis}label")(label, parse_math=False)
    one_notation(panel)
