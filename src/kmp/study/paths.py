"""Where the Snakemake workflow is, and where a *study* (a config and its results) keeps its files.

Users' own Snakefiles import `WORKFLOW` from here, so do not move or rename it. They do so before
kmp checks the libraries' versions, so this file must import no third-party library.
"""

import os
from pathlib import Path

from kmp._util.fingerprint import PACKAGE

# The folder with workflow/ and config.yaml: kmp/bundled if installed, else the top of the checkout.
BUNDLE = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent.parent
WORKFLOW = BUNDLE / "workflow"

# All the rest are relative to a study's folder.
FIGURES = Path("figures")
SOURCE_DATA = FIGURES / "data"  # a table of all that each figure shows
CAPTIONS = FIGURES / "captions"
RESULTS = Path("results")

# Each experiment has a folder in results/ too. Its name cannot begin with an underscore.
SHARDS = RESULTS / "shards"  # the simulated sums
LOGS = RESULTS / "logs"
REPLACED = RESULTS / "_replaced"  # copies of the user's files that a build has overwritten

# What the stages hand on to each other, and what one build leaves for the next.
BUILD = RESULTS / "build"
RECEIPTS = BUILD / "receipts"  # a record of what each job wrote
NUMBERS_BY_FIGURE = BUILD / "numbers"  # each figure's lines of numbers.tex
ALREADY_NAMED = BUILD / "already_named.json"  # left-over files that the user has been told of
LOCK = BUILD / "running/lock"

# The files that cover a whole build.
VERIFICATION = RESULTS / "verification.csv"
STATEMENTS = RESULTS / "statements.csv"
CLAIMS = RESULTS / "claims.csv"
CHECKSUMS = RESULTS / "shard_checksums.csv"
NUMBERS = RESULTS / "numbers.tex"
REPORT = RESULTS / "report.html"
MANIFEST = RESULTS / "manifest.json"
VERDICT = RESULTS / "verified.txt"


def as_recorded(path: str | Path, root: Path) -> str:
    """A path as the receipts and the manifest have it: relative to `root`, the study's folder."""
    return Path(os.path.relpath(path, root)).as_posix()
