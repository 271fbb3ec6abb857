"""Publish a verified build of the shipped config, by recording its shards' checksums.

A build at the paper scale also renews published/shards, which holds the shards of Figs. 1-3. If it
made every figure, it renews the manual's pictures and its tables of findings and claims too.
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
from kmp.study.housekeeping import remove
from kmp.study.plan import read_plan
from kmp.study.shards import name_at, shard_files_in, shards_of
from kmp.tables.folder import read_csv

DOCS = Path(__file__).parent
CONFIG = DOCS.parent / "config.yaml"
SHARDS = DOCS.parent / "published/shards"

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
    """The text of the published checksums, with those that this scale lacks taken from the study.

    A checksum that is already published may not change, and a new one must have been simulated.
    """
    built = published.rows_of(study / paths.CHECKSUMS)
    comparison = published.comparison(built)
    if not comparison.all_match:
        sys.exit(comparison.line)

    recorded = published.rows_of(published.RECORD)
    simulated = [row for row in built if row.get(published.REUSED) != "True"]
    known = {row["shard"]: row["checksum"] for row in [*simulated, *recorded]}
    rows = [row for row in recorded if row["scale"] != scale]
    plan = read_plan([CONFIG], {"scale": scale})
    if not {row["shard"] for row in built} <= set(plan.shards):
        sys.exit(f"{study} holds other runs than {CONFIG}: build that, with no overlay.")
    for experiment, runs in plan.experiments.items():
        for name in [shard.name for planned in runs for shard in shards_of(planned)]:
            if name not in known:
                sys.exit(f"{study} has not simulated {experiment}, which has changed: build it.")
            rows.append(
                {"scale": scale, "experiment": experiment, "shard": name, "checksum": known[name]}
            )
    rows.sort(key=lambda row: row["scale"])

    lines = [",".join(RECORD_COLUMNS)]
    for row in rows:
        lines.append(",".join(row[column] for column in RECORD_COLUMNS))
    return "\n".join(lines) + "\n"


def renew_shards(study: Path) -> None:
    """Give published/shards the shards of Figs. 1-3 at the paper scale, and no others."""
    plan = read_plan([CONFIG, DOCS.parent / "examples/published.yaml"])
    for shard in plan.shards.values():
        if not (SHARDS / shard.file_name).exists():
            shard.write(SHARDS / shard.file_name, shard.read(study / shard.path))
    unused = [path for path in shard_files_in(SHARDS) if name_at(path) not in plan.shards]
    remove(unused, root=SHARDS)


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
    if config["scale"] != "paper":
        return
    renew_shards(study)
    if config["build"] == list(read_plan([CONFIG]).figures):
        renew_tables(study)
        for name in config["build"]:
            renew_picture(study, name)


if __name__ == "__main__":
    main()
