"""The build's test, for results in hand."""

from dataclasses import dataclass

import pandas as pd

from kmp.tables.experiment import runs_of
from kmp.tables.gathering import Results, tabulate
from kmp.verification import agreement, outcome


@dataclass(frozen=True, eq=False)
class Verification:
    """What `verify` found. It is true if the test passed.

    Attributes:
        passed: Whether every point that can be judged agrees with theory.
        summary: The line that a build would print.
        table: The rows of `verification.csv`: one for each quantity of each run, and the checks
            of the error bars and of independence.
    """

    passed: bool
    summary: str
    table: pd.DataFrame

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return self.summary


def verify(*results: Results) -> Verification:
    """Test every measured value against theory. It takes what `tabulate` takes."""
    tables = tabulate(*results)
    if not all(run.realisations for run in runs_of(tables)):
        raise ValueError("theory alone has no measured values: give what simulate returns")
    table = agreement.verify({"the run": tables})
    passed, line = outcome.verdict(table, pd.DataFrame({"verdict": []}))
    return Verification(passed, line, table.drop(columns="experiment"))
