"""Publish a verified build of the shipped config, by recording its shards' checksums.

A build at the paper scale also renews the manual's pictures and its tables of findings and claims.
"""

import argparse
import json
import re
import shutil
import sys
from pathlib import Path

from PIL import Image

from kmp.report.rows import statement_columns
from kmp.study import paths, published
from kmp.study.plan import read_plan
from kmp.tables.folder import read_csv

DOCS = Path(__file__).parent
CONFIG = DOCS.parent / "config.yaml"

# The part of replication.md that this script writes.
GENERATED = re.compile(r"(?<=<!-- Written by renew\.py -->\n).*?(?=<!-- end -->)", re.DOTALL)

RECORD_COLUMNS = ("scale", "experiment", "shard", "checksum")
WIDEST_PICTURE = 1540  # pixels


def table(statements: Path) -> str:
    """The findings in a statements.csv, as a Markdown table."""
    records = read_csv(statements).fillna("").to_dict("records")
    rows = [statement_columns(record) for record in records]
    headings = list(rows[0])
    lines = [headings, ["---"] * len(headings)]
    lines += [list(row.values()) for row in rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def record(study: Path, scale: str) -> str:
    """The text of the published checksums, with those of this scale taken from the study.

    A checksum that is already published may not change.
    """
    built = published.rows_of(study / paths.CHECKSUMS)
    shipped_shards = set(read_plan([CONFIG], {"scale": scale}).shards)
    if {row["shard"] for row in built} != shipped_shards:
        sys.exit(f"{study} holds other runs than {CONFIG}: build that, with no overlay.")
    is_reproduced, message = published.comparison(built)
    if not is_reproduced:
        sys.exit(message)

    rows = [row for row in published.rows_of(published.RECORD) if row["scale"] != scale]
    rows += [row | {"scale": scale} for row in built]
    rows.sort(key=lambda row: row["scale"])

    lines = [",".join(RECORD_COLUMNS)]
    for row in rows:
        lines.append(",".join(row[column] for column in RECORD_COLUMNS))
    return "\n".join(lines) + "\n"


def renew_tables(study: Path) -> None:
    shutil.copy(study / paths.CLAIMS, DOCS)
    shutil.copy(study / paths.STATEMENTS, DOCS)

    verdict = (study / paths.VERDICT).read_text("utf-8").splitlines()[0]
    findings = f"\n{table(study / paths.STATEMENTS)}\n> {verdict}\n\n"
    page = DOCS / "replication.md"
    # A function keeps `sub` from reading backslashes in the findings as escapes.
    page.write_text(GENERATED.sub(lambda _: findings, page.read_text("utf-8")), "utf-8")


def renew_picture(study: Path, name: str) -> None:
    """Copy a figure into the manual, smaller and in 256 colours to keep the repository light."""
    picture = Image.open(study / paths.FIGURES / f"{name}.png").convert("RGB")
    width = min(picture.width * 3 // 4, WIDEST_PICTURE)
    picture.thumbnail((width, picture.height))
    picture = picture.quantize(256, dither=Image.Dither.NONE)
    picture.save(DOCS / f"images/{name}.png", optimize=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", type=Path, nargs="?", default=DOCS.parent)
    study = parser.parse_args().study
    if not (study / paths.VERDICT).exists():
        sys.exit(f"{study} holds no verified build: run snakemake there.")

    config = json.loads((study / paths.MANIFEST).read_bytes())["config"]
    published.RECORD.write_text(record(study, config["scale"]))
    if config["scale"] == "paper":
        renew_tables(study)
        for name in config["build"]:
            renew_picture(study, name)


if __name__ == "__main__":
    main()
