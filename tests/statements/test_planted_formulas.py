"""A finding is hard to get by luck: change any factor or exponent of a statement, and it fails."""

import ast
import copy
import inspect
from contextlib import suppress
from functools import cache

import numpy as np
import pytest

from kmp import Chain
from kmp.statements import conclusion
from kmp.statements.cases import BATHS
from kmp.statements.findings import STATEMENTS
from kmp.theory import formulas

FORMULAS = {
    name: function
    for name, function in inspect.getmembers(formulas, inspect.isfunction)
    if function.__module__ == formulas.__name__
}

# The statement that must notice a change in each formula.
TRIED_BY = {
    "dirichlet": "dirichlet",
    "gamma_law": "gamma_law",
    "second_moment": "second_moment",
    "heat_equation": "heat_equation",
    "linear_profile": "linear",
    "own_change": "degree_two",
    "neighbours_change": "degree_two",
    "distant_change": "degree_two",
    "kmp_bath_variance": "bilinear",
    "kmp_bilinear": "bilinear",
    "retuned_bath_variance": "retuned",
    "retuned_bilinear": "retuned",
    "large_nu_shared": "large_nu",
    "large_nu_own": "large_nu",
    "large_nu_correction": "large_nu",
    "single_cell_limit": "single_cell",
    "single_cell_decay": "single_cell",
    "exponential_moment": "exponential",
    "long_range": "long_range",
    "exchange_law": "exchange_law",
    "kmp_coefficient": "exchange_law",
    "own_excess": "contrast",
    "heat_variance_rate": "heat_variance",
}


def changes_of(node):
    """Wrong versions of one number, symbol or operator in a formula."""
    match node:
        case ast.Constant(value=int() | float() as number):
            # The smaller change is a factor nearly right, and the larger turns a square to a cube.
            yield ast.Constant(number + 0.1)
            yield ast.Constant(number + 1)
        case ast.Name(id=symbol):
            # This raises the symbol's power by a quarter, and keeps its sign.
            yield ast.parse(f"({symbol} * abs({symbol}) ** 0.25)", mode="eval").body
        case ast.BinOp(op=ast.Add()):
            yield ast.BinOp(node.left, ast.Sub(), node.right)
        case ast.BinOp(op=ast.Sub()):
            yield ast.BinOp(node.left, ast.Add(), node.right)


def terms_of(definition):
    """Each operand in a function's arithmetic, as its parent and the field that holds it."""
    for parent in ast.walk(definition):
        if isinstance(parent, ast.BinOp):
            yield parent, "left"
            yield parent, "right"
        elif isinstance(parent, ast.UnaryOp) and not isinstance(parent.operand, ast.Constant):
            yield parent, "operand"  # but not the -1 of `axis=-1`
        elif isinstance(parent, ast.Return | ast.Assign) and isinstance(parent.value, ast.BinOp):
            yield parent, "value"


def planted_versions(name):
    """Each wrong version of a formula, as its text and as a function."""
    right = ast.parse(inspect.getsource(FORMULAS[name]))
    for place, (parent, field) in enumerate(terms_of(right)):
        for change in changes_of(getattr(parent, field)):
            wrong = copy.deepcopy(right)
            parent_in_copy, _ = list(terms_of(wrong))[place]
            setattr(parent_in_copy, field, change)
            text = ast.unparse(wrong)
            namespace = dict(vars(formulas))
            exec(text, namespace)
            yield text, namespace[name]


@cache
def outcome_with_right_formulas(name):
    return STATEMENTS[name].finding().outcome


@pytest.mark.parametrize("name", FORMULAS)
def test_each_change_to_a_formula_makes_its_statement_fail(name, monkeypatch):
    assert outcome_with_right_formulas(TRIED_BY[name]) != "fails"
    versions = list(planted_versions(name))
    assert len(versions) >= 3

    unnoticed = []
    for text, wrong in versions:
        monkeypatch.setattr(formulas, name, wrong)
        # A few changes divide by zero or give a negative variance, and so get no finding at all.
        with np.errstate(all="ignore"), suppress(ZeroDivisionError, ValueError):
            if STATEMENTS[TRIED_BY[name]].finding().outcome != "fails":
                unnoticed.append(text)
    assert not unnoticed, "\n".join(unnoticed)


def stated_numbers():
    """Each public attribute of a statement that is a number, as the names of the two."""
    for name, statement in STATEMENTS.items():
        for attribute, value in vars(type(statement)).items():
            if type(value) in (int, float) and not attribute.startswith("_"):
                yield name, attribute


NUMBERS = list(stated_numbers())
# The statement never_bilinear denies its number, so a change to that number makes it hold.
AFFIRMED_NUMBERS = [(name, attribute) for name, attribute in NUMBERS if name != "never_bilinear"]


@pytest.mark.parametrize("change", [0.005, -0.005, 1])
@pytest.mark.parametrize(("name", "attribute"), AFFIRMED_NUMBERS)
def test_each_change_to_a_stated_number_makes_its_statement_fail(
    name, attribute, change, monkeypatch
):
    statement = STATEMENTS[name]
    monkeypatch.setitem(vars(statement), attribute, getattr(statement, attribute) + change)
    assert statement.finding().outcome == "fails"


def test_every_statement_has_a_formula_or_a_number_that_is_changed_above():
    with_a_formula = set(TRIED_BY.values())
    with_a_number = {name for name, _ in NUMBERS}
    assert with_a_formula | with_a_number == set(STATEMENTS)


def test_bilinear_fails_with_baths_that_make_every_nu_bilinear(monkeypatch):
    retuned = STATEMENTS["retuned"].variance
    monkeypatch.setitem(vars(STATEMENTS["bilinear"]), "variance", retuned)
    finding = STATEMENTS["bilinear"].finding()
    assert finding.outcome == "fails"
    assert finding.trial.is_denied


@pytest.mark.parametrize(
    ("name", "attribute", "as_the_model_has_it"),
    [
        ("lopsided", "expected", -1),
        ("bystander", "expected", -1),
        ("never_bilinear", "chains", [Chain([3, 5, 2, 7], BATHS)]),  # No baths suit unequal cells.
    ],
)
def test_a_statement_that_fails_is_able_to_hold(name, attribute, as_the_model_has_it, monkeypatch):
    monkeypatch.setitem(vars(STATEMENTS[name]), attribute, as_the_model_has_it)
    assert STATEMENTS[name].finding().outcome == "holds"


def test_the_conclusion_fails_for_a_model_whose_idle_pairs_do_not_matter(monkeypatch):
    """There the coefficient falls as 1/nu whatever k is, as gamma-tilde does."""
    exact = conclusion._exact_coefficient

    def as_with_one_pair(chain):
        return exact(Chain(chain.nu, chain.baths))

    monkeypatch.setattr(conclusion, "_exact_coefficient", as_with_one_pair)
    assert STATEMENTS["conclusion"].finding().outcome == "fails"
    assert STATEMENTS["exchange_law"].finding().outcome == "fails"
