"""The manual's site typesets its formulas, and refuses a broken link. `.ci/run` builds it whole."""

import shutil
import subprocess
import sys

import pytest

from helpers.studies import ROOT

pytestmark = pytest.mark.slow


def build_site(folder, text):
    """Build a site of one page, with the manual's own settings."""
    shutil.copy(ROOT / "docs/conf.py", folder)
    shutil.copytree(ROOT / "docs/_static", folder / "_static")
    (folder / "index.md").write_text(f"# A page\n\n{text}\n")
    command = [sys.executable, "-m", "sphinx", "--fail-on-warning", folder, folder / "site"]
    return subprocess.run(command, capture_output=True, text=True)


def test_formulas_are_typeset_without_a_network(tmp_path):
    assert build_site(tmp_path, "It falls as $1/\\nu$.\n\n$$\n\\frac{k}{\\nu}\n$$").returncode == 0
    page = (tmp_path / "site/index.html").read_text()
    assert page.count("<math ") == 2
    assert 'src="http' not in page


def test_a_broken_link_fails_the_build(tmp_path):
    done = build_site(tmp_path, "[a](no_page.md) [b](index.md#no-heading) ![c](no_picture.png)")
    assert done.returncode != 0
    for target in ("no_page", "no-heading", "no_picture"):
        assert target in done.stderr
