"""The keys that change how a figure looks. matplotlib loads only to check colours or a style."""

import logging
import os
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import model_validator

from kmp._util.files import as_utf8
from kmp.config import values as v
from kmp.config.section import Mismatch, Section

Text = Annotated[str | None, v.parsed(v.optional(v.text))]
_Scale = Annotated[str | None, v.parsed(v.optional(v.word("linear", "log")))]
_ends = v.pair(v.optional(v.signed), "the two ends, with null for one that is left free")
_Limits = Annotated[tuple[float | None, float | None] | None, v.parsed(v.optional(_ends))]


class Axes(Section):
    xlim: _Limits = None
    ylim: _Limits = None
    xscale: _Scale = None
    yscale: _Scale = None
    xlabel: Text = None
    ylabel: Text = None

    @property
    def settings(self) -> dict[str, Any]:
        return self.model_dump(include=set(Axes.model_fields), exclude_none=True)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for axis in "xy":
            ends = [end for end in getattr(self, f"{axis}lim") or () if end is not None]
            if len(set(ends)) < len(ends):
                raise Mismatch((f"{axis}lim",), "give two different ends")
            if getattr(self, f"{axis}scale") == "log" and min(ends, default=1) <= 0:
                raise Mismatch((f"{axis}lim",), "a logarithmic axis needs ends above 0")
        return self


def inches(value: Any) -> float:
    if not 1 <= (number := v.signed(value)) <= 20:
        raise ValueError("use a width and a height of 1 to 20 inches")
    return number


def _matplotlib() -> Any:
    """A notebook exports a backend that may not be installed here, which would stop the import."""
    backend = os.environ.pop("MPLBACKEND", None)
    try:
        return import_module("matplotlib")
    finally:
        os.environ.update({"MPLBACKEND": backend} if backend else {})


def colour(value: Any) -> str:
    if not isinstance(value, str) or not _matplotlib().colors.is_color_like(value):
        raise ValueError('use a name that matplotlib knows, or a code in quotes such as "#0072b2"')
    return value


def check_style(path: Path) -> None:
    """matplotlib would only log a bad line, and draw without it."""
    if set("{}") & set(os.path.relpath(path)):
        raise ValueError("Snakemake would take the braces in that path for wildcards: rename it")
    if not path.is_file():
        raise ValueError(f"there is no file {path}: give a matplotlib style file's path")
    complaints: list[str] = []
    _matplotlib()  # whose complaints about the user's own settings are not this file's

    def note(record: logging.LogRecord) -> bool:
        complaints.append(" ".join(record.getMessage().partition("\nYou probably")[0].split()))
        return False

    logging.getLogger("matplotlib").addFilter(note)
    try:
        with as_utf8(path) as copy:
            settings = _matplotlib().rc_params_from_file(str(copy), use_default_template=False)
    finally:
        logging.getLogger("matplotlib").removeFilter(note)
    if complaints:
        complaint = complaints[0].replace(str(copy), path.name)
        raise ValueError(f"mend that file. {v.show(complaint, 200)}")
    if any("\N{REPLACEMENT CHARACTER}" in str(each) for each in settings.values()):
        raise ValueError("save that file as UTF-8")
    if settings.get("text.usetex"):
        raise ValueError("remove text.usetex from that file: titles and labels are plain text")
