"""The manual's links, tables and pictures agree with the rest of the project."""

import re
import runpy
import subprocess
import sys

import matplotlib.pyplot as plt
import pandas as pd

from kmp.statements.findings import STATEMENTS, findings
from kmp.study.plan import read_plan
from kmp.tables.folder import read_csv

from helpers.manual import PAGES, anchors, blocks
from helpers.studies import ROOT

RENEW = ROOT / "docs/renew.py"
CLAIMS = ROOT / "docs/claims.csv"
FINDINGS = ROOT / "docs/statements.csv"


def test_the_manual_shows_the_sweep_as_it_is():
    (shown,) = blocks(ROOT / "docs/examples.md", "yaml")
    assert shown == (ROOT / "examples/sweep.yaml").read_text()


def test_the_page_shows_the_stored_findings():
    renew = runpy.run_path(str(RENEW))
    (shown,) = renew["GENERATED"].findall((ROOT / "docs/replication.md").read_text())
    assert renew["table"](FINDINGS) in shown


def test_the_stored_claims_are_of_the_shipped_figures():
    plan = read_plan([ROOT / "config.yaml"])
    assert list(read_csv(CLAIMS)["figure"].unique()) == list(plan.figures)


def test_the_stored_findings_follow_from_the_stored_claims():
    plan = read_plan([ROOT / "config.yaml"])
    no_failures = pd.DataFrame(columns=["experiment", "failures"])
    now = findings(plan.figures, no_failures, read_csv(CLAIMS))
    assert list(now["statement"]) == list(STATEMENTS)
    pd.testing.assert_frame_equal(now, read_csv(FINDINGS).fillna(""))


def test_a_stored_claim_that_agrees_is_within_five_errors():
    assert read_csv(CLAIMS).query("verdict == 'agrees'")["deviation"].abs().max() < 5


def test_the_example_manuscript_quotes_claims_that_exist():
    quoted = re.findall(r"\\kmp.*?\{(.*?)\}", (ROOT / "examples/manuscript.tex").read_text())
    assert quoted
    assert set(quoted) < set(read_csv(CLAIMS)["name"])


def test_renewing_the_manual_needs_a_verified_build(tmp_path):
    refused = subprocess.run([sys.executable, RENEW, tmp_path], capture_output=True)
    assert refused.returncode != 0
    assert b"no verified build" in refused.stderr


def test_links_lead_to_files_and_headings():
    """Building the site checks this too, but not for the README, which is no part of the site."""
    for page in PAGES:
        for target in re.findall(r'(?:\]\(|src=")(?!https:)([^)"]+)', page.read_text()):
            file, _, anchor = target.partition("#")
            linked = page.parent / file if file else page
            assert linked.exists(), (page, target)
            if anchor:
                assert anchor in anchors(linked), (page, target)


def test_the_test_files_that_the_manual_names_exist():
    for page in PAGES:
        for name in re.findall(r"`(?:tests/)?((?:\w+/)?test_\w+\.py)`", page.read_text()):
            assert (ROOT / "tests" / name).exists(), (page, name)


def test_no_picture_is_cut_off_at_its_edge():
    for path in ROOT.glob("docs/images/*.png"):
        colours = plt.imread(path)
        top_and_bottom = colours[[0, -1]]
        left_and_right = colours[:, [0, -1]]
        assert top_and_bottom.min() > 0.9, path
        assert left_and_right.min() > 0.9, path
