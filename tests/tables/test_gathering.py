"""`tabulate` gives a column to each parameter in which its runs differ."""

import pytest

import kmp
from kmp import Chain, Start

BATHS = (0.5, 1.5)
START = Start.equilibrium(1)
TIMES = [0, 1, 2.5, 3]


def measure(nu=4, cells=3, baths=BATHS, start=START):
    chain = Chain([nu] * cells, baths, rate=nu)
    return kmp.simulate(chain, start, TIMES, realisations=500, seed=1, pairs=True, average_from=1)


def test_each_parameter_that_differs_gets_a_column():
    tables = kmp.tabulate([measure(), measure(cells=2)], measure(baths=(2, 1)))
    assert list(tables.cells)[:5] == ["nu", "cells", "left_bath", "right_bath", "time"]


def test_a_rate_that_only_equals_nu_gets_no_column():
    assert "rate" not in kmp.tabulate(measure(nu=2), measure(nu=4)).cells


def test_different_starts_get_a_warning():
    with pytest.warns(UserWarning, match="start differently"):
        kmp.tabulate(measure(nu=2), measure(nu=4, start=Start.equilibrium(2)))


def test_a_dict_of_results_is_refused():
    with pytest.raises(TypeError, match="got a dict"):
        kmp.tabulate({4: measure()})


def test_a_solution_keeps_its_baths_in_its_tables():
    chain = Chain([1] * 3, BATHS)
    tables = kmp.tabulate(kmp.solve(chain, START, TIMES, bath_correlation=0.1))
    assert tables.stationary.equals(kmp.stationary(chain, bath_correlation=0.1).to_frame())


def test_a_solution_has_no_measured_columns():
    solution = kmp.solve(Chain([1] * 3, BATHS), START, TIMES, bath_correlation=0.1)
    assert "temperature" not in kmp.tabulate(solution).cells


def test_results_that_differ_in_their_baths_alone_go_into_one_table():
    chain = Chain([1] * 3, BATHS)
    tables = kmp.tabulate(kmp.stationary(chain, bath_correlation=variance) for variance in (0, 0.5))
    assert set(tables.stationary["left_bath_correlation"]) == {0, 0.5}
