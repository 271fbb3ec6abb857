"""The keywords that set a figure's look, which every plot takes. Private.

They are the same as a figure's keys in a config. `kmp.plots` describes them.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from os import PathLike
from typing import Any, TypedDict

from matplotlib.scale import get_scale_names

from kmp._util.arguments import WrongKind, flag, number, path_of, plain, shown, word
from kmp.figure_specs import look_checks
from kmp.figure_specs.kinds import PANEL_LETTERS


class LabelsAndLimits(TypedDict, total=False):
    xlim: Sequence[float | None] | None
    ylim: Sequence[float | None] | None
    xlabel: str | None
    ylabel: str | None


class Scales(TypedDict, total=False):
    xscale: str | None
    yscale: str | None


class LookWithoutScales(LabelsAndLimits, total=False):
    """All the keywords but the scales, which `curve` has as arguments of its own."""

    title: str | None
    legend_title: str | None
    size: Sequence[float] | None
    font_size: float | None
    mathtext: bool | None
    colours: str | Sequence[Any] | None
    style: str | PathLike[str] | None
    inset: bool | None
    dpi: float | None
    panels: Mapping[str, Mapping[str, Any]] | None


AXIS_KEYWORDS = (*LabelsAndLimits.__annotations__, *Scales.__annotations__)
KEYWORDS = (*LookWithoutScales.__annotations__, *Scales.__annotations__)


@dataclass(frozen=True)
class Look:
    """A figure's look, checked. None leaves a choice to the kind of figure and the style.

    Attributes:
        style: The settings of a style file.
        axes: Settings for all the panels: any of `AXIS_KEYWORDS`.
        panels: Such settings for single panels, by their letters. They override `axes`.
    """

    title: str | None = None
    legend_title: str | None = None
    size: tuple[float, float] | None = None
    font_size: float | None = None
    mathtext: bool = False
    colours: Sequence[Any] | None = None
    style: Mapping[str, Any] = field(default_factory=dict)
    inset: bool = True
    dpi: float | None = None
    axes: Mapping[str, Any] = field(default_factory=dict)
    panels: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)


def read_look(keywords: Mapping[str, Any]) -> Look:
    """The look that a plot's keywords ask for. Those that do not concern the look are ignored."""
    given = {name: keywords[name] for name in KEYWORDS if keywords.get(name) is not None}
    mathtext = flag("mathtext", given.get("mathtext", False))
    fields: dict[str, Any] = {
        "mathtext": mathtext,
        "inset": flag("inset", given.get("inset", True)),
    }

    for name in ("title", "legend_title"):
        if name in given:
            fields[name] = label_text(name, given[name], mathtext=mathtext)
    if "size" in given:
        lengths = _pair("size", given["size"], "a width and a height in inches")
        fields["size"] = tuple(number("size", length, *look_checks.INCHES) for length in lengths)
    if "font_size" in given:
        fields["font_size"] = number("font_size", given["font_size"], *look_checks.FONT_SIZES)
    if "dpi" in given:
        fields["dpi"] = number("dpi", given["dpi"], *look_checks.DOTS_PER_INCH)
    if "colours" in given:
        colours = plain("colours", given["colours"])
        fields["colours"] = colours if isinstance(colours, list) else [colours]
        with _blaming("colours", colours):
            look_checks.check_colours(fields["colours"])
    if "style" in given:
        path = path_of("style", given["style"])
        with _blaming("style", given["style"]):
            fields["style"] = look_checks.style_settings(path)

    panels = _panels(given.get("panels", {}), mathtext=mathtext)
    return Look(**fields, axes=_axis_settings(given, mathtext=mathtext), panels=panels)


def _panels(panels: Any, *, mathtext: bool) -> dict[str, dict[str, Any]]:
    is_mapping = isinstance(panels, Mapping)
    if not is_mapping or not all(isinstance(keys, Mapping) for keys in panels.values()):
        raise WrongKind(
            f'panels is {shown(panels)}: give a dict such as {{"a": {{"ylim": (0, 2)}}}}'
        )
    for letter, keys in panels.items():
        word("a letter in panels", letter, list(PANEL_LETTERS))
        for key in keys:
            word("a key in panels", key, AXIS_KEYWORDS)
    return {letter: _axis_settings(keys, mathtext=mathtext) for letter, keys in panels.items()}


def _axis_settings(given: Mapping[str, Any], *, mathtext: bool) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    for name in AXIS_KEYWORDS:
        value = given.get(name)
        if value is None:
            continue
        if name.endswith("label"):
            settings[name] = label_text(name, value, mathtext=mathtext)
        elif name.endswith("scale"):
            settings[name] = word(name, value, get_scale_names())
        else:
            ends = _pair(name, value, "the two ends, with None for one that is left free")
            settings[name] = tuple(None if end is None else number(name, end) for end in ends)
            with _blaming(name, value):
                look_checks.check_limits(settings[name], given.get(f"{name[0]}scale"))
    return settings


def label_text(name: str, text: Any, *, mathtext: bool) -> str:
    """Read the text of a keyword such as `title`."""
    if not isinstance(text, str):
        raise WrongKind(f"{name} is {shown(text)}: give text")
    if mathtext:
        with _blaming(name, text):
            look_checks.check_mathtext(text)
    return text


def _pair(name: str, value: Any, meaning: str) -> list[Any]:
    items = plain(name, value)
    if not isinstance(items, list) or len(items) != 2:
        raise WrongKind(f"{name} is {shown(value)}: give {meaning}")
    return items


@contextmanager
def _blaming(name: str, value: Any) -> Iterator[None]:
    """Put the keyword and its value in front of a remedy."""
    try:
        yield
    except ValueError as remedy:
        raise ValueError(f"{name} is {shown(value)}: {remedy}") from None
