"""Taking over a study whose records are older than this release's, or have been deleted.

Shards are always used as they are. What may be lacking is the receipts, which release 1 did not
have, and each figure's numbers, which releases 2 and 3 kept in `numbers.tex` alone. Both are
recovered from the manifest of the last build.
"""

import json
import shutil
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from kmp._util.files import sha256
from kmp.study import figure_numbers, outputs, paths
from kmp.study.receipts import Receipt, Receipts

_RECIPES = paths.BUILD / "recipes"  # release 1 had one for each job, in place of a receipt


def take_over(root: Path) -> None:
    if not (root / paths.RECEIPTS).exists() or (root / _RECIPES).exists():
        _recover_receipts(root)
    if not (root / paths.NUMBERS_BY_FIGURE).exists():
        _recover_numbers(root)
    for folder in (root / _RECIPES, root / ".snakemake/kmp"):
        shutil.rmtree(folder, ignore_errors=True)


def _recover_receipts(root: Path) -> None:
    """These receipts say only that kmp wrote the files, so each job runs again when needed."""
    checksums = {path.as_posix(): sha256(root / path) for path in _made_by_release_1(root)}
    if in_manifest := _checksums_in_manifest(root):
        checksums |= in_manifest
        for path in (paths.MANIFEST, paths.VERDICT):  # which a manifest cannot list
            checksums[path.as_posix()] = sha256(root / path)

    receipts = Receipts(root)
    for stage, name in _jobs_behind(map(Path, checksums)):
        own = (path.as_posix() for path in outputs.possible(stage, name))
        found = {path: checksums[path] for path in own if checksums.get(path)}
        # The files that only other jobs read are in a folder of ours, and in no manifest.
        for path in outputs.possible(stage, name):
            if not outputs.is_for_the_reader(path) and (root / path).exists():
                found[path.as_posix()] = sha256(root / path)
        if found:
            receipts.write(stage, name, Receipt(recipe=None, subject=None, sha256=found))


def _jobs_behind(files: Iterator[Path]) -> set[tuple[str, str]]:
    jobs = {(stage, "") for stage in outputs.OF_A_WHOLE_BUILD}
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
            yield from outputs.figure_files(recipe.stem, json.loads(recipe.read_bytes())["formats"])


def _recover_numbers(root: Path) -> None:
    """Store the lines of each figure that is still the one that `numbers.tex` was written for."""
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
    try:
        return dict(json.loads((root / paths.MANIFEST).read_bytes())["sha256"])
    except (OSError, ValueError, TypeError, LookupError):
        return {}
