"""The manual names every public function, table and quantity."""

import re

import kmp
from kmp.quantities import QUANTITIES, TABLES

from helpers.studies import ROOT

RESULTS_PAGE = ROOT / "docs/results.md"


def test_every_public_name_is_documented():
    manual = "".join(path.read_text() for path in ROOT.glob("docs/*.md"))
    for module in (kmp, kmp.theory, kmp.plots):
        for name in module.__all__:
            assert getattr(module, name).__doc__, name
            assert name in manual, name


def test_the_manual_has_every_table_with_its_keys():
    page = RESULTS_PAGE.read_text()
    for table, keys in TABLES.items():
        assert re.search(rf"^\| `{table}\.csv` \| `nu, {', '.join(keys)}` \|", page, re.MULTILINE)


def test_the_manual_has_every_quantity():
    page = RESULTS_PAGE.read_text()
    for quantity in QUANTITIES.values():
        assert f"`{quantity.column}`" in page
