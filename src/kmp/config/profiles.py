"""A value for each cell, without typing them all."""

from typing import Any

from kmp._util.model_arguments import MAX_CELLS
from kmp.config import values as v
from kmp.config.section import Section

_FORMS = "{step: [left, right]} or {hot_spot: value, background: value}, with `at: cell` if need be"


class Profile(Section):
    """A step, whose right part begins at a cell, or one cell that differs from the rest."""

    step: tuple[Any, Any] | None = None
    hot_spot: Any = None
    background: Any = None
    at: int | None = None  # the centre by default

    def along(self, cells: int) -> list[Any]:
        at = cells // 2 if self.at is None else self.at
        if at >= cells:
            raise ValueError(f"`at` must be a cell from 0 to {cells - 1}")
        if self.step:
            return [self.step[cell >= at] for cell in range(cells)]
        return [self.hot_spot if cell == at else self.background for cell in range(cells)]


def or_profile(of_cell: v.Parser, otherwise: v.Parser) -> v.Parser:
    parsers = {
        "step": v.pair(of_cell, "the step's left and right values"),
        "hot_spot": of_cell,
        "background": of_cell,
        "at": v.whole(0, MAX_CELLS - 1),
    }

    def parse(value: Any) -> Any:
        if not isinstance(value, dict):
            return otherwise(value)
        if set(value) - {"at"} not in ({"step"}, {"hot_spot", "background"}):
            raise ValueError(f"for a profile, write {_FORMS}")
        return Profile(**{key: parsers[key](each) for key, each in value.items()})

    return parse
