"""The report's tables tell each statement and each claim as it came out."""

import re

import pytest

import kmp
from kmp.config.figure import Figure
from kmp.config.schema import Config
from kmp.report.page import page
from kmp.statements.findings import findings
from kmp.verification.agreement import verify

from helpers.runs_for_claims import (
    CHAIN,
    claims_of,
    claims_of_two_figures,
    noisy_runs,
    simulated,
    single_cell,
)
from helpers.studies import small


def page_of_small_study(pictures, verification, claims, statements):
    config = Config.model_validate(small())
    runs = {"trial": config.runs("trial")}
    captions = dict.fromkeys(pictures, "A caption.")
    return page(config, runs, pictures, captions, verification, claims, statements, versions={})


@pytest.fixture(scope="module")
def report():
    figures = {
        "picture": Figure(kind="profile", experiment=("trial",)),
        "f": Figure(kind="conductivity", experiment=("trial",)),
    }
    verification = verify({"trial": kmp.tabulate(simulated(CHAIN))})
    claims = claims_of_two_figures()
    statements = findings(figures, verification, claims)
    statements = statements.replace("f", "")  # The figure "f" has no picture to show.
    return page_of_small_study({"picture": b""}, verification, claims, statements)


def table_of_findings(report):
    return re.search(r'<details id="findings">.*?</details>', report, re.DOTALL)[0]


def sections_of(report):
    """The HTML of each statement's section, by the statement's name."""
    return dict(re.findall(r'<section id="(\w+)">\n<h3>(.*?)</section>', report, re.DOTALL))


@pytest.mark.xdist_group("claims_of_two_figures")
def test_the_report_has_a_table_of_the_findings(report):
    assert table_of_findings(report).count('data-title="Finding"') == 4
    assert "holds if the left side is" in table_of_findings(report)


@pytest.mark.xdist_group("claims_of_two_figures")
def test_the_report_leaves_out_the_claims_verdicts(report):
    assert "limit not reached" not in report


@pytest.mark.xdist_group("claims_of_two_figures")
def test_the_report_takes_the_statements_in_order(report):
    assert list(sections_of(report)) == ["gradient", "heat_equation", "linear", "fourier"]


@pytest.mark.xdist_group("claims_of_two_figures")
def test_a_statement_links_to_the_figure_that_measures_it(report):
    assert 'href="#figure-picture"' in sections_of(report)["heat_equation"]


@pytest.mark.xdist_group("claims_of_two_figures")
def test_the_report_folds_only_a_claim_with_many_rows(report):
    sections = sections_of(report)
    assert "<details" not in sections["heat_equation"]
    assert "6 points" in re.search("<summary>.*</summary>", sections["fourier"], re.DOTALL)[0]


@pytest.mark.xdist_group("claims_of_two_figures")
def test_the_report_names_every_claim(report):
    for name in claims_of_two_figures()["name"]:
        assert f"<code>{name}</code>" in report


def row_in_report(kind, measured, claim_name):
    """One claim's cells in the report of one figure, by the titles of their columns."""
    claims = claims_of(kind, measured).reset_index()
    verification = verify({"trial": kmp.tabulate(measured)})
    statements = findings({"f": Figure(kind=kind, experiment=("trial",))}, verification, claims)
    html = page_of_small_study({}, verification, claims, statements.assign(figures=""))
    rows = dict(re.findall(r"<code>(.*?)</code>(.*?)</tr>", html, re.DOTALL))
    return dict(re.findall(r'title="(.*?)">(.*?)</td>', rows[claim_name]))


def test_the_report_gives_the_distance_from_a_formula_as_printed():
    row = row_in_report("correlation", single_cell(realisations=10**5), "f/gamma-as-printed/nu=64")
    assert re.fullmatch(r"−\d\d\.\d, ruled out", row["σ from stated"])
    assert re.fullmatch(r"[+−][0-3]\.\d", row["σ from exact"])


@pytest.mark.xdist_group("noisy_runs")
def test_the_report_says_when_an_exponent_is_too_noisy_to_fit():
    row = row_in_report("correlation_decay", noisy_runs(), "f/own-exponent")
    assert row["Measured"] == "too noisy to fit"
