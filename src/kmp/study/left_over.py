"""Outputs that were made from other settings than the config's.

A build deletes nothing. So files stay when a figure or a format is dropped from the config, or when
its `scale` is switched between draft and paper. The console names such files. `prune` removes them,
unless they were edited by hand, a build would remake them, or they suit the other scale.

Each job leaves a *receipt*, which holds each output's checksum and its *subject*: a hash of the
settings of its figure or experiment. A file is left over if the config now gives another subject.
"""

import json
from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from pydantic_core import to_json

from kmp._util.files import FORMAT, as_json, sha256, write_text
from kmp._util.fingerprint import fingerprint
from kmp.config.schema import Config
from kmp.config.section import Mismatch
from kmp.config.values import SCALES
from kmp.study import outputs, paths
from kmp.study.plan import Plan
from kmp.study.receipts import Receipts, Written
from kmp.study.run_fingerprints import fingerprint_of_runs

_MISMATCH = "These files from an earlier build do not match the present config"


class LeftOver(NamedTuple):
    """One file that kmp made, from settings that the config does not have now."""

    path: Path  # relative to the study's folder
    stage: str  # the kind of job that made it, such as "plot" or "tabulate"
    name: str  # that job's figure or experiment, or "" if the job covers the whole build
    sha256: str  # as it is on the disk
    # Whether `prune` may remove it, by the rule at the top of this module.
    is_prunable: bool


def subject(config: Config, stage: str, name: str, scale: str | None = None) -> str | None:
    """A hash of the settings of a job's figure or experiment, by default at the config's scale.

    It is None if the config has nothing of that name. For a job that covers the whole build, such
    as the report, the whole config is hashed.
    """
    if stage in outputs.WHOLE_BUILD_STAGES:
        return fingerprint(to_json(config).decode())
    if not config_has(config, stage, name):
        return None

    if stage == "plot":
        figure = config.figure(name)
        experiments = figure.experiment
        drawing = (figure, config.formats, config.style)
    else:
        experiments = (name,)
        drawing = None
    try:
        runs = [config.runs(experiment, scale) for experiment in experiments]
    except (Mismatch, KeyError):
        return "unbuildable"  # The runs cannot be planned at this scale. No hash equals this.
    return fingerprint_of_runs(runs, drawing)


def config_has(config: Config, stage: str, name: str) -> bool:
    """Whether the config has the figure or experiment that a job is named after."""
    return name in config.experiments or (stage == "plot" and name in config.figures)


def find(plan: Plan, root: Path, current: Collection[Path]) -> Iterator[LeftOver]:
    """Find the files from other settings. The paths in `current` are known to be up to date."""
    receipts = Receipts(root)
    planned = outputs.all_planned(plan)
    subject_now = cache(partial(subject, plan.config))

    def matches_config(record: Written, stage: str, name: str, scale: str | None = None) -> bool:
        """Whether this file was made from the settings that the config has now."""
        return record.subject is not None and record.subject == subject_now(stage, name, scale)

    for stage, name in receipts.jobs():
        written = receipts.read(stage, name).files
        for path in _outputs_to_check(stage, name):
            record = written.get(path.as_posix())
            if record is None or path in current or matches_config(record, stage, name):
                continue
            checksum = sha256(root / path)
            if checksum is None:  # The file is gone.
                continue
            is_wanted = path in planned or any(
                matches_config(record, stage, name, scale) for scale in SCALES
            )
            is_prunable = checksum == record.sha256 and not is_wanted
            yield LeftOver(path, stage, name, checksum, is_prunable)


def _outputs_to_check(stage: str, name: str) -> list[Path]:
    """A job's possible outputs. For a job that covers the whole build, only a report or verdict."""
    possible = outputs.possible(stage, name)
    if stage in outputs.WHOLE_BUILD_STAGES:
        return [path for path in possible if path in (paths.REPORT, paths.VERDICT)]
    return possible


def in_words(left_over: Collection[LeftOver], root: Path) -> Iterator[str]:
    """Lines for the console that name these files."""
    prunable = _listed([file for file in left_over if file.is_prunable], root)
    others = _listed([file for file in left_over if not file.is_prunable], root)
    if prunable:
        yield f"{_MISMATCH}, and the Snakemake target `prune` would remove them: {prunable}."
    if others:
        yield f"{_MISMATCH}, and are left in place: {others}."


def announce_new(left_over: Collection[LeftOver], root: Path) -> list[str]:
    """Return lines for the end of a build, which name the files that were not named before.

    This also rewrites `paths.ALREADY_NAMED`, so that the next build does not name them again.
    """
    record = root / paths.ALREADY_NAMED
    named_before = {}
    with suppress(OSError, ValueError, TypeError, LookupError):
        named_before = dict(json.loads(record.read_bytes())["sha256"])

    # Only figures, tables and reports are named, not the files that jobs pass to each other.
    for_the_reader = [file for file in left_over if outputs.is_for_the_reader(file.path)]
    checksums = {file.path.as_posix(): file.sha256 for file in for_the_reader}
    if checksums != named_before:
        write_text(record, as_json({"format": FORMAT, "sha256": checksums}))

    new = [file for file in for_the_reader if named_before.get(file.path.as_posix()) != file.sha256]
    lines = list(in_words(new, root))
    if len(new) < len(for_the_reader):
        lines.append("Some older files do not match the present config: kmp plan lists them.")
    return lines


def _listed(left_over: list[LeftOver], root: Path) -> str:
    """The paths of every picture and report. A table or caption only stands in for a whole job."""
    named = []
    jobs = set()
    for file in left_over:
        if not outputs.is_for_the_reader(file.path):
            continue
        is_minor = file.stage == "tabulate" or file.path.parent in (
            paths.SOURCE_DATA,
            paths.CAPTIONS,
        )
        if is_minor and (file.stage, file.name) in jobs:
            continue
        jobs.add((file.stage, file.name))
        named.append(str(root / file.path))
    return ", ".join(named)
