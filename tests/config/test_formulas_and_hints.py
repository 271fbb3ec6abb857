"""A formula is arithmetic and nothing else, and the hint for a wrong word points the right way."""

import numpy as np
import pytest
import yaml

import kmp
from kmp._util.errors import StudyError
from kmp.figure_specs.formulas import Formula

from helpers.studies import small
from helpers.typed_configs import read

pytestmark = pytest.mark.usefixtures("here")

CURVE = {"kind": "curve", "experiment": "trial", "x": "time", "y": "spread"}


def refusal_of(config):
    with pytest.raises(StudyError) as refusal:
        read(yaml.safe_dump(config, allow_unicode=True))
    (line,) = str(refusal.value).splitlines()
    return line


def with_curve(experiment=None, **keys):
    return small({"figures": {"picture": CURVE | keys}}, **(experiment or {}))


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("nu * (cells + 1) / bath_difference**2", 4),
        ("1 + 1/cosh(1000)", 1),
        ("2^3^2 / -ν", -128),
        ("max(1, rate, exchanged) + min(left_bath, right_bath)", 6),
        ("sqrt(nu) * log(e) * cos(pi) * 1e-1", -0.2),
    ],
)
def test_a_formula_has_its_usual_value(formula, value):
    assert Formula(formula).factor(kmp.Chain([4] * 3, (1, 3), rate=5)) == pytest.approx(value)


def test_a_formula_in_x_is_worked_out_at_each_x():
    values = Formula("min(x, 0.5) / x", takes_x=True).along(np.array([0, 0.25, 1]), kmp.Chain([1]))
    np.testing.assert_array_equal(values, [np.nan, 1, 0.5])


@pytest.mark.parametrize("key", ["x_factor", "y_factor", "compare"])
@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("mu", "there is no name mu"),
        ("N + 2", "the paper's N is cells - 1"),
        ("__import__(os)", "there is no function __import__"),
        ("nu.real", "use only numbers"),
        ("(lambda: 1)()", "use only numbers"),
        ("'a' * 9", "use only numbers"),
        ("nu if nu else 1", "use only numbers"),
        ("nu // 2", "use only numbers"),
        ("nu # ;=1+1", "use only numbers"),
        ("True", "use only numbers"),
        ("2nu", "use only numbers"),
        ("nu(1 + cells)", "put * between nu and its bracket"),
        ("nu *", "incomplete"),
        ("sqrt(1, 2)", "give sqrt one argument"),
        ("9**9**9**9", "overflows"),
        ("nu^1e9", "overflows"),
        ("1e999", "overflows"),
        ("sqrt(-nu)", "finite"),
        ("1/0", "finite"),
        ("1+" * 200 + "1", "at most 200 characters"),
    ],
)
def test_anything_else_is_refused_when_planning(key, formula, words):
    line = refusal_of(with_curve(**{key: formula}))
    assert f"figures.picture.{key} is" in line
    assert words in line


def test_a_factor_of_zero_names_the_run():
    assert "0 at nu = 4" in refusal_of(with_curve(y_factor="nu - 4"))


def test_a_parameter_that_the_chain_lacks_is_refused():
    isolated = with_curve({"baths": None}, y_factor="bath_difference")
    assert "a chain with no baths" in refusal_of(isolated)


def test_a_formula_that_yaml_cut_at_a_comma_is_recognised():
    overlay = "figures: {picture: {compare: min(x, 0.5)}}"
    with pytest.raises(StudyError, match="put quotes around a formula"):
        read(yaml.safe_dump(with_curve()), overlay)


@pytest.mark.parametrize(
    "keys",
    [{"title": r"$\foo$"}, {"ylabel": "$x^$"}, {"panels": {"b": {"xlabel": "$" + "{" * 99}}}],
)
def test_bad_mathtext_is_refused_only_where_it_would_be_typeset(keys):
    assert "$" in refusal_of(with_curve(**keys, mathtext=True))
    assert read(yaml.safe_dump(with_curve(**keys))).shards


@pytest.mark.parametrize(
    ("config", "hint"),
    [
        (small(N=2), "use cells, which is the paper's N + 1"),
        (small(L=4), "use cells"),
        (small(tau=2), "use rate, which is the paper's 1/τ"),
        (small(k=2), "use exchanged"),
        (small(temperature=1), "baths: [left, right]"),
        (small(correlation=True), "use pairs"),
        (small(seed=1), "move it to the top level"),
        (small(duraton=1), "did you mean duration?"),
        (small(cell=1), "did you mean cells?"),
        (small(duration="5 relaxations"), "{relaxations: 5}"),
        (small({"realisations": 5}), "move it into an experiment"),
        (small({"font_size": 5}), "move it into a figure"),
        (small({"formats": ["csv"]}), "figures/data"),
        (with_curve(y="variance"), "use spread"),
        (with_curve(y="energy"), "use temperature"),
        (with_curve(x="N"), "use cells"),
        (with_curve(cmap="gray"), "use colours"),
    ],
)
def test_a_hint_points_to_what_was_meant(config, hint):
    assert hint in refusal_of(config)
