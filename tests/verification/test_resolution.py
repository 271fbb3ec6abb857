"""Verification judges tiny values where it can, and counts those that it cannot."""

import numpy as np
import pytest

import kmp
from kmp import Chain, Start
from kmp.tables.experiment import runs_of

LINEAR = Start.equilibrium("linear")
ALMOST_NO_GRADIENT = Chain([4] * 3, baths=(1, 1 + 1e-13), rate=4)


def measured_tables(chain, start=LINEAR, *, relaxations=2, realisations=2000, method="hidden"):
    """The tables of a run that lasts this many relaxation times."""
    times = np.linspace(0, relaxations * kmp.theory.relaxation_time(chain), 5)
    measured = kmp.simulate(
        chain,
        start,
        times,
        realisations=realisations,
        seed=1,
        method=method,
        pairs=True,
        higher_moments=True,
        progress=False,
    )
    return kmp.tabulate(measured)


def row_of(verification, quantity):
    return verification.table.set_index("quantity").loc[quantity]


def overwrite(tables, quantity, value):
    """Put one value in place of every measured value of a quantity."""
    (run,) = runs_of(tables)
    run.rows_of(quantity)[quantity] = value


@pytest.mark.parametrize("difference", [1e-2, 1e-4, 1e-7])
@pytest.mark.parametrize("quantity", ["correlation", "correlation4"])
def test_in_a_weak_gradient_a_hidden_run_fails_without_its_correlations(difference, quantity):
    chain = Chain([2] * 2, baths=(1, 1 + difference), rate=2)
    tables = measured_tables(chain, realisations=50_000)
    as_measured = kmp.verify(tables)
    assert as_measured
    assert row_of(as_measured, quantity).unjudged == 0

    overwrite(tables, quantity, 0.0)
    assert row_of(kmp.verify(tables), quantity).verdict == "fail"


def test_a_gradient_that_is_lost_in_rounding_is_counted_as_unjudged():
    verification = kmp.verify(measured_tables(ALMOST_NO_GRADIENT))
    assert verification.passed
    assert "they are lost in rounding" in verification.summary
    assert row_of(verification, "correlation").unjudged > 20


def test_an_unjudged_point_still_fails_if_it_is_grossly_wrong():
    tables = measured_tables(ALMOST_NO_GRADIENT)
    overwrite(tables, "correlation", 1e-12)
    assert not kmp.verify(tables)


@pytest.mark.parametrize("method", ["direct", "hidden"])
def test_values_far_below_a_hot_start_are_counted_as_unjudged(method):
    chain = Chain([4] * 3, baths=(1, 2), rate=4)
    tables = measured_tables(chain, Start.equilibrium(1e12), relaxations=40, method=method)
    verification = kmp.verify(tables)
    assert verification
    assert row_of(verification, "temperature").unjudged >= chain.cells


def test_the_narrowest_hidden_bath_raises_no_false_alarm():
    chain = Chain([2], baths=(1, 1), bath_correlation=1e-12)
    assert kmp.verify(measured_tables(chain, relaxations=8, realisations=10**6))
