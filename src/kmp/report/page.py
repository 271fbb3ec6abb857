"""The report, report.html: an article in one page that needs no other file.

A build that has any of the paper's figures, and no `title`, gets a replication of the paper. Any
other build is a study of the user's own, and gets a shorter page that begins with its figures.

This module gathers what the page can say. The words are in the Jinja templates of `templates/`,
which has one file for each section. They take every number and verdict from the build's tables.
"""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import jinja2
import pandas as pd
from markupsafe import Markup

from kmp.config.schema import Config
from kmp.report import rounding, rows, typesetting
from kmp.report.captions import settings_in_words, settings_of_figure
from kmp.report.figures import Figures
from kmp.report.outcomes import Findings, VerificationTable
from kmp.report.papers_figures import papers_figures
from kmp.run import PlannedRun
from kmp.statements.statement import TOLERANCE

_TEMPLATES = Path(__file__).parent / "templates"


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
        config: The config that was built.
        runs: The runs of each experiment.
        pictures, captions: The PNG and the caption of each figure.
        verification, claims, statements: The tables in the CSV files of these names.
        versions: The version of each package, for the footer.
        checksum_result: Whether the simulation's output matches kmp's published checksums, a
            sentence that says so, and whether any of that output was reused and not simulated. If
            the sentence is empty, the page omits this check.
    """
    of_the_paper = papers_figures(config, runs)
    is_replication = bool(of_the_paper) and not config.title
    figures_settings = {name: settings_of_figure(config, name, runs) for name in pictures}
    bits_match, bits_line, has_reused = checksum_result
    all_runs = [planned for its_runs in runs.values() for planned in its_runs]

    # As globals, these are seen by the macros too, and not only by the page itself.
    environment = _environment()
    environment.globals.update(
        config=config,
        is_replication=is_replication,
        figures=Figures(pictures, captions, figures_settings, of_the_paper),
        found=Findings(statements, claims),
        verification=VerificationTable(verification, claims),
        bits_match=bits_match,
        bits_line=bits_line,
        has_reused=has_reused,
        is_simulated=any(planned.run.is_simulated for planned in all_runs),
        has_hidden_runs=any(planned.run.setup.is_hidden for planned in all_runs),
        has_other_exchanges=any(planned.run.chain.exchanged > 1 for planned in all_runs),
        has_modified_baths=any(any(planned.run.chain.bath_correlation) for planned in all_runs),
        settings={name: settings_in_words(config.experiments[name], runs[name]) for name in runs},
        tolerance=TOLERANCE,
        versions=versions,
    )
    return environment.get_template("replication.html" if is_replication else "study.html").render()


def _environment() -> jinja2.Environment:
    """Jinja, set to escape every value, to typeset formulas, and to format our numbers."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        extensions=[typesetting.Formulas, "jinja2.ext.do"],
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        counted="{:,}".format,
        joined_with_and=_joined_with_and,
        headings=_headings,
        number=typesetting.number,
        statement_columns=rows.statement_columns,
        claim_columns=rows.claim_columns,
    )
    environment.tests.update(finite=math.isfinite)
    environment.globals.update(
        with_error=rounding.with_error,
        rounded_to_error=rounding.rounded_to_error,
    )
    return environment


def _joined_with_and(items: Iterable[object]) -> str:
    """The items as a sentence lists them: "a", "a and b", or "a, b and c"."""
    *others, last = map(str, items)
    return f"{', '.join(others)} and {last}" if others else last


def _headings(sections: Markup) -> list[tuple[str, Markup]]:
    """The id and the heading of each section in some finished HTML, for a table of contents."""
    found = re.findall(r'<section id="([\w-]+)">\s*<h2>(.*?)</h2>', sections)
    return [(section_id, Markup(heading)) for section_id, heading in found]
