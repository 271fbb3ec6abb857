"""A curve can be rescaled by a formula, and set beside another."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import kmp
from kmp.figure_specs.formulas import Formula
from kmp.figure_specs.look_checks import check_mathtext
from kmp.plots.common import formula_text

TENT = "min(x, 0.5) * (1 - max(x, 0.5))"


def data_of(tables, **options):
    return kmp.plots.source_data(kmp.plots.curve(tables, **options))


def test_long_chains_fall_on_one_curve():
    chains = [kmp.Chain([nu] * cells, (0.2, 1.8)) for cells in (63, 127) for nu in (2, 32)]
    data = data_of(
        [kmp.stationary(chain) for chain in chains],
        x="position",
        y="correlation",
        partner="centre",
        y_factor="nu * (cells + 1) / bath_difference**2",
        compare=TENT,
    )
    tent = data.query("role == 'compare'")
    exact = data.query("role == 'exact'")
    assert set(tent["series"]) == {f"y = {TENT}"}
    assert exact["series"].nunique() == 4
    assert_allclose(exact["y"], np.interp(exact["x"], tent["x"], tent["y"]), atol=0.005)


def test_the_factors_multiply_the_values_and_errors_of_each_run(sweep):
    options = {"x": "bath_difference", "y": "correlation", "residuals": False}
    plain = data_of(sweep, **options)
    scaled = data_of(sweep, **options, x_factor="1 / cells", y_factor="-bath_difference^2")
    cells = plain["series"].str[0].astype(int)
    assert_allclose(scaled["x"], plain["x"] / cells)
    assert_allclose(scaled["y"], -plain["y"] * plain["x"] ** 2)
    assert_allclose(scaled["error"], plain["error"] * plain["x"] ** 2)


def test_the_labels_follow_the_factors(sweep):
    options = {"x_factor": "1/relaxation_time", "y_factor": "nu/bath_difference", "cells": 2}
    ax = kmp.plots.curve(sweep, "time", "temperature", residuals=False, **options)
    assert ax.get_xlabel() == r"time $t$ $/\,t_\mathrm{relax}$"
    assert ax.get_ylabel().endswith(r"$\times\,\nu/\Delta T$")


def test_a_formula_in_the_parameters_gets_a_curve_for_each_series(sweep):
    formula = "left_bath + bath_difference * x"
    data = data_of(sweep, x="position", y="temperature", cells=4, compare=formula)
    curves = data.query("role == 'compare'").groupby("series")["y"].max()
    assert_allclose(sorted(curves), [1.8, 2.6, 4.2])


def test_a_parameter_on_the_x_axis_takes_each_runs_value(sweep):
    data = data_of(sweep, x="baths", y="temperature", cells=4, compare="right_bath")
    assert data.query("role == 'compare'")["y"].tolist() == [2, 3, 5]


def test_a_formula_has_a_gap_where_it_has_no_value(sweep):
    data = data_of(sweep, x="time", y="spread", cells=2, baths=(1, 2), compare="-1/x")
    curve = data.query("role == 'compare'")
    assert curve["x"].min() > 0
    assert curve["series"].str.startswith("y = ").all()  # and so is no formula to a spreadsheet


@pytest.mark.parametrize(
    ("formula", "typeset"),
    [
        ("x - (1 - x)", "x - (1 - x)"),
        ("1/(2*x)", r"1/(2\,x)"),
        ("x/2*nu", r"x/2 \times \nu"),
        ("(-x)^2 * 3", r"({-}x)^{2} \times 3"),
        ("(x**2)**3", "(x^{2})^{3}"),
        ("1e-20 * sqrt(x)", r"1\times10^{-20}\,\mathrm{sqrt}(x)"),
    ],
)
def test_a_formula_is_typeset_with_its_meaning(formula, typeset):
    text = formula_text.typeset(Formula(formula, takes_x=True))
    assert text == f"${typeset}$"
    check_mathtext(text)


def test_the_users_labels_stay_text_in_the_legend_and_the_data(sweep):
    labels = ["=SUM(A1)", "$5 or $6"]
    ax = kmp.plots.curve(sweep, "baths", "spread", labels=labels, legend_title="", residuals=False)
    assert [text.get_text() for text in ax.get_legend().get_texts()[:2]] == [
        "=SUM(A1)",
        r"\$5 or \$6",
    ]
    assert ax.get_legend().get_title().get_text() == ""
    assert set(kmp.plots.source_data(ax)["series"]) == {"'=SUM(A1)", "$5 or $6"}


def test_labels_must_be_as_many_as_the_series(sweep):
    with pytest.raises(ValueError, match="give 2, one for each series: 2 cells; 4 cells"):
        kmp.plots.curve(sweep, "baths", "spread", labels=["one"])


def test_hidden_temperatures_stay_labelled_under_the_users_words():
    case = (kmp.Chain([2] * 3, (0.5, 1.5)), kmp.Start.equilibrium(1), [1])
    runs = [kmp.simulate(*case, realisations=50, seed=1, method=m) for m in ("direct", "hidden")]
    main, _ = kmp.plots.curve(runs, "cell", "spread", labels=["a", "b"])
    assert main.get_legend().get_texts()[1].get_text() == "b, hidden temperatures"
    main, _ = kmp.plots.curve(runs[1], "cell", "spread", legend_title="")
    assert main.get_legend().get_title().get_text() == "hidden temperatures"
