"""The report reads as an article, whose words follow what the build found.

The findings and claims here are those of the paper-scale build that the manual keeps in docs/.
"""

import html
import re
from functools import cache

import pandas as pd
import pytest

from kmp.report.captions import method_in_words
from kmp.report.page import page
from kmp.report.typesetting import number
from kmp.study.plan import read_plan
from kmp.tables.folder import read_csv

from helpers.studies import ROOT

SECTIONS = [
    "summary",
    "model",
    "fig-1",
    "fig-2",
    "fig-3",
    "the-conclusion",
    "other-results",
    "corrections",
    "beyond",
    "method",
    "references",
    "tables",
]
STATEMENTS = read_csv(ROOT / "docs/statements.csv").fillna("")
CLAIMS = read_csv(ROOT / "docs/claims.csv")


def verification_of(plan, failing):
    """A verification.csv in which each experiment has 1,000 points, and `failing` has 7 wrong."""
    rows = []
    for name in plan.experiments:
        fails = name == failing
        rows.append(
            {
                "experiment": name,
                "quantity": "spread",
                "points": 1000,
                "unjudged": 0,
                "failures": 7 if fails else 0,
                "worst_score": 9.0 if fails else 3.0,
                "worst_at": "cell=0",
                "limit": 6.0,
                "verdict": "fails" if fails else "passes",
            }
        )
    return pd.DataFrame(rows)


def report(*, findings=None, claims=CLAIMS, failing=None, caption="A caption.", **options):
    """The report of the shipped config with these options, and with these findings changed."""
    plan = read_plan([ROOT / "config.yaml"], options)
    claims = claims[claims["figure"].isin(plan.figures)]
    statements = STATEMENTS.copy()
    statements["figures"] = statements["figures"].where(
        statements["figures"].isin(plan.figures), ""
    )
    if "build" in options:
        statements = statements[statements["statement"].isin(claims["statement"])]
    for name, finding in (findings or {}).items():
        statements.loc[statements["statement"] == name, "finding"] = finding

    pictures = dict.fromkeys(plan.figures, b"")
    captions = dict.fromkeys(plan.figures, caption)
    verification = verification_of(plan, failing)
    return page(
        plan.config, plan.experiments, pictures, captions, verification, claims, statements, {}
    )


usual_report = cache(report)


def sections_of(page_html):
    """The top-level sections, which are those with an <h2>."""
    return re.findall(r'<section id="([\w-]+)">\s*<h2>', page_html)


def text_of(page_html, section):
    """The words of one section, without its tags."""
    content = re.search(rf'<section id="{section}">(.*?)</section>', page_html, re.DOTALL)[1]
    return " ".join(html.unescape(re.sub(r"<[^>]+>", "", content)).split())


def test_the_sections_come_in_the_order_of_an_article():
    assert sections_of(usual_report()) == SECTIONS


def test_the_summary_has_six_sentences():
    sentences = re.findall(r"\.(?<!Eq\.)(?: |$)", text_of(usual_report(), "summary"))
    assert len(sentences) == 6


def test_the_summary_counts_the_findings():
    of_the_paper = STATEMENTS.query("source != 'Ours'")["finding"]
    summary = text_of(usual_report(), "summary")
    assert "The paper's conclusion is right" in summary
    assert f"{(of_the_paper == 'holds').sum()} of the {len(of_the_paper)} statements" in summary
    assert "(Eq. 20), a wrong prefactor (Eq. 27)" in summary


def test_each_figure_is_shown_once():
    shown = re.findall(r'<figure id="figure-(\w+)"', usual_report())
    assert sorted(shown) == sorted(CLAIMS["figure"].unique())


def test_the_figures_are_numbered_in_order():
    numbers = re.findall(r"<b>Fig\. (\d+)", usual_report())
    assert list(map(int, numbers)) == list(range(1, 17))


def test_no_formula_is_left_as_latex():
    assert "<math " in usual_report()
    assert not re.search(r"[$\\]", usual_report())


@pytest.mark.parametrize("build", [{}, {"build": ["fig1"]}, {"build": ["fig2", "contrast"]}])
def test_every_link_and_citation_has_its_target(build):
    page_html = report(**build)
    ids = re.findall(r' id="(.*?)"', page_html)
    assert len(ids) == len(set(ids))
    assert set(re.findall(r'href="#(.*?)"', page_html)) <= set(ids)

    cited = " ".join(re.findall(r" \[(\d(?:, \d)*)\]", page_html))
    assert set(re.findall(r"\d", cited)) == set(re.findall(r'<li value="(\d)"', page_html))


def test_a_section_is_left_out_if_its_figure_is_not_built():
    page_html = report(build=["fig3"])
    assert sections_of(page_html) == ["summary", "model", "fig-3", *SECTIONS[-3:]]
    summary = text_of(page_html, "summary")
    assert "conclusion" not in summary
    assert "We add" not in summary


def test_the_text_quotes_the_numbers_of_the_build():
    changed = CLAIMS.copy()
    changed.loc[changed["name"] == "fig1/correlation/nu=512", ["measured", "error"]] = (0.25, 0.012)
    assert "0.250 ± 0.012" in text_of(report(claims=changed), "fig-1")


def test_a_failed_verification_changes_the_words():
    page_html = report(failing="single_cell")
    assert "Do not rely on the simulated numbers" in page_html
    assert "the two disagree" in text_of(page_html, "summary")
    assert "7 disagree" in text_of(page_html, "fig-1")
    assert "all agree" not in text_of(page_html, "fig-1")
    assert "all agree" in text_of(page_html, "fig-2")


def test_a_conclusion_that_fails_is_told_as_failing():
    page_html = report(findings={"conclusion": "fails"})
    assert "conclusion does not hold" in text_of(page_html, "summary")
    assert "The conclusion holds" not in page_html
    assert "None of these errors" not in page_html
    assert 'id="correction-conclusion"' in page_html


def test_an_equation_that_holds_is_not_corrected():
    assert "Eq. 27 has too large a prefactor" in usual_report()
    page_html = report(findings={"large_nu": "holds"})
    assert "Eq. 27" not in text_of(page_html, "corrections") + text_of(page_html, "summary")


def test_nothing_is_said_to_hold_if_every_statement_fails():
    page_html = report(findings=dict.fromkeys(STATEMENTS["statement"], "fails"))
    for section in SECTIONS[: SECTIONS.index("method")]:
        text = text_of(page_html, section)
        assert not re.search(r"holds|is the exact|exactly linear|We add|We find that", text), (
            section
        )


def test_a_measurement_that_cannot_rule_out_a_misprint_does_not_claim_to():
    assert "is ruled out" in text_of(usual_report(), "corrections")
    noisy = CLAIMS.replace({"verdict": {"misprint confirmed": "too noisy", "refuted": "too noisy"}})
    assert "is ruled out" not in text_of(report(claims=noisy), "corrections")


def test_hidden_temperatures_are_labelled():
    assert "by hidden temperatures" in text_of(usual_report(), "the-conclusion")


def test_a_direct_simulation_is_not_called_hidden():
    direct = CLAIMS.drop(columns="method")  # The column is there only if some run is not direct.
    assert "by hidden temperatures" not in text_of(report(claims=direct), "the-conclusion")


@pytest.mark.parametrize(
    "options",
    [
        {"title": "Mine"},
        {"build": ["conductivity"]},
        {"build": ["fig2"], "experiments": {"chain": {"cells": 4}}},
        {"build": ["fig2"], "experiments": {"chain": {"baths": [1, 2]}}},
        {"build": ["fig1"], "experiments": {"single_cell": {"method": "hidden"}}},
        {"build": ["fig1"], "figures": {"fig1": {"kind": "overview"}}},
    ],
)
def test_a_users_own_study_is_not_called_a_replication(options):
    page_html = report(**options)
    assert "replication" not in page_html.lower()
    assert f"<h1>{options.get('title', 'A study of the KMP chain')}</h1>" in page_html
    assert sections_of(page_html) == ["figures", "model", *SECTIONS[-3:]]


def test_a_figure_with_other_values_of_nu_says_so():
    fewer = report(build=["fig1"], experiments={"single_cell": {"nu": [1, 512]}})
    assert "other values of" in text_of(fewer, "fig-1")
    assert "other values of" not in text_of(usual_report(), "fig-1")


def test_the_contents_list_the_sections_after_the_summary():
    contents = re.search("<nav.*</nav>", usual_report(), re.DOTALL)[0]
    assert re.findall(r'href="#(.*?)"', contents) == SECTIONS[1:]


def test_a_captions_settings_are_folded_away():
    plan = read_plan([ROOT / "config.yaml"], {"build": ["fig2"]})
    method = method_in_words(plan.config, "fig2", plan.experiments, is_reused=True)
    page_html = report(build=["fig2"], caption=f"A caption. {method}")
    shown, folded = re.search("<figcaption>(.*?)<details>(.*?)</details>", page_html, re.S).groups()
    assert "Cells: 9" in folded
    assert "Cells: 9" not in shown
    assert "reused" in shown


def test_a_users_text_stays_text():
    text = r"<i>$\nu$ {{ 6 * 7 }}"
    page_html = report(build=["fig1"], title=text, caption=text)
    assert page_html.count(html.escape(text)) == 3  # the tab's title, the heading and the caption


@pytest.mark.parametrize(
    ("text", "typeset"),
    [
        ("-0.5", "−0.5"),
        ("(1.2 ± 0.3)e-7", "(1.2 ± 0.3) × 10<sup>−7</sup>"),
        ("2.97e+03", "2.97 × 10<sup>3</sup>"),
        ("too noisy to fit", "too noisy to fit"),
    ],
)
def test_a_number_is_typeset(text, typeset):
    assert number(text).replace("\N{NO-BREAK SPACE}", " ") == typeset
