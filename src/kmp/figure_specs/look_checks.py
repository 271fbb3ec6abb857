"""Checks of a figure's look: its limits, colours, mathematical text and style file.

A config and the keywords of `kmp.plots` share them. Each raises a ValueError whose message is the
remedy alone. matplotlib is slow to import, so it is loaded only when there is something to check.
"""

import logging
import os
import re
from collections.abc import Mapping, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

from kmp._util.files import as_utf8

FONT_SIZES = (4, 48)  # the least and the most, in points
INCHES = (1, 20)  # for a figure's width and height
DOTS_PER_INCH = (10, 2400)


def check_limits(limits: Sequence[float | None], scale: str | None) -> None:
    """Refuse the ends of an axis if they cannot bound one of this scale. None is a free end."""
    fixed_ends = [end for end in limits if end is not None]
    if len(set(fixed_ends)) < len(fixed_ends):
        raise ValueError("give two different ends")
    if scale == "log" and any(end <= 0 for end in fixed_ends):
        raise ValueError("a logarithmic axis needs ends above 0")


def colour_map_named(colours: Sequence[Any]) -> str | None:
    """The name of the colour map that these colours stand for, or None if they are colours.

    A few names mean both. "pink" is then the colour, but "gray" is the map, whose shades can tell
    the series apart.
    """
    matplotlib = _matplotlib()
    if len(colours) != 1 or not isinstance(colours[0], str):
        return None
    (name,) = colours
    is_colour = matplotlib.colors.is_color_like(name) and name not in ("gray", "grey")
    return name if name in matplotlib.colormaps and not is_colour else None


def check_colours(colours: Sequence[Any]) -> None:
    """Refuse all but a list of colours, or one name of a colour map."""
    if colour_map_named(colours):
        return
    wrong = [colour for colour in colours if not _matplotlib().colors.is_color_like(colour)]
    if wrong or not colours:
        opening = f"in place of {_shortened(str(wrong[0]), room=30)}, " if wrong else ""
        raise ValueError(
            f'{opening}use a colour that matplotlib knows, or a code in quotes such as "#0072b2". '
            "A colour map's name, such as gray or viridis, must stand alone"
        )


def check_mathtext(text: str) -> None:
    """Refuse a label whose $...$ matplotlib cannot typeset."""
    dollars = len(re.findall(r"(?<!\\)\$", text))
    if dollars % 2:
        raise ValueError(r"close each $...$, and write \$ for a dollar sign")
    if dollars == 0:
        return

    _matplotlib()
    parser = import_module("matplotlib.mathtext").MathTextParser("path")
    try:
        parser.parse(text)
    except RecursionError:
        raise ValueError("its mathematics is nested too deeply: use fewer braces") from None
    except ValueError as error:
        # The last line reads like "ParseFatalException: Unknown symbol: \foo, found ... (at ...".
        last_line = str(error).strip().splitlines()[-1]
        reason = re.sub(r"^\w+Exception: |(, found .*)?\s*\(at char.*", "", last_line)
        raise ValueError(
            f"matplotlib cannot typeset it ({_shortened(reason)}). Mend what is between the $ signs"
        ) from None


def style_settings(path: Path) -> Mapping[str, Any]:
    """The settings in a style file, if figures can use it.

    Left to itself, matplotlib would only log a bad line, and draw without it.
    """
    if not path.is_file():
        raise ValueError(f"there is no file {path}: give a matplotlib style file's path")

    settings, complaints = _read_style(path)
    if complaints:
        raise ValueError(f"mend that file. {_shortened(complaints[0])}")
    if any("\N{REPLACEMENT CHARACTER}" in str(value) for value in settings.values()):
        raise ValueError("save that file as UTF-8")
    if settings.get("text.usetex"):
        raise ValueError("remove text.usetex from that file. For $...$ in labels, set mathtext")
    return settings


def _shortened(text: str, room: int = 200) -> str:
    """Somebody else's words, on one line of at most `room` characters."""
    printable = "".join(letter if letter.isprintable() else "?" for letter in text)
    return printable if len(printable) <= room else printable[: room - 3] + "..."


def _read_style(path: Path) -> tuple[Mapping[str, Any], list[str]]:
    """A style file's settings, and the complaints that matplotlib would have logged about it."""
    # Import first, so that complaints about the user's matplotlibrc are not blamed on this file.
    matplotlib = _matplotlib()
    complaints: list[str] = []

    def intercept(record: logging.LogRecord) -> bool:
        # Cut off matplotlib's advice to update matplotlibrc, which would not help.
        complaint = record.getMessage().partition("\nYou probably")[0]
        complaints.append(" ".join(complaint.split()))
        return False  # so that it is not logged

    logger = logging.getLogger("matplotlib")
    logger.addFilter(intercept)
    try:
        with as_utf8(path) as copy:
            settings = matplotlib.rc_params_from_file(str(copy), use_default_template=False)
    finally:
        logger.removeFilter(intercept)
    return settings, [complaint.replace(str(copy), path.name) for complaint in complaints]


def _matplotlib() -> Any:
    """Import matplotlib, whatever backend the environment names.

    A notebook sets MPLBACKEND to its own backend. If that is not installed here, the import fails.
    """
    backend = os.environ.pop("MPLBACKEND", None)
    try:
        return import_module("matplotlib")
    finally:
        if backend:
            os.environ["MPLBACKEND"] = backend
