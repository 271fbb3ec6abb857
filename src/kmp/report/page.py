"""The replication report: one page that needs no other file."""

import base64
from collections.abc import Mapping, Sequence
from pathlib import Path

import jinja2
import pandas as pd

from kmp.config.schema import Config
from kmp.report import rows
from kmp.report.captions import caption, parameters
from kmp.run import PlannedRun
from kmp.verification.outcome import verdict


def page(
    config: Config,
    runs: Mapping[str, Sequence[PlannedRun]],
    pictures: Mapping[str, bytes],
    verification: pd.DataFrame,
    claims: pd.DataFrame,
    statements: pd.DataFrame,
    versions: Mapping[str, str],
    bits: tuple[bool, str] = (True, ""),
) -> str:
    passed, line = verdict(verification, claims)
    checks = verification.groupby("experiment", sort=False).agg(
        {"points": "sum", "unjudged": "sum", "failures": "sum", "worst_score": "max"}
    )
    found = [
        row | {"figures": row["figures"].split(), "groups": rows.grouped(claims, row["statement"])}
        for row in statements.fillna("").to_dict("records")
    ]
    settings = {name: parameters(config.experiments[name], runs[name]) for name in runs}
    template = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined).from_string(
        Path(__file__).with_suffix(".html").read_text("utf-8")
    )
    return template.render(
        config=config,
        passed=passed,
        verdict=line,
        bits=bits,
        found=found,
        others=[name for name in pictures if not any(name in each["figures"] for each in found)],
        figures={
            name: (base64.b64encode(picture).decode(), caption(config, name, runs))
            for name, picture in pictures.items()
        },
        checks=checks.to_dict("index"),
        experiments=settings,
        versions=versions,
        rows=rows,
    )
