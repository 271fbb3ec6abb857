"""Whether a job's outputs are current, and which files kmp wrote. File times are never used.

A finished job leaves a *receipt*: a fingerprint (a hash) of its parameters, inputs and software,
and the checksum of each output. The job is current until one of these changes. Shards, the files of
simulated sums, need no receipt: each is named after what it is made from, and carries its checksum.

A job can stop making a file, as when a format is dropped from the config. That file stays on the
disk, and the receipt remembers it, so that the console can list it and `prune` can remove it.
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

_NAMELESS = "all"  # the file name of a receipt whose job covers the whole build


class Job(NamedTuple):
    """One job of a build.

    Attributes:
        stage: The name of its script in `workflow/scripts`.
        name: The name of its shard, experiment or figure. It is empty if there is none.
        inputs: The files that it reads.
        outputs: The files that it writes.
        params: The parameters that its rule hands to the script.
        is_users_variant: Whether its rule is a user's variant of ours, with other outputs.
    """

    stage: str
    name: str
    inputs: list[str]
    outputs: list[str]
    params: Any
    is_users_variant: bool = False

    def __str__(self) -> str:
        return f"the job {self.stage} {self.name}".rstrip()


class Written(NamedTuple):
    """A file as kmp wrote it."""

    sha256: str | None
    subject: str | None  # a fingerprint of the config's settings that it was made from


class Receipt(NamedTuple):
    """What one job made. Paths are relative to the study's folder.

    Attributes:
        recipe: A fingerprint of the job's parameters, inputs and software, or None if unknown.
            When it changes, the job runs again.
        subject: A fingerprint of just the config's settings for the figure or experiment, or None.
            `left_over.py` uses it to find files that were made from other settings.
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


class ReasonToRun(NamedTuple):
    """Why a job must run."""

    text: str
    altered: bool = False  # whether somebody else changed its output


class Receipts:
    """The receipts of the study in the folder `root`."""

    def __init__(self, root: Path) -> None:
        self.root = root
        # `reason_to_run` caches the hash of the stage's code, and a build calls it before running a
        # job. `finished` hashes the code again and compares, to notice an edit made while the job
        # ran.
        self._code_at_start = cache(software.code)

    def reason_to_run(self, job: Job) -> ReasonToRun | None:
        """Why this job must run, or None if its outputs are current."""
        if job.stage == "simulate":
            return _first_damaged_shard(job.outputs)
        receipt = self.read(*self._filed_under(job))
        recipe = self._recipe(job)
        for path in job.outputs:
            actual = sha256(path)
            recorded = receipt.sha256.get(self.as_recorded(path))
            if actual is None or recorded is None:
                return ReasonToRun(f"{path} has to be made")
            if actual != recorded:
                return ReasonToRun(f"{path} has been altered", altered=True)
        if receipt.recipe != recipe:
            return ReasonToRun("its inputs, parameters or software have changed")
        return None

    def foreign_outputs(self, job: Job) -> list[str]:
        """This job's existing outputs that kmp did not write, or that were edited since."""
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
        is_code_unchanged = software.code(job.stage) == self._code_at_start(job.stage)
        recipe = self._recipe(job) if is_code_unchanged else None
        self.write(stage, name, Receipt(recipe, subject, checksums, earlier))

    def rewrite_output(self, stage: str, path: Path, text: str) -> bool:
        """Write `text` to a file such as numbers.tex and update its receipt, without running a job.

        The stage must be one that covers the whole build. A file that is missing, or was edited by
        hand, is left alone. Returns whether the file changed.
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
        """A job's receipt. If it is missing or damaged, this returns `BLANK`."""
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
        """The stage and name of a job's receipt. A user's variant of our rule gets its own."""
        if job.is_users_variant:
            return "derived", fingerprint([self.as_recorded(path) for path in job.outputs])
        return job.stage, job.name

    def _recipe(self, job: Job) -> str:
        """A fingerprint of all that a job's outputs are made from."""
        if job.stage == "aggregate":
            # Its inputs are shards. Only their names are hashed, so the files can be deleted.
            inputs: list[str | None] = [name_at(path) for path in job.inputs]
        else:
            inputs = [sha256(path) for path in job.inputs]
        made_with = (self._code_at_start(job.stage), software.versions())
        outputs = [self.as_recorded(path) for path in job.outputs]
        return fingerprint([inputs, outputs, to_json(job.params).decode(), made_with])


def _first_damaged_shard(shards: list[str]) -> ReasonToRun | None:
    """Check the shards that exist. Snakemake itself remakes a missing one, if a job needs it."""
    try:
        for path in filter(os.path.exists, shards):
            checked_npz.opened(path, name_at(path))
    except StudyError as error:
        return ReasonToRun(str(error), altered=True)
    return None
