"""The build's check passes the true process, and fails on planted errors."""

import subprocess
import sys
from dataclasses import replace
from functools import reduce

import numpy as np
import pandas as pd
import pytest

import kmp
from kmp import Chain, Start
from kmp.api import exact
from kmp.quantities import GROWTH_RATES, QUANTITIES
from kmp.run import Run
from kmp.simulation.ensemble import simulate_shard
from kmp.simulation.sums import Sums
from kmp.tables.experiment import runs_of
from kmp.verification.agreement import verify
from kmp.verification.outcome import verdict
from kmp.verification.scatter import checks
from kmp.verification.tolerances import compare, judge

from helpers import stages, twin
from helpers.studies import ROOT

NO_CLAIMS = pd.DataFrame({"verdict": []})
BATHS = (0.5, 1.5)
CHAIN = Chain([16] * 3, BATHS, rate=16)
EMPTY = Start.fixed(0)
WARM = Start.equilibrium(1)
TIMES = np.linspace(0, 10, 11)


def verified(tables):
    """The table of the verification of one experiment."""
    return verify({"trial": tables})


def passes(verification):
    passed, _ = verdict(verification, NO_CLAIMS)
    return passed


def failures(verification):
    """The names of the quantities and checks that failed."""
    return verification.query("verdict == 'fail'")["quantity"].tolist()


def test_a_simulation_in_which_nothing_happens_fails():
    frozen = twin.measure(CHAIN, EMPTY, TIMES, realisations=100, seed=1, rate_factor=1e-9)
    assert not passes(verified(kmp.tabulate(frozen)))


@pytest.mark.parametrize(
    ("error", "caught_in"),
    [
        ({}, set()),
        ({"rate_factor": 1.02}, {"temperature", "heat", "conductivity"}),
        ({"extra_pairs": 1}, {"temperature", "heat"}),
        ({"split_shape": 2}, {"spread", "correlation"}),
    ],
    ids=["no error", "rate 2% off", "Beta(1, nu)", "non-uniform split"],
)
@pytest.mark.slow_but_one_in(3)
def test_planted_errors_are_caught(error, caught_in):
    measured = twin.measure(CHAIN, EMPTY, TIMES, realisations=30_000, seed=1, **error)
    verification = verified(kmp.tabulate(measured))
    passed, line = verdict(verification, NO_CLAIMS)
    should_pass = not error
    assert passed == should_pass
    assert ("passed" in line) == should_pass
    assert set(failures(verification)) >= caught_in


@pytest.mark.slow
def test_errors_planted_in_the_real_kernel_and_error_bars_are_caught():
    command = [sys.executable, ROOT / "benchmarks/planted.py", "--quick"]
    output = subprocess.check_output(command, text=True)
    assert "| pair fraction wrong at degree 3 | all | all |" in output
    assert "| realisations 2n and 2n + 1 alike | all | all |" in output
    assert "| temperature | 1.5x | 1.5x |" in output
    _, _, of_hidden_runs = output.partition("in a hidden run")
    assert "at degree 3 | all | all | all |" in of_hidden_runs


@pytest.fixture(scope="module")
def full_runs():
    """Four runs that measure every quantity, with errors that theory can check."""
    runs = [
        Run(
            Chain([32] * 2, BATHS, rate=16),
            WARM,
            times=(0, 10, 20, 30, 40),
            seed=seed,
            pairs=True,
            histogram=True,
            first_averaged=1,
            higher_moments=True,
        )
        for seed in range(4)
    ]
    theory = exact.solved(runs[0].setup)
    return [stages.joined({"nu": 32}, run, realisations=100_000, theory=theory) for run in runs]


def copied(run):
    """A run whose tables a test may change."""
    return replace(run, rows={table: rows.copy() for table, rows in run.rows.items()})


@pytest.mark.parametrize("quantity", [name for name in QUANTITIES if name not in GROWTH_RATES])
@pytest.mark.parametrize("fault", ["shifted", "missing"])
def test_one_bad_point_in_any_quantity_fails(full_runs, quantity, fault):
    run = copied(full_runs[0])
    rows = run.rows_of(quantity)
    column = QUANTITIES[quantity].column
    row = rows.index[rows["time"] == 40][0] if "time" in rows else 0
    if fault == "shifted":
        rows.loc[row, column] += 15 * rows.loc[row, f"{column}_error"]
    else:
        rows.loc[row, column] = np.nan

    failed = set(failures(verified(kmp.Tables([run]))))
    may_fail_too = {"independence", f"{quantity}_error"}
    assert failed - may_fail_too == {quantity}


@pytest.mark.parametrize("factor", [1, 1.5, 1 / 1.5])
def test_wrong_error_bars_fail(full_runs, factor):
    runs = [copied(run) for run in full_runs]
    quantities = full_runs[0].quantities
    for run in runs:
        for quantity in quantities:
            run.rows_of(quantity)[f"{QUANTITIES[quantity].column}_error"] *= factor

    caught = {check.name for check in checks(runs) if check.score > 5}
    if factor == 1:
        assert not caught
    else:
        assert caught == {f"{quantity}_error" for quantity in quantities}


@pytest.mark.parametrize(("copies", "caught"), [(1, []), (2, ["independence"])])
def test_realisations_counted_twice_fail(copies, caught):
    run = Run(CHAIN, WARM, tuple(np.linspace(0, 10, 101)), seed=1)
    sums = simulate_shard(run, range(2000))
    repeated = reduce(Sums.merged, [sums] * copies)
    tables = kmp.tabulate(stages.measured(run, repeated))
    assert failures(verified(tables)) == caught


def assert_every_bin_is_judged_and_passes(tables):
    row = verified(tables).set_index("quantity").loc["probability"]
    assert row.verdict == "pass"
    assert row.unjudged == 0


@pytest.mark.parametrize(("nu", "too_short_a_series"), [(1, "degree2"), (2, "degree0")])
@pytest.mark.slow
def test_the_histogram_is_judged_at_small_nu(nu, too_short_a_series):
    chain = Chain([nu] * 3, BATHS, rate=nu)
    run = Run(chain, WARM, tuple(TIMES), seed=1, pairs=True, histogram=True, first_averaged=5)
    tables = kmp.tabulate(stages.measured(run, simulate_shard(run, range(4 * 10**6))))
    assert_every_bin_is_judged_and_passes(tables)

    rows = runs_of(tables)[0].rows_of("probability")
    rows["probability"] = rows[f"probability_{too_short_a_series}"]
    assert failures(verified(tables)) == ["probability"]


def test_a_histogram_is_judged_where_its_series_fails():
    chain = Chain([1] * 9, baths=(0, 2))
    run = Run(chain, EMPTY, times=(0, 6), seed=1, histogram=True, higher_moments=True)
    tables = kmp.Tables([stages.joined({"nu": 1}, run, realisations=10**5)])
    rows = runs_of(tables)[0].rows_of("probability")
    has_no_series = rows["probability_series"].isna()
    assert has_no_series.any()
    assert_every_bin_is_judged_and_passes(tables)

    rows.loc[has_no_series, "probability"] += 0.5
    assert failures(verified(tables)) == ["probability"]


@pytest.mark.parametrize("realisations", [2, 30, 1000])
@pytest.mark.slow_but_one_in(3)
def test_no_false_alarm_where_tails_are_heavy_and_cells_rarely_reached(realisations):
    chain = Chain([1] * 9, BATHS)
    times = tuple(np.linspace(0, 10, 21))
    runs = [Run(chain, EMPTY, times, seed=seed, pairs=True, histogram=True) for seed in range(40)]
    theory = exact.solved(runs[0].setup)
    for run in runs:
        verification = verified(kmp.Tables([stages.joined({"nu": 1}, run, realisations, theory)]))
        assert passes(verification)
        # The errors of these two are known exactly.
        unjudged = verification.set_index("quantity")["unjudged"]
        assert unjudged["spread"] == unjudged["temperature"] == 0


def run_with_a_bath_at_zero(cells, kind_of_start):
    chain = Chain([2] * cells, baths=(0, 2), rate=2)
    if kind_of_start == "linear":
        start = Start.equilibrium(kmp.theory.stationary_temperature(chain))
    else:
        start = Start.equilibrium(np.zeros(cells))
    duration = min(12 * kmp.theory.relaxation_time(chain), 2000)
    times = tuple(np.linspace(0, duration, 21))
    run = Run(chain, start, times, seed=1, pairs=cells < 99, first_averaged=4)
    return stages.joined({"nu": 2}, run, realisations=1000)


@pytest.mark.parametrize("cells", [10, 40, 200])
@pytest.mark.parametrize("kind_of_start", ["linear", "empty"])
@pytest.mark.slow_but_one_in(6)
def test_a_chain_with_a_bath_at_zero_is_judged_in_full(cells, kind_of_start):
    # As measured, every point is judged and passes.
    run = run_with_a_bath_at_zero(cells, kind_of_start)
    verification = verified(kmp.Tables([run]))
    assert passes(verification)
    assert verification["unjudged"].sum() == 0

    # With tenfold correlations, every point that is far from theory fails.
    limit = verification["limit"].iloc[0]
    far_points = 0
    for quantity in ("correlation", "correlation_averaged"):
        run.rows_of(quantity)["correlation"] *= 10
        judged = judge(run, limit)[quantity]
        measured, error, exact_value = judged.values
        # Ahead of the warm front an error bar is itself far too small, so the true one counts too.
        true_error = compare(run)[quantity].expected
        is_far = np.abs(measured - exact_value) > 50 * np.maximum(error, true_error)
        is_above_rounding = np.abs(measured) > 1e-8
        assert (judged.score[is_far & is_above_rounding] > limit).all()
        far_points += is_far.sum()
    assert far_points > 0
    assert "correlation" in failures(verified(kmp.Tables([run])))
