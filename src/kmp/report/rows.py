"""The rows of statements.csv and claims.csv as a page shows them: in words, rounded and grouped.

A *statement* is something that the paper says, or that we add. A *claim* is one simulated number
that measures a statement.
"""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from kmp.parameters import PARAMETER_COLUMNS, parameters_in_words
from kmp.report.rounding import rounded_to_error, with_error

Row: TypeAlias = dict[str, Any]  # one row of a table, by the names of its columns

_MOST_UNFOLDED = 3  # A group with more rows is folded: it shows a summary until it is clicked.

# These verdicts mean that the measurement ruled out the stated value.
_RULED_OUT = ("misprint confirmed", "refuted", "departure confirmed")


class Group(NamedTuple):
    """Rows of claims.csv that measure one quantity for one figure, such as a row for each bond."""

    rows: list[Row]

    @property
    def figure(self) -> str:
        return self.rows[0]["figure"]

    @property
    def name(self) -> str:
        """What is measured, such as "bond" in the name conductivity/bond/conductor_9/nu=16."""
        return self.rows[0]["name"].split("/")[1]

    @property
    def is_folded(self) -> bool:
        return len(self.rows) > _MOST_UNFOLDED

    @property
    def title(self) -> str:
        """The common part of the rows' descriptions, which is the part before ": "."""
        return self.rows[0]["claim"].partition(": ")[0]

    @property
    def farthest(self) -> Row:
        """The row whose measurement is the most standard errors from its exact value."""
        return max(self.rows, key=lambda row: abs(np.nan_to_num(row["deviation_from_exact"])))


def grouped(claims: pd.DataFrame, statement: str) -> list[Group]:
    """The claims of one statement, in groups.

    Each row gains "run", which is its parameters in words, and "is_ruled_out", which says whether
    the measurement excludes the stated value.
    """
    groups: dict[tuple[str, ...], Group] = {}
    for row in claims[claims["statement"] == statement].to_dict("records"):
        # The name conductivity/bond/conductor_9/nu=16,bond=4 gives ("conductivity", "bond").
        figure_and_claim = tuple(row["name"].split("/")[:2])
        group = groups.setdefault(figure_and_claim, Group([]))
        additions = {"run": _run_in_words(row), "is_ruled_out": row["verdict"] in _RULED_OUT}
        group.rows.append(row | additions)
    return list(groups.values())


def _run_in_words(claim: Row) -> str:
    """The parameters of a claim's run, except those already in its description, column "claim"."""
    parameters = {}
    for name in PARAMETER_COLUMNS:
        if name in claim:
            parameters[name] = None if pd.isna(claim[name]) else claim[name]
    phrases = parameters_in_words(parameters).split(", ")
    return ", ".join(phrase for phrase in phrases if phrase not in claim["claim"])


def claim_columns(claim: Row) -> dict[str, str]:
    """The numbers in a row of claims.csv as text, by the titles of their columns on a page."""
    error = claim["error"]
    from_stated = _deviation_as_text(claim["deviation"])
    if claim["is_ruled_out"]:
        from_stated += ", ruled out"
    texts = {
        "Stated": rounded_to_error(claim["expected"], error),
        "Exact here": rounded_to_error(claim["exact"], error),  # at the simulated time and nu
        "Measured": with_error(claim["measured"], error),
        "σ from stated": from_stated,
        "σ from exact": _deviation_as_text(claim["deviation_from_exact"]),
    }
    return {title: _with_minus_signs(text) for title, text in texts.items()}


def statement_columns(statement: Row) -> dict[str, str]:
    """A row of statements.csv as text, by the titles of its columns on a page."""
    finding = statement["finding"]
    if finding == "corrected":
        finding = f"holds if {statement['correction']}"
    if statement["proof"]:
        finding += " (proved)"
    return {
        "Statement": statement["title"],
        "Source": statement["source"],
        "Finding": finding,
        "Tried on": f"{statement['quantity']} ({statement['limit']})",
        "Stated": _with_minus_signs(f"{statement['stated']:.3g}"),
        "Model": _with_minus_signs(f"{statement['model']:.3g}"),
        "Simulation against model": statement["simulation"],
    }


def _deviation_as_text(deviation: float) -> str:
    return f"{deviation:+.1f}" if math.isfinite(deviation) else ""


def _with_minus_signs(text: str) -> str:
    """Replace each hyphen by the typographer's minus sign."""
    return text.replace("-", "−")
