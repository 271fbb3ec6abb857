"""A manuscript can quote each claim from numbers.tex, by its name and properly rounded."""

import re
import shutil
import subprocess

import pytest

from kmp.report.numbers import numbers

from helpers.runs_for_claims import claims_of, claims_of_two_figures, noisy_runs
from helpers.studies import ROOT


def value_and_error(tex):
    r"""Read back "0.50 \pm 0.01", or "(5.0 \pm 0.1)\times 10^{-21}"."""
    value, error, *power = map(float, re.findall(r"-?[\d.]+", tex.replace("10^", "")))
    unit = 10.0 ** power[0] if power else 1
    return value * unit, error * unit


@pytest.mark.xdist_group("claims_of_two_figures")
def test_each_value_is_given_to_the_digits_of_its_error():
    claims = claims_of_two_figures()
    defined = re.findall(r"kmpdefine\{(.*)\}\{both\}\{.ensuremath\{(.*)\}\}", numbers(claims))
    assert [name for name, _ in defined] == claims["name"].tolist()
    for (_, tex), claim in zip(defined, claims.itertuples(), strict=True):
        value, error = value_and_error(tex)
        assert abs(value - claim.measured) < 0.06 * claim.error
        assert error == pytest.approx(claim.error, rel=0.06)


@pytest.mark.xdist_group("noisy_runs")
def test_an_exponent_that_is_too_noisy_to_fit_is_quoted_as_such():
    tex = numbers(claims_of("correlation_decay", noisy_runs()).reset_index())
    assert r"{f/own-exponent}{both}{\mbox{too noisy to fit}}" in tex
    assert "nan" not in tex


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
@pytest.mark.xdist_group("claims_of_two_figures")
@pytest.mark.parametrize(
    ("name", "is_unknown"),
    [("f/bond/e0/nu=4,bond=2", False), ("f/last-temperature/nu=16", False), ("no_such", True)],
)
def test_latex_refuses_only_an_unknown_name(tmp_path, name, is_unknown):
    (tmp_path / "results").mkdir()
    (tmp_path / "results/numbers.tex").write_text(numbers(claims_of_two_figures()))
    example = (ROOT / "examples/manuscript.tex").read_text()
    quoting_this_name = re.sub(r"(\\kmp(?:\[\w+\])?)\{.*?\}", rf"\1{{{name}}}", example)
    (tmp_path / "a.tex").write_text(quoting_this_name)

    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "a.tex"]
    latex = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (latex.returncode != 0) == is_unknown
    assert ("There is no number" in latex.stdout) == is_unknown
