"""Publish a verified build of the shipped config: its shards' checksums, at either scale.

One at the paper scale renews the manual's pictures and its table of findings too.
"""

import argparse
import json
import re
import shutil
import sys
from operator import itemgetter
from pathlib import Path

from PIL import Image

from kmp.report.rows import in_one_line
from kmp.study import paths, published
from kmp.study.plan import read_plan
from kmp.tables.folder import read_csv

DOCS = Path(__file__).parent
CONFIG = DOCS.parent / "config.yaml"
GENERATED = re.compile(r"(?<=<!-- Written by renew\.py -->\n).*?(?=<!-- end -->)", re.DOTALL)


def table(statements: Path) -> str:
    rows = [in_one_line(row) for row in read_csv(statements).fillna("").to_dict("records")]
    lines = rows[0].keys(), ["---"] * len(rows[0]), *(row.values() for row in rows)
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def record(study: Path, scale: str) -> str:
    """The published checksums, with this scale's renewed. None may change."""
    rows = published.rows_of(study / paths.CHECKSUMS)
    if {row["shard"] for row in rows} != set(read_plan([CONFIG], {"scale": scale}).shards):
        sys.exit(f"{study} holds other runs than {CONFIG}: build that, with no overlay.")
    is_reproduced, line = published.comparison(rows)
    if not is_reproduced:
        sys.exit(line)
    kept = [row for row in published.rows_of(published.RECORD) if row["scale"] != scale]
    both = sorted([*kept, *(row | {"scale": scale} for row in rows)], key=itemgetter("scale"))
    columns = "scale", "experiment", "shard", "checksum"
    return "".join(",".join(each) + "\n" for each in (columns, *map(itemgetter(*columns), both)))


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

    for each in (paths.CLAIMS, paths.STATEMENTS):
        shutil.copy(study / each, DOCS)
    page, verdict = DOCS / "replication.md", (study / paths.VERDICT).read_text("utf-8")
    text = f"\n{table(study / paths.STATEMENTS)}\n> {verdict.splitlines()[0]}\n\n"
    page.write_text(GENERATED.sub(lambda _: text, page.read_text("utf-8")), "utf-8")
    for name in config["build"]:
        picture = Image.open(study / paths.FIGURES / f"{name}.png").convert("RGB")
        picture.thumbnail((min(picture.width * 3 // 4, 1540), picture.height))
        picture.quantize(256, dither=Image.Dither.NONE).save(
            DOCS / f"images/{name}.png", optimize=True
        )


if __name__ == "__main__":
    main()
