"""The published bits: checksums of the shipped config's shards, at both scales."""

import csv
import hashlib
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path

import numpy as np

from kmp._util.errors import WARNING
from kmp.simulation.sums import Sums
from kmp.study import paths

RECORD = paths.WORKFLOW / "published.csv"
COLUMNS = "experiment", "shard", "checksum", "published"

_MOST_NAMED = 3


def checksum(sums: Sums) -> str:
    """Of the numbers alone, so that a file's layout and any sums added later have no part in it."""
    digest = hashlib.sha256()
    for name, array in sorted(sums._asdict().items()):
        if np.size(array):
            digest.update(name.encode() + np.asarray(array, "<f8").tobytes())
    return digest.hexdigest()[:32]


@cache
def checksums() -> dict[str, str]:
    """By the shard's name, which says all that it is made from."""
    return {row["shard"]: row["checksum"] for row in rows_of(RECORD)}


def rows_of(path: str | Path) -> list[dict[str, str]]:
    return list(csv.DictReader(Path(path).read_text("utf-8").splitlines()))


def comparison(rows: Iterable[Mapping[str, str]]) -> tuple[bool, str]:
    """Whether no shard of a build differs, and a line that says so if any is a published one."""
    shards = {row["shard"]: row for row in rows}
    known = [row for row in shards.values() if row["published"]]
    others = f" The other {len(shards) - len(known):,} are not published." * (
        len(known) < len(shards)
    )
    wrong = [row for row in known if row["published"] != row["checksum"]]
    line = f"{len(known) - len(wrong):,} of {len(known):,} shards match the published bits."
    if not wrong:
        return True, f"Reproduced: {line}{others}" if known else ""
    named = [f"{row['shard']} of {row['experiment']}" for row in wrong[:_MOST_NAMED]]
    more = f" and {len(wrong) - len(named):,} more" * (len(named) < len(wrong))
    return False, (
        f"{WARNING}NOT reproduced: only {line}{others} These differ: {', '.join(named)}{more}. "
        f"The figures are kept. Please report this, with {paths.CHECKSUMS} and your processor."
    )
