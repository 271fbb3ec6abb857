"""The replication report, report.html: one page that needs no other file.

This module gathers what the page shows, and the Jinja template page.html lays it out.
"""

import base64
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import jinja2
import pandas as pd

from kmp.config.schema import Config
from kmp.report import rounding, rows
from kmp.report.captions import settings_in_words
from kmp.run import PlannedRun
from kmp.verification.outcome import verdict


class _Section(NamedTuple):
    """The part of the page about one *statement*: something that the paper says, or that we add."""

    statement: rows.Row  # its row of statements.csv
    figures: list[str]  # the names of the figures that are shown here
    groups: list[rows.Group]  # its rows of claims.csv: the simulated numbers that test it


class _Picture(NamedTuple):
    png_in_base64: str
    caption: str


def page(
    config: Config,
    runs: Mapping[str, Sequence[PlannedRun]],
    pictures: Mapping[str, bytes],
    captions: Mapping[str, str],
    verification: pd.DataFrame,
    claims: pd.DataFrame,
    statements: pd.DataFrame,
    versions: Mapping[str, str],
    checksum_result: tuple[bool, str, bool] = (True, "", False),
) -> str:
    """Make the HTML of the report.

    Args:
        runs: The runs of each experiment.
        pictures, captions: The PNG and the caption of each figure.
        verification, claims, statements: The tables in the CSV files of these names.
        versions: The version of each package, for the footer.
        checksum_result: Whether the simulation's output matches kmp's published checksums, a
            sentence that says so, and whether any of that output was reused and not simulated. If
            the sentence is empty, the page omits this check.
    """
    passed, verdict_line = verdict(verification, claims)
    bits_match, bits_line, has_reused = checksum_result
    sections = [
        _Section(row, figures=row["figures"].split(), groups=rows.grouped(claims, row["statement"]))
        for row in statements.fillna("").to_dict("records")
    ]
    figures_in_sections = {name for section in sections for name in section.figures}
    return _template().render(
        config=config,
        passed=passed,
        verdict_line=verdict_line,
        bits_match=bits_match,
        bits_line=bits_line,
        has_reused=has_reused,
        sections=sections,
        other_figures=[name for name in pictures if name not in figures_in_sections],
        pictures={
            name: _Picture(base64.b64encode(png).decode(), captions[name])
            for name, png in pictures.items()
        },
        totals=_totals_by_experiment(verification),
        settings={name: settings_in_words(config.experiments[name], runs[name]) for name in runs},
        versions=versions,
    )


def _totals_by_experiment(verification: pd.DataFrame) -> dict[str, rows.Row]:
    totals = verification.groupby("experiment", sort=False).agg(
        {"points": "sum", "unjudged": "sum", "failures": "sum", "worst_score": "max"}
    )
    return totals.to_dict("index")


def _template() -> jinja2.Template:
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    source = Path(__file__).with_suffix(".html").read_text("utf-8")
    functions = {
        "statement_columns": rows.statement_columns,
        "claim_columns": rows.claim_columns,
        "with_error": rounding.with_error,
        "rounded_to_error": rounding.rounded_to_error,
    }
    return environment.from_string(source, globals=functions)
