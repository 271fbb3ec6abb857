"""A shard: the sums over some realisations of a run. Its name says all that it is made from."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from kmp import sealed
from kmp.config.runs import PlannedRun
from kmp.errors import StudyError
from kmp.fingerprint import fingerprint
from kmp.simulation import stream
from kmp.simulation.sums import Sums
from kmp.simulation.work import Run
from kmp.study import paths


def identity(run: Run, of_stream: str | None = None) -> str:
    """Everything that the bits of a run's shards depend on. No experiment's name is among it.

    Stored shards are found by this, so for a run that a release could express it never changes.
    """
    later = [] if run.first_averaged is None else [{"first_averaged": run.first_averaged}]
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
        arrays = sums._asdict()
        if not sums.scatter.size:
            del arrays["scatter"]  # which leaves the very file that release 1 wrote
        sealed.write(path, self.name, arrays)

    def read(self, path: str | Path) -> Sums:
        arrays = sealed.read(path, self.name)
        return Sums(**arrays)._replace(realisations=int(arrays["realisations"]))


def shards_of(planned: PlannedRun) -> Iterator[Shard]:
    run, name = planned.run, identity(planned.run)
    return (Shard(name, run, part) for part in run.shards(planned.realisations))


def name_at(path: str | Path) -> str:
    """The name of the shard that belongs at this path."""
    return f"{Path(path).parent.name}/{Path(path).stem}"
