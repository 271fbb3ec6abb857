"""Taking over a study that release 1 built. Its shards are used as they are."""

import shutil
from pathlib import Path

from kmp.study import paths
from kmp.study.receipts import BLANK, Receipts


def take_over(root: Path) -> None:
    """Release 1 marked each job with a "recipe". A blank receipt has it redone, or pruned."""
    recipes = root / paths.BUILD / "recipes"
    for path in recipes.glob("*/*.json"):
        if paths.owned_by(path.parent.name, path.stem):
            Receipts(root).write(path.parent.name, path.stem, BLANK)
    for folder in (recipes, root / ".snakemake/kmp"):
        shutil.rmtree(folder, ignore_errors=True)
