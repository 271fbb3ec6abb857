"""Removing generated files. Only those that a build made are touched, never a user's own."""

import shutil
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pydantic_core import to_json

from kmp.config.runs import PlannedRun
from kmp.config.schema import Config
from kmp.config.section import Mismatch
from kmp.config.values import SCALES
from kmp.files import UNFINISHED, sha256
from kmp.fingerprint import fingerprint
from kmp.simulation import stream
from kmp.study import paths
from kmp.study.plan import Plan
from kmp.study.receipts import Receipts
from kmp.study.shards import Shard, identity


def subject(config: Config, stage: str, name: str) -> str | None:
    """A fingerprint of what the config says of a figure or experiment, if it has one so named."""
    is_figure = stage == "plot"
    if name not in config.experiments and not (is_figure and name in config.figures):
        return None
    figure = config.figure(name)
    try:
        experiments = figure.experiment if is_figure else [name]
        runs = [config.runs(each) for each in experiments]
    except (Mismatch, KeyError):
        return "unbuildable"
    said = runs, stream.current(), (figure, config.formats, config.style) if is_figure else None
    return fingerprint(to_json(said).decode())


class _LeftOver(NamedTuple):
    """The outputs of a job outside `build` that are not what the config describes."""

    files: list[Path]
    receipt: Path
    is_delivered: bool
    is_contradicted: bool  # otherwise the config does not know it, or somebody altered it


def _left_over(plan: Plan, root: Path) -> Iterator[_LeftOver]:
    receipts = Receipts(root)
    for stage, name in receipts.jobs():
        owned = paths.owned_by(stage, name)
        if not owned or name in (plan.figures if stage == "plot" else plan.experiments):
            continue
        said, receipt = subject(plan.config, stage, name), receipts.read(stage, name)
        found = {path.as_posix(): checksum for path in owned if (checksum := sha256(root / path))}
        is_known = said is not None and found.items() <= receipt.sha256.items()
        if not is_known or said != receipt.subject:
            delivered = stage in ("tabulate", "plot") and bool(found)
            yield _LeftOver(
                [root / p for p in found], receipts.path(stage, name), delivered, is_known
            )


def drop_outdated(plan: Plan, root: Path) -> Iterator[str]:
    """Remove the outputs outside `build` that the config now contradicts, and say so.

    Others may belong to another overlay, or hold somebody's edits, so they are only named.
    """
    left_over = [each for each in _left_over(plan, root) if each.is_delivered]
    if outdated := [each for each in left_over if each.is_contradicted]:
        _remove((file for each in outdated for file in (*each.files, each.receipt)), root)
        yield f"Removed as outdated, and not in build: {_named(outdated)}."
    if others := [each for each in left_over if not each.is_contradicted]:
        yield f"Not from this config, and left for the target prune: {_named(others)}."


def drop_unfinished(root: Path) -> None:
    """What a killed job was writing."""
    for path in _unfinished(root):
        path.unlink(missing_ok=True)


def prune(plan: Plan, root: Path) -> int:
    """Remove the shards that neither scale uses, and left-over outputs. Returns how many files."""
    runs: dict[str, list[PlannedRun]] = {}
    for name, scale in ((name, scale) for name in plan.config.experiments for scale in SCALES):
        with suppress(Mismatch):
            for each in plan.config.runs(name, scale):
                # An edit to the kernel may well be undone, so the released shards stay too.
                for of_stream in {stream.current(), stream.recorded()}:
                    runs.setdefault(identity(each.run, of_stream), []).append(each)
    shards = [
        path
        for path in _shards(root)
        if not any(_has_shard(each, path) for each in runs.get(path.parent.name, ()))
    ]
    outputs = [file for each in _left_over(plan, root) for file in (*each.files, each.receipt)]
    return _remove([*_unfinished(root), *shards, *outputs], root)


def clean(plan: Plan, root: Path) -> int:
    """Remove everything generated, shards too. Returns how many files."""
    jobs = Receipts(root).jobs() + [("plot", name) for name in plan.figures]
    jobs += [("tabulate", name) for name in plan.experiments]
    owned = (path for job in jobs for path in paths.owned_by(*job))
    outputs = [root / path for path in (*owned, *paths.OF_THE_STUDY)]
    count = _remove([*_unfinished(root), *_shards(root), *outputs], root)
    for folder in (paths.SHARDS, paths.LOGS, paths.BUILD):  # the lock last
        shutil.rmtree(root / folder, ignore_errors=True)
    return count


def _named(outputs: list[_LeftOver]) -> str:
    return ", ".join(str(each.files[0]) for each in outputs)


def _has_shard(planned: PlannedRun, path: Path) -> bool:
    """Without listing the shards, which at the other scale may be past counting."""
    first = path.stem.partition("-")[0]
    if not first.isdecimal():
        return False
    part = range(planned.realisations)[int(first) :][: planned.run.shard_size]
    return Shard(path.parent.name, planned.run, part).path.name == path.name


def _shards(root: Path) -> list[Path]:
    return list((root / paths.SHARDS).glob("*/*.npz"))


def _unfinished(root: Path) -> list[Path]:
    return [*(root / paths.RESULTS).rglob(UNFINISHED), *(root / paths.FIGURES).rglob(UNFINISHED)]


def _remove(files: Iterable[Path], root: Path) -> int:
    found = [file for file in set(files) if file.is_file()]
    for file in found:
        file.unlink()
    for folder in {file.parent for file in found} - {root / paths.RESULTS, root / paths.FIGURES}:
        with suppress(OSError):  # it holds something else
            folder.rmdir()
    return len(found)
