"""The record of a build. It holds no date and no path, so equal builds give equal manifests."""

import hashlib
from pathlib import Path
from typing import Any

from kmp.study import paths, recipes
from kmp.study.plan import Plan


def manifest(plan: Plan) -> dict[str, Any]:
    recipe = recipes.of_study(plan)
    outputs = sorted([*plan.outputs, paths.VERIFICATION, paths.CLAIMS, paths.REPORT])
    return {
        "format": recipe["format"],
        "seed": plan.config.seed,
        "config": recipe["config"],
        "code": {
            "package": recipe["code"],
            "kernel": recipe["kernel"],
            "scripts": recipe["scripts"],
        },
        "versions": recipe["versions"],
        "runs": {
            name: [{"nu": r.nu, "shards": r.identity, "realisations": r.realisations} for r in runs]
            for name, runs in plan.experiments.items()
        },
        "sha256": {path: hashlib.sha256(Path(path).read_bytes()).hexdigest() for path in outputs},
    }
