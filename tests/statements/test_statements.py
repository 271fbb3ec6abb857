"""Exact theory finds each statement true or false, and a wrong formula is never found true."""

from operator import attrgetter

import numpy as np
import pandas as pd
import pytest

from kmp import Chain, theory
from kmp.config.figure import Figure
from kmp.figure_specs.kinds import KINDS
from kmp.statements.findings import STATEMENTS, findings
from kmp.statements.statement import Trial, exponent, long_chain

from helpers.studies import ROOT

NOT_AS_PRINTED = {
    "heat_equation": "corrected",
    "large_nu": "corrected",
    "never_bilinear": "fails",
    "lopsided": "fails",
    "bystander": "fails",
}
CHECKED = pd.DataFrame({"experiment": ["sound", "broken"], "failures": [0, 1]})


def claimed(*rows):
    return pd.DataFrame(rows, columns=["statement", "figure", "verdict"])


@pytest.mark.parametrize("name", STATEMENTS)
def test_the_finding(name):
    assert STATEMENTS[name].finding()[0] == NOT_AS_PRINTED.get(name, "holds")


@pytest.mark.parametrize("factor", [1.005, 0.995, -3])
@pytest.mark.parametrize("name", STATEMENTS)
def test_a_statement_fails_if_its_value_or_exponent_is_changed(name, factor, monkeypatch):
    right = STATEMENTS[name].expected
    wrong = (lambda *given: factor * right(*given)) if callable(right) else factor * right
    monkeypatch.setitem(vars(STATEMENTS[name]), "expected", wrong)
    assert STATEMENTS[name].finding()[0] == "fails"


@pytest.mark.parametrize("name", ["gradient", "heat_equation", "linear", "fourier"])
def test_the_laws_of_transport_are_tried_on_the_kernel_and_not_on_the_solver(name, monkeypatch):
    moment = theory.kernel_moment  # and now with Beta(1, nu) for a pair's share
    monkeypatch.setattr(theory, "kernel_moment", lambda n, e, nu, r: moment(n, e, np.add(nu, 1), r))
    assert STATEMENTS[name].finding()[0] == "fails"


def test_a_trial_fails_on_one_bad_entry_or_a_missing_number():
    assert Trial("", [1, 0], [1.0005, 5e-4]).holds and not Trial("", 1, 1, is_denied=True).holds
    assert Trial("", 2, [2, 2.1, 2]).farthest == (2, 2.1)
    for is_denied in (False, True):
        assert not Trial("", 1, [1, np.nan], is_denied).holds


def test_limits_are_taken_well_within_the_tolerance():
    assert long_chain(lambda n: 3 * n / (n + 1)) == pytest.approx(3, rel=1e-5)
    assert exponent(lambda nu: 1 / (nu + 2) ** 2) == pytest.approx(-2, rel=1e-5)


def test_each_proof_names_a_test():
    proofs = (ROOT / "tests/statements/test_proofs.py").read_text()
    for statement in filter(attrgetter("proof"), STATEMENTS.values()):
        assert f"def {statement.proof.split()[-1]}(" in proofs, statement.name


def test_every_finding_against_the_paper_is_proved():
    assert all(STATEMENTS[name].proof for name in [*NOT_AS_PRINTED, "retuned"])


def test_the_shipped_retuned_baths_are_those_of_the_formula():
    assert STATEMENTS["retuned"].variance(Chain([2] * 4, (0.5, 1.5))) == pytest.approx(3 / 550)


def test_the_simulation_has_a_column_of_its_own_and_no_say_in_a_finding():
    figures = {
        "f": Figure(kind="conductivity", experiment=("sound",)),
        "g": Figure(kind="conductivity", experiment=("broken", "sound")),
        "h": Figure(kind="spread", experiment=("sound",)),
    }
    claims = claimed(
        ("gradient", "f", "limit not reached"),
        ("linear", "g", "agrees"),
        ("fourier", "f", "disagrees"),
    )
    rows = findings(figures, CHECKED, claims)
    assert rows["statement"].tolist() == ["gradient", "linear", "fourier", "spread"]
    assert rows["simulation"].tolist() == ["matches", "differs", "differs", "not measured"]
    assert set(rows["finding"]) == {"holds"} and rows["figures"].tolist() == ["", "g", "f", ""]


def test_every_kind_but_the_general_ones_is_shown_with_a_statement():
    assert {each.kinds[0] for each in STATEMENTS.values()} == set(KINDS) - {"curve", "overview"}
