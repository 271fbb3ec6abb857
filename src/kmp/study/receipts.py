"""Whether a job's outputs are current. No clock has a say in it.

A finished job leaves a *receipt*: a fingerprint of its parameters, inputs and software, and the
checksum of each output. The job is current while all of these still hold. Shards need no receipt,
because each is named after what it is made from and carries its own checksum.
"""

import json
import os
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from pydantic_core import to_json

from kmp import sealed
from kmp.errors import StudyError
from kmp.files import FORMAT, as_json, sha256, write_text
from kmp.fingerprint import fingerprint
from kmp.study import paths, software
from kmp.study.shards import name_at


class Job(NamedTuple):
    stage: str
    name: str  # of its shard, experiment or figure, if it has one
    inputs: list[str]
    outputs: list[str]
    params: Any
    is_derived: bool = False  # by a user from a rule of ours, with outputs of its own

    def __str__(self) -> str:
        return f"the job {self.stage} {self.name}".rstrip()


class Receipt(NamedTuple):
    recipe: str | None  # what the outputs were made from; None if that is not known
    subject: str | None  # what the config said of the figure or experiment; likewise
    sha256: Mapping[str, str | None]  # by path in the study's folder


BLANK = Receipt(None, None, {})


class Doubt(NamedTuple):
    """Why a job must run."""

    text: str
    altered: bool = False  # whether somebody else changed its output


class Receipts:
    def __init__(self, root: Path) -> None:
        self.root = root
        self._code_at_first = cache(software.code)

    def doubt(self, job: Job) -> Doubt | None:
        if job.stage == "simulate":
            return _damage(job.outputs)
        recipe, receipt = self._recipe(job), self.read(*self._filed_under(job))
        for path in job.outputs:
            found, recorded = sha256(path), receipt.sha256.get(self._inside(path))
            if found is None or recorded is None:
                return Doubt(f"{path} has to be made")
            if found != recorded:
                return Doubt(f"{path} has been altered", altered=True)
        if receipt.recipe != recipe:
            return Doubt("its inputs, parameters or software have changed")
        return None

    def finished(self, job: Job, subject: str | None) -> None:
        """Leave a receipt, and remove what the job used to make and no longer does."""
        checksums = {self._inside(path): sha256(path) for path in job.outputs}
        for path in paths.owned_by(*self._filed_under(job)):
            if path.as_posix() not in checksums:
                (self.root / path).unlink(missing_ok=True)
        code_held_still = software.code(job.stage) == self._code_at_first(job.stage)
        recipe = self._recipe(job) if code_held_still else None
        self.write(*self._filed_under(job), Receipt(recipe, subject, checksums))

    def path(self, stage: str, name: str) -> Path:
        return self.root / paths.RECEIPTS / stage / f"{name or 'all'}.json"

    def write(self, stage: str, name: str, receipt: Receipt) -> None:
        write_text(self.path(stage, name), as_json({"format": FORMAT} | receipt._asdict()))

    def read(self, stage: str, name: str) -> Receipt:
        """One that is missing or damaged vouches for nothing."""
        try:
            stored = json.loads(self.path(stage, name).read_bytes())
            return Receipt(stored["recipe"], stored["subject"], dict(stored["sha256"]))
        except (OSError, ValueError, TypeError, LookupError):
            return BLANK

    def jobs(self) -> list[tuple[str, str]]:
        """The stage and name of every job that has been done here."""
        found = (self.root / paths.RECEIPTS).glob("*/*.json")
        return sorted((path.parent.name, path.stem) for path in found)

    def _filed_under(self, job: Job) -> tuple[str, str]:
        if job.is_derived:
            return "derived", fingerprint(list(map(self._inside, job.outputs)))
        return job.stage, job.name

    def _recipe(self, job: Job) -> str:
        # A shard counts by its name, so deleting shards to save room makes nothing stale.
        inputs = list(map(name_at if job.stage == "aggregate" else sha256, job.inputs))
        made_with = self._code_at_first(job.stage), software.versions()
        outputs = list(map(self._inside, job.outputs))
        return fingerprint([inputs, outputs, to_json(job.params).decode(), made_with])

    def _inside(self, path: str) -> str:
        return Path(os.path.relpath(path, self.root)).as_posix()


def _damage(shards: list[str]) -> Doubt | None:
    """A missing shard is left for the job that needs it to ask for."""
    try:
        for path in filter(os.path.exists, shards):
            sealed.opened(path, name_at(path))
    except StudyError as error:
        return Doubt(str(error), altered=True)
    return None
