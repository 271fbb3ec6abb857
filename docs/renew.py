"""Renew the manual's pictures and its table of claims, from a build at the paper scale."""

import argparse
import json
import re
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from PIL import Image

from kmp.report import findings
from kmp.report.statements import STATEMENTS
from kmp.study import paths
from kmp.tables.folder import read_csv

DOCS = Path(__file__).parent
GENERATED = re.compile(r"(?<=<!-- Written by renew\.py -->\n).*?(?=<!-- end -->)", re.DOTALL)


def table(claims: Path) -> Iterator[str]:
    yield "| Claim | Expected | Exact here | Measured | Verdict |\n" + "| --- " * 5 + "|\n"
    for name, groups in findings.by_statement(read_csv(claims)).items():
        yield f"| **{STATEMENTS[name].title}** ({STATEMENTS[name].source}) | | | | |\n"
        for group in groups:
            if group.is_folded:
                text = f"{group.title}; the farthest of {len(group.rows)}"
                yield _line(text, group.farthest, findings.verdict(group.farthest))
            for row in [] if group.is_folded else group.rows:
                text = row["claim"] + f" ({row['run']})" * bool(row["run"])
                yield _line(text, row, findings.verdict(row))


def _line(text: str, row: findings.Row, verdict: str) -> str:
    known = (findings.as_precise(row[name], row["error"]) for name in ("expected", "exact"))
    cells = *known, findings.with_error(row["measured"], row["error"]), verdict
    return f"| {text} | {' | '.join(cells).replace('-', '−')} |\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", type=Path, nargs="?", default=DOCS.parent)
    study = parser.parse_args().study
    is_verified = (study / paths.VERDICT).exists()
    config = json.loads((study / paths.MANIFEST).read_bytes())["config"] if is_verified else {}
    if config.get("scale") != "paper":
        sys.exit(f"{study} holds no verified build at the paper scale: build with scale=paper.")

    page, claims = DOCS / "replication.md", shutil.copy(study / paths.CLAIMS, DOCS)
    text = f"\n> {(study / paths.VERDICT).read_text('utf-8')}\n{''.join(table(Path(claims)))}\n"
    page.write_text(GENERATED.sub(lambda _: text, page.read_text("utf-8")), "utf-8")
    for name in config["build"]:
        picture = Image.open(study / paths.FIGURES / f"{name}.png").convert("RGB")
        picture.thumbnail((min(picture.width * 3 // 4, 1540), picture.height))
        picture.quantize(256, dither=Image.Dither.NONE).save(
            DOCS / f"images/{name}.png", optimize=True
        )


if __name__ == "__main__":
    main()
