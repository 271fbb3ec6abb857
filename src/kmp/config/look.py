"""The config keys that set how a figure looks: its axes, size, colours and style file."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import model_validator

from kmp.config import values as v
from kmp.config.section import Section, within
from kmp.figure_specs import look_checks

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

    def check_mathtext(self) -> None:
        """Refuse a label whose $...$ cannot be typeset."""
        for key in ("title", "legend_title", "xlabel", "ylabel"):  # A panel has only the last two.
            with within(key):
                look_checks.check_mathtext(getattr(self, key, None) or "")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        with within("xlim"):
            look_checks.check_limits(self.xlim or (), self.xscale)
        with within("ylim"):
            look_checks.check_limits(self.ylim or (), self.yscale)
        return self


def _between(bounds: tuple[int, int], remedy: str) -> Callable[[Any], float]:
    """Make a parser of a number within these bounds, which fill the two {} of the remedy."""

    def parse(value: Any) -> float:
        number = v.signed(value)
        if not bounds[0] <= number <= bounds[1]:
            raise ValueError(remedy.format(*bounds))
        return number

    return parse


inches = _between(look_checks.INCHES, "use a width and a height of {} to {} inches")
font_size = _between(look_checks.FONT_SIZES, "use a size of {} to {} points")
dpi = _between(look_checks.DOTS_PER_INCH, "use {} to {} dots per inch")


def colours(value: Any) -> tuple[str, ...]:
    """Parse a list of colours, or the name of a colour map. Either comes back as a tuple."""
    names: tuple[str, ...] = v.several(str, distinct=False)(value)
    look_checks.check_colours(names)
    return names


def check_style(path: Path) -> None:
    """Raise a ValueError, with the remedy, unless this is a style file that a build can use."""
    if set(os.path.relpath(path)) & set("{}<>"):
        raise ValueError("Snakemake would misread braces or angle brackets in that path: rename it")
    look_checks.style_settings(path)
