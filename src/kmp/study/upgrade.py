"""Recovering the records that a study lacks, because an older kmp built it or they were deleted.

- The *receipts* say which files each job wrote. They are recovered from the checksums in the last
  build's `manifest.json`, and from the *recipe* files that kmp's release 1 kept instead.
- Each figure's lines of `numbers.tex`, the values that a manuscript can quote, are also stored in a
  file of their own. Releases 2 and 3 had no such files, so the lines are copied from `numbers.tex`.
"""

import json
import shutil
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from kmp._util.files import sha256
from kmp.study import figure_numbers, outputs, paths
from kmp.study.receipts import Receipt, Receipts

_RECIPES = paths.BUILD / "recipes"  # release 1's record of each job is <stage>/<name>.json here


def recover_records(root: Path) -> None:
    """Recover any records that the study in `root` lacks, and remove obsolete ones."""
    if not (root / paths.RECEIPTS).exists() or (root / _RECIPES).exists():
        _recover_receipts(root)
    if not (root / paths.NUMBERS_BY_FIGURE).exists():
        _recover_numbers(root)
    for folder in (root / _RECIPES, root / ".snakemake/kmp"):
        shutil.rmtree(folder, ignore_errors=True)


def _recover_receipts(root: Path) -> None:
    """Write receipts with only checksums. They show that kmp made the files, but the jobs rerun."""
    known = _known_checksums(root)
    receipts = Receipts(root)
    for stage, name in _jobs_behind(Path(path) for path in known):
        checksums: dict[str, str | None] = {}
        for path in outputs.possible(stage, name):
            # A file in `paths.BUILD` is in no manifest, but only kmp writes there, so trust it.
            if not outputs.is_for_the_reader(path) and (root / path).exists():
                checksums[path.as_posix()] = sha256(root / path)
            elif known.get(path.as_posix()):
                checksums[path.as_posix()] = known[path.as_posix()]
        if checksums:
            receipts.write(stage, name, Receipt(recipe=None, subject=None, sha256=checksums))


def _known_checksums(root: Path) -> dict[str, str | None]:
    """The checksum of each figure, table and report that the old records show kmp to have made."""
    checksums = {path.as_posix(): sha256(root / path) for path in _made_by_release_1(root)}
    in_manifest = _checksums_in_manifest(root)
    if in_manifest:
        checksums |= in_manifest
        # A manifest lists neither itself nor the verdict, which is written after it.
        for path in (paths.MANIFEST, paths.VERDICT):
            checksums[path.as_posix()] = sha256(root / path)
    return checksums


def _jobs_behind(files: Iterable[Path]) -> set[tuple[str, str]]:
    """The (stage, name) of each job needed to build these files, such as ("plot", "fig1")."""
    jobs = {(stage, "") for stage in outputs.WHOLE_BUILD_STAGES}
    for path in files:
        if path.parent == paths.FIGURES:
            jobs.add(("plot", path.stem))
        elif path.parent.parent == paths.RESULTS:
            jobs |= {(stage, path.parent.name) for stage in ("aggregate", "solve", "tabulate")}
    return jobs


def _made_by_release_1(root: Path) -> Iterator[Path]:
    for recipe in (root / _RECIPES).glob("tabulate/*.json"):
        yield from outputs.possible("tabulate", recipe.stem)
    for recipe in (root / _RECIPES).glob("plot/*.json"):
        with suppress(OSError, ValueError, TypeError, LookupError):
            formats = json.loads(recipe.read_bytes())["formats"]
            yield from outputs.figure_files(recipe.stem, formats)


def _recover_numbers(root: Path) -> None:
    """Store each figure's lines of `numbers.tex`, if that file and the image match the manifest."""
    intact = [
        Path(path)
        for path, checksum in _checksums_in_manifest(root).items()
        if _is_figure_or_numbers(Path(path)) and sha256(root / path) == checksum
    ]
    if paths.NUMBERS not in intact:
        return
    text = (root / paths.NUMBERS).read_text("utf-8")
    numbers = figure_numbers.FigureNumbers(root)
    for path in intact:
        if path != paths.NUMBERS:
            lines = figure_numbers.lines_of(path.stem, text)
            numbers.record(path.stem, source="unknown", files=[path], lines=lines)


def _is_figure_or_numbers(path: Path) -> bool:
    return path.parent == paths.FIGURES or path == paths.NUMBERS


def _checksums_in_manifest(root: Path) -> dict[str, str | None]:
    """The checksums that the manifest lists, by path. A missing or damaged one lists none."""
    try:
        return dict(json.loads((root / paths.MANIFEST).read_bytes())["sha256"])
    except (OSError, ValueError, TypeError, LookupError):
        return {}
