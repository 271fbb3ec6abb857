"""Tests all the experiments against theory, and makes the table `results/verification.csv`.

A *point* is one measured value. Its *score* is |measured - exact| / tolerance, where the tolerance
is a cautious standard error (see `tolerances.py`). A point fails if its score is above the *limit*,
which is the same for all points. A point is *unjudged* if there is nothing to compare, or if
rounding in its exact value is so large that a pass would prove nothing.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from kmp.parameters import PARAMETER_COLUMNS
from kmp.tables.experiment import Tables, runs_of
from kmp.tables.runs import RunTables, simulated
from kmp.verification.scatter import checks
from kmp.verification.tolerances import Judged, judge

# The allowed probability that a correct simulation fails by chance. Half of it is set aside for the
# points. The other half is for the checks in `scatter.py` and the tests of the paper's claims.
FALSE_ALARMS = 1e-3
# Those checks and tests use the points' limit, so each may fail by chance as often as a point does.
# The limit assumes at least this many points, so this many checks and tests fit in their half.
_FEWEST_POINTS = 1000

# The columns of the tables that say where a point is. "lower" is a histogram bin's lower edge.
_LOCATION_COLUMNS = ("time", "cell", "i", "j", "bond", "lower")
_ROW_FOR_THEORY_ALONE = {
    "quantity": "none",
    "realisations": 0,
    "points": 0,
    "unjudged": 0,
    "failures": 0,
    "rms_deviation": np.nan,
    "worst_score": np.nan,
    "limit": np.nan,
    "worst_at": np.nan,
    "measured": np.nan,
    "error": np.nan,
    "exact": np.nan,
    "verdict": "not measured",
}


def limit_for(experiments: Iterable[Tables]) -> float:
    """The highest score that passes, when these experiments are tested together.

    The points' chance of a false alarm is shared equally among them, and between the two tails of
    the normal law. This is Bonferroni's bound, which holds however the points are correlated.
    """
    points = 0
    for tables in experiments:
        for run in simulated(runs_of(tables)):
            points += sum(len(run.rows_of(quantity)) for quantity in run.quantities)
    chance_for_all_points = FALSE_ALARMS / 2
    chance_for_one_tail = chance_for_all_points / (2 * max(points, _FEWEST_POINTS))
    return float(-special.ndtri(chance_for_one_tail))


def verify(experiments: Mapping[str, Tables]) -> pd.DataFrame:
    """Test these experiments against theory.

    The table has a row for each quantity of each run, and then one for each check of the
    experiment's error bars and independence.
    """
    limit = limit_for(experiments.values())
    rows = []
    for name, tables in experiments.items():
        for run in runs_of(tables):
            for row in _rows_of_run(run, limit):
                rows.append({"experiment": name} | run.parameters | row)
        for row in _rows_of_checks(tables, limit):
            rows.append({"experiment": name} | row)
    return with_parameters_grouped(pd.DataFrame(rows))


def with_parameters_grouped(rows: pd.DataFrame) -> pd.DataFrame:
    """Move the columns of the runs' parameters together, to the place of `nu`.

    They also get their declared types, so that integers stay integers in a column with blanks.
    """
    types = {name: kind for name, kind in PARAMETER_COLUMNS.items() if name in rows}
    others = [name for name in rows if name not in types]
    position = list(rows).index("nu")
    order = [*others[:position], *types, *others[position:]]
    return rows.astype(types)[order]


def _rows_of_run(run: RunTables, limit: float) -> list[dict[str, Any]]:
    if not run.realisations:
        return [_ROW_FOR_THEORY_ALONE]
    return [
        _row_of_quantity(run, quantity, judged, limit)
        for quantity, judged in judge(run, limit).items()
    ]


def _row_of_quantity(run: RunTables, quantity: str, judged: Judged, limit: float) -> dict[str, Any]:
    """Count the points of one quantity, and describe the worst of them."""
    measured, error, exact = judged.values
    score = judged.score.ravel()
    is_judged = judged.is_judged.ravel()
    # A value that both sides lack, such as the skewness of a cell with no energy, is not counted.
    points = int((~np.isnan(measured) | ~np.isnan(exact)).sum())
    failures = int((score > limit).sum())
    # The worst point has the highest score. If all scores are 0, prefer a point that was judged.
    ranking = score.copy()
    ranking[~is_judged & (score == 0)] = -np.inf
    worst = int(ranking.argmax())

    if failures:
        verdict = "fail"
    elif is_judged.any():
        verdict = "pass"
    else:
        verdict = "unjudged"
    return {
        "quantity": quantity,
        "realisations": run.realisations,
        "points": points,
        "unjudged": points - int(is_judged.sum()),
        "failures": failures,
        "rms_deviation": _rms_deviation(judged),
        "worst_score": score[worst],
        "limit": limit,
        "worst_at": _location(run.rows_of(quantity), worst),
        "measured": measured.flat[worst],
        "error": error.flat[worst],
        "exact": exact.flat[worst],
        "verdict": verdict,
    }


def _location(rows: pd.DataFrame, position: int) -> str:
    """Where one row of a table is, such as "time=2.5 cell=3"."""
    keys = [key for key in _LOCATION_COLUMNS if key in rows]
    return " ".join(f"{key}={rows[key].iat[position]:g}" for key in keys)


def _rms_deviation(judged: Judged) -> float:
    """The root mean square of (measured - exact) / standard error: about 1 if all is well."""
    measured, error, exact = judged.values
    is_used = judged.is_judged & (error > 0)
    if not is_used.any():
        return np.nan
    deviations = (measured - exact)[is_used] / error[is_used]
    return float(np.sqrt(np.mean(deviations**2)))


def _rows_of_checks(tables: Tables, limit: float) -> Iterator[dict[str, Any]]:
    runs = simulated(runs_of(tables))
    for check in checks(runs):
        has_failed = check.score > limit
        yield {
            "quantity": check.name,
            "realisations": sum(run.realisations for run in runs),
            "points": 1,
            "unjudged": 0,
            "failures": int(has_failed),
            "worst_score": check.score,
            "limit": limit,
            "worst_at": "all runs",
            "measured": check.ratio,
            "error": check.error,
            "exact": 1.0,
            "verdict": "fail" if has_failed else "pass",
        }
