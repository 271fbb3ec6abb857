"""Checking that a build gave the published numbers, to the last bit.

A *shard* is one file of sums over some of a run's realisations. `workflow/published.csv` has a
checksum for every shard of the shipped config, with `scale: draft` and with `scale: paper`. A build
lists the checksums of its own shards beside the published ones, in `results/shard_checksums.csv`.

A reused shard (see `reuse.py`) says nothing about the simulation here, so it is counted apart.
"""

import csv
import hashlib
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from kmp._util.errors import WARNING
from kmp.simulation.sums import Sums
from kmp.study import paths

RECORD = paths.WORKFLOW / "published.csv"
# The columns of shard_checksums.csv. The last is empty for a shard that is not published.
COLUMNS = ("experiment", "shard", "checksum", "published")
# A build that reuses any shard adds this column. It holds "True" or "False".
REUSED = "reused"

_MOST_NAMED = 3  # The warning names at most this many of the shards that differ.
_SHARDS = "shards (batches of realisations)"  # A reader of the console may not know the word.


class Comparison(NamedTuple):
    """How a build's shards compare with the published ones."""

    all_match: bool  # True unless a simulated shard differs from its published checksum
    line: str  # for the console and the report; empty if no shard is published or reused
    has_reused: bool = False


def checksum(sums: Sums) -> str:
    """The checksum of a shard's numbers.

    The file format does not affect it. Empty arrays are skipped, so a release can add an
    optional field to `Sums` without changing the published checksums.
    """
    digest = hashlib.sha256()
    for name, array in sorted(sums._asdict().items()):
        if np.size(array):
            little_endian = np.asarray(array, "<f8")
            digest.update(name.encode() + little_endian.tobytes())
    return digest.hexdigest()[:32]


@cache
def checksums() -> dict[str, str]:
    """The published checksums, by the shard's name, which identifies its run and realisations."""
    return {row["shard"]: row["checksum"] for row in rows_of(RECORD)}


def rows_of(path: str | Path) -> list[dict[str, str]]:
    """Read a CSV file's rows, leaving every value a string. This avoids importing pandas."""
    lines = Path(path).read_text("utf-8").splitlines()
    return list(csv.DictReader(lines))


def comparison(rows: Iterable[Mapping[str, str]]) -> Comparison:
    """Compare the two checksums in each row of a build's shard_checksums.csv."""
    # A shard that two experiments share has two rows, and counts once.
    shards = {row["shard"]: row for row in rows}
    simulated = [row for row in shards.values() if row.get(REUSED) != "True"]
    published = [row for row in simulated if row["published"]]
    differing = [row for row in published if row["published"] != row["checksum"]]
    reused_count = len(shards) - len(simulated)

    matching_count = len(published) - len(differing)
    tally = f"{matching_count:,} of {len(published):,} {_SHARDS} match the published bits."
    if len(published) < len(simulated):
        tally += f" The other {len(simulated) - len(published):,} have no published checksum."

    sentences = []
    if reused_count:
        sentences.append(
            f"Reused: {reused_count:,} of {len(shards):,} {_SHARDS} were simulated elsewhere, so "
            "this build does not reproduce them. To simulate a sample again, run kmp spot-check."
        )
    if differing:
        sentences.insert(0, _warning(tally, differing))
    elif published and reused_count:
        sentences.append(f"Of those that were simulated here, {tally}")
    elif published:
        sentences.append(f"Reproduced: {tally}")
    return Comparison(not differing, " ".join(sentences), has_reused=reused_count > 0)


def _warning(tally: str, differing: list[Mapping[str, str]]) -> str:
    names = ", ".join(f"{row['shard']} of {row['experiment']}" for row in differing[:_MOST_NAMED])
    if len(differing) > _MOST_NAMED:
        names += f" and {len(differing) - _MOST_NAMED:,} more"
    return (
        f"{WARNING}NOT reproduced: only {tally} These differ: {names}. "
        f"The figures are kept. Please report this, with {paths.CHECKSUMS} and the model of your "
        "processor."
    )
