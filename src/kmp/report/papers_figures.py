"""Decides which of a build's figures are the paper's own.

A name is not enough, since a user may call anything `fig1`, or may edit the chain behind it. A
figure is the paper's if it simulates the paper's process, with the chain, baths and start that the
paper gives. The seed, the times and the number of realisations may be anything. The values of nu
may differ from the paper's too, but the report then says that they do.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from kmp.config.schema import Config
from kmp.model import Start
from kmp.run import PlannedRun

_BATHS = (0.5, 1.5)


class _AsInThePaper(NamedTuple):
    kind: str
    cells: int
    start: Start
    nu: list[int]


def _powers_of_two(highest_power: int) -> list[int]:
    return [2**power for power in range(highest_power + 1)]


_FIGURES = {
    "fig1": _AsInThePaper("correlation", cells=1, start=Start.equilibrium(1), nu=_powers_of_two(9)),
    "fig2": _AsInThePaper("profile", cells=9, start=Start.fixed(0), nu=[2**15]),
    "fig3": _AsInThePaper("spread", cells=9, start=Start.fixed(0), nu=_powers_of_two(15)),
}


class PapersFigure(NamedTuple):
    """One of the paper's three figures, as this build has made it."""

    number: int
    has_papers_nu: bool  # whether it shows exactly the paper's values of nu


def papers_figures(
    config: Config, runs: Mapping[str, Sequence[PlannedRun]]
) -> dict[str, PapersFigure]:
    """Those of Figs. 1-3 that a config builds, by name. `runs` has the runs of each experiment."""
    found = {}
    for number, (name, printed) in enumerate(_FIGURES.items(), start=1):
        if name not in config.build or config.figure(name).kind != printed.kind:
            continue
        figure = config.figure(name)
        (experiment,) = figure.experiment
        shown = figure.shown_runs(runs[experiment])
        if all(_is_as_printed(planned, printed) for planned in shown):
            shown_nu = sorted(planned.run.chain.nu[0] for planned in shown)
            found[name] = PapersFigure(number, has_papers_nu=shown_nu == printed.nu)
    return found


def _is_as_printed(planned: PlannedRun, printed: _AsInThePaper) -> bool:
    run = planned.run
    chain = run.chain
    nu = planned.parameters["nu"]  # None if the config gives nu cell by cell
    is_papers_process = run.method == "direct" and not run.is_general
    is_papers_chain = chain.cells == printed.cells and chain.baths == _BATHS
    has_papers_rate = chain.rate == nu
    has_papers_start = run.start == printed.start
    return is_papers_process and is_papers_chain and has_papers_rate and has_papers_start
