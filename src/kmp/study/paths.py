"""Where things are. The Snakefiles of studies import `WORKFLOW` from here, so it must stay."""

from pathlib import Path

from kmp.fingerprint import PACKAGE

# A wheel carries the workflow inside the package; a checkout has it at its top.
BUNDLE = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent.parent
WORKFLOW = BUNDLE / "workflow"

# Relative to a study's folder. The rules spell out the rest.
FIGURES, RESULTS = Path("figures"), Path("results")
SHARDS, BUILD, LOGS = RESULTS / "shards", RESULTS / "build", RESULTS / "logs"
MANIFEST, REPORT = RESULTS / "manifest.json", RESULTS / "report.html"
VERDICT = RESULTS / "verified.txt"
RECEIPTS = BUILD / "receipts"
LOCK, FROZEN_CONFIG = BUILD / "running/lock", BUILD / "running/config.json"
