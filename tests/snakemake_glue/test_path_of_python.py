"""Jobs find the Python that Snakemake runs in, even if its path has spaces or accents."""

import subprocess
import sys

import pytest

from helpers.studies import new_study, small

SHADOWED = """
rule shadowed:
    output: "made.txt"
    shadow: "minimal"
    script: "own.py"
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("environment", "folder"), [("josé", "study"), ("my env", "study"), ("my env", "my study")]
)
def test_a_rule_with_a_shadow_finds_a_python_under_any_path(tmp_path, environment, folder):
    (tmp_path / environment).symlink_to(sys.prefix)
    study = new_study(tmp_path / folder, small())
    (study / "Snakefile").write_text((study / "Snakefile").read_text() + SHADOWED)
    (study / "own.py").write_text("open(snakemake.output[0], 'w').close()")
    python = tmp_path / environment / "bin/python"
    subprocess.run([python, "-m", "snakemake", "--cores", "1", "shadowed"], cwd=study, check=True)
    assert (study / "made.txt").exists()
