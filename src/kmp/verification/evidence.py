"""What each kind of figure has to say of the paper's statements. One function a kind."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from kmp import theory
from kmp.keys import cell_in_words, in_words, pair_in_words
from kmp.model import (
    bilinear_form,
    chosen_cell,
    departures,
    is_driven,
    outer_cell,
    with_neighbour,
)
from kmp.selection.runs import is_nu, sets_over_nu
from kmp.tables import scaling
from kmp.tables.runs import RunTables, Values
from kmp.tables.scaling import FIT_FROM_NU, Source, Trend
from kmp.verification.yardsticks import Judged

_OURS, _TEXT = "ours", "text"  # in place of an equation


class Claim(NamedTuple):
    statement: str  # among those of the report
    name: str  # which never changes
    equation: str
    text: str  # what is the same in like rows, then a colon and what is not
    expected: float
    point: Judged
    runs: Sequence[RunTables]
    at: Mapping[str, int] = MappingProxyType({})  # the rest of its name
    scale: float | None = None  # what "close" is relative to, if not the right value
    instead: float | None = None  # the right value, if `expected` is not
    if_excluded: str = "disagrees"  # the verdict when the measurement rules `expected` out


class Subject(NamedTuple):
    """A figure's runs, in order within each experiment, and its option `cell`."""

    runs: list[RunTables]
    given_cell: int | None
    judged: Callable[[RunTables], dict[str, Judged]]

    @property
    def cell(self) -> int:
        return chosen_cell(self.runs[-1].chain, self.given_cell)

    @property
    def papers(self) -> list[RunTables]:
        """Those that are the paper's model."""
        return [run for run in self.runs if not departures(run.chain)]

    def point(self, run: RunTables, source: Source) -> Judged:
        return self.judged(run)[source.quantity].at(-1, source.place).times(source.factor)

    def slope(
        self, statement: str, name: str, equation: str, text: str, expected: float, trend: Trend
    ) -> Iterator[Claim]:
        if trend.runs and (law := trend.law):
            # Errors combined through the logarithm are not quite normal, so they add outright.
            each = [self.point(run, trend.source(run)).yardstick for run in trend.runs]
            point = Judged(law.slope, np.abs(law.leverage) @ each)
            text = f"{text}, from {trend.x[0]:.10g} to {trend.x[-1]:.10g}"
            scale = abs(expected) or 1
            yield Claim(statement, name, equation, text, expected, point, trend.runs, scale=scale)


def _in_nu(runs: Sequence[RunTables], source: Callable[[RunTables], Source]) -> Trend:
    return scaling.in_nu(runs, source).since(FIT_FROM_NU)


def _length(run: RunTables) -> str:
    return in_words("cells", run.chain.cells).replace(" ", " " if run.nu else " unequal ")


def _large_nu(of: Subject, i: int, j: int) -> Iterator[Claim]:
    run = of.runs[-1]
    if run.nu is None or not is_driven(run.chain.baths) or departures(run.chain):
        return
    chain, temperature = run.chain, theory.stationary_temperature(run.chain)
    unit = theory.gamma_from_correlation(np.ones((chain.cells,) * 2), chain.nu, temperature)[i, j]
    point = of.point(run, scaling.correlation(run, i, j)).times(unit)
    right, printed = (theory.large_nu_gamma(chain, as_printed=p)[i, j] for p in (False, True))
    equation, what = "27b" if i == j else "27a", f"γ of {_the(pair_in_words(i, j, chain.cells))}"
    text = f"{what}, with the prefactor 1/(N+2)"
    claim = Claim("large_nu", "gamma", equation, text, right, point, [run])
    yield claim
    yield claim._replace(
        name="gamma-as-printed",
        text=f"{what}, as printed",
        expected=printed,
        instead=right,
        if_excluded="misprint confirmed",
    )


def _the(words: str) -> str:
    return words if words.startswith("cell") else f"the {words}"


def _correlation(of: Subject) -> Iterator[Claim]:
    for run in dict.fromkeys(of.papers[:1] + of.papers[-1:]):
        chain, start = run.chain, run.start
        if chain.cells == 1 and is_driven(chain.baths) and start.kind == "equilibrium":
            (temperature,), nu = start.temperatures(chain), chain.nu[0]
            if np.isclose(temperature, theory.stationary_temperature(chain)[0], atol=0):
                expected = nu * theory.single_cell_correlation(chain, run.times)[-1]
                point = of.point(run, Source("correlation", 0, nu))
                text = f"ν × correlation of one cell at t = {run.times[-1]:g}"
                yield Claim("single_cell", "correlation", "29", text, expected, point, [run])
    yield from _large_nu(of, of.cell, of.cell)


def _profile(of: Subject) -> Iterator[Claim]:
    run = of.runs[-1]
    temperature, last = of.judged(run)["temperature"], len(run.times) - 1
    early = min(max(len(run.times) // 10, 1), last)
    point, where = temperature.at(early, of.cell), _the(cell_in_words(of.cell, run.chain.cells))
    text = f"temperature of {where} at t = {run.times[early]:g}"
    yield Claim("heat_equation", "temperature", "20", text, float(point.values.exact), point, [run])
    if run.chain.baths:
        linear = theory.stationary_temperature(run.chain)[0]
        text = f"temperature of the leftmost cell at t = {run.times[last]:g}"
        yield Claim(
            "linear", "last-temperature", "21", text, linear, temperature.at(last, 0), [run]
        )


def _spread(of: Subject) -> Iterator[Claim]:
    where = _the(cell_in_words(of.cell, of.runs[-1].chain.cells))
    trend = _in_nu(of.papers, lambda _: Source("spread", of.cell, 1))
    text = f"exponent in ν of the spread of {where}"
    yield from of.slope("spread", "exponent", "28b", text, -0.5, trend)


def _conductivity(of: Subject) -> Iterator[Claim]:
    for run in of.runs:
        chain, half = run.chain, run.chain.exchanged / 2
        point = of.point(run, Source("conductivity", 0, 1 / chain.rate))
        text = f"heat through all bonds, over rate × time × the baths' difference: {_length(run)}"
        yield Claim("gradient", "all-bonds", "7", text, half, point, [run])
        if run.grid.first_averaged is None:
            continue
        step = np.ptp(chain.baths or 0) / (chain.cells + 1)
        for cell, linear in enumerate(theory.stationary_temperature(chain)):
            point = of.point(run, Source("temperature_averaged", cell, 1))
            text = f"stationary temperature, cell by cell: {_length(run)}, cell {cell}"
            at = {"cell": cell}
            yield Claim("linear", "temperature", "21", text, linear, point, [run], at, step)
        for bond in range(chain.cells + 1):
            point = of.point(run, scaling.bond_conductivity(run, bond))
            text = f"conductivity over rate, bond by bond: {_length(run)}, bond {bond}"
            yield Claim("fourier", "bond", "22", text, half, point, [run], {"bond": bond})


def _pair_correlations(of: Subject) -> Iterator[Claim]:
    yield from _large_nu(of, *with_neighbour(of.cell))


def _correlation_decay(of: Subject) -> Iterator[Claim]:
    """The covariance of the energies is nu^2 times the first of these, so it is no new claim."""
    cells = of.runs[-1].chain.cells
    for name, equation, pair in (
        ("neighbours", "28a", with_neighbour(of.cell)),
        ("own", "28b", (of.cell, of.cell)),
    ):
        trend = _in_nu(of.papers, lambda run, pair=pair: scaling.correlation(run, *pair))  # type: ignore[misc]
        text = f"exponent in ν of the correlation of {_the(pair_in_words(*pair, cells))}"
        yield from of.slope("decay", f"{name}-exponent", equation, text, -1, trend)
    yield from _pair_correlations(of)


def _contrast(of: Subject) -> Iterator[Claim]:
    def own(run: RunTables) -> Source:
        return scaling.own_correlation(run, 2, chosen_cell(run.chain, of.given_cell))

    text = "exponent in ν of a cell's own correlation"
    for runs in sets_over_nu(of.runs):
        if is_nu(runs, "exchanged"):  # the limit is the last of them, however it is approached
            trend, words = scaling.in_nu(runs[-2:], own), f"{text} with k = ν"
            yield from of.slope("contrast", "all-pairs-exponent", _TEXT, words, 0, trend)
        elif not any(departures(run.chain) for run in runs):
            trend, words = _in_nu(runs, own), f"{text} with k = 1"
            yield from of.slope("contrast", "one-pair-exponent", "28b", words, -1, trend)


def _power_laws(
    of: Subject, statement: str, trends: dict[str, Trend], against: str, expected: float
) -> Iterator[Claim]:
    for name, trend in trends.items():
        what = "the centre cell's own" if name == "own" else "two cells'"
        text = f"exponent in {against} of {what} correlation"
        yield from of.slope(statement, f"{name}-exponent", _TEXT, text, expected, trend)


def _size_scaling(of: Subject) -> Iterator[Claim]:
    if not any(any(run.chain.bath_correlation) for run in of.runs):
        yield from _power_laws(of, "size", scaling.in_size(of.runs), "N + 2", -1)


def _gradient_scaling(of: Subject) -> Iterator[Claim]:
    if not any(any(run.chain.bath_correlation) for run in of.runs):
        yield from _power_laws(of, "square", scaling.in_gradient(of.runs), "ΔT", 2)


def _modified_baths(of: Subject) -> Iterator[Claim]:
    """Of the runs whose baths are those that suit nu = 1."""
    for run in (run for run in of.runs if run.chain.exchanged == 1):
        chain = run.chain
        if not np.allclose(
            chain.bath_correlation, theory.bilinear_bath_correlation(chain), 1e-3, 0
        ):
            continue
        if run.nu == 1:
            for (i, j), expected in np.ndenumerate(theory.bilinear_correlation(chain)):
                if i <= j:
                    point, at = of.point(run, scaling.correlation(run, i, j)), {"i": i, "j": j}
                    text = f"correlation, pair by pair: cells {i} and {j}"
                    yield Claim("bilinear", "correlation", _TEXT, text, expected, point, [run], at)
        else:
            yield _not_bilinear(of, run)


def _not_bilinear(of: Subject, run: RunTables) -> Claim:
    """No amplitude fits both. The two share their realisations, so their errors add outright."""
    pairs = (0, 0), (0, 1)
    own, shared = (scaling.bilinear_amplitude(run, *pair) for pair in pairs)
    gap = Values(own.measured - shared.measured, own.error + shared.error, own.exact - shared.exact)
    yardstick = sum(
        of.point(run, scaling.correlation(run, *pair)).yardstick / bilinear_form(run.chain)[pair]
        for pair in pairs
    )
    text = "bilinear amplitude of the leftmost cell, less that of it and its neighbour"
    point = Judged(gap, np.asarray(yardstick))
    claim = Claim("bilinear", "departure", _TEXT, text, 0, point, [run])
    return claim._replace(instead=float(gap.exact), if_excluded="departure confirmed")


def _lopsided(of: Subject) -> Iterator[Claim]:
    """Of chains that differ in one cell's nu alone."""
    chains = [run.chain for run in of.runs]
    if len(of.papers) < len(chains) or len({(each.cells, each.baths) for each in chains}) > 1:
        return
    growing = np.flatnonzero(np.ptp([each.nu for each in chains], axis=0))
    if len(growing) != 1 or growing[0] not in with_neighbour(of.cell):
        return
    text = "exponent of two neighbours' correlation in the larger ν"
    trend = scaling.in_larger_nu(of.runs, of.given_cell)
    for claim in of.slope("lopsided", "exponent", _OURS, text, -1, trend):
        yield claim
        yield claim._replace(
            name="exponent-as-printed",
            equation="28a",
            text=f"{claim.text}, as printed",
            expected=-0.5,
            instead=-1,
            if_excluded="refuted",
        )


def _exchange_energies(of: Subject) -> Iterator[Claim]:
    first, last = of.runs[0], of.runs[-1]
    mean, excess = (
        of.point(last, Source("offer", of.cell, 1)),
        Source("offer_correlation", of.cell, 1),
    )
    temperature, words = float(mean.values.exact), "⟨ε²⟩/2 − ⟨ε⟩² of a pair's energy"
    text = "the mean pair energy is the temperature"
    yield Claim("exponential", "mean", "2", text, temperature, mean, [last])
    point, text = of.point(first, excess), f"{words} is the correlation"
    yield Claim("exponential", "excess", "28b", text, float(point.values.exact), point, [first])
    if not departures(last.chain):
        point, text = of.point(last, excess), f"{words} tends to an exponential's"
        yield Claim("exponential", "limit", "30", text, 0, point, [last], scale=temperature**2)


def _higher_correlations(of: Subject) -> Iterator[Claim]:
    chain = of.runs[-1].chain
    cell = outer_cell(chain, of.given_cell)
    for degree, equation, exponent in ((2, "28b", -1), (3, _OURS, -2), (4, _OURS, -2)):
        trend = _in_nu(of.papers, lambda run, n=degree: scaling.own_correlation(run, n, cell))  # type: ignore[misc]
        text = f"exponent in ν of degree {degree} in {_the(cell_in_words(cell, chain.cells))}"
        yield from of.slope("higher", f"degree-{degree}-exponent", equation, text, exponent, trend)


def _heat_fluctuations(of: Subject) -> Iterator[Claim]:
    by_length = sorted(of.runs, key=lambda run: run.chain.cells)
    longest = {(run.nu, run.chain.baths, run.chain.exchanged): run for run in by_length}
    for run in longest.values():
        source = scaling.heat_variance_rate(run)
        limit = source.factor * theory.long_chain_heat_variance_rate(run.chain)
        text = f"growth of the heat's variance, as in a long chain: {_length(run)}"
        yield Claim("heat_variance", "growth", _OURS, text, limit, of.point(run, source), [run])


BY_KIND: dict[str, Callable[[Subject], Iterator[Claim]]] = {
    "correlation": _correlation,
    "profile": _profile,
    "spread": _spread,
    "conductivity": _conductivity,
    "pair_correlations": _pair_correlations,
    "correlation_decay": _correlation_decay,
    "contrast": _contrast,
    "size_scaling": _size_scaling,
    "gradient_scaling": _gradient_scaling,
    "modified_baths": _modified_baths,
    "lopsided": _lopsided,
    "exchange_energies": _exchange_energies,
    "higher_correlations": _higher_correlations,
    "heat_fluctuations": _heat_fluctuations,
}
