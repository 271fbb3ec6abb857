"""The test of a whole build: every point against one limit, summed up in a table."""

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

FALSE_ALARMS = 1e-3  # per build: half for the points, half for the claims and checks
_LOCATION = ("time", "cell", "i", "j", "bond", "lower")
_NOT_MEASURED = (
    {"quantity": "none", "realisations": 0, "points": 0, "unjudged": 0, "failures": 0}
    | dict.fromkeys(("rms_deviation", "worst_score", "limit", "worst_at"), np.nan)
    | {"measured": np.nan, "error": np.nan, "exact": np.nan, "verdict": "not measured"}
)


def limit_for(experiments: Iterable[Tables]) -> float:
    """The tolerances allowed. Bonferroni's bound holds however the points are correlated."""
    points = sum(
        len(run.rows_of(quantity))
        for tables in experiments
        for run in simulated(runs_of(tables))
        for quantity in run.quantities
    )
    return float(-special.ndtri(FALSE_ALARMS / 2 / (2 * max(points, 1000))))


def verify(experiments: Mapping[str, Tables]) -> pd.DataFrame:
    """One row for each quantity of each run, and one for each check of an experiment's scatter."""
    limit, rows = limit_for(experiments.values()), []
    for name, tables in experiments.items():
        for run in runs_of(tables):
            found = _summarise(run, limit) if run.realisations else [_NOT_MEASURED]
            rows += [{"experiment": name} | run.parameters | row for row in found]
        rows += [{"experiment": name} | row for row in _of_scatter(tables, limit)]
    return with_parameters(pd.DataFrame(rows))


def with_parameters(rows: pd.DataFrame) -> pd.DataFrame:
    """Put the runs' parameters together, in types that keep a whole number one beside a gap."""
    kinds = {name: kind for name, kind in PARAMETER_COLUMNS.items() if name in rows}
    others, at = [name for name in rows if name not in kinds], list(rows).index("nu")
    return rows.astype(kinds)[[*others[:at], *kinds, *others[at:]]]


def _summarise(run: RunTables, limit: float) -> Iterator[dict[str, Any]]:
    for quantity, judged in judge(run, limit).items():
        score = judged.score.ravel()
        counted = judged.is_judged.ravel()
        worst = int(np.where(counted | (score > 0), score, -1).argmax())
        rows, (measured, _, exact) = run.rows_of(quantity), judged.values
        points = int((~np.isnan(np.fmax(measured, exact))).sum())  # an empty cell has no skewness
        failures = int((score > limit).sum())
        yield {
            "quantity": quantity,
            "realisations": run.realisations,
            "points": points,
            "unjudged": points - int(counted.sum()),
            "failures": failures,
            "rms_deviation": _rms(judged),
            "worst_score": score[worst],
            "limit": limit,
            "worst_at": " ".join(
                f"{key}={rows[key].iat[worst]:g}" for key in _LOCATION if key in rows
            ),
            "measured": measured.flat[worst],
            "error": judged.values.error.flat[worst],
            "exact": exact.flat[worst],
            "verdict": "fail" if failures else "pass" if counted.any() else "unjudged",
        }


def _of_scatter(tables: Tables, limit: float) -> Iterator[dict[str, Any]]:
    for check in checks(simulated(runs_of(tables))):
        yield {
            "quantity": check.name,
            "realisations": sum(run.realisations for run in runs_of(tables)),
            "points": 1,
            "unjudged": 0,
            "failures": int(check.score > limit),
            "worst_score": check.score,
            "limit": limit,
            "worst_at": "all runs",
            "measured": check.ratio,
            "error": check.error,
            "exact": 1.0,
            "verdict": "fail" if check.score > limit else "pass",
        }


def _rms(judged: Judged) -> float:
    """In plain standard errors, so about 1 when all is well."""
    measured, error, exact = judged.values
    used = judged.is_judged & (error > 0)
    deviations = (measured - exact)[used] / error[used]
    return float(np.sqrt(np.mean(deviations**2))) if used.any() else np.nan
