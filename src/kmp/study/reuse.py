"""Taking shards from the folders that the config's key `reuse` names, in place of simulating them.

A *shard* is a file of sums over some of a run's realisations. A reused one is read where it lies,
and is never copied into the study. So the study's own `results/shards` holds only what was
simulated there, and a later build without `reuse` cannot mistake the two. Nothing here writes.
"""

import os
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple, Self

from kmp._util.arguments import expand_tilde
from kmp._util.errors import WARNING, StudyError
from kmp.config.layers import Layers
from kmp.config.section import within
from kmp.study import paths, published
from kmp.study.plan import Plan
from kmp.study.shards import Shard, shard_files_in


class Copy(NamedTuple):
    """An intact shard in one of the folders."""

    folder: str  # as the config spells it
    path: Path  # from the working directory
    checksum: str  # of the shard's numbers


class _Search(NamedTuple):
    """What the folders hold of one shard."""

    copy: Copy | None  # the first intact one
    faults: list[str]  # what is wrong with each file that was passed over


class Reuse:
    """The folders of shards that the study in `root` may read. Make one with `Reuse.of`."""

    def __init__(self, folders: dict[str, Path], root: Path) -> None:
        self._folders = folders  # by their spelling in the config
        self._root = root
        # Both are remembered, so that every job of a build gets the same answer.
        self._searches: dict[Shard, _Search] = {}
        self._is_stored: dict[Shard, bool] = {}

    @classmethod
    def of(cls, layers: Layers, plan: Plan, root: Path) -> Self:
        """Check the folders. An unsuitable one raises a StudyError that names the config's line."""
        folders = {}
        if plan.home is not None:  # It is None in a job on a cluster, which reads no shard.
            for typed in plan.config.reuse:
                with layers.explained(), within("reuse"):
                    folders[typed] = _checked_folder(plan.home / expand_tilde(typed), root)
        return cls(folders, root)

    def copy_of(self, shard: Shard) -> Copy | None:
        """The first intact copy of a shard in the folders, if there is one."""
        return self._search(shard).copy

    def taken(self, shards: Iterable[Shard]) -> dict[Shard, Copy]:
        """Those of these shards that a build reuses: the study lacks them, and a folder has one."""
        copies = {}
        for shard in self._not_stored(shards):
            if copy := self.copy_of(shard):
                copies[shard] = copy
        return copies

    def folder_by_name(self, plan: Plan) -> dict[str, str]:
        """The folder of each shard that a whole build of this plan reuses, by the shard's name."""
        taken = self.taken(plan.shards.values())
        return {shard.name: copy.folder for shard, copy in taken.items()}

    def faults(self, shard: Shard) -> list[str]:
        """A sentence, with no full stop, on each damaged copy that the search for a shard met."""
        return self._search(shard).faults

    def remarks(self, shards: Iterable[Shard]) -> Iterator[str]:
        """Lines for the console on where these shards come from, and on any damaged copy."""
        wanted = self._not_stored(shards)
        taken = self.taken(wanted)
        counts = Counter(copy.folder for copy in taken.values())
        for folder in self._folders:
            if counts[folder]:
                yield f"Shards read from {folder} instead of being simulated: {counts[folder]:,}."
            elif len(taken) < len(wanted) and not self._has_any(folder, wanted):
                yield (
                    f"{WARNING}{folder} has none of the missing shards. A shard can be reused only "
                    "if the seed, parameters, times and options are the same, and the config asks "
                    "for enough realisations."
                )
        for shard in sorted(wanted, key=lambda shard: shard.name):
            outcome = "another copy is used" if shard in taken else "it is simulated again"
            for fault in self.faults(shard):
                yield f"{WARNING}{fault}, so {outcome}."

    def _has_any(self, folder: str, shards: Iterable[Shard]) -> bool:
        """Whether the folder has a file, intact or not, for any of these shards."""
        return any(os.path.lexists(self._folders[folder] / shard.file_name) for shard in shards)

    def _not_stored(self, shards: Iterable[Shard]) -> list[Shard]:
        """Those of these shards that the study did not have itself when it was first asked."""
        if not self._folders:
            return []
        missing = []
        for shard in shards:
            if shard not in self._is_stored:
                self._is_stored[shard] = (self._root / shard.path).exists()
            if not self._is_stored[shard]:
                missing.append(shard)
        return missing

    def _search(self, shard: Shard) -> _Search:
        if shard in self._searches:
            return self._searches[shard]
        copy = None
        faults = []
        for typed, folder in self._folders.items():
            path = folder / shard.file_name
            try:
                copy = Copy(typed, path, _checksum_if_intact(shard, path))
                break
            except FileNotFoundError:
                continue
            except OSError as error:
                faults.append(f"{path} cannot be read ({error.strerror})")
            except StudyError as error:
                faults.append(str(error))
        self._searches[shard] = _Search(copy, faults)
        return self._searches[shard]


def _checksum_if_intact(shard: Shard, path: Path) -> str:
    """The checksum of the numbers in a shard's file. A StudyError says what is wrong with it."""
    checksum = published.checksum(shard.read(path))
    published_checksum = published.checksums().get(shard.name)
    if published_checksum is not None and published_checksum != checksum:
        raise StudyError(f"{path} does not hold the published numbers")
    return checksum


def _checked_folder(folder: Path, root: Path) -> Path:
    """The folder's path from the working directory. A ValueError says why it will not do."""
    real = Path(os.path.realpath(folder))
    relative = Path(os.path.relpath(real))
    if not os.path.isdir(real):  # noqa: PTH112, since Path.is_dir may raise a PermissionError
        raise ValueError(
            f"there is no folder {relative}: give the path of a folder of shards (such as another "
            "study's results/shards), relative to config.yaml, or remove it from this list"
        )
    if not os.access(real, os.R_OK | os.X_OK):
        raise ValueError(f"you may not read {relative}: ask its owner for permission")

    for own in (paths.SHARDS, paths.RESULTS, paths.FIGURES):
        if real.is_relative_to(os.path.realpath(root / own)):
            raise ValueError(
                f"builds write in and delete from {root / own}, so {relative} would not be safe: "
                "move it elsewhere. The study's own shards are used without being listed here"
            )

    # A likely slip is to name a whole study, or its results, in place of its folder of shards.
    for inner in (paths.SHARDS, paths.SHARDS.name):  # results/shards, or just shards
        if (real / inner).is_dir() and not shard_files_in(real):
            raise ValueError(f"the shards are in {relative / inner}: add /{inner} to the path")
    return relative
