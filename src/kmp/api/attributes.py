"""Classes that show a dict of arrays as attributes, such as `result.temperature`.

Which attributes a result has depends on what was measured or solved, so they are looked up by the
names in `kmp.quantities.QUANTITIES`. The user gets copies, and the result keeps its own arrays.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from kmp.model import Floats
from kmp.quantities import (
    AVERAGED,
    GROWTH_RATES,
    HIGHER_MOMENT_COLUMNS,
    QUANTITIES,
    Arrays,
    pair_indices,
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Quantities:
    """A set of arrays, with an attribute for each quantity, such as `temperature`."""

    _values: Arrays

    def __getattr__(self, name: str) -> Floats:
        if name not in self._names():
            message = f"{type(self).__name__} has no attribute {name!r}"
            if name in QUANTITIES:
                message += f": {_how_to_get(name, self._names())}"
            raise AttributeError(message)
        # Keep the copy, through vars() as the class is frozen, so that the next access returns the
        # same array. Tables, plots and checks read `_values`, and so ignore edits to the copy.
        vars(self)[name] = self._copy_of(name)
        return vars(self)[name]

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._names()})

    def __repr__(self) -> str:
        return f"<{', '.join(self._names())}>"

    def _names(self) -> list[str]:
        """The quantities that are attributes. Averages over time appear only under `.averaged`."""
        # While copy or pickle rebuilds the object, it has no `_values` yet.
        names = vars(self).get("_values", ())
        return [name for name in names if not name.endswith(AVERAGED)]

    def _copy_of(self, name: str) -> Floats:
        """A copy of one quantity. Correlations become [..., cell, cell], NaN where not kept."""
        values = self._values[name]
        if QUANTITIES[name].table != "pairs":
            return values.copy()
        cells = self._values["temperature"].shape[-1]
        has_all_pairs = values.shape[-1] > cells  # all i <= j, and not only i = j
        i, j = pair_indices(cells, pairs=has_all_pairs)
        matrix = np.full((*values.shape[:-1], cells, cells), np.nan)
        matrix[..., i, j] = values
        matrix[..., j, i] = values
        return matrix


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MeasuredAverages(Quantities):
    """Measured averages over time, with an attribute for each quantity.

    Attributes:
        error: The standard error of each average: `error.temperature` and so on.
    """

    error: Quantities


def _how_to_get(name: str, present: list[str]) -> str:
    """The remedy for asking a result for a quantity, when it has only those in `present`."""
    quantity = QUANTITIES[name]
    if quantity.table in ("offers", "histogram"):
        return "give histogram=True to simulate"

    steps = []
    if quantity.column in HIGHER_MOMENT_COLUMNS and "skewness" not in present:
        steps.append("give higher_moments=True")
    has_times = "heat" in present  # A stationary state or an average has `current` instead.
    if has_times and (name in GROWTH_RATES or name.endswith(AVERAGED)):
        steps.append(f"give average_from, and read averaged.{quantity.column}")
    elif name.endswith(AVERAGED):
        steps.append(f"read {quantity.column}")
    elif not has_times and name + AVERAGED not in QUANTITIES:
        steps.append("read it from a result of simulate or solve, at the sample times")
    return "; ".join(steps)


def arrays_of(holder: Quantities) -> Arrays:
    """The original arrays, not to be changed. This is not a method, so that users do not see it."""
    return holder._values
