"""The table of claims: each has a name, a measured number, the expected one and a verdict."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from kmp.parameters import Parameters
from kmp.statements.evidence import Claim, Figure, Subject
from kmp.statements.findings import STATEMENTS
from kmp.tables.experiment import Tables, runs_of
from kmp.tables.runs import RunTables, simulated
from kmp.verification.agreement import limit_for, with_parameters
from kmp.verification.tolerances import judge

# Many claims are limits, in time or in nu. One counts as reached where the exact value is within
# this share of it, and within so many standard errors.
_NEAR, _UNSEEN = 0.05, 2

_COLUMNS = (
    *("figure", "experiment", "nu", "equation", "claim"),
    *("expected", "measured", "error", "exact", "deviation", "verdict"),
    *("deviation_from_exact", "gap", "statement", "name"),
)


def claims(figures: Mapping[str, Figure], experiments: Mapping[str, Tables]) -> pd.DataFrame:
    limit = limit_for(experiments.values())
    judged, rows, names = cache(lambda run: judge(run, limit)), [], []
    for name, figure in figures.items():
        home = {run: e for e in figure.experiment for run in figure.chosen(runs_of(experiments[e]))}
        subject = Subject(figure.kind, simulated(home), figure.cell, figure.partner, judged)
        borne = [each for each in STATEMENTS.values() if figure.kind in each.kinds]
        for statement, claim in ((each, c) for each in borne for c in each.evidence(subject)):
            key, experiment = _shared(claim.runs), home[claim.runs[-1]]
            is_of_one = figure.takes_many and len({home[run] for run in claim.runs}) == 1
            names.append(((name, claim.name, experiment * is_of_one), {**key, **claim.at}))
            about = {"figure": name, "experiment": experiment, "statement": statement.name}
            rows.append(dict.fromkeys(_COLUMNS) | about | _numbers(claim, limit) | key)
    uses = Counter(_name(*each) for each in names)
    for row, each in zip(rows, names, strict=True):
        row["name"] = _name(*each, in_full=uses[_name(*each)] > 1)
    return with_parameters(pd.DataFrame(rows) if rows else pd.DataFrame(columns=_COLUMNS))


def _name(parts: Sequence[str], key: Parameters, in_full: bool = False) -> str:
    """Numbers have six digits, unless two claims would then share a name."""

    def text(value: Any) -> str:
        is_rounded = isinstance(value, float) and (not in_full or float(f"{value:g}") == value)
        return f"{value:g}" if is_rounded else str(value)

    place = ",".join(f"{name}={text(value)}" for name, value in key.items() if value is not None)
    return "/".join(filter(None, [*parts, place]))


def _shared(runs: Sequence[RunTables]) -> Parameters:
    return {
        k: v
        for k, v in runs[0].parameters.items()
        if all(run.parameters.get(k) == v for run in runs)
    }


def _numbers(claim: Claim, limit: float) -> dict[str, Any]:
    measured, error, exact = map(float, claim.point.values)
    return {
        "equation": claim.equation,
        "claim": claim.text,
        "expected": claim.expected,
        "measured": measured,
        "error": error,
        "exact": exact,
        "deviation": (measured - claim.expected) / (error or np.nan),
        "verdict": _verdict(claim, limit),
        "deviation_from_exact": (measured - exact) / (error or np.nan),
        "gap": exact - claim.expected,
    }


def _verdict(claim: Claim, limit: float) -> str:
    (measured, error, exact), noise = claim.point.values, limit * claim.point.tolerance
    right = claim.expected if claim.instead is None else claim.instead
    scale, gap, distance = (
        claim.scale or abs(right),
        abs(exact - right),
        abs(measured - claim.expected),
    )
    if np.isnan(measured) and np.isinf(noise):  # no exponent could be fitted
        return "too noisy"
    if gap > _NEAR * scale:
        return "limit not reached"
    if not np.isfinite(noise):
        return "too noisy"
    if distance > noise + gap:
        return claim.if_excluded
    if claim.instead is not None:
        return "too noisy"
    if gap > _UNSEEN * error + 1e-9 * scale:
        return "limit not reached"
    return "agrees" if noise < scale and not distance > limit * error > 0 else "too noisy"
