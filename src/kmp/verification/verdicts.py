"""The public function `verify`, which tests a simulation against theory, as the workflow does."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from kmp.tables.experiment import runs_of
from kmp.tables.gathering import Results, tabulate
from kmp.verification import agreement, outcome


@dataclass(frozen=True, eq=False)
class Verification:
    """The outcome of `kmp.verify`. It is true if the test passed, and it prints as its summary.

    Attributes:
        passed: Whether no measured value disagrees with theory, and the checks of the error bars
            and of independence pass too.
        summary: The line that the workflow would print.
        table: A pandas DataFrame like the workflow's `verification.csv`, with a row for each
            `quantity` of each run, and for each check. `points` counts the measured values,
            `failures` the wrong ones, and `unjudged` the ones that theory cannot confirm.
            `worst_score` is the largest score (see `kmp.verify`), and must not exceed `limit`.
            `worst_at`, `measured`, `error` and `exact` describe the value with that score.
            `rms_deviation` is in plain standard errors, and is near 1 when all is well. `verdict`
            is "pass", "fail" or "unjudged".

    Examples:
        >>> import kmp
        >>> chain = kmp.Chain([4] * 3, baths=(0.5, 1.5))
        >>> measured = kmp.simulate(chain, kmp.Start.fixed(1.0), [5, 10], realisations=1000, seed=1)
        >>> checked = kmp.verify(measured)
        >>> checked.passed
        True
        >>> print(checked.table[["quantity", "points", "verdict"]].head(3))
              quantity  points verdict
        0  temperature       6    pass
        1       spread       6    pass
        2  correlation       6    pass
    """

    passed: bool
    summary: str
    table: pd.DataFrame

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return self.summary


def verify(*results: Results) -> Verification:
    """Test every measured value of a simulation against exact theory.

    A value's score is abs(measured - exact), divided by a standard error that is widened for heavy
    tails. The test fails if any score is above a limit, set so that a correct simulation fails at
    most once in 1,000 times. The error bars and the realisations' independence are tested too.

    Args:
        *results: Each is a `Measurement`, a `Tables`, the path of an experiment's folder or of a
            saved measurement, or a list or iterator of these. The runs must differ in a parameter,
            such as nu or the number of cells.

    Returns:
        A `Verification`, which is true if the test passed. Its `table` has the details.

    Raises:
        TypeError: If something is not a result.
        ValueError: If there are no results, if one is theory alone, or if no parameter tells two
            of the runs apart.
        FileNotFoundError: If a path is neither a file nor the folder of a finished experiment.

    Examples:
        >>> import kmp
        >>> chain = kmp.Chain([4] * 3, baths=(0.5, 1.5))
        >>> measured = kmp.simulate(chain, kmp.Start.fixed(1.0), [5, 10], realisations=1000, seed=1)
        >>> kmp.verify(measured)
        Verification passed: 32 measured values agree with exact theory. The largest deviation is
        1.95 standard errors (widened for heavy tails), and the limit is 5.03.
    """
    tables = tabulate(*results)
    if not all(run.realisations for run in runs_of(tables)):
        raise ValueError("theory alone has no measured values: give what simulate returns")
    table = agreement.verify({"the run": tables})
    no_claims = pd.DataFrame({"verdict": []})  # only the workflow also tests the paper's claims
    passed, summary = outcome.verdict(table, no_claims)
    return Verification(passed, summary, table.drop(columns="experiment"))
