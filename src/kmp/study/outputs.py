"""The files that each job makes. Paths are relative to the study's folder.

A job is identified by its *stage*, which is the name of its script, and the name of its experiment
or figure: ("plot", "fig1"). A job that covers all of them has an empty name: ("verify", "").
The simulation's own files are named in `shards.py`.
"""

from collections.abc import Iterable
from pathlib import Path

from kmp.config.values import FORMATS
from kmp.quantities import table_files
from kmp.study import paths
from kmp.study.plan import Plan

# The files of the stages that have one job for all the experiments and figures.
WHOLE_BUILD_STAGES = {
    "verify": [paths.VERIFICATION, paths.CLAIMS, paths.STATEMENTS, paths.CHECKSUMS],
    "write_report": [paths.REPORT, paths.NUMBERS],
    "manifest": [paths.MANIFEST],
    "verdict": [paths.VERDICT],
}


def possible(stage: str, name: str) -> list[Path]:
    """Every file that a job could make, under any config. For "simulate" the list is empty."""
    match stage:
        case "aggregate":
            return [paths.BUILD / "measured" / f"{name}.npz"]
        case "solve":
            return [paths.BUILD / "exact" / f"{name}.npz"]
        case "tabulate":
            return _tables(name, with_averages=True)
        case "plot":
            return [*figure_files(name, FORMATS), *_beside_figure(name)]
    return WHOLE_BUILD_STAGES.get(stage, [])


def planned(plan: Plan) -> dict[tuple[str, str], list[Path]]:
    """The files that a whole build of this plan makes, by the stage and name of each job."""
    files = {}
    for name in plan.experiments:
        has_averages = plan.config.experiments[name].has_averages
        files["aggregate", name] = possible("aggregate", name)
        files["solve", name] = possible("solve", name)
        files["tabulate", name] = _tables(name, with_averages=has_averages)
    for name in plan.figures:
        files["plot", name] = [*figure_files(name, plan.config.formats), *_beside_figure(name)]
    for stage in WHOLE_BUILD_STAGES:
        files[stage, ""] = possible(stage, "")
    return files


def all_planned(plan: Plan) -> set[Path]:
    """The files that a whole build of this plan makes, whichever job makes them."""
    return {path for files in planned(plan).values() for path in files}


def figure_files(name: str, formats: Iterable[str]) -> list[Path]:
    return [paths.FIGURES / f"{name}.{suffix}" for suffix in formats]


def is_for_the_reader(path: Path) -> bool:
    """Whether this is a figure, table or report, and not something that only other jobs read."""
    return not (path.is_relative_to(paths.BUILD) or path.is_relative_to(paths.SHARDS))


def _tables(name: str, *, with_averages: bool) -> list[Path]:
    files = table_files(with_averages=with_averages).values()
    return [paths.RESULTS / name / file for file in files]


def _beside_figure(name: str) -> list[Path]:
    """A figure's source data, its caption, and the small picture that the report embeds."""
    return [
        paths.SOURCE_DATA / f"{name}.csv",
        paths.CAPTIONS / f"{name}.txt",
        paths.BUILD / "previews" / f"{name}.png",
    ]
