"""The record of a build. It holds no date and no path, so equal builds give equal manifests."""

import os
from collections.abc import Iterable
from json import JSONDecodeError, loads
from pathlib import Path

from kmp._util.files import FORMAT, as_json, sha256
from kmp.simulation import stream
from kmp.study import paths, software
from kmp.study.plan import Plan
from kmp.study.shards import identity


def manifest(
    plan: Plan, outputs: Iterable[str | Path], styles: Iterable[str | Path], root: Path
) -> str:
    runs = {
        name: [
            r.parameters | {"shards": identity(r.run), "realisations": r.realisations} for r in runs
        ]
        for name, runs in plan.experiments.items()
    }
    checksums = {Path(os.path.relpath(path, root)).as_posix(): sha256(path) for path in outputs}
    record = {
        "format": FORMAT,
        "seed": plan.config.seed,
        "config": plan.config.model_dump(),
        "code": software.code() | {"kernel": stream.current()},
        "versions": software.versions(),
        "runs": runs,
        "styles": list(map(sha256, styles)),
        "sha256": dict(sorted(checksums.items())),
    }
    return as_json(record)


def is_finished(plan: Plan, root: Path) -> bool:
    """Whether this folder holds the plan's outputs, verified and unaltered."""
    try:
        stored = (root / paths.MANIFEST).read_text("utf-8")
        outputs = [root / path for path in loads(stored)["sha256"]]
    except (OSError, JSONDecodeError, UnicodeError, LookupError, TypeError):
        return False
    return (root / paths.VERDICT).exists() and stored == manifest(
        plan, outputs, plan.styles.values(), root
    )
