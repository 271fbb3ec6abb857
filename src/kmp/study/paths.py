"""Where the workflow is, and where a study keeps its files.

The Snakefiles of users' studies import `WORKFLOW` from here, so it must stay. That import comes
before the libraries' versions are checked, so this file imports no third-party library.
"""

import os
from pathlib import Path

from kmp._util.fingerprint import PACKAGE

# The workflow's folder is inside an installed package, but at the top of a git checkout.
BUNDLE = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent.parent
WORKFLOW = BUNDLE / "workflow"

# All the rest are relative to a study's folder.
FIGURES = Path("figures")
RESULTS = Path("results")

SHARDS = RESULTS / "shards"  # the simulated sums
LOGS = RESULTS / "logs"
REPLACED = RESULTS / "_replaced"  # no experiment's name can begin with an underscore

# What the stages hand on to each other, and what one build leaves for the next.
BUILD = RESULTS / "build"
RECEIPTS = BUILD / "receipts"  # a record of what each job wrote
NUMBERS_BY_FIGURE = BUILD / "numbers"
ALREADY_NAMED = BUILD / "already_named.json"  # outdated files that the console has listed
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
