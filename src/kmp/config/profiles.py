"""Profiles, which give each cell a value of nu or of temperature without listing them all.

In a chain of five cells, {step: [2, 32]} means [2, 2, 32, 32, 32], and
{hot_spot: 10, background: 1} means [1, 1, 10, 1, 1].
"""

from typing import Any

from kmp._util.model_arguments import MAX_CELLS
from kmp.config import values as v
from kmp.config.section import Section

_FORMS = "{step: [left, right]} or {hot_spot: value, background: value}, with `at: cell` if need be"


class Profile(Section):
    """Either a step, or one cell that differs from the background."""

    step: tuple[Any, Any] | None = None
    hot_spot: Any = None
    background: Any = None
    at: int | None = None  # the hot cell, or the first cell right of the step; None is cells // 2

    def along(self, cells: int) -> list[Any]:
        """The value of each cell from left to right, in a chain of this many cells."""
        marked_cell = cells // 2 if self.at is None else self.at
        if marked_cell >= cells:
            raise ValueError(f"`at` must be a cell from 0 to {cells - 1}")
        if self.step is not None:
            left, right = self.step
            return [left if cell < marked_cell else right for cell in range(cells)]
        return [self.hot_spot if cell == marked_cell else self.background for cell in range(cells)]


def or_profile(*, of_cell: v.Parser, otherwise: v.Parser) -> v.Parser:
    """Make a parser that reads a mapping as a Profile, and leaves any other value to `otherwise`.

    `of_cell` parses the value of one cell in the profile.
    """
    parsers = {
        "step": v.pair(of_cell, "the step's left and right values"),
        "hot_spot": of_cell,
        "background": of_cell,
        "at": v.whole(0, MAX_CELLS - 1),
    }

    def parse(value: Any) -> Any:
        if not isinstance(value, dict):
            return otherwise(value)
        form = set(value) - {"at"}
        if form not in ({"step"}, {"hot_spot", "background"}):
            raise ValueError(f"for a profile, write {_FORMS}")
        return Profile(**{key: parsers[key](item) for key, item in value.items()})

    return parse


def is_list_of_profiles(value: Any) -> bool:
    """Whether the text of `nu_per_cell` lists several chains, and not the cells of one."""
    return isinstance(value, list) and any(isinstance(item, list | dict) for item in value)
