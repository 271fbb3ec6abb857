"""Where things are. The Snakefiles of studies import `WORKFLOW` from here, so it must stay."""

from pathlib import Path

from kmp.config.values import FORMATS
from kmp.fingerprint import PACKAGE
from kmp.quantities import table_files

# A wheel carries the workflow inside the package; a checkout has it at its top.
BUNDLE = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent.parent
WORKFLOW = BUNDLE / "workflow"

# Relative to a study's folder.
FIGURES, RESULTS = Path("figures"), Path("results")
SHARDS, BUILD, LOGS = RESULTS / "shards", RESULTS / "build", RESULTS / "logs"
MANIFEST, REPORT = RESULTS / "manifest.json", RESULTS / "report.html"
VERDICT = RESULTS / "verified.txt"
RECEIPTS, LOCK = BUILD / "receipts", BUILD / "running/lock"
CLAIMS, NUMBERS = RESULTS / "claims.csv", RESULTS / "numbers.tex"
VERIFICATION, STATEMENTS = RESULTS / "verification.csv", RESULTS / "statements.csv"
CHECKSUMS = RESULTS / "shard_checksums.csv"
OF_THE_STUDY = VERIFICATION, STATEMENTS, CLAIMS, CHECKSUMS, NUMBERS, REPORT, MANIFEST, VERDICT


def owned_by(stage: str, name: str) -> list[Path]:
    """All that the job for an experiment or figure may have made, under any config."""
    return {
        "aggregate": [BUILD / f"measured/{name}.npz"],
        "solve": [BUILD / f"exact/{name}.npz"],
        "tabulate": [RESULTS / name / file for file in table_files().values()],
        "plot": [*(FIGURES / f"{name}.{each}" for each in FORMATS), BUILD / f"previews/{name}.png"],
    }.get(stage, [])
