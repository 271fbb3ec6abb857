"""What each job's output is made from, kept in a file that the job declares as an input.

Snakemake does not see imported modules or package versions, and without `.snakemake/` it does not
see parameters. It always sees that an input is newer. So a recipe is rewritten when, and only
when, its content changes. Shards need none: their paths already name what they are made from.
"""

import platform
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeAlias

from kmp import __version__
from kmp.files import FORMAT, as_json, write_text
from kmp.fingerprint import fingerprint, kernel_fingerprint, source_fingerprint
from kmp.study import paths
from kmp.study.plan import Plan

Recipe: TypeAlias = dict[str, Any]

_PACKAGES = (
    "numpy",
    "scipy",
    "numba",
    "llvmlite",
    "pandas",
    "matplotlib",
    "pillow",
    "fonttools",
    "jinja2",
    "pydantic",
    "snakemake",
)


@cache
def versions() -> dict[str, str]:
    own = {"kmp-figures": __version__, "python": platform.python_version()}
    return own | {name: version(name) for name in _PACKAGES}


def _software(*sources: str) -> Recipe:
    return {
        "format": FORMAT,
        "code": source_fingerprint("*.py", "study/*.py", *sources),
        "scripts": source_fingerprint("scripts/*.py", root=paths.WORKFLOW),
        "versions": versions(),
    }


def of_experiment(plan: Plan, name: str) -> dict[str, Recipe]:
    runs = plan.runs(name, plan.config.scale)
    counts = [[each.identity, each.realisations] for each in runs]
    sampling = {"realisations", "max_events", "histogram"}
    aggregate = {"runs": counts, **_software()}
    solve = plan.config.experiments[name].model_dump(exclude=sampling) | _software("theory/*.py")
    tabulate = {"requested": runs[0].requested, "from": fingerprint([aggregate, solve])}
    return {"aggregate": aggregate, "solve": solve, "tabulate": tabulate}


def of_figure(plan: Plan, name: str) -> Recipe:
    figure = plan.config.figure(name)
    tables = fingerprint([of_experiment(plan, each) for each in figure.experiment])
    return figure.model_dump() | {
        "formats": plan.config.formats,
        "from": tables,
        **_software("plots/*.py"),
    }


def of_study(plan: Plan) -> Recipe:
    software = _software("**/*.py", "**/*.html")
    return {"config": plan.config.model_dump(), "kernel": kernel_fingerprint(), **software}


def path(stage: str, name: str = "all") -> str:
    return paths.RECIPE.format(stage=stage, name=name)


def is_current(where: str, recipe: Recipe) -> bool:
    return Path(where).is_file() and Path(where).read_bytes() == as_json(recipe).encode()


def refresh(plan: Plan) -> None:
    recipes = {path("study"): of_study(plan)}
    recipes |= {path("plot", name): of_figure(plan, name) for name in plan.figures}
    for name in plan.experiments:
        recipes |= {path(stage, name): each for stage, each in of_experiment(plan, name).items()}
    for where, recipe in recipes.items():
        if not is_current(where, recipe):
            write_text(Path(where), as_json(recipe))
