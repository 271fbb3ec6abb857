"""The build's check passes the true process, and fails on planted errors."""

import re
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
from kmp.quantities import PACES, QUANTITIES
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
CHAIN, START, TIMES = Chain([16] * 3, (0.5, 1.5), 16), Start.fixed(0), np.linspace(0, 10, 11)


def passes(tables):
    return verdict(verify({"e": tables}), NO_CLAIMS)[0]


def failures(tables):
    return verify({"e": tables}).query("verdict == 'fail'")["quantity"].tolist()


def measure(chain, start, times, realisations):
    first_averaged = 5 if realisations > 2 else None
    run = Run(chain, start, tuple(times), 1, True, True, first_averaged)
    return stages.measured(run, simulate_shard(run, range(realisations)))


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
    table = verify({"e": kmp.tabulate(twin.measure(CHAIN, START, TIMES, 30_000, seed=1, **error))})
    passed, line = verdict(table, NO_CLAIMS)
    assert passed == (not error) == ("passed" in line)
    assert set(table.query("verdict == 'fail'")["quantity"]) >= caught_in


@pytest.mark.slow
def test_errors_planted_in_the_real_kernel_and_error_bars_are_caught():
    command = [sys.executable, ROOT / "benchmarks/planted.py", "--quick"]
    output = subprocess.check_output(command, text=True)
    assert "| pair fraction wrong at degree 3 | all | all |" in output
    assert "| realisations 2n and 2n + 1 alike | all | all |" in output
    assert "| temperature | 1.5x | 1.5x |" in output
    assert "at degree 3 | all | all | all |" in output.partition("in a hidden run")[2]


@pytest.fixture(scope="module")
def every_quantity():
    """Runs that measure them all, with errors that theory can check."""
    case = Chain([32] * 2, (0.5, 1.5), 16), Start.equilibrium(1), (0, 10, 20, 30, 40)
    runs = [Run(*case, seed, True, True, 1, True) for seed in range(4)]
    theory = exact.solved(runs[0].setup)
    return [stages.joined({"nu": 32}, run, 100_000, theory) for run in runs]


def copied(run):
    return replace(run, rows={name: rows.copy() for name, rows in run.rows.items()})


@pytest.mark.parametrize("quantity", [name for name in QUANTITIES if name not in PACES])
@pytest.mark.parametrize("fault", ["shifted", "missing"])
def test_one_bad_point_in_any_quantity_fails(every_quantity, quantity, fault):
    run, column = copied(every_quantity[0]), QUANTITIES[quantity].column
    rows = run.rows_of(quantity)
    at = rows.index[rows["time"] == 40][0] if "time" in rows else 0
    rows.loc[at, column] += 15 * rows.loc[at, f"{column}_error"] if fault == "shifted" else np.nan
    assert set(failures(kmp.Tables([run]))) - {"independence", f"{quantity}_error"} == {quantity}


@pytest.mark.parametrize("factor", [1, 1.5, 1 / 1.5])
def test_wrong_error_bars_fail(every_quantity, factor):
    runs, names = list(map(copied, every_quantity)), every_quantity[0].quantities
    for run in runs:
        for name in names:
            run.rows_of(name)[f"{QUANTITIES[name].column}_error"] *= factor
    caught = {check.name for check in checks(runs) if check.score > 5}
    assert caught == {f"{name}_error" for name in names if factor != 1}


@pytest.mark.parametrize(("copies", "caught"), [(1, []), (2, ["independence"])])
def test_realisations_counted_twice_fail(copies, caught):
    run = Run(CHAIN, Start.equilibrium(1), tuple(np.linspace(0, 10, 101)), 1)
    sums = reduce(Sums.merged, [simulate_shard(run, range(2000))] * copies)
    assert failures(kmp.tabulate(stages.measured(run, sums))) == caught


@pytest.mark.parametrize(("nu", "too_short"), [(1, "degree2"), (2, "degree0")])
@pytest.mark.slow
def test_the_histogram_is_judged_at_small_nu(nu, too_short):
    measured = measure(Chain([nu] * 3, (0.5, 1.5), nu), Start.equilibrium(1), TIMES, 4 * 10**6)
    tables = kmp.tabulate(measured)
    row = verify({"e": tables}).set_index("quantity").loc["probability"]
    assert (row.verdict, row.unjudged) == ("pass", 0)
    rows = runs_of(tables)[0].rows_of("probability")
    rows["probability"] = rows[f"probability_{too_short}"]
    assert failures(tables) == ["probability"]


def test_a_simulation_in_which_nothing_happens_fails():
    assert not passes(
        kmp.tabulate(twin.measure(CHAIN, START, TIMES, 100, seed=1, rate_factor=1e-9))
    )


@pytest.mark.parametrize("realisations", [2, 30, 1000])
@pytest.mark.slow_but_one_in(3)
def test_no_false_alarm_where_tails_are_heavy_and_cells_rarely_reached(realisations):
    chain, times = Chain([1] * 9, (0.5, 1.5)), np.linspace(0, 10, 21)
    runs = [Run(chain, START, tuple(times), seed, True, True) for seed in range(40)]
    theory = exact.solved(runs[0].setup)
    for run in runs:
        table = verify({"e": kmp.Tables([stages.joined({"nu": 1}, run, realisations, theory)])})
        assert verdict(table, NO_CLAIMS)[0]
        unjudged = table.set_index("quantity")["unjudged"]
        assert unjudged["spread"] == unjudged["temperature"] == 0  # their errors are known exactly


@pytest.mark.parametrize("cells", [10, 40, 200])
@pytest.mark.parametrize("kind", ["linear", "empty"])
@pytest.mark.slow_but_one_in(6)
def test_a_chain_with_a_bath_at_zero_is_judged_and_tenfold_correlations_fail(cells, kind):
    chain = Chain([2] * cells, (0, 2), 2)
    start = Start.equilibrium(kmp.theory.stationary_temperature(chain) * (kind == "linear"))
    times = np.linspace(0, min(12 * kmp.theory.relaxation_time(chain), 2000), 21)
    run = stages.joined({"nu": 2}, Run(chain, start, tuple(times), 1, cells < 99, False, 4), 1000)
    table = verify({"e": kmp.Tables([run])})
    assert verdict(table, NO_CLAIMS)[0] and table["unjudged"].sum() == 0

    limit, far_off = table["limit"].iloc[0], 0
    for name in ("correlation", "correlation_averaged"):
        run.rows_of(name)["correlation"] *= 10
        judged = judge(run, limit)[name]
        measured, error, exact = judged.values
        # Ahead of the warm front an error bar is itself far too small, so the true one counts too.
        is_far = np.abs(measured - exact) > 50 * np.maximum(error, compare(run)[name].expected)
        assert (judged.score[is_far & (np.abs(measured) > 1e-8)] > limit).all()
        far_off += is_far.sum()
    assert far_off and "correlation" in failures(kmp.Tables([run]))


@pytest.mark.parametrize(
    ("start", "option", "said"),
    [
        (Start.fixed([9, 0, 1]), "histogram", "probability: give it a longer duration"),
        (Start.fixed(0), "higher_moments", "kurtosis: give it more realisations"),
    ],
)
def test_the_verdict_names_an_experiment_that_is_poorly_checked(start, option, said):
    chain = Chain([64] * 3 if option == "histogram" else [1] * 9, (0, 2))
    weak = stages.joined({"nu": 1}, Run(chain, start, (0.1, 0.2), 1, **{option: True}), 50)
    sound = kmp.simulate(CHAIN, START, TIMES, realisations=100, seed=1)
    passed, line = verdict(verify({"a": kmp.tabulate(sound), "b": kmp.Tables([weak])}), NO_CLAIMS)
    assert passed and re.search(rf"WARNING: \d+% of b is not checked, most of all {said}", line)
    assert line.count("WARNING") == 1 and "WARNING" not in kmp.verify(sound).summary


def test_a_histogram_is_judged_where_its_series_fails():
    run = Run(Chain([1] * 9, (0, 2)), START, (0, 6), 1, histogram=True, higher_moments=True)
    tables = kmp.Tables([stages.joined({"nu": 1}, run, 10**5)])
    rows = runs_of(tables)[0].rows_of("probability")
    assert rows["probability_series"].isna().any()
    row = verify({"e": tables}).set_index("quantity").loc["probability"]
    assert (row.verdict, row.unjudged) == ("pass", 0)
    rows.loc[rows["probability_series"].isna(), "probability"] += 0.5
    assert failures(tables) == ["probability"]
