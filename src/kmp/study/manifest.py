"""The text of `manifest.json`, which records what a build made, and with what config and software.

It holds no date, and no path outside the study's folder but those typed in the config. So equal
builds give equal manifests.
"""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from kmp._util.files import FORMAT, as_json, sha256
from kmp.run import PlannedRun
from kmp.simulation import stream
from kmp.study import paths, software
from kmp.study.plan import Plan
from kmp.study.shards import identity


def manifest(
    plan: Plan,
    *,
    outputs: Iterable[str | Path],
    styles: Iterable[str | Path],
    reused: Mapping[str, str],
    root: Path,
) -> str:
    """The manifest of a build, with the checksums that its files have on the disk.

    Args:
        plan: What was built.
        outputs: Its figures, tables and reports.
        styles: The matplotlib style files that it used.
        reused: The folder that each reused shard was read from, by the shard's name.
        root: The study's folder.
    """
    runs_by_experiment = {
        name: [_entry(planned) for planned in runs] for name, runs in plan.experiments.items()
    }
    checksums = {paths.as_recorded(path, root): sha256(path) for path in outputs}
    record = {
        "format": FORMAT,
        "seed": plan.config.seed,
        "config": plan.config.model_dump(),
        # A stream is a name for the numbers that one version of the simulation gives.
        "code": software.code() | {"kernel": stream.current_stream()},
        "versions": software.versions(),
        "runs": runs_by_experiment,
        "styles": [sha256(path) for path in styles],
        "sha256": dict(sorted(checksums.items())),
    }
    if reused:
        record["reused_shards"] = dict(reused)
    return as_json(record)


def _entry(planned: PlannedRun) -> dict[str, Any]:
    """A run's parameters, the folder of its shards (files of sums), and its realisation count."""
    return {
        **planned.parameters,
        "shards": identity(planned.run),
        "realisations": planned.realisations,
    }


def is_finished(plan: Plan, reused: Mapping[str, str], root: Path) -> bool:
    """Whether the study in the folder `root` holds the plan's outputs, verified and unaltered."""
    try:
        stored = (root / paths.MANIFEST).read_text("utf-8")
        outputs = [root / path for path in json.loads(stored)["sha256"]]
    except (OSError, json.JSONDecodeError, UnicodeError, LookupError, TypeError):
        return False
    if not (root / paths.VERDICT).exists():  # A failed verification leaves no verdict.
        return False
    return stored == manifest(
        plan, outputs=outputs, styles=plan.styles.values(), reused=reused, root=root
    )
