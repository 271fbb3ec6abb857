"""The simulated points that measure a statement."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple, Protocol

import numpy as np

from kmp.figure_specs.cells import chosen_cell
from kmp.model import Floats, departures
from kmp.parameters import cell_in_words, in_words, pair_in_words
from kmp.tables import scaling
from kmp.tables.runs import RunTables, Values
from kmp.tables.scaling import FIT_FROM_NU, Source, Trend
from kmp.verification.tolerances import Judged


class Figure(Protocol):
    """What the statements need to know of one."""

    @property
    def kind(self) -> str: ...
    @property
    def experiment(self) -> tuple[str, ...]: ...
    @property
    def cell(self) -> int | None: ...
    @property
    def partner(self) -> Any: ...
    @property
    def takes_many(self) -> bool: ...
    def chosen(self, runs: Sequence[RunTables]) -> list[RunTables]: ...


class Claim(NamedTuple):
    name: str  # which never changes
    equation: str  # or "text" for the paper's prose, or "ours"
    text: str  # what is the same in like rows, then a colon and what is not
    expected: float
    point: Judged
    runs: Sequence[RunTables]
    at: Mapping[str, int] = MappingProxyType({})  # the rest of its name
    scale: float | None = None  # what "close" is relative to, if not the right value
    instead: float | None = None  # the right value, if `expected` is not
    if_excluded: str = "disagrees"  # the verdict when the measurement rules `expected` out


class Subject(NamedTuple):
    """A figure's kind, its runs in order within each experiment, and its options."""

    kind: str
    runs: list[RunTables]
    given_cell: int | None
    partner: Any
    judged: Callable[[RunTables], dict[str, Judged]]

    @property
    def cell(self) -> int:
        return chosen_cell(self.runs[-1].chain, self.given_cell)

    @property
    def papers(self) -> list[RunTables]:
        """Those that are the paper's model."""
        return [run for run in self.runs if not departures(run.chain)]

    @property
    def averaged(self) -> list[RunTables]:
        return [run for run in self.runs if run.setup.first_averaged is not None]

    def named(self, i: int, j: int | None = None) -> str:
        """A cell or a pair, in words."""
        cells = self.runs[-1].chain.cells
        words = cell_in_words(i, cells) if j is None else pair_in_words(i, j, cells)
        return words if words.startswith("cell") else f"the {words}"

    def point(self, run: RunTables, source: Source) -> Judged:
        return self.judged(run)[source.quantity].at(-1, source.place).times(source.factor)

    def slope(
        self, name: str, equation: str, text: str, expected: float, trend: Trend
    ) -> Iterator[Claim]:
        """The claim that a trend follows a power law with this exponent."""
        points = [self.point(run, trend.source(run)) for run in trend.runs]
        return exponent_claim(name, equation, text, expected, trend.x, points, trend.runs)


def exponent_claim(
    name: str,
    equation: str,
    text: str,
    expected: float,
    x: Floats,
    points: Sequence[Judged],
    runs: Sequence[RunTables],
) -> Iterator[Claim]:
    """The claim that these points, one from each run, go as this power of `x`.

    There is none without two values of `x`. If a point cannot be told from zero there is no fit,
    and the claim has no measured value.
    """
    if len(set(x)) < 2:
        return
    values = Values(*np.transpose([point.values for point in points]))
    text = f"{text}, from {x[0]:.10g} to {x[-1]:.10g}"
    if law := scaling.clear_power_law(x, values):
        # Errors combined through the logarithm are not quite normal, so they add outright.
        fitted = Judged(law.slope, np.abs(law.leverage) @ [point.tolerance for point in points])
    else:
        missing = np.array(np.nan)
        exact = np.array(scaling.exact_slope(x, values.exact))
        fitted = Judged(Values(missing, missing, exact), np.array(np.inf))
    yield Claim(name, equation, text, expected, fitted, runs, scale=abs(expected) or 1)


def in_nu(runs: Sequence[RunTables], source: Callable[[RunTables], Source]) -> Trend:
    return scaling.in_nu(runs, source).since(FIT_FROM_NU)


def length(run: RunTables) -> str:
    return in_words("cells", run.chain.cells).replace(" ", " " if run.nu else " unequal ")
