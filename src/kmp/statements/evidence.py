"""The simulated numbers that test what the paper says, and the runs that they are read from.

A *statement* is one thing that the paper says, or that we add. A *claim* is one simulated number
that measures it, and becomes a row of claims.csv. A measurement is held in a `Judged`: the value,
its standard error, the model's exact value, and a *tolerance*, the error widened for heavy tails.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple, Protocol

import numpy as np

from kmp.figure_specs.cells import chosen_cell
from kmp.model import Floats, differences_from_paper
from kmp.parameters import cell_in_words, pair_in_words
from kmp.tables import fits, trends
from kmp.tables.derived import Source
from kmp.tables.runs import RunTables, Values
from kmp.tables.trends import FIT_FROM_NU, Trend
from kmp.verification.tolerances import Judged


class Figure(Protocol):
    """What is needed here of `kmp.config.figure.Figure`, which this package may not import."""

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
        name: The "bond" in a row's full name, such as conductivity/bond/conductor_9/nu=16,bond=4.
            Manuscripts quote the full name, so never change this.
        equation: The paper's equation, or "text" for the paper's prose, or "ours".
        text: What is measured. In a series of rows, the common part comes before ": ", as in
            "conductivity over rate, bond by bond: 9 cells, bond 4". The report splits it there.
        expected: The stated value, which is often a limit.
        measurement: The simulated value.
        runs: The runs that it was measured in.
        place: The cell, bond or two cells that end the row's full name, such as {"bond": 4}.
        scale: The size against which differences and errors count as small. By default it is the
            magnitude of `right_value`, or of `expected` if there is no `right_value`.
        right_value: The value that should have been stated, if `expected` is known to be wrong.
        if_excluded: The verdict if the measurement rules `expected` out.
    """

    name: str
    equation: str
    text: str
    expected: float
    measurement: Judged
    runs: Sequence[RunTables]
    place: Mapping[str, int] = MappingProxyType({})
    scale: float | None = None
    right_value: float | None = None
    if_excluded: str = "disagrees"


class FigureData(NamedTuple):
    """The simulated runs behind one figure, and the figure's options that pick its cells.

    Attributes:
        runs: Within each experiment, they are in increasing order of their parameters, nu first.
        cell_option, partner_option: The figure's `cell`, and its `partner`, which is the second
            cell of a correlation. Each is None if it is not set.
        judged: Gives a run's measurements by quantity. Each has the axes [time, place].
    """

    kind: str
    runs: list[RunTables]
    cell_option: int | None
    partner_option: Any
    judged: Callable[[RunTables], dict[str, Judged]]

    @property
    def cell(self) -> int:
        """The cell that the figure's `cell` names, or else the centre cell of the last run."""
        return chosen_cell(self.runs[-1].chain, self.cell_option)

    @property
    def runs_of_papers_model(self) -> list[RunTables]:
        """The runs that exchange one pair of degrees of freedom, and have no modified baths."""
        return [run for run in self.runs if not differences_from_paper(run.chain)]

    @property
    def averaged_runs(self) -> list[RunTables]:
        """The runs that have averages over time."""
        return [run for run in self.runs if run.setup.first_averaged is not None]

    def in_words(self, i: int, j: int | None = None) -> str:
        """A cell or a pair of cells, as words within a sentence: "the centre cell"."""
        cells = self.runs[-1].chain.cells
        words = cell_in_words(i, cells) if j is None else pair_in_words(i, j, cells)
        return words if words.startswith("cell") else f"the {words}"

    def read(self, run: RunTables, source: Source) -> Judged:
        """Read a run's last value of `source.quantity` at `source.place`, times `source.factor`."""
        measurements = self.judged(run)[source.quantity]
        latest = measurements.at(-1, source.place)
        return latest.scaled(source.factor)

    def trend_claim(
        self, *, name: str, equation: str, text: str, expected: float, trend: Trend
    ) -> Iterator[Claim]:
        """Call `exponent_claim` for a trend: one number from each run, against a parameter x."""
        return exponent_claim(
            name=name,
            equation=equation,
            text=text,
            expected=expected,
            x=trend.x,
            measurements=[self.read(run, trend.source(run)) for run in trend.runs],
            runs=trend.runs,
        )


def exponent_claim(
    *,
    name: str,
    equation: str,
    text: str,
    expected: float,
    x: Floats,
    measurements: Sequence[Judged],
    runs: Sequence[RunTables],
) -> Iterator[Claim]:
    """Yield the claim that the measurements, one from each run, go as `x` to the power `expected`.

    There is no claim unless `x` has two different values.
    """
    if len(set(x)) < 2:
        return
    yield Claim(
        name=name,
        equation=equation,
        text=f"{text}, fitted to the points from {x[0]:.10g} to {x[-1]:.10g}",
        expected=expected,
        measurement=_fitted_exponent(x, measurements),
        runs=runs,
        scale=1 if expected == 0 else abs(expected),
    )


def _fitted_exponent(x: Floats, measurements: Sequence[Judged]) -> Judged:
    """Fit a power law. If a value is not clearly above zero, the measured exponent is NaN."""
    values = Values.stacked([measurement.values for measurement in measurements])
    law = fits.power_law_if_resolved(x, values)
    if law is None:
        missing = np.array(np.nan)
        exact = np.array(fits.exact_slope(x, values.exact))
        slope = Values(measured=missing, error=missing, exact=exact)
        return Judged(slope, tolerance=np.array(np.inf))
    # The leverage is d(exponent)/d(value), for each value. Tolerances are added linearly, which is
    # safer than in quadrature, because the errors of the logarithms are not quite normal.
    tolerance = np.abs(law.leverage) @ [measurement.tolerance for measurement in measurements]
    return Judged(law.slope, tolerance)


def trend_at_large_nu(runs: Sequence[RunTables], source: Callable[[RunTables], Source]) -> Trend:
    """A number against nu, in the runs with nu >= `FIT_FROM_NU`, or in all if under two qualify."""
    return trends.in_nu(runs, source).since(FIT_FROM_NU)
