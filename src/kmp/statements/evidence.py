"""What a statement makes its claims from, and what a claim holds.

A *claim* is one simulated number that measures a statement, and becomes a row of claims.csv. It is
taken from the runs behind a figure. Its *point* is a `Judged`: the measured value, its standard
error, the exact value of the model as it was simulated, and a tolerance for their distance.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple, Protocol

import numpy as np

from kmp.figure_specs.cells import chosen_cell
from kmp.model import Floats, departures
from kmp.parameters import cell_in_words, in_words, pair_in_words
from kmp.tables import fits, trends
from kmp.tables.derived import Source
from kmp.tables.runs import RunTables, Values
from kmp.tables.trends import FIT_FROM_NU, Trend
from kmp.verification.tolerances import Judged


class Figure(Protocol):
    """What the statements need of a `kmp.config.figure.Figure`, which they may not import."""

    @property
    def kind(self) -> str: ...
    @property
    def experiment(self) -> tuple[str, ...]: ...
    @property
    def cell(self) -> int | None: ...
    @property
    def partner(self) -> Any: ...
    @property
    def takes_many_experiments(self) -> bool: ...
    def matching_runs(self, runs: Sequence[RunTables]) -> list[RunTables]: ...


class Claim(NamedTuple):
    """One simulated number, and the value that a statement expects of it.

    Attributes:
        name: Part of its name in claims.csv. Manuscripts quote it, so it never changes.
        equation: The paper's equation, or "text" for the paper's prose, or "ours".
        text: What is measured. If the claim has many like rows, what they share comes first, then a
            colon, and then what tells them apart.
        expected: The stated value, which is often a limit.
        point: The measurement.
        runs: The runs that it was measured in.
        place: The cell, bond or pair that completes its name, such as {"bond": 4}.
        scale: The size beside which a gap or an error counts as small, if that is not the size of
            the right value.
        right_value: The right value, if `expected` is known to be wrong.
        if_excluded: The verdict if the measurement rules `expected` out.
    """

    name: str
    equation: str
    text: str
    expected: float
    point: Judged
    runs: Sequence[RunTables]
    place: Mapping[str, int] = MappingProxyType({})
    scale: float | None = None
    right_value: float | None = None
    if_excluded: str = "disagrees"


class FigureData(NamedTuple):
    """The simulated runs behind one figure, and the figure's options that pick its cells.

    Attributes:
        runs: Within each experiment, they are in increasing order of their parameters, nu first.
        cell_option, partner_option: The figure's `cell` and `partner`, or None if it has none.
        judged: A function that gives a run's points, by the name of their quantity.
    """

    kind: str
    runs: list[RunTables]
    cell_option: int | None
    partner_option: Any
    judged: Callable[[RunTables], dict[str, Judged]]

    @property
    def cell(self) -> int:
        """The cell that the figure is about: the last run's centre one, unless it names another."""
        return chosen_cell(self.runs[-1].chain, self.cell_option)

    @property
    def runs_of_papers_model(self) -> list[RunTables]:
        """The runs that exchange one pair, and have ordinary baths if they have any."""
        return [run for run in self.runs if not departures(run.chain)]

    @property
    def averaged_runs(self) -> list[RunTables]:
        """The runs that have averages over time."""
        return [run for run in self.runs if run.setup.first_averaged is not None]

    def in_words(self, i: int, j: int | None = None) -> str:
        """A cell or a pair of cells, as words within a sentence: "the centre cell"."""
        cells = self.runs[-1].chain.cells
        words = cell_in_words(i, cells) if j is None else pair_in_words(i, j, cells)
        return words if words.startswith("cell") else f"the {words}"

    def point(self, run: RunTables, source: Source) -> Judged:
        """A run's latest value of the source's quantity, at its place and times its factor."""
        return self.judged(run)[source.quantity].at(-1, source.place).scaled(source.factor)

    def trend_claim(
        self, *, name: str, equation: str, text: str, expected: float, trend: Trend
    ) -> Iterator[Claim]:
        """The `exponent_claim` of a trend, which is one number from each run against x."""
        return exponent_claim(
            name=name,
            equation=equation,
            text=text,
            expected=expected,
            x=trend.x,
            points=[self.point(run, trend.source(run)) for run in trend.runs],
            runs=trend.runs,
        )


def exponent_claim(
    *,
    name: str,
    equation: str,
    text: str,
    expected: float,
    x: Floats,
    points: Sequence[Judged],
    runs: Sequence[RunTables],
) -> Iterator[Claim]:
    """Yield the claim that these points, one from each run, go as `x` to the power `expected`.

    There is no claim unless `x` has two different values.
    """
    if len(set(x)) < 2:
        return
    yield Claim(
        name=name,
        equation=equation,
        text=f"{text}, from {x[0]:.10g} to {x[-1]:.10g}",
        expected=expected,
        point=_fitted_exponent(x, points),
        runs=runs,
        scale=1 if expected == 0 else abs(expected),
    )


def _fitted_exponent(x: Floats, points: Sequence[Judged]) -> Judged:
    """Fit a power law. If a point cannot be told from zero, the result has only its exact value."""
    values = Values.stacked([point.values for point in points])
    law = fits.power_law_if_resolved(x, values)
    if law is None:
        missing = np.array(np.nan)
        exact = np.array(fits.exact_slope(x, values.exact))
        slope = Values(measured=missing, error=missing, exact=exact)
        return Judged(slope, tolerance=np.array(np.inf))
    # Errors combined through the logarithm are not quite normal, so the tolerances add linearly.
    tolerance = np.abs(law.leverage) @ [point.tolerance for point in points]
    return Judged(law.slope, tolerance)


def trend_at_large_nu(runs: Sequence[RunTables], source: Callable[[RunTables], Source]) -> Trend:
    """One number from each run against nu, without the smallest nu if two points remain."""
    return trends.in_nu(runs, source).since(FIT_FROM_NU)


def length_in_words(run: RunTables) -> str:
    """The length of a run's chain: "9 cells", or "9 unequal cells"."""
    if run.nu is None:
        return f"{run.chain.cells} unequal cells"
    return in_words("cells", run.chain.cells)
