"""Renew the manual's pictures and its table of findings, from a build at the paper scale."""

import argparse
import json
import re
import shutil
import sys
from pathlib import Path

from PIL import Image

from kmp.report.rows import in_one_line
from kmp.study import paths
from kmp.tables.folder import read_csv

DOCS = Path(__file__).parent
GENERATED = re.compile(r"(?<=<!-- Written by renew\.py -->\n).*?(?=<!-- end -->)", re.DOTALL)


def table(statements: Path) -> str:
    rows = [in_one_line(row) for row in read_csv(statements).to_dict("records")]
    lines = rows[0].keys(), ["---"] * len(rows[0]), *(row.values() for row in rows)
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", type=Path, nargs="?", default=DOCS.parent)
    study = parser.parse_args().study
    is_verified = (study / paths.VERDICT).exists()
    config = json.loads((study / paths.MANIFEST).read_bytes())["config"] if is_verified else {}
    if config.get("scale") != "paper":
        sys.exit(f"{study} holds no verified build at the paper scale: build with scale=paper.")

    for each in (paths.CLAIMS, paths.STATEMENTS):
        shutil.copy(study / each, DOCS)
    page, verdict = DOCS / "replication.md", (study / paths.VERDICT).read_text("utf-8")
    text = f"\n{table(study / paths.STATEMENTS)}\n> {verdict}\n"
    page.write_text(GENERATED.sub(lambda _: text, page.read_text("utf-8")), "utf-8")
    for name in config["build"]:
        picture = Image.open(study / paths.FIGURES / f"{name}.png").convert("RGB")
        picture.thumbnail((min(picture.width * 3 // 4, 1540), picture.height))
        picture.quantize(256, dither=Image.Dither.NONE).save(
            DOCS / f"images/{name}.png", optimize=True
        )


if __name__ == "__main__":
    main()
