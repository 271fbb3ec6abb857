"""A shard: the sums over some realisations of a run. Its name says all that it is made from."""

from collections.abc import Iterator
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

# A run's identity, and then the range of its realisations that the shard holds.
NAME_PATTERN = r"[0-9a-f]{32}/\d+-\d+"


def identity(run: Run, of_stream: str | None = None) -> str:
    """Everything that the bits of a run's shards depend on. No experiment's name is among it.

    Stored shards are found by this, so for a run that a release could express it never changes.
    """
    later: list[object] = []
    later += [{"first_averaged": run.first_averaged}] * (run.first_averaged is not None)
    later += ["higher_moments"] * run.higher_moments
    return fingerprint(
        [1, of_stream or stream.current(), run.key, run.pairs, run.histogram, *later]
    )


@dataclass(frozen=True)
class Shard:
    identity: str
    run: Run = field(compare=False)
    realisations: range

    @property
    def name(self) -> str:
        return f"{self.identity}/{self.realisations.start}-{self.realisations.stop}"

    @property
    def path(self) -> Path:
        return paths.SHARDS / f"{self.name}.npz"

    def write(self, path: str, sums: Sums) -> None:
        if self.identity != identity(self.run):
            raise StudyError("the kernel's source changed during this build. Run it again.")
        # Without the optional sums, this is the very file that release 1 wrote.
        unused = [name for name in Sums._field_defaults if not getattr(sums, name).size]
        arrays = {name: each for name, each in sums._asdict().items() if name not in unused}
        checked_npz.write(path, self.name, arrays)

    def read(self, path: str | Path) -> Sums:
        arrays = checked_npz.read(path, self.name)
        return Sums(**arrays)._replace(realisations=int(arrays["realisations"]))


def shards_of(planned: PlannedRun) -> Iterator[Shard]:
    run, name = planned.run, identity(planned.run)
    return (Shard(name, run, part) for part in shard_ranges(run, planned.realisations))


def name_at(path: str | Path) -> str:
    """The name of the shard that belongs at this path."""
    return f"{Path(path).parent.name}/{Path(path).stem}"
