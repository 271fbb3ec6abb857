"""The import linter holds the package to the layers that pyproject.toml declares."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from helpers.studies import ROOT


@pytest.fixture
def source(tmp_path):
    """A copy of the source, which a test may change."""
    return shutil.copytree(ROOT / "src", tmp_path / "src")


def lint_imports(source):
    linter = Path(sys.executable).with_name("lint-imports")
    command = [linter, "--config", ROOT / "pyproject.toml", "--no-cache"]
    return subprocess.run(command, cwd=source, capture_output=True)


def test_the_linter_accepts_the_source_as_it_is(source):
    linted = lint_imports(source)
    assert linted.returncode == 0
    assert b"BROKEN" not in linted.stdout


@pytest.mark.parametrize(
    ("file", "line"),
    [
        ("theory/heat.py", "import kmp.simulation.work"),
        ("simulation/sums.py", "import kmp.theory.heat"),
        ("tables/runs.py", "import kmp.study.paths"),
        ("config/section.py", "import kmp.config.schema"),
    ],
)
def test_the_linter_refuses_an_import_that_points_up_or_in_a_circle(source, file, line):
    with (source / "kmp" / file).open("a") as stream:
        stream.write(line)
    linted = lint_imports(source)
    assert linted.returncode != 0
    assert b"BROKEN" in linted.stdout
