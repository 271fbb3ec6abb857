"""Removing generated files. Only names that a build made are touched, never a user's own files."""

import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from kmp.files import UNFINISHED
from kmp.study import paths, recipes
from kmp.study.plan import Plan
from kmp.study.schema import Mismatch
from kmp.study.values import SCALES


def _made(stage: str) -> list[str]:
    """The names that have been built here."""
    return sorted(path.stem for path in Path(recipes.path(stage)).parent.glob("*.json"))


def _figure_files(name: str) -> list[str]:
    return [
        *paths.figure_files(name),
        paths.PREVIEW.format(figure=name),
        recipes.path("plot", name),
    ]


def _experiment_files(name: str) -> list[str]:
    between = [pattern.format(experiment=name) for pattern in (paths.MEASURED, paths.EXACT)]
    stages = [recipes.path(stage, name) for stage in ("aggregate", "solve", "tabulate")]
    return [*paths.experiment_files(name), *between, *stages]


def _remove(files: Iterable[str | Path]) -> int:
    found = [Path(file) for file in files if Path(file).is_file()]
    for file in found:
        file.unlink()
    for folder in {file.parent for file in found if len(file.parent.parts) > 1}:
        with suppress(OSError):  # it holds something else
            folder.rmdir()
    return len(found)


def _left_over(plan: Plan) -> Iterator[tuple[list[str], bool | None]]:
    """Each earlier output outside `build`: its files, and whether it is current.

    None means that the config does not know its name, so it may belong to another overlay.
    """

    def current(where: str, recipe: Callable[[str], recipes.Recipe], name: str) -> bool:
        try:
            return recipes.is_current(where, recipe(name))
        except (Mismatch, KeyError):
            return False

    def of_tables(name: str) -> recipes.Recipe:
        return recipes.of_experiment(plan, name)["tabulate"]

    config = plan.config
    for stage, built, known, files, recipe in (
        (
            "plot",
            plan.figures,
            {*config.figures, *config.experiments},
            _figure_files,
            lambda name: recipes.of_figure(plan, name),
        ),
        ("tabulate", plan.experiments, config.experiments, _experiment_files, of_tables),
    ):
        for name in _made(stage):
            where = recipes.path(stage, name)
            if name not in built:
                state = current(where, recipe, name) if name in known else None
                # Outputs older than their recipe were left by a build that did not finish.
                made = [
                    Path(file).stat().st_mtime for file in files(name)[:3] if Path(file).exists()
                ]
                yield files(name), state and min(made, default=0) >= Path(where).stat().st_mtime


def drop_outdated(plan: Plan) -> list[str]:
    """Remove the outputs outside `build` that the config now contradicts. Returns remarks."""
    remarks = []
    for files, current in list(_left_over(plan)):
        shown = next((file for file in files[:3] if Path(file).exists()), None)
        if current is False:
            _remove(files)
        if shown and current is False:
            remarks.append(f"Removed {shown} and its companions: outdated, and not in build.")
        elif shown and current is None:
            remarks.append(f"{shown} is not from this config; the target `prune` removes it.")
    return remarks


def prune(plan: Plan) -> int:
    """Remove all that the config describes at neither scale. Returns how many files."""
    runs = []
    for name in plan.config.experiments:
        for scale in SCALES:
            with suppress(Mismatch):
                runs += plan.runs(name, scale)

    def is_used(path: Path) -> bool:
        first = path.stem.partition("-")[0]
        start = int(first) if first.isdecimal() else -1
        return any(
            each.identity == path.parent.name
            and start in range(0, each.realisations, each.run.shard_size)
            and each.shard(range(each.realisations)[start:][: each.run.shard_size]).path
            == str(path)
            for each in runs
        )

    shards = [path for path in paths.SHARDS.glob("*/*.npz") if not is_used(path)]
    outputs = [file for files, current in _left_over(plan) if not current for file in files]
    return _remove([*_unfinished(), *shards, *outputs])


def clean() -> int:
    """Remove everything generated, shards too. Returns how many files."""
    figures = [file for name in _made("plot") for file in _figure_files(name)]
    tables = [file for name in _made("tabulate") for file in _experiment_files(name)]
    shards = paths.SHARDS.glob("*/*.npz")
    count = _remove([*_unfinished(), *figures, *tables, *paths.STUDY_FILES, *shards])
    for folder in (paths.SHARDS, paths.BUILD, paths.LOGS):
        shutil.rmtree(folder, ignore_errors=True)
    return count


def _unfinished() -> list[Path]:
    return [path for folder in ("results", "figures") for path in Path(folder).rglob(UNFINISHED)]
