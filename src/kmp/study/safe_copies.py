"""Copies of the user's own files that a build is about to replace.

A user may have touched up a figure, or saved their own `fig1.svg` before adding svg to `formats`.
The build has to write its file there, so it first copies the user's file to `results/_replaced`.
The copy is kept for good, unless the new file turns out to be identical to it.
"""

from pathlib import Path

from kmp._util.files import replacing, sha256
from kmp.study import housekeeping, outputs, paths
from kmp.study.receipts import Job, Receipts


class SafeCopies:
    """The copies of one build, which calls `copy_before` and `drop_identical` around each job."""

    def __init__(self, receipts: Receipts) -> None:
        self._receipts = receipts  # kmp's record of the files that it wrote, with their checksums
        self._copies: dict[Path, Path] = {}  # by the file that each is a copy of

    def copy_before(self, job: Job) -> None:
        """Copy each figure, table or report that this job would replace, if it is the user's."""
        if job.is_users_variant:  # It is from the user's own Snakefile, which chose its outputs.
            return
        for original in map(Path, self._receipts.foreign_outputs(job)):
            path_in_study = Path(self._receipts.as_recorded(original))
            if outputs.is_for_the_reader(path_in_study):
                self._copy(original, path_in_study)

    def drop_identical(self, job: Job) -> None:
        """Remove any copy that equals the new output, as can happen if a receipt was lost."""
        for original in map(Path, job.outputs):
            copy = self._copies.get(original)
            if copy and sha256(copy) == sha256(original):
                del self._copies[original]
                housekeeping.remove([copy], self._receipts.root)

    def announce(self) -> list[str]:
        """Return a line for the console that names any copies made, and then forget them."""
        if not self._copies:
            return []
        names = ", ".join(sorted(str(copy) for copy in self._copies.values()))
        self._copies.clear()
        return [f"The build replaces files that you edited or added, so it kept copies: {names}."]

    def _copy(self, original: Path, path_in_study: Path) -> None:
        # With its checksum in its name, a copy never overwrites a different copy.
        name = f"{original.stem}.{str(sha256(original))[:8]}{original.suffix}"
        copy = self._receipts.root / paths.REPLACED / path_in_study.with_name(name)
        with replacing(copy) as stream:
            stream.write(original.read_bytes())
        self._copies[original] = copy
