"""The table of claims as a reader wants it: by statement, with like rows together."""

import math
from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple, TypeAlias

import pandas as pd

from kmp.keys import PARAMETERS, key_in_words
from kmp.report.statements import STATEMENTS

Row: TypeAlias = dict[str, Any]

_MOST_UNFOLDED = 3


class Group(NamedTuple):
    """The rows of one claim of one figure that have the same verdict."""

    rows: list[Row]

    @property
    def is_folded(self) -> bool:
        return len(self.rows) > _MOST_UNFOLDED

    @property
    def title(self) -> str:
        return str(self.rows[0]["claim"].partition(": ")[0])

    @property
    def farthest(self) -> Row:
        """From its expected value."""
        return max(self.rows, key=lambda row: abs(row["deviation"]) if row["error"] else 0)


def by_statement(claims: pd.DataFrame) -> dict[str, list[Group]]:
    """Those statements that have claims, in the paper's order."""
    found: dict[str, dict[tuple[str, ...], Group]] = {name: {} for name in STATEMENTS}
    for row in claims.to_dict("records"):
        key = {
            name: None if pd.isna(row[name]) else row[name] for name in PARAMETERS if name in row
        }
        alike = *row["name"].split("/")[:2], row["verdict"]
        group = found[row["statement"]].setdefault(alike, Group([]))
        words = (each for each in key_in_words(key).split(", ") if each not in row["claim"])
        group.rows.append(row | {"run": ", ".join(words)})
    return {name: list(groups.values()) for name, groups in found.items() if groups}


def tally(rows: Iterable[Row]) -> dict[str, str]:
    """Each verdict among them, with its count in words."""
    counts = Counter(row["verdict"] for row in rows)
    return {each: each if counts.total() == 1 else f"{each} ({n})" for each, n in counts.items()}


def verdict(row: Row) -> str:
    """With the gap, if that is the news."""
    is_short = row["verdict"] == "limit not reached"
    return str(row["verdict"]) + f", by {row['gap']:+.2g}" * is_short


def rounded(value: float, error: float) -> tuple[str, str, int]:
    """Both to the second significant digit of the error, and the power of ten that they share."""
    if not (error > 0 and math.isfinite(value + error)):
        digits, _, power = f"{value:.4g}".partition("e")
        return digits, f"{error / 10 ** int(power or 0):.2g}", int(power or 0)
    size = math.floor(math.log10(max(abs(value), error)))
    shared = 0 if -4 < size < 5 else size
    places = max(1 - math.floor(math.log10(error)) + shared, 0)
    return f"{value / 10**shared:.{places}f}", f"{error / 10**shared:.{places}f}", shared


def with_error(value: float, error: float) -> str:
    first, second, power = rounded(value, error)
    return f"({first} ± {second})e{power}" if power else f"{first} ± {second}"


def as_precise(value: float, error: float) -> str:
    """A number that stands beside a measured one. It loses its trailing zeros."""
    digits, _, power = rounded(value, error)
    return f"{float(digits) + 0:.10g}" + f"e{power}" * bool(power and float(digits))
