"""The config keys that set how a figure looks: its axes, size, colours and style file.

matplotlib is slow to import, so it is loaded only if there is a colour or a style file to check.
"""

import logging
import os
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import model_validator

from kmp._util.files import as_utf8
from kmp.config import values as v
from kmp.config.section import Mismatch, Section

_Ends = tuple[float | None, float | None]
_ends = v.pair(v.optional(v.signed), "the two ends, with null for one that is left free")

OptionalText = Annotated[str | None, v.parsed(v.optional(v.text))]
_Limits = Annotated[_Ends | None, v.parsed(v.optional(_ends))]
_Scale = Annotated[str | None, v.parsed(v.optional(v.word("linear", "log")))]


class Axes(Section):
    """The keys that set the axes of a whole figure, or of one of its panels."""

    xlim: _Limits = None
    ylim: _Limits = None
    xscale: _Scale = None
    yscale: _Scale = None
    xlabel: OptionalText = None
    ylabel: OptionalText = None

    @property
    def settings(self) -> dict[str, Any]:
        """The keys above that are set, as keywords for matplotlib's `Axes.set`."""
        return self.model_dump(include=set(Axes.model_fields), exclude_none=True)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        _check_limits("xlim", self.xlim, self.xscale)
        _check_limits("ylim", self.ylim, self.yscale)
        return self


def _check_limits(key: str, limits: _Ends | None, scale: str | None) -> None:
    if limits is None:
        return
    fixed_ends = [end for end in limits if end is not None]
    if len(set(fixed_ends)) < len(fixed_ends):
        raise Mismatch((key,), "give two different ends")
    if scale == "log" and any(end <= 0 for end in fixed_ends):
        raise Mismatch((key,), "a logarithmic axis needs ends above 0")


def inches(value: Any) -> float:
    """Parse a figure's width or height."""
    length = v.signed(value)
    if not 1 <= length <= 20:
        raise ValueError("use a width and a height of 1 to 20 inches")
    return length


def colour(value: Any) -> str:
    """Check a colour's name or code, and return it unchanged."""
    if not isinstance(value, str) or not _matplotlib().colors.is_color_like(value):
        raise ValueError('use a name that matplotlib knows, or a code in quotes such as "#0072b2"')
    return value


def check_style(path: Path) -> None:
    """Raise a ValueError, with the remedy, unless this is a style file that figures can use.

    Left to itself, matplotlib would only log a bad line, and draw without it.
    """
    relative_path = os.path.relpath(path)
    if set(relative_path) & set("{}<>"):
        raise ValueError("Snakemake would misread braces or angle brackets in that path: rename it")
    if not path.is_file():
        raise ValueError(f"there is no file {path}: give a matplotlib style file's path")

    settings, complaints = _read_style(path)
    if complaints:
        raise ValueError(f"mend that file. {v.show(complaints[0], room=200)}")
    if any("\N{REPLACEMENT CHARACTER}" in str(value) for value in settings.values()):
        raise ValueError("save that file as UTF-8")
    if settings.get("text.usetex"):
        raise ValueError("remove text.usetex from that file: titles and labels are plain text")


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
