"""Removing generated files, for the targets `clean` and `prune`.

Each job, known by its stage and name, such as ("tabulate", "chain"), leaves a *receipt* with the
checksums of its outputs. A figure, table or report is removed only if its checksum still matches.
So an output edited by hand is safe, and so is a user's file under a name that kmp might have used.

*Shards*, the files of simulated sums, have no receipts and are recognised by their names.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from kmp._util.files import UNFINISHED, sha256
from kmp.config.section import Mismatch
from kmp.config.values import SCALES
from kmp.run import PlannedRun
from kmp.simulation import stream
from kmp.simulation.work import shard_size
from kmp.study import left_over, outputs, paths
from kmp.study.plan import Plan
from kmp.study.receipts import Receipts
from kmp.study.shards import Shard, identity, named_like_shards, shard_files_in

# `clean` removes the logs of these targets. It leaves its own, which it is still writing.
_CHORES = ("prune", "reproduce", "renew_reference")


def drop_unfinished(root: Path) -> None:
    """Remove the partly written files that a killed job left behind."""
    for path in _unfinished(root):
        path.unlink(missing_ok=True)


def prune(plan: Plan, root: Path) -> str:
    """Remove the shards and outputs that the config does not need, and return a line to print.

    A config has two *scales*, or sizes of its runs: draft and paper. Files of both are kept.
    """
    left_over_files = list(left_over.find(plan, root, current=outputs.all_planned(plan)))
    unwanted = [root / file.path for file in left_over_files if file.is_prunable]
    count = remove([*_unfinished(root), *_unused_shards(plan, root), *unwanted], root)

    # Remove a receipt once none of its files is left.
    receipts = Receipts(root)
    for stage, name in {(file.stage, file.name) for file in left_over_files}:
        written = receipts.read(stage, name).files
        if not any((root / path).exists() for path in written):
            receipts.path(stage, name).unlink()
    return removal_in_words(count, kept=[])


def clean(plan: Plan, root: Path) -> str:
    """Remove everything that kmp wrote, shards too, and return a line to print."""
    receipts = Receipts(root)
    jobs = {*receipts.jobs(), *outputs.planned(plan)}

    generated = [*_unfinished(root), *shard_files_in(root / paths.SHARDS)]
    foreign = set()  # the user's own files, and outputs that were edited
    for stage, name in jobs:
        written = receipts.read(stage, name).files
        for path in outputs.possible(stage, name):
            record = written.get(path.as_posix())
            is_as_written = record is not None and record.sha256 == sha256(root / path)
            # An intermediate file, which only other jobs read, is removed even if it has changed.
            if is_as_written or not outputs.is_for_the_reader(path):
                generated.append(root / path)
            elif (root / path).exists():
                foreign.add(root / path)
    count = remove(generated, root)

    bookkeeping = [receipts.path(stage, name) for stage, name in jobs]
    bookkeeping += (root / paths.NUMBERS_BY_FIGURE).glob("*.json")
    remove([*bookkeeping, root / paths.ALREADY_NAMED, *_logs(jobs, root)], root)
    # Remove the lock last, so that no build can start before the cleaning is done.
    remove([root / paths.LOCK], root)
    return removal_in_words(count, kept=sorted(foreign))


def remove(files: Iterable[Path], root: Path) -> int:
    """Remove any of these files that exist, and any folders left empty. Return how many files."""
    existing = [file for file in set(files) if file.is_file()]
    for file in existing:
        file.unlink()

    lasting_folders = {root, root / paths.RESULTS, root / paths.FIGURES}
    for folder in {file.parent for file in existing}:
        with suppress(OSError):  # The folder holds something else, or is gone already.
            while folder not in lasting_folders:
                folder.rmdir()
                folder = folder.parent
    return len(existing)


def removal_in_words(count: int, kept: Iterable[Path | str]) -> str:
    """A line for the console that counts the files removed, and names those that were kept."""
    line = f"Removed {count:,} files."
    if names := ", ".join(str(path) for path in kept):
        line += f" These are kept, because they were edited or kmp did not write them: {names}."
    return line


def _unused_shards(plan: Plan, root: Path) -> Iterator[Path]:
    """The stored shards that no run of the config uses, at either scale."""
    # A shard's name depends on the "stream": the version of the simulation's numbers. An edit to
    # the simulation may well be undone, so the shards from before the edit are kept too.
    streams = {stream.current_stream(), stream.recorded_stream()}
    runs_by_folder: dict[str, list[PlannedRun]] = {}
    for planned in _runs_at_either_scale(plan):
        for stream_name in streams:
            folder = identity(planned.run, of_stream=stream_name)
            runs_by_folder.setdefault(folder, []).append(planned)

    for path in shard_files_in(root / paths.SHARDS):
        runs = runs_by_folder.get(path.parent.name, [])
        if not any(_has_shard(planned, path) for planned in runs):
            yield path


def _runs_at_either_scale(plan: Plan) -> Iterator[PlannedRun]:
    for name in plan.config.experiments:
        for scale in SCALES:
            with suppress(Mismatch):  # An experiment need not be possible at both scales.
                yield from plan.config.runs(name, scale)


def _has_shard(planned: PlannedRun, path: Path) -> bool:
    """Whether the run needs this file of its folder, such as `0-3000.npz` (realisations 0 to 2999).

    A run may have too many shards to list, so this names only the one with the same start.
    """
    first = int(path.stem.partition("-")[0])
    realisations = range(planned.realisations)[first : first + shard_size(planned.run)]
    expected = Shard(path.parent.name, planned.run, realisations)
    return expected.path.name == path.name


def _logs(jobs: Iterable[tuple[str, str]], root: Path) -> Iterator[Path]:
    """The logs of our own rules. A user's rule may keep its log beside them."""
    folder = root / paths.LOGS
    for stage, name in jobs:
        if stage in outputs.WHOLE_BUILD_STAGES:
            yield folder / f"{stage}.log"
        else:
            yield folder / stage / f"{name}.log"
    for chore in _CHORES:
        yield folder / f"{chore}.log"
    yield from named_like_shards(folder.glob("simulate/*/*.log"))
    yield from folder.glob("simulate/brief/[0-9]*.log")  # jobs that bundle several quick shards


def _unfinished(root: Path) -> list[Path]:
    return [*(root / paths.RESULTS).rglob(UNFINISHED), *(root / paths.FIGURES).rglob(UNFINISHED)]
