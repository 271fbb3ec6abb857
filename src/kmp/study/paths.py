"""Where a study's files are, relative to its working directory.

The patterns serve both as Snakemake's wildcards and, through `format`, as paths in the jobs.
"""

from pathlib import Path

from kmp.fingerprint import PACKAGE

# A wheel carries the workflow inside the package; a checkout has it at its top.
BUNDLE = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent.parent
WORKFLOW = BUNDLE / "workflow"

FORMATS = ("pdf", "png", "svg")
TABLES = ("cells", "pairs", "bonds", "transport", "stationary", "offers", "histogram")
DESCRIPTION = "experiment.json"
RESERVED_NAMES = ("shards", "build", "logs")

FIGURE = "figures/{figure}.{format}"
EXPERIMENT = "results/{experiment}"
EXPERIMENT_FILES = (*(f"{EXPERIMENT}/{t}.csv" for t in TABLES), f"{EXPERIMENT}/{DESCRIPTION}")
VERIFICATION = "results/verification.csv"
CLAIMS = "results/claims.csv"
REPORT = "results/report.html"
MANIFEST = "results/manifest.json"
VERDICT = "results/verified.txt"
STUDY_FILES = VERIFICATION, CLAIMS, REPORT, MANIFEST, VERDICT

SHARDS = Path("results/shards")
SHARD = f"{SHARDS}/{{shard}}.npz"
BUILD = Path("results/build")
RECIPE = f"{BUILD}/recipes/{{stage}}/{{name}}.json"
MEASURED = f"{BUILD}/measured/{{experiment}}.npz"
EXACT = f"{BUILD}/exact/{{experiment}}.npz"
PREVIEW = f"{BUILD}/previews/{{figure}}.png"
LOGS = Path("results/logs")
FROZEN_CONFIGS = Path(".snakemake/kmp")


def experiment_files(*names: str) -> list[str]:
    return [pattern.format(experiment=name) for name in names for pattern in EXPERIMENT_FILES]


def figure_files(*names: str, formats: tuple[str, ...] = FORMATS) -> list[str]:
    return [FIGURE.format(figure=name, format=each) for name in names for each in formats]
