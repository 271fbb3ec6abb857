"""A shard is one file of sums over some of a run's realisations, and the unit of simulation.

Its name says all that it is made from: first the *identity* of its run, which is a hash, and then
its range of realisations, as in `8cd2f624d4658920f7d5114c20b4ab30/0-3000`. So a stored shard can
serve any experiment that has the same run.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from kmp._util import checked_npz
from kmp._util.errors import StudyError
from kmp._util.fingerprint import fingerprint
from kmp.run import PlannedRun, Run
from kmp.simulation import stream
from kmp.simulation.sums import Sums
from kmp.simulation.work import shard_ranges
from kmp.study import paths

NAME_PATTERN = r"[0-9a-f]{32}/\d+-\d+"  # matches `Shard.name`


def identity(run: Run, of_stream: str | None = None) -> str:
    """A hash of everything that the numbers in a run's shards depend on.

    That includes the *stream*, a version label for the simulation's code (`kmp.simulation.stream`).
    The current stream is used unless `of_stream` is given. The experiment's name is not hashed.

    Stored shards are found by this hash, so it must never change for a run of an earlier release.
    """
    # Keep the leading 1: every stored shard's name was made with it.
    parts: list[object] = [
        1,
        of_stream or stream.current_stream(),
        run.key,  # the hash that seeds the run's random numbers
        run.pairs,
        run.histogram,
    ]
    # Options added since release 1 are hashed only if the run uses them.
    if run.first_averaged is not None:
        parts.append({"first_averaged": run.first_averaged})
    if run.higher_moments:
        parts.append("higher_moments")
    return fingerprint(parts)


@dataclass(frozen=True)
class Shard:
    """Some consecutive realisations of a run. Two shards are equal if their names are."""

    identity: str
    run: Run = field(compare=False)
    realisations: range

    @property
    def name(self) -> str:
        return f"{self.identity}/{self.realisations.start}-{self.realisations.stop}"

    @property
    def file_name(self) -> str:
        """The shard's path inside a folder of shards."""
        return f"{self.name}.npz"

    @property
    def path(self) -> Path:
        """Where the shard is stored, relative to the study's folder."""
        return paths.SHARDS / self.file_name

    def write(self, path: str | Path, sums: Sums) -> None:
        """Store the shard's sums, with its name and a checksum."""
        # The *kernel* is the simulation's code. The identity depends on it, through the stream.
        if self.identity != identity(self.run):
            raise StudyError("the simulation's code changed during this build. Build again.")
        # Empty optional sums are left out, so that the file is the same as in release 1.
        arrays = sums._asdict()
        for name in Sums._field_defaults:  # the optional fields
            if arrays[name].size == 0:
                del arrays[name]
        checked_npz.write(path, self.name, arrays)

    def read(self, path: str | Path) -> Sums:
        """Load the shard's sums. A damaged file, or another shard's, raises a StudyError."""
        arrays = checked_npz.read(path, self.name)
        return Sums(**arrays)._replace(realisations=int(arrays["realisations"]))


def shards_of(planned: PlannedRun) -> Iterator[Shard]:
    """The shards of a run, in the order in which their sums are merged."""
    run_identity = identity(planned.run)
    ranges = shard_ranges(planned.run, planned.realisations)
    return (Shard(run_identity, planned.run, realisations) for realisations in ranges)


def name_at(path: str | Path) -> str:
    """The name of the shard that belongs at this path."""
    return f"{Path(path).parent.name}/{Path(path).stem}"


def shard_files_in(folder: Path) -> list[Path]:
    """The files in a folder of shards that have a shard's name."""
    return named_like_shards(folder.glob("*/*.npz"))


def named_like_shards(files: Iterable[Path]) -> list[Path]:
    return [path for path in files if re.fullmatch(NAME_PATTERN, name_at(path))]
