"""Removing generated files. Only names that a build made are touched, never a user's own files."""

import shutil
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from kmp.files import UNFINISHED
from kmp.study import paths, recipes
from kmp.study.plan import Plan, PlannedRun
from kmp.study.schema import Mismatch
from kmp.study.values import SCALES


class _Output(NamedTuple):
    """A figure or an experiment that has been built here."""

    stage: str
    name: str
    delivered: list[Path]
    companions: list[str]

    @property
    def files(self) -> list[str | Path]:
        return [*self.delivered, *self.companions, recipes.path(self.stage, self.name)]

    def is_in_build(self, plan: Plan) -> bool:
        return self.name in (plan.figures if self.stage == "plot" else plan.experiments)

    def is_named_by(self, plan: Plan) -> bool:
        is_figure = self.stage == "plot" and self.name in plan.config.figures
        return is_figure or self.name in plan.config.experiments

    def is_current(self, plan: Plan) -> bool:
        try:
            if self.stage == "plot":
                recipe = recipes.of_figure(plan, self.name)
            else:
                recipe = recipes.of_experiment(plan, self.name)[self.stage]
        except (Mismatch, KeyError):
            return False
        where = recipes.path(self.stage, self.name)
        # A file older than its recipe was left by a build that did not finish.
        written = Path(where).stat().st_mtime
        is_finished = all(path.stat().st_mtime >= written for path in self.delivered)
        return is_finished and recipes.is_current(where, recipe)


def _outputs() -> Iterator[_Output]:
    def names(stage: str) -> list[str]:
        return sorted(path.stem for path in Path(recipes.path(stage)).parent.glob("*.json"))

    for name in names("plot"):
        preview = paths.PREVIEW.format(figure=name)
        yield _Output("plot", name, _existing(paths.figure_files(name)), [preview])
    for name in names("tabulate"):
        between = [pattern.format(experiment=name) for pattern in (paths.MEASURED, paths.EXACT)]
        between += [recipes.path(stage, name) for stage in ("aggregate", "solve")]
        yield _Output("tabulate", name, _existing(paths.experiment_files(name)), between)


def drop_outdated(plan: Plan) -> Iterator[str]:
    """Remove the outputs outside `build` that the config now contradicts, and say so.

    One whose name the config does not know may belong to another overlay, so it stays.
    """
    for output in _outputs():
        if output.is_in_build(plan) or output.is_current(plan) or not output.delivered:
            continue
        if output.is_named_by(plan):
            _remove(output.files)
            yield f"Removed {output.delivered[0]} and its companions: outdated, and not in build."
        else:
            yield f"{output.delivered[0]} is not from this config; the target `prune` removes it."


def prune(plan: Plan) -> int:
    """Remove the shards that neither scale uses, and left-over outputs. Returns how many files."""
    runs = []
    for name in plan.config.experiments:
        for scale in SCALES:
            with suppress(Mismatch):
                runs += plan.runs(name, scale)
    shards = [path for path in _shards() if not any(_has_shard(each, path) for each in runs)]
    left_over = [o for o in _outputs() if not o.is_in_build(plan) and not o.is_current(plan)]
    return _remove([*_unfinished(), *shards, *(file for o in left_over for file in o.files)])


def clean() -> int:
    """Remove everything generated, shards too. Returns how many files."""
    outputs = [file for output in _outputs() for file in output.files]
    count = _remove([*_unfinished(), *_shards(), *outputs, *paths.STUDY_FILES])
    for folder in (paths.SHARDS, paths.BUILD, paths.LOGS):
        shutil.rmtree(folder, ignore_errors=True)
    return count


def _has_shard(planned: PlannedRun, path: Path) -> bool:
    """Without listing the shards, which at the other scale may be past counting."""
    first, size = path.stem.partition("-")[0], planned.run.shard_size
    if path.parent.name != planned.identity or not first.isdecimal():
        return False
    return planned.shard(range(planned.realisations)[int(first) :][:size]).path == str(path)


def _shards() -> list[Path]:
    return list(paths.SHARDS.glob("*/*.npz"))


def _unfinished() -> list[Path]:
    return [path for folder in ("results", "figures") for path in Path(folder).rglob(UNFINISHED)]


def _existing(files: Iterable[str | Path]) -> list[Path]:
    return [Path(file) for file in files if Path(file).is_file()]


def _remove(files: Iterable[str | Path]) -> int:
    found = _existing(files)
    for file in found:
        file.unlink()
    for folder in {file.parent for file in found if len(file.parent.parts) > 1}:
        with suppress(OSError):  # it holds something else
            folder.rmdir()
    return len(found)
