"""Whether a job's outputs are current, and which files kmp wrote. No clock has a say in either.

A finished job leaves a *receipt*: a fingerprint of its parameters, inputs and software, and the
checksum of each output. The job is current while all of these still hold. Shards, the files of
simulated sums, need no receipt: each is named after what it is made from, and carries its checksum.

A job can stop making a file, as when a format is dropped from the config. That file stays on the
disk, and the receipt remembers it, so that it can be named and later pruned.
"""

import json
import os
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple

from pydantic_core import to_json

from kmp._util import checked_npz
from kmp._util.errors import StudyError
from kmp._util.files import FORMAT, as_json, sha256, write_text
from kmp._util.fingerprint import fingerprint
from kmp.study import paths, software
from kmp.study.shards import name_at

_NAMELESS = "all"  # the file name of a receipt whose job sums up a whole build


class Job(NamedTuple):
    """One job of a build.

    Attributes:
        stage: The name of its script in `workflow/scripts`.
        name: The name of its shard, experiment or figure. It is empty if there is none.
        inputs: The files that it reads.
        outputs: The files that it writes.
        params: The parameters that its rule hands to the script.
        is_derived: Whether a user derived its rule from one of ours, with outputs of their own.
    """

    stage: str
    name: str
    inputs: list[str]
    outputs: list[str]
    params: Any
    is_derived: bool = False

    def __str__(self) -> str:
        return f"the job {self.stage} {self.name}".rstrip()


class Written(NamedTuple):
    """A file as kmp wrote it."""

    sha256: str | None
    subject: str | None  # as in a `Receipt`


class Receipt(NamedTuple):
    """What one job made. Paths are relative to the study's folder.

    Attributes:
        recipe: A fingerprint of all that the outputs were made from, or None if that is not known.
        subject: A fingerprint of what the config said of the figure or experiment, or None.
        sha256: The checksum of each output.
        earlier: The files that the job made under other settings, and no longer makes.
    """

    recipe: str | None
    subject: str | None
    sha256: Mapping[str, str | None]
    earlier: Mapping[str, Written] = MappingProxyType({})

    @property
    def files(self) -> dict[str, Written]:
        """The latest outputs and the earlier ones together."""
        latest = {path: Written(checksum, self.subject) for path, checksum in self.sha256.items()}
        return {**self.earlier, **latest}


BLANK = Receipt(recipe=None, subject=None, sha256={})


class Doubt(NamedTuple):
    """Why a job must run."""

    text: str
    altered: bool = False  # whether somebody else changed its output


class Receipts:
    """The receipts of the study in the folder `root`."""

    def __init__(self, root: Path) -> None:
        self.root = root
        # Each stage's code is remembered as first seen, so that an edit during a build is noticed.
        self._code_at_first = cache(software.code)

    def doubt(self, job: Job) -> Doubt | None:
        """Why this job must run, or None if its outputs are current."""
        if job.stage == "simulate":
            return _damage(job.outputs)
        receipt = self.read(*self._filed_under(job))
        recipe = self._recipe(job)
        for path in job.outputs:
            actual = sha256(path)
            recorded = receipt.sha256.get(self.as_recorded(path))
            if actual is None or recorded is None:
                return Doubt(f"{path} has to be made")
            if actual != recorded:
                return Doubt(f"{path} has been altered", altered=True)
        if receipt.recipe != recipe:
            return Doubt("its inputs, parameters or software have changed")
        return None

    def foreign_outputs(self, job: Job) -> list[str]:
        """The files at this job's outputs that kmp did not write, or that were edited since."""
        if job.stage == "simulate":
            return []
        written = self.read(*self._filed_under(job)).files
        foreign = []
        for path in filter(os.path.isfile, job.outputs):
            record = written.get(self.as_recorded(path))
            if record is None or record.sha256 != sha256(path):
                foreign.append(path)
        return foreign

    def finished(self, job: Job, subject: str | None) -> None:
        """Leave the receipt of a job that has just made its outputs."""
        stage, name = self._filed_under(job)
        checksums = {self.as_recorded(path): sha256(path) for path in job.outputs}
        earlier = {
            path: written
            for path, written in self.read(stage, name).files.items()
            if path not in checksums and (self.root / path).exists()
        }
        # If the code was edited meanwhile, nobody knows which version made the outputs.
        code_held_still = software.code(job.stage) == self._code_at_first(job.stage)
        recipe = self._recipe(job) if code_held_still else None
        self.write(stage, name, Receipt(recipe, subject, checksums, earlier))

    def rewrite_output(self, stage: str, path: Path, text: str) -> bool:
        """Bring one output of a whole build up to date, without running its job.

        Returns whether the file changed. One that is missing, or was edited by hand, is left.
        """
        receipt = self.read(stage, "")
        file = self.root / path
        recorded = receipt.sha256.get(path.as_posix())
        is_as_written = recorded is not None and recorded == sha256(file)
        if not is_as_written or file.read_bytes() == text.encode():
            return False
        write_text(file, text)
        checksums = {**receipt.sha256, path.as_posix(): sha256(file)}
        self.write(stage, "", receipt._replace(sha256=checksums))
        return True

    def path(self, stage: str, name: str) -> Path:
        """Where a job's receipt is kept."""
        return self.root / paths.RECEIPTS / stage / f"{name or _NAMELESS}.json"

    def write(self, stage: str, name: str, receipt: Receipt) -> None:
        earlier = {path: written._asdict() for path, written in receipt.earlier.items()}
        stored = {"format": FORMAT, **receipt._asdict(), "earlier": earlier}
        write_text(self.path(stage, name), as_json(stored))

    def read(self, stage: str, name: str) -> Receipt:
        """A job's receipt. One that is missing or damaged vouches for nothing."""
        try:
            stored = json.loads(self.path(stage, name).read_bytes())
            earlier = {path: Written(**file) for path, file in stored.get("earlier", {}).items()}
            return Receipt(stored["recipe"], stored["subject"], dict(stored["sha256"]), earlier)
        except (OSError, ValueError, TypeError, LookupError, AttributeError):
            return BLANK

    def jobs(self) -> list[tuple[str, str]]:
        """The stage and name of every job that has been done here."""
        files = (self.root / paths.RECEIPTS).glob("*/*.json")
        return sorted((path.parent.name, path.stem) for path in files)

    def as_recorded(self, path: str | Path) -> str:
        """A path as a receipt has it: relative to the study's folder."""
        return paths.as_recorded(path, self.root)

    def _filed_under(self, job: Job) -> tuple[str, str]:
        """The stage and name of a job's receipt. A derived job must not take its original's."""
        if job.is_derived:
            return "derived", fingerprint([self.as_recorded(path) for path in job.outputs])
        return job.stage, job.name

    def _recipe(self, job: Job) -> str:
        """A fingerprint of all that a job's outputs are made from."""
        if job.stage == "aggregate":
            # A shard counts by its name, so deleting shards to save room makes nothing stale.
            inputs: list[str | None] = [name_at(path) for path in job.inputs]
        else:
            inputs = [sha256(path) for path in job.inputs]
        made_with = (self._code_at_first(job.stage), software.versions())
        outputs = [self.as_recorded(path) for path in job.outputs]
        return fingerprint([inputs, outputs, to_json(job.params).decode(), made_with])


def _damage(shards: list[str]) -> Doubt | None:
    """Find the first damaged shard. A missing one is left for the job that needs it to ask for."""
    try:
        for path in filter(os.path.exists, shards):
            checked_npz.opened(path, name_at(path))
    except StudyError as error:
        return Doubt(str(error), altered=True)
    return None
