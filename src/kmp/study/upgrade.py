"""Taking over a study that release 1 built. Its shards are used as they are."""

import shutil
from pathlib import Path

from kmp.files import sha256
from kmp.study import paths
from kmp.study.receipts import Receipt, Receipts

# Release 1 marked each job with a "recipe". These were the job's outputs.
_TABLES = "cells", "pairs", "bonds", "transport", "stationary", "offers", "histogram"
_OUTPUTS = {
    "aggregate": ["results/build/measured/{}.npz"],
    "solve": ["results/build/exact/{}.npz"],
    "tabulate": [*(f"results/{{}}/{table}.csv" for table in _TABLES), "results/{}/experiment.json"],
    "plot": ["figures/{}.pdf", "figures/{}.png", "figures/{}.svg", "results/build/previews/{}.png"],
}


def take_over(root: Path) -> None:
    """Give its outputs receipts, so that they are made again when wanted and can be pruned."""
    recipes, receipts = root / paths.BUILD / "recipes", Receipts(root)
    if not recipes.is_dir():
        return
    for stage, patterns in _OUTPUTS.items():
        for name in (path.stem for path in (recipes / stage).glob("*.json")):
            outputs = (pattern.format(name) for pattern in patterns)
            found = {path: checksum for path in outputs if (checksum := sha256(root / path))}
            receipts.write(stage, name, Receipt(None, None, found))
    for folder in (recipes, root / ".snakemake/kmp"):
        shutil.rmtree(folder, ignore_errors=True)
