"""The build's check passes the true process, and fails on planted errors."""

import numpy as np
import pandas as pd
import pytest
import stages
import twin

import kmp
from kmp import Chain, Start
from kmp.api import exact
from kmp.config.figure import Figure
from kmp.simulation.ensemble import simulate_shard
from kmp.simulation.work import Run
from kmp.verification.agreement import verdict, verify
from kmp.verification.claims import claims

NO_CLAIMS = pd.DataFrame({"verdict": []})
CHAIN, START, TIMES = Chain([16] * 3, (0.5, 1.5), 16), Start.fixed(0), np.linspace(0, 10, 11)


def passes(tables):
    return verdict(verify({"e": tables}), NO_CLAIMS)[0]


def measure(chain, start, times, realisations, seed=1):
    first_averaged = 5 if realisations > 2 else None
    run = Run(chain, start, tuple(times), seed, True, True, first_averaged)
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


@pytest.mark.parametrize(
    "quantity",
    [
        "temperature",
        "spread",
        "correlation",
        "heat",
        "conductivity",
        "offer",
        "offer_correlation",
        "probability",
        "temperature_averaged",
        "spread_averaged",
        "correlation_averaged",
        "current_averaged",
    ],
)
@pytest.mark.parametrize("fault", ["shifted", "missing"])
def test_one_bad_point_in_any_quantity_fails(quantity, fault):
    tables = kmp.tabulate(measure(CHAIN, Start.equilibrium(1), TIMES, 20_000))
    rows, column = tables._runs[0].rows_of(quantity), quantity.removesuffix("_averaged")
    at = rows.index[rows["time"] == 10][0] if "time" in rows else 0
    rows.loc[at, column] += 15 * rows.loc[at, f"{column}_error"] if fault == "shifted" else np.nan
    assert verify({"e": tables}).query("verdict == 'fail'")["quantity"].tolist() == [quantity]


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
        assert unjudged["spread"] > 0 and unjudged["temperature"] == 0


def verdicts(kind, measured):
    return claims({"f": Figure(kind=kind, experiment=("e",))}, {"e": kmp.tabulate(measured)})


def test_a_claim_can_agree_disagree_or_be_undecided():
    long = np.linspace(0, 40, 11)
    assert (
        verdicts("conductivity", twin.measure(CHAIN, START, long, 5000, 1))["verdict"].item()
        == "agrees"
    )
    wrong = verdicts("conductivity", twin.measure(CHAIN, START, long, 5000, 1, rate_factor=1.05))
    assert wrong["verdict"].item() == "disagrees"
    assert not verdict(verify({"e": kmp.tabulate(measure(CHAIN, START, long, 100))}), wrong)[0]
    assert verdicts("conductivity", measure(CHAIN, START, long, 2))["verdict"].item() == "too noisy"
    early = verdicts("profile", measure(CHAIN, START, TIMES / 10, 5000)).set_index("equation")
    assert early["verdict"].to_dict() == {"20": "agrees", "21": "limit not reached"}


@pytest.mark.parametrize(
    ("realisations", "expected"), [(500, "too noisy"), (10**5, "misprint confirmed")]
)
def test_the_misprint_needs_evidence(realisations, expected):
    measured = measure(Chain([64], (0.5, 1.5), 64), Start.equilibrium(1), TIMES, realisations)
    assert verdicts("correlation", measured)["verdict"].iloc[-1] == expected
