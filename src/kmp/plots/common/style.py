"""Chooses matplotlib's settings for a plot. Private.

They come in three layers. The first is kmp's own style, the *house* style, unless the caller has
changed matplotlib's settings. Next is any style file, and last are the look's keywords.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from matplotlib import font_manager, rcsetup
from matplotlib.font_manager import FontProperties

from kmp.plots.common import palette
from kmp.plots.common.look import Look

# Notebooks change the settings with these prefixes, so a change there is not a choice of style.
_NOT_STYLE = ("backend", "interactive", "figure.", "savefig.")
# A style file may not set these, any more than in `plt.style.use`.
_NOT_FOR_FILES = ("backend", "interactive", "toolbar", "savefig.directory")

# The sizes that may be given in points, and then do not follow font.size by themselves.
_TEXT_SIZES = (
    "figure.titlesize",
    "axes.titlesize",
    "axes.labelsize",
    "legend.fontsize",
    "xtick.labelsize",
    "ytick.labelsize",
)
_OF_FONTS = ("font.", "mathtext.", *_TEXT_SIZES)
# matplotlib's fonts for mathematics, by the font of the text that they match.
_MATH_FONTS = {
    "STIXGeneral": "stix",
    "DejaVu Sans": "dejavusans",
    "DejaVu Serif": "dejavuserif",
    "cmr10": "cm",
}

_rc: Any = mpl.rcParams  # whose own type admits only literal keys
_defaults: Any = mpl.rcParamsDefault


@contextmanager
def style_of(look: Look, *, keeps_fonts: bool = False) -> Iterator[None]:
    """A context with the settings for this look.

    `keeps_fonts` is for Axes that the caller made. Their text has the caller's font already, so
    the house's would be a second one.
    """
    with mpl.rc_context(), palette.colours_in_force(look.colours):
        if not _caller_has_style():
            _rc.update(_house_settings(with_fonts=not keeps_fonts))
        for name, value in look.style.items():
            if not name.startswith(_NOT_FOR_FILES):
                _rc[name] = value

        _scale_text(look)
        _scale_marks()
        _match_mathematics_to_text(look.style)
        if look.size:
            _rc["savefig.bbox"] = "standard"  # A style's "tight" would change the size.
        if look.dpi:
            _rc["savefig.dpi"] = look.dpi
        if look.colours:
            _rc["axes.prop_cycle"] = rcsetup.cycler(color=palette.cycle_of(look.colours))
        yield


def _caller_has_style() -> bool:
    names = [name for name in _defaults if not name.startswith(_NOT_STYLE)]
    return any(_rc[name] != _defaults[name] for name in names)


def _house_settings(*, with_fonts: bool) -> dict[str, Any]:
    """The house style, without any setting that the caller has made, such as savefig.dpi."""
    settings = {}
    for name, value in palette.house().items():
        if _rc[name] == _defaults[name] and (with_fonts or not name.startswith(_OF_FONTS)):
            settings[name] = value
    return settings


def _scale_text(look: Look) -> None:
    """Make the sizes that are in points follow the size of the font."""
    house = palette.house()
    in_points = [name for name in _TEXT_SIZES if not isinstance(_rc[name], str)]

    # The house's sizes suit the house's font.size, which a style may have changed. If any of them
    # has another value, then the sizes are the caller's own, and are left alone.
    from_the_house = [name for name in in_points if name in house and name not in look.style]
    if all(_rc[name] == house[name] for name in from_the_house):
        for name in from_the_house:
            _rc[name] *= _rc["font.size"] / house["font.size"]

    if look.font_size:
        for name in in_points:
            _rc[name] *= look.font_size / _rc["font.size"]
        _rc["font.size"] = look.font_size


def _scale_marks() -> None:
    """With a large font, make the house's lines and markers bolder too."""
    house = palette.house()
    growth = max(_rc["font.size"] / house["font.size"], 1) ** 0.5
    for name in ("lines.linewidth", "lines.markersize"):
        if _rc[name] == house[name]:
            _rc[name] *= growth


def _match_mathematics_to_text(style: Mapping[str, Any]) -> None:
    """Typeset the mathematics in the font of the text, unless somebody has chosen its font."""
    if "mathtext.fontset" in style:
        return
    if _rc["mathtext.fontset"] != _defaults["mathtext.fontset"] and "font.family" not in style:
        return  # The house or the caller has chosen it, to go with a font that is still in use.

    font = font_manager.get_font(font_manager.findfont(FontProperties())).family_name
    _rc["mathtext.fontset"] = _MATH_FONTS.get(font, "custom")
    if font not in _MATH_FONTS:
        _rc["mathtext.rm"] = FontProperties(family=[font]).get_fontconfig_pattern()
        _rc["mathtext.it"] = FontProperties(family=[font], style="italic").get_fontconfig_pattern()
        _rc["mathtext.bf"] = FontProperties(family=[font], weight="bold").get_fontconfig_pattern()
        _rc["mathtext.cal"] = _rc["mathtext.it"]  # The default is a font that few machines have.
