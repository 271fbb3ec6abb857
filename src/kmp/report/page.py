"""The replication report: one page that needs no other file."""

import base64
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from kmp.config.runs import PlannedRun
from kmp.config.schema import Config
from kmp.keys import PARAMETERS, key_in_words
from kmp.report.captions import caption, parameters
from kmp.verification.outcome import verdict


def page(
    config: Config,
    runs: Mapping[str, Sequence[PlannedRun]],
    pictures: Mapping[str, bytes],
    verification: pd.DataFrame,
    claims: pd.DataFrame,
    versions: Mapping[str, str],
) -> str:
    passed, line = verdict(verification, claims)
    checks = verification.groupby("experiment", sort=False).agg(
        {"points": "sum", "unjudged": "sum", "failures": "sum", "worst_score": "max"}
    )
    template = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined).from_string(
        Path(__file__).with_suffix(".html").read_text("utf-8")
    )
    return template.render(
        config=config,
        passed=passed,
        verdict=line,
        claims=[_claim(row) for row in claims.to_dict("records")],
        checks=checks.to_dict("index"),
        figures={
            name: (base64.b64encode(picture).decode(), caption(config, name, runs))
            for name, picture in pictures.items()
        },
        experiments={name: parameters(config.experiments[name], runs[name]) for name in runs},
        versions=versions,
        with_error=with_error,
    )


def _claim(row: dict[str, Any]) -> dict[str, Any]:
    key = {name: None if pd.isna(row[name]) else row[name] for name in PARAMETERS if name in row}
    others = key_in_words(key, but="nu")
    return row | {"nu": key["nu"], "claim": row["claim"] + f" ({others})" * bool(others)}


def with_error(value: float, error: float) -> str:
    """Both to the second significant digit of the error."""
    if not (error > 0 and math.isfinite(value + error)):
        return f"{value:.4g} ± {error:.2g}"
    size = math.floor(math.log10(max(abs(value), error)))
    power = 0 if -4 < size < 5 else size
    digits = max(1 - math.floor(math.log10(error)) + power, 0)
    text = f"{value / 10**power:.{digits}f} ± {error / 10**power:.{digits}f}"
    return f"({text})e{power}" if power else text
