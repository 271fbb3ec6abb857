"""What a build has found, arranged so that the report's text can look it up.

A *statement* is something that the paper says, or that we add. Its *finding* says whether it is
true of the exact solution: "holds", "corrected" or "fails". A *claim* is one simulated number that
measures a statement. The *verification* compares every simulated value with its exact one.
"""

from collections.abc import Iterable

import pandas as pd

from kmp.report import rows
from kmp.report.rows import Row
from kmp.statements.statement import OURS
from kmp.verification.outcome import verdict


class Findings:
    """The tables statements.csv and claims.csv. A statement that is not in them has no finding."""

    def __init__(self, statements: pd.DataFrame, claims: pd.DataFrame) -> None:
        self.statements: list[Row] = statements.fillna("").to_dict("records")
        self._by_name = {row["statement"]: row for row in self.statements}
        self._claims = claims

    def statement(self, name: str) -> Row | None:
        """A statement's row, or None if no figure of this build bears on it."""
        return self._by_name.get(name)

    def finding(self, name: str) -> str | None:
        """Whether a statement "holds", is "corrected" or "fails". None if it was not tested."""
        row = self.statement(name)
        return row["finding"] if row else None

    def figures(self, name: str) -> list[str]:
        """The names of the figures that illustrate a statement."""
        row = self.statement(name)
        return row["figures"].split() if row else []

    def of_the_paper(self, *findings: str) -> list[Row]:
        """The paper's statements that have one of these findings, or all if none is given."""
        papers_rows = [row for row in self.statements if row["source"] != OURS]
        if not findings:
            return papers_rows
        return [row for row in papers_rows if row["finding"] in findings]

    def groups(self, statement: str) -> list[rows.Group]:
        """A statement's claims, in one group for each figure and measured quantity."""
        return rows.grouped(self._claims, statement)

    def claims(
        self, statement: str, name: str | None = None, *, figure: str | None = None
    ) -> list[Row]:
        """A statement's claims.

        Give a `name`, such as "exponent", to keep only the claims of that measured quantity. Give
        a `figure` to keep only those that come from that figure's runs.
        """
        groups = self.groups(statement)
        if name is not None:
            groups = [group for group in groups if group.name == name]
        if figure is not None:
            groups = [group for group in groups if group.figure == figure]
        return [claim for group in groups for claim in group.rows]


class Tally:
    """How many simulated values some rows of verification.csv have tested, and how many failed."""

    def __init__(self, verification: pd.DataFrame) -> None:
        self.points = int(verification["points"].sum())
        self.unjudged = int(verification["unjudged"].sum())
        self.judged = self.points - self.unjudged
        self.failures = int(verification["failures"].sum())
        self.worst_score = float(verification["worst_score"].max())


class VerificationTable:
    """The table verification.csv, and the verdict on it."""

    def __init__(self, verification: pd.DataFrame, claims: pd.DataFrame) -> None:
        self.passed, self.line = verdict(verification, claims)
        self.total = Tally(verification)
        self.limit = float(verification["limit"].max())
        self._table = verification

    def of(self, experiments: Iterable[str]) -> Tally:
        """The tally of these experiments alone."""
        return Tally(self._table[self._table["experiment"].isin(experiments)])
