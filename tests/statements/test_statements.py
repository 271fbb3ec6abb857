"""Exact theory finds each statement true or false, and a wrong formula is never found true."""

import numpy as np
import pandas as pd
import pytest

from kmp import Chain, theory
from kmp.config.figure import Figure
from kmp.figure_specs.kinds import KINDS
from kmp.statements.cases import exponent, long_chain_limit
from kmp.statements.findings import STATEMENTS, findings
from kmp.statements.statement import Trial

from helpers.studies import ROOT

# The findings other than "holds".
NOT_AS_PRINTED = {
    "heat_equation": "corrected",
    "large_nu": "corrected",
    "never_bilinear": "fails",
    "lopsided": "fails",
    "bystander": "fails",
}


@pytest.mark.parametrize("name", STATEMENTS)
def test_the_finding(name):
    assert STATEMENTS[name].finding().outcome == NOT_AS_PRINTED.get(name, "holds")


@pytest.mark.parametrize("factor", [1.005, 0.995, -3])
@pytest.mark.parametrize("name", STATEMENTS)
def test_a_statement_fails_if_its_value_or_exponent_is_changed(name, factor, monkeypatch):
    statement = STATEMENTS[name]
    right = statement.expected

    def wrong_formula(*arguments):
        return factor * right(*arguments)

    wrong = wrong_formula if callable(right) else factor * right
    monkeypatch.setitem(vars(statement), "expected", wrong)
    assert statement.finding().outcome == "fails"


@pytest.mark.parametrize("name", ["gradient", "heat_equation", "linear", "fourier"])
def test_the_laws_of_transport_are_tried_on_the_kernel_rather_than_the_solver(name, monkeypatch):
    right_moment = theory.kernel_moment

    def wrong_moment(n, energies, nu, rate):
        """A pair's share of its cell's energy is Beta(1, nu) here, in place of Beta(1, nu - 1)."""
        return right_moment(n, energies, np.add(nu, 1), rate)

    monkeypatch.setattr(theory, "kernel_moment", wrong_moment)
    assert STATEMENTS[name].finding().outcome == "fails"


def test_a_trial_holds_within_the_tolerance():
    assert Trial("", stated=[1, 0], model=[1.0005, 5e-4]).holds


def test_a_denial_fails_if_the_values_are_equal():
    assert not Trial("", stated=1, model=1, is_denied=True).holds


def test_a_trial_is_judged_by_its_worst_entry():
    assert Trial("", stated=2, model=[2, 2.1, 2]).worst_match == (2, 2.1)


@pytest.mark.parametrize("is_denied", [False, True])
def test_a_trial_fails_on_a_missing_number(is_denied):
    assert not Trial("", stated=1, model=[1, np.nan], is_denied=is_denied).holds


def test_the_limit_of_a_long_chain_is_taken_well_within_the_tolerance():
    assert long_chain_limit(lambda bonds: 3 * bonds / (bonds + 1)) == pytest.approx(3, rel=1e-5)


def test_an_exponent_is_taken_well_within_the_tolerance():
    assert exponent(lambda nu: 1 / (nu + 2) ** 2) == pytest.approx(-2, rel=1e-5)


def test_each_proof_names_a_test():
    proofs = (ROOT / "tests/statements/test_proofs.py").read_text()
    for statement in STATEMENTS.values():
        if statement.proof:
            test_name = statement.proof.split()[-1]
            assert f"def {test_name}(" in proofs, statement.name


def test_every_finding_against_the_paper_is_proved():
    assert all(STATEMENTS[name].proof for name in [*NOT_AS_PRINTED, "retuned"])


def test_the_shipped_retuned_baths_are_those_of_the_formula():
    assert STATEMENTS["retuned"].variance(Chain([2] * 4, (0.5, 1.5))) == pytest.approx(3 / 550)


def test_every_kind_but_the_general_ones_is_shown_with_a_statement():
    first_kinds = {statement.kinds[0] for statement in STATEMENTS.values()}
    assert first_kinds == set(KINDS) - {"curve", "overview"}


@pytest.fixture(scope="module")
def table():
    """The statements.csv of a made-up build, in which an experiment and a claim have failed."""
    figures = {
        "f": Figure(kind="conductivity", experiment=("sound",)),
        "g": Figure(kind="conductivity", experiment=("broken", "sound")),
        "h": Figure(kind="spread", experiment=("sound",)),
    }
    verification = pd.DataFrame({"experiment": ["sound", "broken"], "failures": [0, 1]})
    claims = pd.DataFrame(
        [
            ("gradient", "f", "limit not reached"),
            ("linear", "g", "agrees"),
            ("fourier", "f", "disagrees"),
        ],
        columns=["statement", "figure", "verdict"],
    )
    return findings(figures, verification, claims)


def test_the_table_has_the_statements_that_the_figures_bear_on(table):
    assert table["statement"].tolist() == ["gradient", "linear", "fourier", "spread"]


def test_the_simulation_has_a_column_of_its_own(table):
    assert table["simulation"].tolist() == ["matches", "differs", "differs", "not measured"]


def test_the_simulation_has_no_say_in_a_finding(table):
    assert set(table["finding"]) == {"holds"}


def test_a_figure_is_shown_with_the_last_statement_that_it_measures(table):
    assert table["figures"].tolist() == ["", "g", "f", ""]
