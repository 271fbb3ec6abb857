"""The statements and claims as a reader wants them: in words, rounded, and like rows together."""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from kmp.parameters import PARAMETER_COLUMNS, parameters_in_words

Row: TypeAlias = dict[str, Any]

NO_FIT = "too noisy to fit"
_MOST_UNFOLDED = 3

# A row with one of these verdicts is about a value that the measurement was able to rule out.
_RULED_OUT = "misprint confirmed", "refuted", "departure confirmed"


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
        """The row whose measurement is the most standard errors from its exact value."""
        return max(self.rows, key=lambda row: abs(np.nan_to_num(row["deviation_from_exact"])))


def grouped(claims: pd.DataFrame, statement: str) -> list[Group]:
    found: dict[tuple[str, ...], Group] = {}
    for row in claims[claims["statement"] == statement].to_dict("records"):
        key = {
            name: None if pd.isna(row[name]) else row[name]
            for name in PARAMETER_COLUMNS
            if name in row
        }
        group = found.setdefault(tuple(row["name"].split("/")[:2]), Group([]))
        words = (each for each in parameters_in_words(key).split(", ") if each not in row["claim"])
        group.rows.append(row | {"run": ", ".join(words)})
    return list(found.values())


def of_a_claim(claim: Row) -> dict[str, str]:
    """The numbers in a row of claims.csv, by the titles of their columns on a page."""
    error = claim["error"]
    from_stated = _in_errors(claim["deviation"])
    if claim["verdict"] in _RULED_OUT:
        from_stated += ", ruled out"
    texts = {
        "Stated": as_precise(claim["expected"], error),
        "Exact here": as_precise(claim["exact"], error),
        "Measured": with_error(claim["measured"], error),
        "σ from stated": from_stated,
        "σ from exact": _in_errors(claim["deviation_from_exact"]),
    }
    return {title: text.replace("-", "−") for title, text in texts.items()}


def _in_errors(deviation: float) -> str:
    return f"{deviation:+.1f}" if math.isfinite(deviation) else ""


def in_one_line(statement: Row) -> dict[str, str]:
    """A row of statements.csv, by the titles of its columns on a page."""
    finding = statement["finding"]
    if finding == "corrected":
        finding = f"holds if {statement['correction']}"
    return {
        "Statement": statement["title"],
        "Source": statement["source"],
        "Finding": f"{finding} (proved)" if statement["proof"] else finding,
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
    if math.isnan(value):
        return NO_FIT
    first, second, power = rounded(value, error)
    return f"({first} ± {second})e{power}" if power else f"{first} ± {second}"


def as_precise(value: float, error: float) -> str:
    """A number that stands beside a measured one. It loses its trailing zeros."""
    if math.isnan(value):
        return ""
    digits, _, power = rounded(value, error)
    return f"{float(digits) + 0:.10g}" + f"e{power}" * bool(power and float(digits))
