"""Runs whose baths are very close keep distinct names: in the claims, the plan and LaTeX."""

import re
import shutil
import subprocess

import pytest

import kmp
from kmp.cli import main
from kmp.config.figure import Figure
from kmp.report.numbers import numbers
from kmp.statements.claims import claims

from helpers.studies import small, write_config

CLOSE_BATHS = [[1, 2], [1, 1.000001], [1, 1.000002], [1, 4 / 3]]


def claims_of_close_runs():
    chains = [kmp.Chain([2] * 3, baths) for baths in CLOSE_BATHS]
    tables = kmp.tabulate(
        kmp.simulate(chain, kmp.Start.fixed(1), [0, 1, 2], realisations=100, seed=1)
        for chain in chains
    )
    return claims({"Mine": Figure(kind="conductivity", experiment="c")}, {"c": tables})


def test_the_claims_of_close_runs_have_distinct_names():
    right_baths = [name.rpartition("=")[2] for name in claims_of_close_runs()["name"]]
    assert right_baths == ["1.000001", "1.000002", "1.33333", "2"]


def test_the_plan_tells_close_runs_apart_with_the_same_digits(here, capsys):
    config = write_config(here, small({"build": ["trial"]}, baths=CLOSE_BATHS))
    main(["plan", str(config)])
    right_baths = re.findall(r"1 and (\S+)", capsys.readouterr().out)
    assert right_baths == ["2", "1.000001", "1.000002", "1.33333"]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_a_claims_number_can_stand_in_a_running_head(here):
    table = claims_of_close_runs()
    (here / "numbers.tex").write_text(numbers(table))
    first_name, second_name = table["name"][:2]
    title = rf"\kmp{{{first_name}}} \kmp[verdict]{{{second_name}}}"
    (here / "book.tex").write_text(
        r"\documentclass{book}\input{numbers}\begin{document}\tableofcontents"
        rf"\chapter{{One}}\section{{{title}}} a\newpage b\newpage c\end{{document}}"
    )
    command = ["pdflatex", "-halt-on-error", "book"]
    for _ in range(2):  # The second pass reads the title back from the table of contents.
        finished = subprocess.run(command, input=b"", capture_output=True)
        assert finished.returncode == 0, finished.stdout[-1000:]
