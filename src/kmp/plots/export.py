"""Saving a figure as the config wants it, so that the same tables give the same bytes. Private."""

import re
import textwrap
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import font_family_aliases, get_font_names

from kmp.plots.curve import RESIDUALS
from kmp.plots.palette import HOUSE
from kmp.plots.saving import save
from kmp.plots.style import one_notation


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
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        flaws = _export(draw, look, paths, preview)
    for each in caught:
        warnings.showwarning(each.message, each.category, each.filename, each.lineno)
    found = (re.match(r"Glyph (\d+) .* missing", str(each.message)) for each in caught)
    if missing := "".join(dict.fromkeys(chr(int(each[1])) for each in found if each)):
        flaws.append(f"its fonts lack {missing}, drawn as boxes. Set font.family in a style file.")
    return flaws


def _export(draw: Callable[[], Any], look: Look, paths: list[Path], preview: Path) -> list[str]:
    plt.switch_backend("agg")
    own: dict[Any, Any] = (
        {"axes.prop_cycle": plt.cycler(color=look.colours)} if look.colours else {}
    )
    # "default" comes first, whatever the user's matplotlibrc says.
    with plt.style.context(["default", HOUSE, *map(Path, look.styles), own]):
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
        known = {*get_font_names(), *font_family_aliases}
        absent = [name for name in plt.rcParams["font.family"] if name not in known]
    return [f"there is no font {name!r} here. Install it, or name another." for name in absent]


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
