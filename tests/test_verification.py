"""The build's check passes the true process, and fails on planted errors."""

import subprocess
import sys
from dataclasses import replace
from functools import reduce

import numpy as np
import pandas as pd
import pytest
import stages
import twin
from studies import ROOT

import kmp
from kmp import Chain, Start
from kmp.api import exact
from kmp.quantities import PACES, QUANTITIES
from kmp.simulation.ensemble import simulate_shard
from kmp.simulation.sums import Sums
from kmp.simulation.work import Run
from kmp.verification.agreement import verify
from kmp.verification.outcome import verdict
from kmp.verification.scatter import checks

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
def test_planted_errors_are_caught(error, caught_in):
    table = verify({"e": kmp.tabulate(twin.measure(CHAIN, START, TIMES, 30_000, seed=1, **error))})
    passed, line = verdict(table, NO_CLAIMS)
    assert passed == (not error) == ("passed" in line)
    assert set(table.query("verdict == 'fail'")["quantity"]) >= caught_in


def test_errors_planted_in_the_real_kernel_and_error_bars_are_caught():
    command = [sys.executable, ROOT / "benchmarks/planted.py", "--quick"]
    output = subprocess.check_output(command, text=True)
    assert "| pair fraction wrong at degree 3 | all | all |" in output
    assert "| realisations 2n and 2n + 1 alike | all | all |" in output
    assert "| temperature | 1.5x | 1.5x |" in output


@pytest.fixture(scope="module")
def every_quantity():
    """Runs that measure them all, with errors that theory can check."""
    case = Chain([32] * 2, (0.5, 1.5), 16), Start.equilibrium(1), (0, 10, 20, 30, 40)
    runs = [Run(*case, seed, True, True, 1, True) for seed in range(4)]
    theory = exact.solved(runs[0].grid)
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
def test_the_histogram_is_judged_at_small_nu(nu, too_short):
    measured = measure(Chain([nu] * 3, (0.5, 1.5), nu), Start.equilibrium(1), TIMES, 4 * 10**6)
    tables = kmp.tabulate(measured)
    row = verify({"e": tables}).set_index("quantity").loc["probability"]
    assert (row.verdict, row.unjudged) == ("pass", 0)
    rows = tables._runs[0].rows_of("probability")
    rows["probability"] = rows[f"probability_{too_short}"]
    assert failures(tables) == ["probability"]


def test_a_simulation_in_which_nothing_happens_fails():
    assert not passes(
        kmp.tabulate(twin.measure(CHAIN, START, TIMES, 100, seed=1, rate_factor=1e-9))
    )


@pytest.mark.parametrize("realisations", [2, 30, 1000])
def test_no_false_alarm_where_tails_are_heavy_and_cells_rarely_reached(realisations):
    chain, times = Chain([1] * 9, (0.5, 1.5)), np.linspace(0, 10, 21)
    runs = [Run(chain, START, tuple(times), seed, True, True) for seed in range(40)]
    theory = exact.solved(runs[0].grid)
    for run in runs:
        table = verify({"e": kmp.Tables([stages.joined({"nu": 1}, run, realisations, theory)])})
        assert verdict(table, NO_CLAIMS)[0]
        unjudged = table.set_index("quantity")["unjudged"]
        assert unjudged["spread"] == unjudged["temperature"] == 0  # their errors are known exactly
