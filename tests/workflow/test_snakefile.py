"""The repository's own Snakefile, read without building anything."""

import re
import subprocess
import sys

from helpers.studies import ROOT, jobs, snakemake

LIST_HEAVY_IMPORTS = """
import sys, kmp.snakemake_glue.launch, kmp.report.captions
print({'numba', 'matplotlib', 'pandas', 'scipy'} & set(sys.modules))
"""


def test_fig_1_in_full_plans_its_jobs(tmp_path):
    overlay = ROOT / "examples/fig1_in_full.yaml"
    output = snakemake(ROOT, "--dry-run", "--directory", tmp_path, "--configfile", overlay)
    assert "1.0e+13 events" in output
    assert 500 < jobs(output)["simulate"] < 1500


def test_lint_finds_only_the_documented_exception(tmp_path):
    output = snakemake(ROOT, "--lint", "--directory", tmp_path, ok=False)
    complaints = set(re.findall(r"\* (.*):", output))
    assert complaints == {"Specify a conda environment or container for each rule."}


def test_reading_the_snakefile_loads_nothing_heavy():
    output = subprocess.check_output([sys.executable, "-c", LIST_HEAVY_IMPORTS], text=True)
    assert output.strip() == "set()"
