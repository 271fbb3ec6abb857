"""The statements and claims as a reader wants them: in words, rounded, and like rows together."""

import math
from typing import Any, NamedTuple, TypeAlias

import pandas as pd

from kmp.keys import PARAMETERS, key_in_words

Row: TypeAlias = dict[str, Any]

_MOST_UNFOLDED = 3


class Group(NamedTuple):
    """The rows of one claim of one figure."""

    rows: list[Row]

    @property
    def is_folded(self) -> bool:
        return len(self.rows) > _MOST_UNFOLDED

    @property
    def title(self) -> str:
        return str(self.rows[0]["claim"].partition(": ")[0])

    @property
    def farthest(self) -> Row:
        """From its exact value."""
        return max(self.rows, key=lambda r: abs(r["deviation_from_exact"]) if r["error"] else 0)


def grouped(claims: pd.DataFrame, statement: str) -> list[Group]:
    found: dict[tuple[str, ...], Group] = {}
    for row in claims[claims["statement"] == statement].to_dict("records"):
        key = {
            name: None if pd.isna(row[name]) else row[name] for name in PARAMETERS if name in row
        }
        group = found.setdefault(tuple(row["name"].split("/")[:2]), Group([]))
        words = (each for each in key_in_words(key).split(", ") if each not in row["claim"])
        group.rows.append(row | {"run": ", ".join(words)})
    return list(found.values())


def in_one_line(statement: Row) -> dict[str, str]:
    """A row of statements.csv, by the titles of its columns on a page."""
    finding = statement["finding"]
    return {
        "Statement": statement["title"],
        "Source": statement["source"],
        "Finding": f"holds if {statement['correction']}" if finding == "corrected" else finding,
        "Tried on": f"{statement['quantity']} ({statement['limit']})",
        "Stated": f"{statement['stated']:.3g}".replace("-", "−"),
        "Model": f"{statement['model']:.3g}".replace("-", "−"),
        "Simulation against model": statement["simulation"],
    }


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
