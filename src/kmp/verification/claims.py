"""The paper's statements, each set against a measured number. One function a kind of figure."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple, Protocol

import numpy as np
import pandas as pd

from kmp import theory
from kmp.model import chosen_cell, is_driven, outer_cell, with_neighbour
from kmp.selection.runs import every
from kmp.tables import scaling
from kmp.tables.experiment import Tables
from kmp.tables.runs import RunTables
from kmp.verification.agreement import limit_for, with_parameters
from kmp.verification.yardsticks import Judged, judge

# Many claims are limits, in time or in nu. One is tested only where the exact value has come this
# close to it, and the gap that remains is allowed for.
_NEAR = 0.05
_OURS = "ours"  # in place of an equation, for what the paper does not say

_COLUMNS = (
    *("figure", "experiment", "nu", "equation", "claim"),
    *("expected", "measured", "error", "exact", "deviation", "verdict"),
)

_Judge = Callable[[RunTables], dict[str, Judged]]


class Figure(Protocol):
    """What the claims need to know of one."""

    @property
    def kind(self) -> str: ...
    @property
    def experiment(self) -> tuple[str, ...]: ...
    @property
    def cell(self) -> int | None: ...
    @property
    def selection(self) -> dict[str, Any]: ...


class Claim(NamedTuple):
    equation: str
    text: str
    expected: float
    point: Judged
    run: RunTables | None = None  # None when it rests on several
    scale: float | None = None  # what "close" is relative to, if not `expected`
    corrected: float | None = None  # the right value, if `expected` is a misprint


def claims(figures: Mapping[str, Figure], experiments: Mapping[str, Tables]) -> pd.DataFrame:
    limit = limit_for(experiments.values())
    judged = cache(lambda run: judge(run, limit))
    rows = []
    for name, figure in figures.items():
        for experiment in figure.experiment:
            runs = every(experiments[experiment]._runs, figure.selection)
            shared = {k: v for k, v in runs[0].key.items() if all(r.key[k] == v for r in runs)}
            choose = outer_cell if figure.kind == "higher_correlations" else chosen_cell
            cell = choose(runs[-1].chain, figure.cell) if figure.kind in _BY_KIND else 0
            for claim in _BY_KIND.get(figure.kind, lambda *_: ())(runs, cell, judged):
                measured, error, exact = map(float, claim.point.values)
                deviation = (measured - claim.expected) / error if error else np.nan
                numbers = claim.expected, measured, error, exact, deviation
                row = name, experiment, None, claim.equation, claim.text, *numbers
                found = dict(zip(_COLUMNS, (*row, _verdict(claim, limit)), strict=True))
                rows.append(found | (claim.run.key if claim.run else shared))
    return with_parameters(pd.DataFrame(rows) if rows else pd.DataFrame(columns=_COLUMNS))


def _verdict(claim: Claim, limit: float) -> str:
    (measured, error, exact), right = claim.point.values, claim.corrected or claim.expected
    scale, noise = claim.scale or abs(right), limit * claim.point.yardstick
    if abs(exact - right) > _NEAR * scale:
        return "limit not reached"
    if not np.isfinite(noise):
        return "too noisy"
    apart = abs(measured - claim.expected) > noise + abs(exact - right)
    if claim.corrected is not None:
        return "misprint confirmed" if apart else "too noisy"
    if apart:
        return "disagrees"
    if abs(measured - claim.expected) > limit * error > 0:  # so sharp that the gap shows
        return "limit not reached" if abs(exact - right) > error else "too noisy"
    return "agrees" if noise < scale else "too noisy"


def _final_correlation(run: RunTables, i: int, j: int, judged: _Judge) -> Judged:
    return judged(run)["correlation"].at(-1, run.pair(i, j))


def _large_nu(run: RunTables, i: int, j: int, judged: _Judge) -> Iterator[Claim]:
    if run.nu is None or not is_driven(run.chain.baths):
        return
    chain, temperature = run.chain, theory.stationary_temperature(run.chain)
    unit = theory.gamma_from_correlation(np.ones((chain.cells,) * 2), chain.nu, temperature)[i, j]
    point = _final_correlation(run, i, j, judged).times(unit)
    right, printed = (theory.large_nu_gamma(chain, as_printed=p)[i, j] for p in (False, True))
    equation, what = ("27b", f"γ of cell {i}") if i == j else ("27a", f"γ of cells {i} and {j}")
    yield Claim(equation, f"{what}, with the prefactor 1/(N+2)", right, point, run)
    yield Claim(equation, f"{what}, as printed", printed, point, run, corrected=right)


def _slope(
    equation: str,
    text: str,
    expected: float,
    runs: list[RunTables],
    point: Callable[[RunTables], Judged],
) -> Iterator[Claim]:
    fitted, law = scaling.in_nu(runs, lambda run: point(run).values)
    if law is not None:
        # Errors combined through the logarithm are not quite normal, so they are added outright.
        yardstick = np.abs(law.leverage) @ [point(run).yardstick for run in fitted]
        span = f"from ν = {fitted[0].nu} to {fitted[-1].nu}"
        yield Claim(equation, f"{text}: exponent {span}", expected, Judged(law.slope, yardstick))


def _correlation(runs: list[RunTables], cell: int, judged: _Judge) -> Iterator[Claim]:
    for run in dict.fromkeys([runs[0], runs[-1]]):
        chain, start = run.chain, run.start
        if chain.cells == 1 and is_driven(run.chain.baths) and start.kind == "equilibrium":
            (temperature,), nu = start.temperatures(chain), chain.nu[0]
            if np.isclose(temperature, theory.stationary_temperature(chain)[0], atol=0):
                expected = nu * theory.single_cell_correlation(chain, run.times)[-1]
                point = _final_correlation(run, 0, 0, judged).times(nu)
                yield Claim("29", "ν × correlation of one cell", expected, point, run)
    yield from _large_nu(runs[-1], cell, cell, judged)


def _profile(runs: list[RunTables], cell: int, judged: _Judge) -> Iterator[Claim]:
    run = runs[-1]
    temperature, early = (
        judged(run)["temperature"],
        min(max(len(run.times) // 10, 1), len(run.times) - 1),
    )
    point = temperature.at(early, cell)
    text = f"temperature of cell {cell} at t = {run.times[early]:g}"
    yield Claim("20", text, float(point.values.exact), point, run)
    if run.chain.baths:
        linear = theory.stationary_temperature(run.chain)[0]
        yield Claim("21", "linear profile, at cell 0", linear, temperature.at(-1, 0), run)


def _spread(runs: list[RunTables], cell: int, judged: _Judge) -> Iterator[Claim]:
    text = f"spread of cell {cell} falls as 1/√ν"
    yield from _slope("28b", text, -0.5, runs, lambda run: judged(run)["spread"].at(-1, cell))


def _conductivity(runs: list[RunTables], _: int, judged: _Judge) -> Iterator[Claim]:
    for run in runs:
        point = judged(run)["conductivity"].at(-1, 0).times(1 / run.chain.rate)
        yield Claim("22", f"conductivity over rate, {_length(run)}", 0.5, point, run)


def _pair_correlations(runs: list[RunTables], cell: int, judged: _Judge) -> Iterator[Claim]:
    yield from _large_nu(runs[-1], *with_neighbour(cell), judged)


def _correlation_decay(runs: list[RunTables], cell: int, judged: _Judge) -> Iterator[Claim]:
    def shared(run: RunTables) -> Judged:
        return _final_correlation(run, *with_neighbour(cell), judged)

    def own(run: RunTables) -> Judged:
        return _final_correlation(run, cell, cell, judged)

    def covariance(run: RunTables) -> Judged:
        return shared(run).times(run.chain.nu[0] ** 2)

    yield from _slope("28a", "neighbours' exchange energies decorrelate", -1, runs, shared)
    yield from _slope("28b", "a cell's own correlation vanishes", -1, runs, own)
    yield from _slope("28a", "the cell energies' covariance grows", 1, runs, covariance)
    yield from _pair_correlations(runs, cell, judged)


def _exchange_energies(runs: list[RunTables], cell: int, judged: _Judge) -> Iterator[Claim]:
    first, last = runs[0], runs[-1]
    mean, excess = judged(last)["offer"].at(0, cell), "⟨ε²⟩/2 − ⟨ε⟩² of the pair energies"
    temperature = float(mean.values.exact)
    yield Claim("2", "the mean pair energy is the temperature", temperature, mean, last)
    point = judged(first)["offer_correlation"].at(0, cell)
    yield Claim("28b", f"{excess} is the correlation", float(point.values.exact), point, first)
    point = judged(last)["offer_correlation"].at(0, cell)
    yield Claim("30", f"{excess} tends to an exponential's", 0, point, last, temperature**2)


def _higher_correlations(runs: list[RunTables], cell: int, judged: _Judge) -> Iterator[Claim]:
    for degree, equation, exponent in ((2, "28b", -1), (3, _OURS, -2), (4, _OURS, -2)):

        def size(run: RunTables, degree: int = degree) -> Judged:
            name, place, sign = scaling.own_correlation(run, degree, cell)
            return judged(run)[name].at(-1, place).times(sign)

        text = f"cell {cell}'s own correlation of degree {degree} vanishes"
        yield from _slope(equation, text, exponent, runs, size)


def _heat_fluctuations(runs: list[RunTables], _: int, judged: _Judge) -> Iterator[Claim]:
    for run in {run.nu: run for run in runs}.values():  # the longest of each
        name, bond, unit = scaling.heat_variance_rate(run)
        limit = unit * theory.long_chain_heat_variance_rate(run.chain)
        text = f"the heat's variance grows as in a long chain, {_length(run)}"
        yield Claim(_OURS, text, limit, judged(run)[name].at(-1, bond).times(unit), run)


def _length(run: RunTables) -> str:
    return f"{run.chain.cells} {'' if run.nu else 'unequal '}cells"


_BY_KIND: dict[str, Callable[[list[RunTables], int, _Judge], Iterator[Claim]]] = {
    "correlation": _correlation,
    "profile": _profile,
    "spread": _spread,
    "conductivity": _conductivity,
    "pair_correlations": _pair_correlations,
    "correlation_decay": _correlation_decay,
    "exchange_energies": _exchange_energies,
    "higher_correlations": _higher_correlations,
    "heat_fluctuations": _heat_fluctuations,
}
