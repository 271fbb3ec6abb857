"""Verification judges tiny values where it can, and counts those that it cannot."""

import numpy as np
import pytest

import kmp
from kmp import Chain, Start
from kmp._util.errors import StudyError
from kmp.study.plan import read_plan
from kmp.tables.experiment import runs_of

from helpers.studies import small, write_config

LINEAR = Start.equilibrium("linear")


def measured(chain, start=LINEAR, *, relaxations=2, realisations=2000, method="hidden"):
    times = np.linspace(0, relaxations * kmp.theory.relaxation_time(chain), 5)
    options = {"method": method, "pairs": True, "higher_moments": True, "progress": False}
    run = kmp.simulate(chain, start, times, realisations=realisations, seed=1, **options)
    return kmp.tabulate(run)


def row_of(tables, quantity):
    return kmp.verify(tables).table.set_index("quantity").loc[quantity]


@pytest.mark.parametrize("difference", [1e-2, 1e-4, 1e-7])
@pytest.mark.parametrize("quantity", ["correlation", "correlation4"])
def test_in_a_weak_gradient_a_hidden_run_fails_without_its_correlations(difference, quantity):
    tables = measured(Chain([2] * 2, (1, 1 + difference), 2), realisations=50_000)
    assert kmp.verify(tables)
    assert row_of(tables, quantity).unjudged == 0

    runs_of(tables)[0].rows_of(quantity)[quantity] = 0.0
    assert row_of(tables, quantity).verdict == "fail"


def test_a_gradient_that_is_lost_in_rounding_is_counted_as_unjudged():
    tables = measured(Chain([4] * 3, (1, 1 + 1e-13), 4))
    checked = kmp.verify(tables)
    assert checked.passed and "its values are lost in rounding" in checked.summary
    assert row_of(tables, "correlation").unjudged > 20


def test_an_unjudged_point_still_fails_if_it_is_grossly_wrong():
    tables = measured(Chain([4] * 3, (1, 1 + 1e-13), 4))
    runs_of(tables)[0].rows_of("correlation")["correlation"] = 1e-12
    assert not kmp.verify(tables)


@pytest.mark.parametrize("method", ["direct", "hidden"])
def test_values_far_below_a_hot_start_are_counted_as_unjudged(method):
    chain = Chain([4] * 3, (1, 2), 4)
    tables = measured(chain, Start.equilibrium(1e12), relaxations=40, method=method)
    assert kmp.verify(tables)
    assert row_of(tables, "temperature").unjudged >= chain.cells


def test_the_narrowest_hidden_bath_raises_no_false_alarm():
    chain = Chain([2], (1, 1), bath_correlation=1e-12)
    assert kmp.verify(measured(chain, relaxations=8, realisations=10**6))


@pytest.mark.parametrize("measure", [kmp.simulate, kmp.sample])
def test_python_refuses_a_narrower_one(measure):
    chain = Chain([2], (1, 10), bath_correlation=1e-11)
    with pytest.raises(ValueError, match=r"a bath at 10, use 0 or at least 1e-10, or else"):
        measure(chain, LINEAR, [1], realisations=16, seed=1, method="hidden")


def test_a_config_refuses_it_for_the_method_hidden_alone(tmp_path):
    narrow = {"bath_correlation": 1e-13}
    assert read_plan([write_config(tmp_path, small(**narrow))]).shards
    with pytest.raises(StudyError, match=r"trial\.bath_correlation is .* at least 2\.5e-13"):
        read_plan([write_config(tmp_path, small(method=["direct", "hidden"], **narrow))])
